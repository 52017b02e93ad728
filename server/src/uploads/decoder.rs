//! Runs the process that decodes a stranger's file, so that a file can exhaust only that process.

use std::{
    env,
    path::PathBuf,
    pin::pin,
    process::{ExitStatus, Stdio},
    sync::Arc,
    time::Duration,
};

use anyhow::{Context, Result};
use futures_util::{Stream, TryStreamExt};
use scans::{
    Fault,
    child::{self, Answer, Request},
};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    process::{Child, Command},
    sync::Semaphore,
    time::timeout,
};

use crate::workers;

const LONGEST_WAIT: Duration = Duration::from_secs(20);
/// The process limits its own processor time. This also ends one that waits for ever.
const LONGEST_RUN: Duration = Duration::from_secs(30);
const LARGEST_ANSWER: u64 = 32 << 20;

#[derive(Clone)]
pub struct Decoder {
    program: Option<PathBuf>,
    /// Half of the cores at most, so that the others are left for logins.
    places: Arc<Semaphore>,
}

pub enum Decoded {
    Answer(Answer),
    /// The file made the process fail.
    Failed(Fault),
    /// No process could be had in time, which says nothing of the file.
    Unavailable,
}

impl Decoder {
    pub fn new(is_own_program: bool) -> Self {
        let program = if is_own_program { own_program() } else { neighbouring_program() };
        Self { program, places: Arc::new(Semaphore::new((workers::cores() / 2).clamp(1, 4))) }
    }

    pub async fn run(
        &self,
        request: Request,
        content: impl Stream<Item = Result<Vec<u8>>>,
    ) -> Result<Decoded> {
        let Ok(_place) = timeout(LONGEST_WAIT, self.places.acquire()).await else {
            return Ok(Decoded::Unavailable);
        };
        let mut process = match self.start(request) {
            Ok(process) => process,
            Err(error) => {
                tracing::error!("the decoder did not start: {error:#}");
                return Ok(Decoded::Unavailable);
            }
        };
        let Ok(exchanged) = timeout(LONGEST_RUN, exchange(&mut process, content)).await else {
            return Ok(Decoded::Failed(Fault::OverLimit));
        };
        let (status, output) = exchanged?;
        Ok(match status.code() {
            Some(0) => Answer::parse(&output).map_or(Decoded::Failed(Fault::OverLimit), Decoded::Answer),
            Some(code) if code == i32::from(child::COULD_NOT_START) => {
                tracing::error!("the decoder could not set its limits or read its input");
                Decoded::Unavailable
            }
            // A decoder panicked.
            Some(_) => Decoded::Failed(Fault::Undecodable),
            // The kernel's signal for too much time, or the abort after a refused allocation.
            None => Decoded::Failed(Fault::OverLimit),
        })
    }

    /// The environment is cleared because it may hold the database's password.
    fn start(&self, request: Request) -> Result<Child> {
        Ok(Command::new(self.program.as_ref().context("there is no yuejizuo program beside this one")?)
            .args([child::COMMAND, &serde_json::to_string(&request)?])
            .env_clear()
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .kill_on_drop(true)
            .spawn()?)
    }
}

/// The process reads all of its input before it writes.
async fn exchange(
    process: &mut Child,
    content: impl Stream<Item = Result<Vec<u8>>>,
) -> Result<(ExitStatus, Vec<u8>)> {
    let (mut input, output) =
        process.stdin.take().zip(process.stdout.take()).context("the decoder has no pipes")?;
    let mut content = pin!(content);
    while let Some(piece) = content.try_next().await? {
        if input.write_all(&piece).await.is_err() {
            break;
        }
    }
    drop(input);
    let mut answer = Vec::new();
    output.take(LARGEST_ANSWER).read_to_end(&mut answer).await?;
    if answer.len() as u64 == LARGEST_ANSWER {
        process.start_kill()?;
    }
    Ok((process.wait().await?, answer))
}

/// Linux's link still leads to this version after an upgrade has replaced the file.
fn own_program() -> Option<PathBuf> {
    let link = PathBuf::from("/proc/self/exe");
    if link.exists() { Some(link) } else { env::current_exe().ok() }
}

/// For a program that uses the library. Cargo puts tests and examples one folder below the binaries.
fn neighbouring_program() -> Option<PathBuf> {
    let name = format!("yuejizuo{}", env::consts::EXE_SUFFIX);
    let own = env::current_exe().ok()?;
    own.ancestors().skip(1).take(2).map(|folder| folder.join(&name)).find(|path| path.is_file())
}
