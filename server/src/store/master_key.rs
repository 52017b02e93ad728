//! The file of master keys: one to a line, the newest first. Older ones stay for older backups.

use std::{fs, io::Write, path::Path};

use anyhow::{Context, Result, anyhow};
use rand::Rng;
use tempfile::NamedTempFile;

use super::cipher::{Cipher, Key, Mac};
use crate::settings::Suite;

pub struct Masters {
    keys: Vec<Key>,
    shown: String,
}

impl Masters {
    pub fn read(file: &Path) -> Result<Self> {
        let shown = file.display().to_string();
        let text = fs::read_to_string(file).map_err(|error| match error.kind() {
            std::io::ErrorKind::NotFound => anyhow!(
                "找不到主密钥文件 {shown}。库中的数据已加密，请放回创建该库时的密钥文件，或用 --key-file 指定它"
            ),
            _ => anyhow::Error::new(error).context(format!("无法读取主密钥文件 {shown}")),
        })?;
        let lines = text.lines().map(app::domain::text::trim).filter(|line| !line.is_empty());
        let keys: Option<Vec<Key>> = lines.map(|line| hex::decode(line).ok()?.try_into().ok()).collect();
        let keys = keys.filter(|keys| !keys.is_empty());
        Ok(Self {
            keys: keys.with_context(|| format!("主密钥文件 {shown} 的每一行应为 64 个十六进制字符"))?,
            shown,
        })
    }

    /// Of two nodes that share the file and start together, both end up with the first one's key.
    pub fn create(file: &Path) -> Result<()> {
        let made = written(file, &[new_key()]).and_then(|new| match new.persist_noclobber(file) {
            Err(failure) if !file.exists() => Err(failure.error.into()),
            _ => sync_folder(file),
        });
        made.with_context(|| format!("无法创建主密钥文件 {}", file.display()))
    }

    /// Puts a new key at the top of the file. It is on disk before anything is wrapped by it.
    pub fn renew(mut self, file: &Path) -> Result<Self> {
        self.keys.insert(0, new_key());
        let replace = || {
            // Through a link, and with the same owner, so that the service can still read it.
            let file = fs::canonicalize(file)?;
            let (old, new) = (fs::metadata(&file)?, written(&file, &self.keys)?);
            #[cfg(unix)]
            {
                use std::os::unix::fs::{MetadataExt, fchown};
                fchown(new.as_file(), Some(old.uid()), Some(old.gid()))?;
            }
            new.as_file().set_permissions(old.permissions())?;
            new.persist(&file)?;
            sync_folder(&file)
        };
        replace().with_context(|| format!("无法改写主密钥文件 {}", self.shown))?;
        Ok(self)
    }

    pub fn wrap(&self, suite: Suite, place: &str, secret: Vec<u8>) -> Result<Vec<u8>> {
        wrapper(suite, &self.keys[0])?.seal(place, secret)
    }

    pub fn unwrap(&self, place: &str, wrapped: &[u8]) -> Result<(Suite, Vec<u8>)> {
        let suite = if Cipher::number_in(wrapped) == Some(1) { Suite::Sm } else { Suite::Aes };
        let opened =
            self.keys.iter().find_map(|key| wrapper(suite, key).ok()?.open(place, wrapped.into()).ok());
        let advice = || format!("主密钥文件 {} 与这个库不匹配，请使用这个库现在的密钥文件", self.shown);
        Ok((suite, opened.with_context(advice)?))
    }
}

/// A wrapped key's number says which suite wraps it, and which it serves.
fn wrapper(suite: Suite, master: &Key) -> Result<Cipher> {
    match suite {
        Suite::Aes => Cipher::new(suite, 0, master),
        Suite::Sm => Cipher::new(suite, 1, Mac::new(suite, master)?.of(b"wrapping")[..].try_into()?),
    }
}

pub fn new_key() -> Key {
    rand::rng().random()
}

/// A temporary file is readable by its owner alone.
fn written(beside: &Path, keys: &[Key]) -> Result<NamedTempFile> {
    let mut file = NamedTempFile::new_in(folder_of(beside))?;
    for key in keys {
        writeln!(file, "{}", hex::encode(key))?;
    }
    file.as_file().sync_all()?;
    Ok(file)
}

pub fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Makes a new name last through a power cut.
pub fn sync_folder(file: &Path) -> Result<()> {
    if cfg!(unix) {
        fs::File::open(folder_of(file))?.sync_all()?;
    }
    Ok(())
}
