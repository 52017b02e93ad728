//! Judges uploads one at a time, always on the same thread. Listing a ZIP of very many entries takes some
//! 20 MB, and the allocator would keep that much for each thread that had done it.

use std::{fs::File, io, panic, sync::mpsc, thread};

use anyhow::Result;
use app::domain::attachment::FileKind;
use tokio::sync::oneshot;

use super::detect;

type Job = (File, oneshot::Sender<io::Result<Option<FileKind>>>);

#[derive(Clone)]
pub struct Inspector(mpsc::Sender<Job>);

impl Inspector {
    pub fn start() -> Result<Self> {
        let (sender, jobs) = mpsc::channel::<Job>();
        thread::Builder::new().name("inspector".into()).spawn(move || {
            for (mut file, answer) in jobs.iter().filter(|(_, answer)| !answer.is_closed()) {
                // A file that makes a parser panic must not end the thread.
                let _ = answer.send(panic::catch_unwind(move || detect::kind(&mut file)).unwrap_or(Ok(None)));
            }
        })?;
        Ok(Self(sender))
    }

    pub(super) async fn kind(&self, file: File) -> Result<Option<FileKind>> {
        let (sender, answer) = oneshot::channel();
        self.0.send((file, sender))?;
        Ok(answer.await??)
    }
}
