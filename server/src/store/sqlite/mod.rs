//! SQLite, called directly. sqlx's driver passes each statement to another thread, which costs more than
//! the statements of a login do.

mod readers;
mod statement;
mod writer;

use std::{
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
};

use anyhow::{Context, Result};
use futures_util::{FutureExt, StreamExt, future::ready, stream, stream::BoxStream};
use rusqlite::{Connection, OpenFlags, config::DbConfig};
pub use statement::Row;
use tokio::{sync::mpsc, task::spawn_blocking};

use self::{
    readers::{Reader, Readers},
    writer::{Turn, Writer},
};
use super::{PATIENCE, connection::Pace, query::Query};

/// A log of more pages than this is begun anew.
const LONG_LOG: i64 = 1500;

#[derive(Clone)]
pub struct Sqlite {
    pub path: PathBuf,
    readers: Readers,
    writer: Writer,
}

#[derive(Clone, Copy)]
pub enum Kind {
    Store,
    /// One plain file, with no journal beside it.
    NewBackup,
    /// It may be on a medium that takes no writes.
    Backup,
}

/// A connection in use.
pub struct Lease {
    /// Away while a statement runs on another thread. The mutex only makes a lease `Sync`.
    held: Mutex<Option<Held>>,
    pace: Pace,
}

enum Held {
    Reader(Reader),
    Writer(Turn),
}

impl Sqlite {
    pub async fn open(path: &Path, kind: Kind) -> Result<Self> {
        let path = path.to_owned();
        spawn_blocking(move || {
            let connection = connect(&path, kind)?;
            // Or the pages that a savepoint could restore would go through a temporary file.
            connection.execute_batch("PRAGMA temp_store = MEMORY")?;
            // A commit that copies the log holds every login up. This is only for when `shorten_log` falls behind.
            connection.execute_batch("PRAGMA wal_autocheckpoint = 10000; PRAGMA cache_size = -8000")?;
            let writer = Writer::new(connection);
            Ok(Self { readers: Readers::new(path.clone(), kind), writer, path })
        })
        .await?
    }

    pub async fn read(&self, pace: Pace) -> Result<Lease> {
        Ok(Lease::of(Held::Reader(self.readers.take(pace).await?), pace))
    }

    pub async fn snapshot(&self) -> Result<Lease> {
        let reader = self.readers.take(Pace::Any).await?;
        reader.connection()?.execute_batch("BEGIN")?;
        Ok(Lease::of(Held::Reader(reader), Pace::Any))
    }

    pub async fn begin(&self, pace: Pace) -> Result<Lease> {
        Ok(Lease::of(Held::Writer(self.writer.begin(pace).await?), pace))
    }

    /// Copies the log into the file while writers go on. Only if none has written since does SQLite begin the log
    /// anew, so they wait while its last few pages are copied.
    pub async fn shorten_log(&self) -> Result<()> {
        let mut reader = self.read(Pace::Any).await?;
        let pages = |connection: &Connection, mode: &str| {
            Ok(connection.query_row(&format!("PRAGMA wal_checkpoint({mode})"), [], |row| {
                Ok(row.get::<_, i64>(1)? - row.get::<_, i64>(2)?)
            })?)
        };
        if reader.work(move |connection| pages(connection, "NOOP")).await? < LONG_LOG {
            return Ok(());
        }
        for _ in 0..2 {
            reader.work(move |connection| pages(connection, "PASSIVE")).await?;
        }
        self.writer.checkpoint().await
    }

    /// Moves the log into the file, unless another process is reading.
    pub async fn close(&self) {
        self.readers.close();
        let _ = self.writer.checkpoint().await;
    }
}

fn connect(path: &Path, kind: Kind) -> Result<Connection> {
    let flags = OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let writable = flags | OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_CREATE;
    let connection = match kind {
        Kind::Store | Kind::NewBackup => Connection::open_with_flags(path, writable)?,
        Kind::Backup => {
            let url =
                url::Url::from_file_path(path.canonicalize()?).ok().context("the path is not absolute")?;
            let flags = flags | OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
            Connection::open_with_flags(format!("{url}?immutable=1"), flags)?
        }
    };
    connection.busy_timeout(PATIENCE)?;
    connection.set_prepared_statement_cache_capacity(96);
    // Or a statement may be planned again for each set of values.
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_QPSG, true)?;
    connection.execute_batch(match kind {
        // What is erased must not linger in free pages.
        Kind::Store => {
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA secure_delete = ON; PRAGMA foreign_keys = ON"
        }
        Kind::NewBackup => "PRAGMA journal_mode = MEMORY; PRAGMA foreign_keys = ON",
        Kind::Backup => "",
    })?;
    Ok(connection)
}

impl Held {
    fn work<T>(&mut self, work: impl FnOnce(&Connection) -> Result<T>) -> Result<T> {
        match self {
            Self::Reader(reader) => work(reader.connection()?),
            Self::Writer(turn) => turn.work(work),
        }
    }
}

impl Lease {
    fn of(held: Held, pace: Pace) -> Self {
        Self { held: Some(held).into(), pace }
    }

    fn slot(&mut self) -> &mut Option<Held> {
        self.held.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    /// If the caller gives up meanwhile, the other thread ends the statement and gives the connection back.
    async fn work<T: Send + 'static>(
        &mut self,
        work: impl FnOnce(&Connection) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let mut held = self.slot().take().context("an earlier statement was abandoned")?;
        let (outcome, held) = match self.pace {
            Pace::Brief => (held.work(work), held),
            Pace::Any => spawn_blocking(move || (held.work(work), held)).await?,
        };
        *self.slot() = Some(held);
        outcome
    }

    pub async fn run(&mut self, query: Query) -> Result<u64> {
        self.work(|connection| statement::run(connection, query, |_| Ok(()))).await
    }

    pub async fn all(&mut self, query: Query) -> Result<Vec<Row>> {
        self.work(|connection| {
            let mut rows = Vec::new();
            let keep = |row| {
                rows.push(row);
                Ok(())
            };
            statement::run(connection, query, keep)?;
            Ok(rows)
        })
        .await
    }

    pub fn stream(&mut self, query: Query) -> BoxStream<'_, Result<Row>> {
        let (sender, mut receiver) = mpsc::channel(16);
        self.pace = Pace::Any;
        let reading = self
            .work(move |connection| statement::run(connection, query, |row| Ok(sender.blocking_send(row)?)));
        let failure = reading.into_stream().filter_map(|outcome| ready(outcome.err().map(Err)));
        stream::select(stream::poll_fn(move |context| receiver.poll_recv(context)).map(Ok), failure).boxed()
    }

    pub async fn commit(mut self) -> Result<()> {
        match self.slot().take() {
            Some(Held::Writer(turn)) => turn.commit().await,
            _ => anyhow::bail!("no transaction to commit"),
        }
    }
}
