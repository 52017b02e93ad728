//! PostgreSQL, through sqlx.

mod at_once;
mod primary;
mod shelf;

use std::{sync::Arc, time::Duration};

use anyhow::Result;
pub use at_once::{AtOnce, Lost};
pub use shelf::Lease;
use sqlx::{
    PgPool,
    postgres::{PgConnectOptions, PgPoolOptions},
};

use self::shelf::Shelf;
use super::PATIENCE;

/// A connection that has lain idle for longer is tried before it is used.
const FRESH: Duration = Duration::from_millis(200);

#[derive(Clone)]
pub struct Postgres {
    pub pool: PgPool,
    shelf: Arc<Shelf>,
    servers: Arc<[PgConnectOptions]>,
}

impl Postgres {
    pub async fn connect(url: &str) -> Result<Self> {
        let servers = primary::servers(url)?;
        let pool = PgPoolOptions::new()
            .max_connections(10)
            .acquire_timeout(PATIENCE)
            // The pool tried it as it came back.
            .test_before_acquire(false)
            .before_acquire(|connection, facts| {
                Box::pin(async move {
                    if facts.idle_for > FRESH {
                        sqlx::Connection::ping(connection).await?;
                    }
                    Ok(true)
                })
            })
            .after_connect(|connection, _| Box::pin(primary::prepare(connection)));
        // A pool would retry and then report only a timeout; `find` names the cause.
        let pool = pool.connect_with(primary::find(&servers).await?).await?;
        Ok(Self { pool, shelf: Shelf::new().into(), servers: servers.into() })
    }

    /// For statements on keys, outside any transaction.
    pub async fn brief(&self) -> Result<Lease> {
        self.shelf.take(&self.pool).await
    }

    pub async fn follow_primary(&self) -> Result<()> {
        match self.servers.len() {
            1 => Ok(()),
            _ => primary::follow(&self.pool, &self.servers).await,
        }
    }

    pub async fn close(&self) {
        self.shelf.close().await;
        self.pool.close().await;
    }
}
