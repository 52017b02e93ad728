//! A temporary file that is of no use to whoever reads the disk: it has no name, and its key is only in memory.

use std::{
    io::{self, Read, Seek, SeekFrom, Write},
    path::Path,
    sync::Arc,
};

use aws_lc_rs::cipher::{AES_256, EncryptingKey, EncryptionContext, UnboundCipherKey};
use axum::body::Bytes;
use futures_util::{Stream, StreamExt};
use tokio::io::{AsyncSeekExt, AsyncWriteExt};
use tokio_util::io::ReaderStream;

const WINDOW: usize = 8 * 1024;

pub struct ScratchFile {
    file: tokio::fs::File,
    key: Keystream,
    length: u64,
}

/// AES-CTR, so that any part can be read alone. Each file has its own key, and only a ZIP's headers are written twice.
#[derive(Clone)]
struct Keystream(Arc<EncryptingKey>);

/// The same file for code that blocks.
pub struct Blocking {
    file: std::fs::File,
    key: Keystream,
    position: u64,
    /// Decrypted bytes and where they start. Listing a ZIP makes very many small reads and seeks.
    window: (u64, Vec<u8>),
}

impl Keystream {
    /// Encrypts or decrypts the bytes that start at `offset`.
    fn apply(&self, offset: u64, bytes: &[u8]) -> io::Result<Vec<u8>> {
        let (block, skipped) = (u128::from(offset / 16), (offset % 16) as usize);
        let mut aligned = [&[0; 16][..skipped], bytes].concat();
        let counter = EncryptionContext::Iv128(block.to_be_bytes().into());
        self.0.less_safe_encrypt(&mut aligned, counter).map_err(io::Error::other)?;
        aligned.drain(..skipped);
        Ok(aligned)
    }
}

impl ScratchFile {
    pub fn new(folder: &Path) -> io::Result<Self> {
        let key = UnboundCipherKey::new(&AES_256, &rand::random::<[u8; 32]>()).and_then(EncryptingKey::ctr);
        let key = Keystream(Arc::new(key.map_err(io::Error::other)?));
        Ok(Self { file: tempfile::tempfile_in(folder)?.into(), key, length: 0 })
    }

    pub async fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.file.write_all(&self.key.apply(self.length, bytes)?).await?;
        self.length += bytes.len() as u64;
        Ok(())
    }

    /// Nothing may be appended afterwards.
    pub async fn blocking(&mut self) -> io::Result<Blocking> {
        self.file.flush().await?;
        let file = self.file.try_clone().await?.into_std().await;
        Ok(Blocking { file, key: self.key.clone(), position: 0, window: (0, Vec::new()) })
    }

    /// Its length, and its content from the start.
    pub async fn into_pieces(mut self) -> io::Result<(u64, impl Stream<Item = io::Result<Bytes>> + Unpin)> {
        let length = self.file.metadata().await?.len();
        self.file.rewind().await?;
        let (key, mut offset) = (self.key, 0);
        let pieces = ReaderStream::with_capacity(self.file, 128 * 1024).map(move |piece| {
            let plain = key.apply(offset, &piece?)?;
            offset += plain.len() as u64;
            Ok(Bytes::from(plain))
        });
        Ok((length, pieces))
    }
}

impl Write for Blocking {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.window.1.clear();
        self.file.seek(SeekFrom::Start(self.position))?;
        self.file.write_all(&self.key.apply(self.position, bytes)?)?;
        self.position += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Read for Blocking {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (start, plain) = &mut self.window;
        if !(*start..*start + plain.len() as u64).contains(&self.position) {
            let mut encrypted = Vec::with_capacity(WINDOW);
            self.file.seek(SeekFrom::Start(self.position))?;
            (&self.file).take(WINDOW as u64).read_to_end(&mut encrypted)?;
            (*start, *plain) = (self.position, self.key.apply(self.position, &encrypted)?);
        }
        let read = (&plain[(self.position - *start) as usize..]).read(buffer)?;
        self.position += read as u64;
        Ok(read)
    }
}

impl Seek for Blocking {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = match to {
            SeekFrom::Start(position) => position,
            SeekFrom::Current(by) => {
                self.position.checked_add_signed(by).ok_or(io::ErrorKind::InvalidInput)?
            }
            SeekFrom::End(_) => self.file.seek(to)?,
        };
        Ok(self.position)
    }
}

#[cfg(test)]
mod tests {
    use futures_util::TryStreamExt;

    use super::*;

    #[tokio::test]
    async fn it_reads_back_from_anywhere_and_the_disk_holds_none_of_it() {
        let content = b"a made-up picture, ".repeat(1000);
        let mut scratch = ScratchFile::new(&std::env::temp_dir()).unwrap();
        for piece in content.chunks(37) {
            scratch.append(piece).await.unwrap();
        }
        let (mut reader, mut tail, mut on_disk) = (scratch.blocking().await.unwrap(), Vec::new(), Vec::new());
        reader.seek(SeekFrom::Start(101)).unwrap();
        reader.read_to_end(&mut tail).unwrap();
        assert_eq!(tail, content[101..]);

        reader.file.rewind().unwrap();
        reader.file.read_to_end(&mut on_disk).unwrap();
        assert!(on_disk.len() == content.len() && !on_disk.windows(7).any(|part| part == b"picture"));

        let (length, pieces) = scratch.into_pieces().await.unwrap();
        assert_eq!(
            (length as usize, pieces.try_collect::<Vec<_>>().await.unwrap().concat()),
            (content.len(), content)
        );
    }
}
