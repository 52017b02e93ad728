//! Takes an upload: spools it to disk, finds out what it is, and stores it.

pub(crate) mod detect;

use std::io::SeekFrom;

use anyhow::Result;
use app::domain::{
    Checked,
    attachment::{ACCEPTED, FileKind, LARGEST_FILE, TOO_LARGE},
    records::File,
};
use aws_lc_rs::digest::{Context, SHA256};

use tokio::io::{AsyncSeekExt, AsyncWriteExt};
use uuid::Uuid;

use crate::{App, store::files};

/// A file on its way in. It has no name on disk, so a crash leaves nothing behind.
pub struct Spool {
    file: tokio::fs::File,
    hash: Context,
    size: i64,
}

impl Spool {
    /// In the data folder, as the system's temporary one may live in memory.
    pub fn new(app: &App) -> Result<Self> {
        Ok(Self {
            file: tempfile::tempfile_in(&app.settings.data)?.into(),
            hash: Context::new(&SHA256),
            size: 0,
        })
    }

    /// Past the limit it only counts, so that the rest of the form can still be read.
    pub async fn add(&mut self, bytes: &[u8]) -> Result<()> {
        self.size += i64::try_from(bytes.len())?;
        if !self.is_too_large() {
            self.hash.update(bytes);
            self.file.write_all(bytes).await?;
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
        self.file.flush().await?;
        let mut spooled = self.file.try_clone().await?.into_std().await;
        let Some(kind) =
            app.inspector.try_run(move || detect::kind(&mut spooled)).await.transpose()?.flatten()
        else {
            return Ok(Err(format!(
                "文件内容不是 {ACCEPTED}，或者已损坏、已加密。请另存为 PDF 后上传，只改扩展名无效"
            )));
        };
        let file = describe(kind.file_name(name), kind, self.size, self.hash);
        self.file.seek(SeekFrom::Start(0)).await?;
        files::put(&app.store, &file, &mut self.file, by, app.now()).await?;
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
