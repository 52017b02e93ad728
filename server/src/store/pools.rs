//! Connects to either database.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};

use anyhow::{Context, Result, ensure};
use sqlx::{
    PgPool, SqlitePool,
    postgres::{PgConnectOptions, PgPoolOptions},
    sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous},
};

use super::{connection::Link, health::Empty, keys, primary, schema};

const PATIENCE: Duration = Duration::from_secs(15);

#[derive(Clone)]
pub enum Location {
    Sqlite(PathBuf),
    Postgres(String),
}

#[derive(Clone)]
pub(super) enum Pools {
    /// SQLite has one writer; queueing for it here is fairer than its own busy loop.
    Sqlite {
        readers: SqlitePool,
        writer: SqlitePool,
    },
    Postgres {
        pool: PgPool,
        servers: Arc<[PgConnectOptions]>,
    },
}

impl Pools {
    pub async fn connect(location: &Location) -> Result<Self> {
        let pools = match location {
            Location::Sqlite(path) => Self::sqlite(path).await,
            Location::Postgres(url) => Self::postgres(url).await,
        };
        pools.context("无法连接数据库")
    }

    /// A store that has been started at least once, and its version.
    pub async fn existing(location: &Location) -> Result<(Self, i64)> {
        if let Location::Sqlite(path) = location {
            ensure!(path.exists(), Empty(format!("找不到库 {}", path.display())));
        }
        let pools = Self::connect(location).await?;
        let mut link = pools.read().await?;
        let version = schema::version(&mut link).await?;
        ensure!(version > 0 && keys::exist(&mut link).await?, Empty("这个库是空的".into()));
        Ok((pools, version))
    }

    async fn sqlite(path: &Path) -> Result<Self> {
        let options = SqliteConnectOptions::new()
            .filename(path)
            .create_if_missing(true)
            .journal_mode(SqliteJournalMode::Wal)
            .synchronous(SqliteSynchronous::Full)
            // What is erased must not linger in free pages.
            .pragma("secure_delete", "on")
            .busy_timeout(PATIENCE);
        let writer = sqlite_pool(1).connect_with(options.clone()).await?;
        let readers = sqlite_pool(4).connect_with(options.pragma("query_only", "on")).await?;
        Ok(Self::Sqlite { readers, writer })
    }

    /// A backup: one plain file, which can be read from a medium that takes no writes.
    pub async fn file(path: &Path, is_new: bool) -> Result<Self> {
        let options = SqliteConnectOptions::new().filename(path).read_only(!is_new).immutable(!is_new);
        let options = if is_new { options.journal_mode(SqliteJournalMode::Memory) } else { options };
        let pool = sqlite_pool(1).connect_with(options).await?;
        Ok(Self::Sqlite { readers: pool.clone(), writer: pool })
    }

    async fn postgres(url: &str) -> Result<Self> {
        let servers = primary::servers(url)?;
        let pool = PgPoolOptions::new()
            .max_connections(10)
            .acquire_timeout(PATIENCE)
            .after_connect(|connection, _| Box::pin(primary::prepare(connection)));
        // A pool would retry and then report only a timeout; `find` names the cause.
        let pool = pool.connect_with(primary::find(&servers).await?).await?;
        Ok(Self::Postgres { pool, servers: servers.into() })
    }

    pub async fn read(&self) -> Result<Link> {
        Ok(match self {
            Self::Sqlite { readers, .. } => Link::Sqlite(readers.acquire().await?),
            Self::Postgres { pool, .. } => Link::Postgres(pool.acquire().await?),
        })
    }

    pub async fn snapshot(&self) -> Result<Link> {
        const BEGIN: &str = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL idle_in_transaction_session_timeout = 0";
        Ok(match self {
            Self::Sqlite { readers, .. } => Link::SqliteTx(readers.begin().await?),
            Self::Postgres { pool, .. } => Link::PostgresTx(pool.begin_with(BEGIN).await?),
        })
    }

    pub async fn begin(&self) -> Result<Link> {
        Ok(match self {
            // A deferred transaction that reads and then writes fails despite the busy timeout.
            Self::Sqlite { writer, .. } => Link::SqliteTx(writer.begin_with("BEGIN IMMEDIATE").await?),
            Self::Postgres { pool, .. } => Link::PostgresTx(pool.begin().await?),
        })
    }

    pub async fn follow_primary(&self) -> Result<()> {
        match self {
            Self::Postgres { pool, servers } if servers.len() > 1 => primary::follow(pool, servers).await,
            _ => Ok(()),
        }
    }

    pub async fn close(&self) {
        match self {
            Self::Sqlite { readers, writer } => {
                readers.close().await;
                writer.close().await;
            }
            Self::Postgres { pool, .. } => pool.close().await,
        }
    }
}

fn sqlite_pool(size: u32) -> SqlitePoolOptions {
    SqlitePoolOptions::new().max_connections(size).acquire_timeout(PATIENCE).test_before_acquire(false)
}
