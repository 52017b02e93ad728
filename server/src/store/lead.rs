//! Which node runs the jobs. The lock ends with its holder's process, so another node takes over at once.

use std::{
    fs::{File, TryLockError},
    path::Path,
    time::Duration,
};

use anyhow::{Context, Result};
use sqlx::{Connection, PgConnection};
use tokio::time::{sleep, timeout};

use super::{Store, pools::Pools};

const PAUSE: Duration = Duration::from_secs(1);
/// Shorter than the server's own limit below, so a leader stops before its lock can pass on.
const PATIENCE: Duration = Duration::from_secs(5);

pub enum Lead {
    File(#[expect(dead_code, reason = "the lock lasts while it is open")] File),
    Session(Box<PgConnection>),
}

impl Lead {
    /// Waits for as long as another node has it.
    pub async fn take(store: &Store) -> Result<Self> {
        match &store.pools {
            Pools::Sqlite(sqlite) => loop {
                match Self::of_file(&sqlite.path)? {
                    Some(lead) => return Ok(lead),
                    None => sleep(PAUSE).await,
                }
            },
            Pools::Postgres(super::postgres::Postgres { pool, .. }) => {
                let mut session =
                    timeout(PATIENCE, PgConnection::connect_with(&pool.connect_options())).await??;
                // It frees the lock of a node that vanished without closing. Servers before 14 lack it.
                let _ = sqlx::query("SET idle_session_timeout = '15s'").execute(&mut session).await;
                // The key is arbitrary, and counts within this database.
                let sql = "SELECT NOT pg_is_in_recovery() AND pg_try_advisory_lock(22239)";
                while !timeout(PATIENCE, sqlx::query_scalar::<_, bool>(sql).fetch_one(&mut session)).await?? {
                    sleep(PAUSE).await;
                }
                Ok(Self::Session(Box::new(session)))
            }
        }
    }

    /// `None` while a node serves from this SQLite store.
    pub(super) fn of_file(store: &Path) -> Result<Option<Self>> {
        let path = store.with_extension("lock");
        // Reading is enough to lock, so it does not matter which user made the file.
        let file = File::open(&path).or_else(|_| File::create(&path));
        let file = file.with_context(|| format!("无法打开 {}", path.display()))?;
        match file.try_lock() {
            Ok(()) => Ok(Some(Self::File(file))),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) => Err(error.into()),
        }
    }

    /// Ends when this node can no longer be sure of it.
    pub async fn lost(self) {
        let Self::Session(mut session) = self else { return std::future::pending().await };
        while let Ok(Ok(_)) = timeout(PATIENCE, sqlx::query("SELECT 1").execute(&mut *session)).await {
            sleep(PAUSE).await;
        }
    }
}
