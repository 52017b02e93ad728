//! The one way in which personal data enters and leaves the database.

use std::{
    path::PathBuf,
    sync::{Arc, PoisonError, RwLock},
    time::{Duration, Instant},
};

use anyhow::{Context, Result, anyhow};
use aws_lc_rs::signature::Ed25519KeyPair;
use serde::{Serialize, de::DeserializeOwned};

use super::cipher::{Cipher, Mac};

/// No connection is handed out with a ring older than this, which lets keys rotate while nodes serve.
pub const RING_LIFE: Duration = Duration::from_secs(1);

/// Every sealing key there has been. None is ever dropped, so a late writer can lose nothing.
pub struct Ring {
    pub ciphers: Vec<Arc<Cipher>>,
    pub current: Arc<Cipher>,
    pub read_at: Instant,
}

pub struct Vault {
    pub(super) key_file: PathBuf,
    pub(super) ring: RwLock<Arc<Ring>>,
    pub(super) indexing: Mac,
    pub(super) signing: Mac,
    pub(super) auditing: Mac,
    /// Audit events up to this position were written before any had a tag.
    pub(super) untagged_through: i64,
    pub(super) archiving: Ed25519KeyPair,
}

impl Vault {
    pub fn ring(&self) -> Arc<Ring> {
        self.ring.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn set_ring(&self, ring: Ring) {
        let mut present = self.ring.write().unwrap_or_else(PoisonError::into_inner);
        if ring.read_at > present.read_at {
            *present = Arc::new(ring);
        }
    }

    pub fn seal_bytes(&self, place: &str, bytes: Vec<u8>) -> Result<Vec<u8>> {
        self.ring().current.seal(place, bytes)
    }

    pub fn open_bytes(&self, place: &str, sealed: Vec<u8>) -> Result<Vec<u8>> {
        let (ring, number) = (self.ring(), Cipher::number_in(&sealed));
        let cipher = ring.ciphers.iter().find(|cipher| Some(cipher.number) == number);
        cipher.with_context(|| format!("{place} is sealed under an unknown key"))?.open(place, sealed)
    }

    pub fn seal(&self, place: &str, value: &impl Serialize) -> Result<Vec<u8>> {
        self.seal_bytes(place, serde_json::to_vec(value)?)
    }

    pub fn open<T: DeserializeOwned>(&self, place: &str, sealed: Vec<u8>) -> Result<T> {
        // serde's message would quote the value.
        serde_json::from_slice(&self.open_bytes(place, sealed)?)
            .map_err(|_| anyhow!("{place} has an unknown shape"))
    }

    /// What an exact look-up compares in place of the value.
    pub fn index(&self, column: &str, value: &str) -> Vec<u8> {
        self.indexing.of(format!("{column}\0{value}").as_bytes())
    }
}
