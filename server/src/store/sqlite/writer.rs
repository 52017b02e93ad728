//! SQLite's one writer. Brief transactions that wait together share one commit, and so one `fsync`.

use std::{sync::Arc, time::Duration};

use anyhow::{Result, ensure};
use rusqlite::{Connection, ErrorCode, ffi};
use tokio::{
    sync::{Mutex, OwnedMutexGuard, oneshot},
    task::{spawn_blocking, yield_now},
    time::timeout,
};

use super::PATIENCE;
use crate::store::connection::Pace;

/// The mutex is first come, first served.
#[derive(Clone)]
pub struct Writer(Arc<Mutex<State>>);

struct State {
    connection: Connection,
    /// While a group's transaction is open: those who have finished in it, and wait to hear that it is on disk.
    group: Option<Vec<oneshot::Sender<Result<(), ffi::Error>>>>,
}

/// A transaction: a savepoint within a group if it is brief, and else one of its own. Dropping it rolls back.
pub struct Turn {
    state: OwnedMutexGuard<State>,
    is_over: bool,
}

impl Writer {
    pub fn new(connection: Connection) -> Self {
        Self(Mutex::new(State { connection, group: None }).into())
    }

    async fn lock(&self) -> Result<OwnedMutexGuard<State>> {
        Ok(timeout(PATIENCE, self.0.clone().lock_owned()).await.or(Err(sqlx::Error::PoolTimedOut))?)
    }

    pub async fn begin(&self, pace: Pace) -> Result<Turn> {
        let mut state = self.lock().await?;
        if pace == Pace::Any {
            // So that it sees nothing that could still be lost: it may answer from what it reads.
            return spawn_blocking(move || {
                state.settle();
                // A deferred transaction that reads and then writes fails despite the busy timeout.
                state.say("BEGIN IMMEDIATE")?;
                Ok(Turn { state, is_over: false })
            })
            .await?;
        }
        if state.group.is_none() {
            let writer = self.clone();
            state = match state.open_group(Duration::ZERO, &writer) {
                // Another process is writing.
                Err(error) if error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy) => {
                    spawn_blocking(move || state.open_group(PATIENCE, &writer).map(|()| state)).await??
                }
                opened => opened.map(|()| state)?,
            };
        }
        state.say("SAVEPOINT member")?;
        Ok(Turn { state, is_over: false })
    }

    /// It queues behind whoever waits now, and those are the group.
    async fn commit_group(self) {
        yield_now().await;
        let mut state = self.0.lock_owned().await;
        spawn_blocking(move || state.settle());
    }

    pub async fn checkpoint(&self) -> Result<()> {
        let mut state = self.lock().await?;
        spawn_blocking(move || {
            state.settle();
            Ok(state.connection.execute_batch("PRAGMA wal_checkpoint(PASSIVE)")?)
        })
        .await?
    }
}

impl State {
    fn say(&self, sql: &str) -> rusqlite::Result<()> {
        self.connection.prepare_cached(sql)?.raw_execute().map(drop)
    }

    fn open_group(&mut self, patience: Duration, writer: &Writer) -> rusqlite::Result<()> {
        self.connection.busy_timeout(patience)?;
        let begun = self.say("BEGIN IMMEDIATE");
        self.connection.busy_timeout(PATIENCE)?;
        begun?;
        self.group = Some(Vec::new());
        tokio::spawn(writer.clone().commit_group());
        Ok(())
    }

    fn settle(&mut self) {
        if self.group.is_some() {
            let outcome = self.say("COMMIT").map_err(|error| code_of(Some(&error)));
            self.end_group(outcome);
        }
    }

    fn end_group(&mut self, outcome: Result<(), ffi::Error>) {
        if !self.connection.is_autocommit() {
            let _ = self.say("ROLLBACK");
        }
        for member in self.group.take().into_iter().flatten() {
            let _ = member.send(outcome);
        }
    }
}

fn code_of(error: Option<&rusqlite::Error>) -> ffi::Error {
    error.and_then(rusqlite::Error::sqlite_error).copied().unwrap_or(ffi::Error::new(ffi::SQLITE_ABORT))
}

impl Turn {
    pub fn work<T>(&mut self, work: impl FnOnce(&Connection) -> Result<T>) -> Result<T> {
        ensure!(!self.is_over, "the transaction was rolled back");
        let outcome = work(&self.state.connection);
        // At some errors, such as a full disk, SQLite rolls the whole transaction back.
        if self.state.connection.is_autocommit() {
            self.is_over = true;
            self.state.end_group(Err(code_of(outcome.as_ref().err().and_then(|error| error.downcast_ref()))));
        }
        outcome
    }

    /// Ends once the writes are on disk.
    pub async fn commit(mut self) -> Result<()> {
        ensure!(!self.is_over, "the transaction was rolled back");
        if self.state.group.is_none() {
            return Ok(spawn_blocking(move || self.end_with("COMMIT")).await??);
        }
        self.end_with("RELEASE member")?;
        let (sender, outcome) = oneshot::channel();
        self.state.group.get_or_insert_default().push(sender);
        drop(self);
        Ok(outcome.await?.map_err(|code| rusqlite::Error::SqliteFailure(code, None))?)
    }

    fn end_with(&mut self, sql: &str) -> rusqlite::Result<()> {
        self.state.say(sql).inspect(|()| self.is_over = true)
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        let state = &mut self.state;
        let is_undone = |state: &State| {
            state.say("ROLLBACK TO member").and_then(|()| state.say("RELEASE member")).is_ok()
        };
        if !(self.is_over || state.group.is_some() && is_undone(state)) {
            state.end_group(Err(code_of(None)));
        }
    }
}

#[cfg(test)]
mod tests {
    use futures_util::future::join_all;

    use super::*;

    /// A writer, and a second connection that sees only what is committed.
    fn store(file: &tempfile::NamedTempFile) -> (Writer, Connection) {
        let connect =
            || crate::store::sqlite::connect(file.path(), crate::store::sqlite::Kind::Store).unwrap();
        connect().execute_batch("CREATE TABLE t (n INTEGER PRIMARY KEY)").unwrap();
        (Writer::new(connect()), connect())
    }

    async fn attempt(writer: &Writer, pace: Pace, sql: &str) -> Result<()> {
        let mut turn = writer.begin(pace).await?;
        turn.work(|connection| Ok(connection.execute_batch(sql)?))?;
        turn.commit().await
    }

    fn kept(reader: &Connection) -> String {
        reader.query_row("SELECT COALESCE(group_concat(n), '') FROM t", [], |row| row.get(0)).unwrap()
    }

    #[tokio::test]
    async fn a_member_that_fails_takes_only_its_own_writes_along() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let (writer, reader) = store(&file);
        let scripts = [
            "INSERT INTO t VALUES (1)",
            "INSERT INTO t VALUES (2); INSERT INTO t VALUES (1)",
            "INSERT INTO t VALUES (3)",
        ];
        let seen =
            scripts.map(async |sql| attempt(&writer, Pace::Brief, sql).await.ok().map(|()| kept(&reader)));
        // The first already sees the third: one commit, and no answer before it.
        assert_eq!(join_all(seen).await, [Some("1,3".into()), None, Some("1,3".into())]);
    }

    #[tokio::test]
    async fn when_the_whole_transaction_is_lost_every_member_hears_of_it() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let (writer, reader) = store(&file);
        let scripts =
            ["INSERT INTO t VALUES (1)", "INSERT OR ROLLBACK INTO t VALUES (1)", "INSERT INTO t VALUES (3)"];
        let outcomes =
            join_all(scripts.map(async |sql| attempt(&writer, Pace::Brief, sql).await.is_ok())).await;
        assert_eq!((outcomes, kept(&reader)), (vec![false, false, true], "3".into()));
    }

    #[tokio::test]
    async fn another_transaction_begins_after_the_group_is_on_disk_and_rolls_back_alone() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let (writer, reader) = store(&file);
        let other = async {
            let mut turn = writer.begin(Pace::Any).await.unwrap();
            turn.work(|connection| Ok(connection.execute_batch("INSERT INTO t VALUES (2)")?)).unwrap();
            kept(&reader)
        };
        let (member, seen) = tokio::join!(attempt(&writer, Pace::Brief, "INSERT INTO t VALUES (1)"), other);
        attempt(&writer, Pace::Any, "INSERT INTO t VALUES (3)").await.and(member).unwrap();
        assert_eq!([seen, kept(&reader)], ["1", "1,3"]);
    }

    #[tokio::test]
    async fn a_member_waits_for_another_process_without_blocking_its_thread() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let (writer, other) = store(&file);
        other.execute_batch("BEGIN IMMEDIATE; INSERT INTO t VALUES (1)").unwrap();
        let member = attempt(&writer, Pace::Brief, "INSERT INTO t VALUES (2)");
        let (outcome, ()) = tokio::join!(member, async { other.execute_batch("COMMIT").unwrap() });
        outcome.unwrap();
        assert_eq!(kept(&other), "1,2");
    }
}
