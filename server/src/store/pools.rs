//! Connects to either database.

use std::{path::Path, time::Duration};

use anyhow::{Context, Result, ensure};

use super::{
    Location,
    connection::{Link, Pace},
    health::Empty,
    keys,
    postgres::{AtOnce, Postgres},
    schema,
    sqlite::{Kind, Sqlite},
};

#[derive(Clone)]
pub(super) enum Pools {
    Sqlite(Sqlite),
    Postgres(Postgres),
}

impl Pools {
    pub async fn connect(location: &Location) -> Result<Self> {
        let pools = match location {
            Location::Sqlite(path) => Sqlite::open(path, Kind::Store).await.map(Self::Sqlite),
            Location::Postgres(url) => Postgres::connect(url).await.map(Self::Postgres),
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

    pub async fn read(&self) -> Result<Link> {
        Ok(match self {
            Self::Sqlite(sqlite) => Link::Sqlite(sqlite.read(Pace::Any).await?),
            Self::Postgres(postgres) => Link::Postgres(postgres.pool.acquire().await?),
        })
    }

    pub async fn read_briefly(&self) -> Result<Link> {
        Ok(match self {
            Self::Sqlite(sqlite) => Link::Sqlite(sqlite.read(Pace::Brief).await?),
            Self::Postgres(postgres) => Link::PostgresBrief(postgres.brief().await?),
        })
    }

    pub async fn snapshot(&self) -> Result<Link> {
        const BEGIN: &str = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL idle_in_transaction_session_timeout = 0";
        Ok(match self {
            Self::Sqlite(sqlite) => Link::Sqlite(sqlite.snapshot().await?),
            Self::Postgres(postgres) => Link::PostgresTx(postgres.pool.begin_with(BEGIN).await?),
        })
    }

    pub async fn begin(&self, pace: Pace) -> Result<Link> {
        Ok(match self {
            Self::Sqlite(sqlite) => Link::Sqlite(sqlite.begin(pace).await?),
            Self::Postgres(postgres) => Link::PostgresTx(postgres.pool.begin().await?),
        })
    }

    /// What [`Self::read_briefly`] gave, as a transaction whose writes go together.
    pub async fn at_once(&self, link: Link) -> Result<Link> {
        if let Link::PostgresBrief(lease) = link {
            return Ok(Link::PostgresAtOnce(AtOnce::new(lease)));
        }
        drop(link);
        self.begin(Pace::Brief).await
    }

    /// SQLite's log grows by megabytes a second under load.
    pub fn tending_pause(&self) -> Duration {
        Duration::from_millis(if matches!(self, Self::Sqlite(_)) { 250 } else { 1000 })
    }

    pub async fn tend(&self) -> Result<()> {
        match self {
            Self::Sqlite(sqlite) => sqlite.shorten_log().await,
            Self::Postgres(postgres) => postgres.follow_primary().await,
        }
    }

    pub async fn close(&self) {
        match self {
            Self::Sqlite(sqlite) => sqlite.close().await,
            Self::Postgres(postgres) => postgres.close().await,
        }
    }
}
