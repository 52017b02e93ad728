//! Connects to either database.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};

use anyhow::{Context, Result, ensure};
use sqlx::{
    PgPool,
    postgres::{PgConnectOptions, PgPoolOptions},
};

use super::{
    connection::{Link, Pace},
    health::Empty,
    keys, primary, schema,
    sqlite::{Kind, Sqlite},
};

const PATIENCE: Duration = Duration::from_secs(15);

#[derive(Clone)]
pub enum Location {
    Sqlite(PathBuf),
    Postgres(String),
}

#[derive(Clone)]
pub(super) enum Pools {
    Sqlite(Sqlite),
    Postgres { pool: PgPool, servers: Arc<[PgConnectOptions]> },
}

impl Pools {
    pub async fn connect(location: &Location) -> Result<Self> {
        let pools = match location {
            Location::Sqlite(path) => Sqlite::open(path, Kind::Store).await.map(Self::Sqlite),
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

    /// A backup.
    pub async fn file(path: &Path, is_new: bool) -> Result<Self> {
        Sqlite::open(path, if is_new { Kind::NewBackup } else { Kind::Backup }).await.map(Self::Sqlite)
    }

    async fn postgres(url: &str) -> Result<Self> {
        let servers = primary::servers(url)?;
        let pool = PgPoolOptions::new()
            .max_connections(10)
            .acquire_timeout(PATIENCE)
            // The pool tried it as it came back, so only one that has lain idle needs another round trip.
            .test_before_acquire(false)
            .before_acquire(|connection, facts| {
                Box::pin(async move {
                    if facts.idle_for > Duration::from_millis(200) {
                        sqlx::Connection::ping(connection).await?;
                    }
                    Ok(true)
                })
            })
            .after_connect(|connection, _| Box::pin(primary::prepare(connection)));
        // A pool would retry and then report only a timeout; `find` names the cause.
        let pool = pool.connect_with(primary::find(&servers).await?).await?;
        Ok(Self::Postgres { pool, servers: servers.into() })
    }

    pub async fn read(&self) -> Result<Link> {
        self.read_at(Pace::Any).await
    }

    pub async fn read_at(&self, pace: Pace) -> Result<Link> {
        Ok(match self {
            Self::Sqlite(sqlite) => Link::Sqlite(sqlite.read(pace).await?),
            Self::Postgres { pool, .. } => Link::Postgres(pool.acquire().await?),
        })
    }

    pub async fn snapshot(&self) -> Result<Link> {
        const BEGIN: &str = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL idle_in_transaction_session_timeout = 0";
        Ok(match self {
            Self::Sqlite(sqlite) => Link::Sqlite(sqlite.snapshot().await?),
            Self::Postgres { pool, .. } => Link::PostgresTx(pool.begin_with(BEGIN).await?),
        })
    }

    pub async fn begin(&self) -> Result<Link> {
        self.begin_at(Pace::Any).await
    }

    pub async fn begin_at(&self, pace: Pace) -> Result<Link> {
        Ok(match self {
            Self::Sqlite(sqlite) => Link::Sqlite(sqlite.begin(pace).await?),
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
            Self::Sqlite(sqlite) => sqlite.close().await,
            Self::Postgres { pool, .. } => pool.close().await,
        }
    }
}
