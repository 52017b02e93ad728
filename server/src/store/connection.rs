//! The unlocked store, which hands out connections and transactions.

use std::{
    ops::{Deref, DerefMut},
    path::Path,
    sync::Arc,
};

use anyhow::{Result, ensure};
use aws_lc_rs::signature::Ed25519KeyPair;
use sqlx::{PgConnection, Postgres, Transaction, pool::PoolConnection};

use super::{
    Location, keys,
    pools::Pools,
    postgres::{self, AtOnce},
    schema,
    sqlite::Lease,
    vault::{RING_LIFE, Vault},
};
use crate::settings::Suite;

#[derive(Clone)]
pub struct Store {
    pub(super) pools: Pools,
    pub(super) vault: Arc<Vault>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pace {
    Any,
    /// A few statements on keys, with nothing awaited between them. SQLite runs them on the caller's thread.
    Brief,
}

pub(super) enum Link {
    Sqlite(Lease),
    Postgres(PoolConnection<Postgres>),
    PostgresTx(Transaction<'static, Postgres>),
    PostgresBrief(postgres::Lease),
    PostgresAtOnce(AtOnce),
}

pub(super) enum Raw<'a> {
    Sqlite(&'a mut Lease),
    Postgres(&'a mut PgConnection),
}

/// A connection to read with. Hold one at a time, or a busy pool can deadlock.
pub struct Db {
    pub(super) link: Link,
    pub(super) vault: Arc<Vault>,
}

/// The only way to write. Dropping it rolls back.
pub struct Tx(Db);

impl Store {
    /// Creates or migrates the store, but only once the master key has proved to be its own.
    pub async fn open(location: &Location, key_file: &Path, suite: Suite) -> Result<Self> {
        let pools = Pools::connect(location).await?;
        let mut link = pools.read().await?;
        if schema::version(&mut link).await? > 0 && keys::exist(&mut link).await? {
            keys::check(&mut link, key_file).await?;
        }
        drop(link);
        schema::migrate(&pools, schema::latest()).await?;
        let mut link = pools.begin(Pace::Any).await?;
        keys::provide(&mut link, key_file, suite).await?;
        let vault = Arc::new(keys::unlock(&mut link, key_file).await?);
        link.commit().await?;
        Ok(Self { pools, vault })
    }

    /// For commands that look after a store: it creates and migrates nothing.
    pub async fn open_existing(location: &Location, key_file: &Path) -> Result<Self> {
        let (pools, version) = Pools::existing(location).await?;
        ensure!(
            version == schema::latest(),
            "库还是旧版本的结构。请先备份，再用这个版本启动一次服务，它会完成升级"
        );
        let vault = Arc::new(keys::unlock(&mut pools.read().await?, key_file).await?);
        Ok(Self { pools, vault })
    }

    pub async fn read(&self) -> Result<Db> {
        self.with_keys(self.pools.read().await?).await
    }

    /// For look-ups by key, with nothing else awaited while it is held.
    pub async fn read_briefly(&self) -> Result<Db> {
        self.with_keys(self.pools.read_briefly().await?).await
    }

    /// Likewise. On SQLite it may read what others have not yet committed, so it must acknowledge nothing
    /// without its own commit.
    pub async fn write_briefly(&self) -> Result<Tx> {
        self.with_keys(self.pools.begin(Pace::Brief).await?).await.map(Tx)
    }

    /// A brief transaction that only writes, beginning with one guarded write. On PostgreSQL all goes with the
    /// commit, so the guard seems to win, and only [`Tx::commit_if_won`] tells whether it did.
    pub async fn write_at_once(&self) -> Result<Tx> {
        let Db { link, vault } = self.read_briefly().await?;
        Ok(Tx(Db { link: self.pools.at_once(link).await?, vault }))
    }

    /// Every query on it sees the store as it was at the first.
    pub async fn snapshot(&self) -> Result<Db> {
        self.with_keys(self.pools.snapshot().await?).await
    }

    pub async fn write(&self) -> Result<Tx> {
        self.with_keys(self.pools.begin(Pace::Any).await?).await.map(Tx)
    }

    async fn with_keys(&self, mut link: Link) -> Result<Db> {
        let ring = self.vault.ring();
        if ring.read_at.elapsed() > RING_LIFE {
            self.vault.set_ring(keys::ring(&mut link, &self.vault.key_file, &ring.ciphers).await?);
        }
        Ok(Db { link, vault: self.vault.clone() })
    }

    /// A MAC under a key that every node of this store shares.
    pub fn sign(&self, message: &str) -> Vec<u8> {
        self.vault.signing.of(message.as_bytes())
    }

    /// An id that follows from `seed` and that nobody can choose.
    pub fn derive_id(&self, seed: &str) -> uuid::Uuid {
        let signature = self.sign(seed);
        uuid::Builder::from_random_bytes(std::array::from_fn(|index| signature[index])).into_uuid()
    }

    /// Signs the manifests of archive records, and the audit trail's checkpoints.
    pub fn archive_key(&self) -> &Ed25519KeyPair {
        &self.vault.archiving
    }

    /// The number and suite of the key that seals new values.
    pub fn sealing_key(&self) -> (u16, Suite) {
        let ring = self.vault.ring();
        (ring.current.number, ring.current.suite)
    }

    pub fn tending_pause(&self) -> std::time::Duration {
        self.pools.tending_pause()
    }

    /// Keeps SQLite's log short. If the PostgreSQL server in use has gone, moves to the listed one that takes writes.
    pub async fn tend(&self) -> Result<()> {
        self.pools.tend().await
    }

    pub async fn close(&self) {
        self.pools.close().await;
    }
}

impl Link {
    pub(super) fn raw(&mut self) -> Result<Raw<'_>> {
        Ok(match self {
            Self::Sqlite(connection) => Raw::Sqlite(connection),
            Self::Postgres(connection) => Raw::Postgres(connection),
            Self::PostgresTx(transaction) => Raw::Postgres(transaction),
            Self::PostgresBrief(lease) => Raw::Postgres(lease.connection()?),
            Self::PostgresAtOnce(_) => anyhow::bail!("writes that go at once give no result"),
        })
    }

    pub(super) fn went_well(&mut self) {
        if let Self::PostgresBrief(lease) = self {
            lease.went_well();
        }
    }

    pub(super) fn is_sqlite(&self) -> bool {
        matches!(self, Self::Sqlite(_))
    }

    pub(super) async fn commit(self) -> Result<()> {
        match self {
            Self::Sqlite(lease) => lease.commit().await?,
            Self::PostgresTx(transaction) => transaction.commit().await?,
            Self::PostgresAtOnce(writes) => writes.commit().await?,
            Self::Postgres(_) | Self::PostgresBrief(_) => anyhow::bail!("no transaction to commit"),
        }
        Ok(())
    }
}

impl Tx {
    pub async fn commit(self) -> Result<()> {
        self.0.link.commit().await
    }

    /// False if nothing was written, because the guard of [`Store::write_at_once`] lost.
    pub async fn commit_if_won(self) -> Result<bool> {
        match self.commit().await {
            Err(error) if error.is::<postgres::Lost>() => Ok(false),
            outcome => outcome.map(|()| true),
        }
    }
}

impl Deref for Tx {
    type Target = Db;

    fn deref(&self) -> &Db {
        &self.0
    }
}

impl DerefMut for Tx {
    fn deref_mut(&mut self) -> &mut Db {
        &mut self.0
    }
}
