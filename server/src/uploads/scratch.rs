//! A temporary file that is of no use to whoever reads the disk: it has no name, and its key is only in memory.

use std::{
    io::{self, Read, Seek, SeekFrom},
    path::Path,
    sync::Arc,
};

use aws_lc_rs::cipher::{AES_256, EncryptingKey, EncryptionContext, UnboundCipherKey};
use axum::body::Bytes;
use futures_util::StreamExt;
use tokio::io::{AsyncRead, AsyncSeekExt, AsyncWriteExt};
use tokio_util::io::{ReaderStream, StreamReader};

pub struct ScratchFile {
    file: tokio::fs::File,
    key: Keystream,
    length: u64,
}

/// AES-CTR, so that any part can be read alone. Each file has its own key and is written once.
#[derive(Clone)]
struct Keystream(Arc<EncryptingKey>);

pub struct Reader {
    file: std::fs::File,
    key: Keystream,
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

    /// It blocks, and moves this file's cursor, so nothing may be appended afterwards.
    pub async fn reader(&mut self) -> io::Result<Reader> {
        self.file.flush().await?;
        Ok(Reader { file: self.file.try_clone().await?.into_std().await, key: self.key.clone() })
    }

    pub async fn into_content(mut self) -> io::Result<impl AsyncRead + Unpin> {
        self.file.rewind().await?;
        let (key, mut offset) = (self.key, 0);
        Ok(StreamReader::new(ReaderStream::with_capacity(self.file, 128 * 1024).map(move |piece| {
            let plain = key.apply(offset, &piece?)?;
            offset += plain.len() as u64;
            io::Result::Ok(Bytes::from(plain))
        })))
    }
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let offset = self.file.stream_position()?;
        let read = self.file.read(buffer)?;
        let plain = self.key.apply(offset, &buffer[..read])?;
        buffer[..read].copy_from_slice(&plain);
        Ok(read)
    }
}

impl Seek for Reader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

#[cfg(test)]
mod tests {
    use tokio::io::AsyncReadExt;

    use super::*;

    #[tokio::test]
    async fn it_reads_back_from_anywhere_and_the_disk_holds_none_of_it() {
        let content = b"a made-up picture, ".repeat(50);
        let mut scratch = ScratchFile::new(&std::env::temp_dir()).unwrap();
        for piece in content.chunks(37) {
            scratch.append(piece).await.unwrap();
        }
        let (mut reader, mut tail, mut on_disk) = (scratch.reader().await.unwrap(), Vec::new(), Vec::new());
        reader.seek(SeekFrom::Start(101)).unwrap();
        reader.read_to_end(&mut tail).unwrap();
        assert_eq!(tail, content[101..]);

        reader.file.rewind().unwrap();
        reader.file.read_to_end(&mut on_disk).unwrap();
        assert!(on_disk.len() == content.len() && !on_disk.windows(7).any(|part| part == b"picture"));

        let mut whole = Vec::new();
        scratch.into_content().await.unwrap().read_to_end(&mut whole).await.unwrap();
        assert_eq!(whole, content);
    }
}
