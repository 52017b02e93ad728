//! Connections that only read, opened as they are needed.

use std::{
    path::PathBuf,
    sync::{Arc, Mutex, PoisonError},
};

use anyhow::{Context, Result};
use rusqlite::Connection;
use tokio::{
    sync::{OwnedSemaphorePermit, Semaphore},
    task::spawn_blocking,
    time::timeout,
};

use super::{Kind, PATIENCE, connect};
use crate::store::connection::Pace;

#[derive(Clone)]
pub struct Readers(Arc<Shared>);

struct Shared {
    path: PathBuf,
    kind: Kind,
    /// Apart, so that a login never waits for an export, and each keeps its own statements prepared.
    brief: Shelf,
    any: Shelf,
}

struct Shelf {
    places: Arc<Semaphore>,
    idle: Mutex<Vec<Connection>>,
}

pub struct Reader {
    connection: Option<Connection>,
    home: (Readers, Pace),
    _place: OwnedSemaphorePermit,
}

impl Readers {
    pub fn new(path: PathBuf, kind: Kind) -> Self {
        let shelf = |places| Shelf { places: Semaphore::new(places).into(), idle: Mutex::default() };
        let cores = crate::workers::cores();
        Self(Shared { path, kind, brief: shelf(cores + 1), any: shelf(4) }.into())
    }

    fn shelf(&self, pace: Pace) -> &Shelf {
        if pace == Pace::Brief { &self.0.brief } else { &self.0.any }
    }

    pub async fn take(&self, pace: Pace) -> Result<Reader> {
        let shelf = self.shelf(pace);
        let place = timeout(PATIENCE, shelf.places.clone().acquire_owned())
            .await
            .or(Err(sqlx::Error::PoolTimedOut))??;
        let idle = shelf.idle.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let connection = match idle {
            Some(connection) => connection,
            None => {
                let shared = self.0.clone();
                let connection = spawn_blocking(move || connect(&shared.path, shared.kind)).await??;
                // Each commit empties a reader's cache, so a large one would only cost memory.
                connection.execute_batch("PRAGMA query_only = ON; PRAGMA cache_size = -1000")?;
                connection
            }
        };
        Ok(Reader { connection: Some(connection), home: (self.clone(), pace), _place: place })
    }

    pub fn close(&self) {
        for shelf in [&self.0.brief, &self.0.any] {
            shelf.idle.lock().unwrap_or_else(PoisonError::into_inner).clear();
        }
    }
}

impl Reader {
    pub fn connection(&self) -> Result<&Connection> {
        self.connection.as_ref().context("the connection was given back")
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        let is_clean = |connection: &Connection| {
            connection.is_autocommit() || connection.execute_batch("ROLLBACK").is_ok()
        };
        let (readers, pace) = &self.home;
        readers
            .shelf(*pace)
            .idle
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .extend(self.connection.take().filter(is_clean));
    }
}
