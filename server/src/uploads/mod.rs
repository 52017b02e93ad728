//! Takes an upload: spools it to disk, finds out what it is, and stores it.

mod decoder;
pub(crate) mod detect;
mod refusals;
mod scratch;

use anyhow::Result;
use app::domain::{
    Checked,
    attachment::{FileKind, LARGEST_FILE, TOO_LARGE},
    records::File,
};
use aws_lc_rs::digest::{Context, SHA256};
pub use decoder::{Decoded, Decoder};
pub use scratch::ScratchFile;
use tokio_util::io::StreamReader;
use uuid::Uuid;

use crate::{App, store::files};

/// A file on its way in.
pub struct Spool {
    file: ScratchFile,
    hash: Context,
    size: i64,
}

impl Spool {
    /// In the data folder, as the system's temporary one may live in memory.
    pub fn new(app: &App) -> Result<Self> {
        Ok(Self { file: ScratchFile::new(&app.settings.data)?, hash: Context::new(&SHA256), size: 0 })
    }

    /// Past the limit it only counts, so that the rest of the form can still be read.
    pub async fn add(&mut self, bytes: &[u8]) -> Result<()> {
        self.size += i64::try_from(bytes.len())?;
        if !self.is_too_large() {
            self.hash.update(bytes);
            self.file.append(bytes).await?;
        }
        Ok(())
    }

    pub fn is_too_large(&self) -> bool {
        self.size > i64::from(LARGEST_FILE)
    }

    pub async fn store(mut self, app: &App, name: &str, by: Uuid) -> Result<Checked<File>> {
        if self.is_too_large() {
            return Ok(Err(TOO_LARGE.into()));
        }
        if self.size == 0 {
            return Ok(Err("文件是空的，请确认它已保存完毕后重新选择".into()));
        }
        let mut reader = self.file.blocking().await?;
        let judge = move || match detect::kind(&mut reader)? {
            Some(kind) => Ok(Ok(kind)),
            None => refusals::explain(&mut reader).map(Err),
        };
        let kind = match app.inspector.try_run(judge).await.transpose()? {
            Some(Ok(kind)) => kind,
            Some(Err(message)) => return Ok(Err(message)),
            None => return Ok(Err(refusals::unknown())),
        };
        let file = describe(kind.file_name(name), kind, self.size, self.hash);
        let (_, pieces) = self.file.into_pieces().await?;
        files::put(&app.store, &file, StreamReader::new(pieces), by, app.now()).await?;
        Ok(Ok(file))
    }
}

/// Stores a PDF that we made ourselves.
pub async fn store_pdf(app: &App, name: String, bytes: &[u8], by: Uuid) -> Result<File> {
    let file = describe_bytes(name, FileKind::Pdf, bytes)?;
    files::put(&app.store, &file, bytes, by, app.now()).await?;
    Ok(file)
}

pub fn describe_bytes(name: String, kind: FileKind, bytes: &[u8]) -> Result<File> {
    let mut hash = Context::new(&SHA256);
    hash.update(bytes);
    Ok(describe(name, kind, i64::try_from(bytes.len())?, hash))
}

fn describe(name: String, kind: FileKind, size: i64, hash: Context) -> File {
    File { id: Uuid::now_v7(), name, kind, size, sha256: hex::encode(hash.finish()) }
}
