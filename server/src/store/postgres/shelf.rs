//! Connections for logins. sqlx's pool tries each connection that comes back, which doubles the round trips
//! of a look-up. These are kept if their last statement went well.

use std::{
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Instant,
};

use anyhow::Result;
use sqlx::{Connection, PgConnection, PgPool, postgres::PgConnectOptions};
use tokio::{
    sync::{OwnedSemaphorePermit, Semaphore},
    time::timeout,
};

use super::{FRESH, PATIENCE};

const PLACES: usize = 6;
/// Plans are made once, and must still suit a table that was empty then.
const BY_KEY: &str = "SET plan_cache_mode = force_generic_plan; SET enable_seqscan = off; SET jit = off";

pub struct Shelf {
    places: Arc<Semaphore>,
    idle: Mutex<Vec<Idle>>,
}

struct Idle {
    connection: PgConnection,
    /// The pool's options when it was opened. They are replaced at a failover.
    server: Arc<PgConnectOptions>,
    since: Instant,
}

pub struct Lease {
    held: Option<Idle>,
    is_sound: bool,
    home: Arc<Shelf>,
    _place: OwnedSemaphorePermit,
}

impl Shelf {
    pub fn new() -> Self {
        Self { places: Semaphore::new(PLACES).into(), idle: Mutex::default() }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Idle>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub async fn take(self: &Arc<Self>, pool: &PgPool) -> Result<Lease> {
        let taking = async {
            let place = self.places.clone().acquire_owned().await.or(Err(sqlx::Error::PoolClosed))?;
            let held = Some(self.working(pool).await?);
            Ok(Lease { held, is_sound: true, home: self.clone(), _place: place })
        };
        timeout(PATIENCE, taking).await.or(Err(sqlx::Error::PoolTimedOut))?
    }

    async fn working(&self, pool: &PgPool) -> Result<Idle> {
        let server = pool.connect_options();
        loop {
            let Some(mut idle) = self.idle().pop() else { break };
            if Arc::ptr_eq(&idle.server, &server)
                && (idle.since.elapsed() < FRESH || idle.connection.ping().await.is_ok())
            {
                return Ok(idle);
            }
        }
        let mut connection = pool.acquire().await?.detach();
        sqlx::raw_sql(BY_KEY).execute(&mut connection).await?;
        Ok(Idle { connection, server, since: Instant::now() })
    }

    pub async fn close(&self) {
        self.places.close();
        let idle = std::mem::take(&mut *self.idle());
        for Idle { connection, .. } in idle {
            let _ = connection.close().await;
        }
    }
}

impl Lease {
    /// It counts as broken from now until [`Self::went_well`].
    pub fn connection(&mut self) -> Result<&mut PgConnection> {
        self.is_sound = false;
        Ok(&mut self.held.as_mut().ok_or(sqlx::Error::PoolClosed)?.connection)
    }

    pub fn went_well(&mut self) {
        self.is_sound = true;
        if let Some(held) = &mut self.held {
            held.since = Instant::now();
        }
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.home.idle().extend(self.held.take().filter(|_| self.is_sound));
    }
}
