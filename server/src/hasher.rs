//! Argon2id at OWASP's minimum (19 MiB, two passes), one hash per core at a time.

use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Context, Result, anyhow};
use argon2::{
    Algorithm, Argon2, Block, Params, PasswordHash, Version,
    password_hash::{Output, Salt, SaltString},
};
use rand::Rng;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::workers::{self, Workers};

/// About two seconds of work. Whoever finds the queue full is refused at once.
const QUEUE_PER_CORE: usize = 64;
/// So that a flood of passwords leaves single sign-on its share of the cores.
const NICENESS: i32 = 14;

#[derive(Clone)]
pub struct Hasher {
    workers: Workers,
    /// Two for each core, so that the next hash is queued while one runs.
    turns: Arc<Semaphore>,
    places: Arc<Semaphore>,
    /// Kept for the next hash. Freed, each would stay with its thread's arena, and a flood would leave hundreds of MB.
    spare: Arc<Mutex<Vec<Vec<Block>>>>,
}

/// The right to hash, until it and its clones are dropped.
#[derive(Clone)]
pub struct Turn {
    hasher: Hasher,
    _permits: Arc<[OwnedSemaphorePermit; 2]>,
}

/// The queue for hashing is full.
#[derive(Debug, thiserror::Error)]
#[error("too many passwords wait to be hashed")]
pub struct Busy;

impl Hasher {
    pub fn new() -> Result<Self> {
        let cores = workers::cores();
        Self::with(2 * cores, cores * QUEUE_PER_CORE)
    }

    fn with(turns: usize, places: usize) -> Result<Self> {
        Ok(Self {
            workers: Workers::start("hash", workers::cores(), NICENESS)?,
            turns: Semaphore::new(turns).into(),
            places: Semaphore::new(places).into(),
            spare: Arc::default(),
        })
    }

    pub async fn turn(&self) -> Result<Turn> {
        let place = self.places.clone().try_acquire_owned().map_err(|_| Busy)?;
        Ok(Turn { hasher: self.clone(), _permits: [place, self.turns.clone().acquire_owned().await?].into() })
    }

    pub async fn hash(&self, password: &str) -> Result<String> {
        let (turn, password) = (self.turn().await?, password.to_owned());
        self.workers.run(move || turn.hash(&password)).await
    }

    pub async fn matches_any(&self, password: &str, hashes: Vec<String>) -> Result<bool> {
        let (turn, password) = (self.turn().await?, password.to_owned());
        let next = move |found: bool, stored: String| Ok(found || turn.fits(&password, &stored)?);
        self.workers.run(move || hashes.into_iter().try_fold(false, next)).await
    }
}

impl Turn {
    /// An unknown account costs one hash too, so that the time tells nothing.
    pub async fn verify(&self, password: String, stored: Option<String>) -> Result<bool> {
        let turn = self.clone();
        self.hasher
            .workers
            .run(move || match stored {
                Some(stored) => turn.fits(&password, &stored),
                None => turn.hash(&password).map(|_| false),
            })
            .await
    }

    fn fits(&self, password: &str, stored: &str) -> Result<bool> {
        let stored = PasswordHash::new(stored).map_err(|_| anyhow!("a stored password hash is damaged"))?;
        let salt = stored.salt.context("a stored password hash has no salt")?;
        // `Output` compares in constant time.
        Ok(Some(self.derive(password, salt, Params::try_from(&stored)?)?) == stored.hash)
    }

    fn hash(&self, password: &str) -> Result<String> {
        let (salt, params) = (SaltString::encode_b64(&rand::rng().random::<[u8; 16]>())?, Params::default());
        let hash = PasswordHash {
            algorithm: Algorithm::Argon2id.ident(),
            version: Some(Version::V0x13.into()),
            params: (&params).try_into()?,
            salt: Some(salt.as_salt()),
            hash: Some(self.derive(password, salt.as_salt(), params)?),
        };
        Ok(hash.to_string())
    }

    fn derive(&self, password: &str, salt: Salt, params: Params) -> Result<Output> {
        let spare = || self.hasher.spare.lock().unwrap_or_else(PoisonError::into_inner);
        let (mut memory, mut decoded) = (spare().pop().unwrap_or_default(), [0; Salt::MAX_LENGTH]);
        memory.resize(params.block_count(), Block::default());
        let (salt, argon2) =
            (salt.decode_b64(&mut decoded)?, Argon2::new(Algorithm::Argon2id, Version::V0x13, params));
        let output = Output::init_with(Params::DEFAULT_OUTPUT_LEN, |output| {
            Ok(argon2.hash_password_into_with_memory(password.as_bytes(), salt, output, &mut memory)?)
        });
        spare().push(memory);
        Ok(output?)
    }
}

#[cfg(test)]
mod tests {
    use argon2::{PasswordHasher, PasswordVerifier};
    use futures_util::FutureExt;

    use super::*;

    #[tokio::test]
    async fn a_full_queue_refuses_at_once_and_recovers() {
        let hasher = Hasher::with(1, 2).unwrap();
        let working = hasher.turn().await.unwrap();
        let mut waiting = Box::pin(hasher.hash("first"));
        assert!((&mut waiting).now_or_never().is_none());
        assert!(hasher.hash("second").await.unwrap_err().is::<Busy>());
        drop(working);
        assert!(hasher.matches_any("first", vec![waiting.await.unwrap()]).await.unwrap());
    }

    #[tokio::test]
    async fn used_memory_gives_the_hashes_of_the_crate_itself() {
        let (hasher, salt) = (Hasher::new().unwrap(), SaltString::encode_b64(b"made-up salt").unwrap());
        let theirs = Argon2::default().hash_password("密码".as_bytes(), &salt).unwrap().to_string();
        assert!(!hasher.matches_any("other", vec![theirs.clone()]).await.unwrap());
        assert!(hasher.matches_any("密码", vec![theirs]).await.unwrap());
        let ours = hasher.hash("密码").await.unwrap();
        Argon2::default().verify_password("密码".as_bytes(), &PasswordHash::new(&ours).unwrap()).unwrap();
        assert_eq!(hasher.spare.lock().unwrap().len(), 1);
    }
}
