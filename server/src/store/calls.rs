//! The call log.

use anyhow::Result;
use app::domain::{
    Keyed,
    records::Paged,
    time::Time,
    workbench::log::{KEPT_DAYS, KEPT_ROWS, Logged, SHOWN_OF_TRIP, Shelf},
};
use chrono::TimeDelta;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::{
    Db, Range, Tx,
    query::{Query, Row, Value, sql},
};
use crate::secret::Digest;

pub const KEPT_FOR: TimeDelta = TimeDelta::days(KEPT_DAYS);

#[derive(Serialize, Deserialize)]
pub struct Stored {
    /// Empty if no client is known.
    pub client: String,
    pub trip: Uuid,
    pub call: Logged,
    /// Of the code or token that the call was given: its session, and its end.
    pub issued: Option<(Uuid, Time)>,
}

/// Which of a system's calls to list.
pub struct Search<'a> {
    /// At most two.
    pub clients: &'a [String],
    pub only_failed: bool,
    pub trip: Option<Uuid>,
    /// A call that is shown however long its login is.
    pub reference: &'a str,
}

fn place(reference: &str) -> String {
    format!("calls/{reference}")
}

fn index(db: &Db, issued: &Digest) -> Vec<u8> {
    let mut index = older_index(db, issued);
    issued.lend_time(&mut index);
    index
}

/// Of a row from before schema 6.
fn older_index(db: &Db, issued: &Digest) -> Vec<u8> {
    db.vault.index("calls.issued", &hex::encode(issued.bytes()))
}

fn read(db: &Db, row: &Row) -> Result<Stored> {
    let stored = db.vault.open(&place(&row.get::<String>("reference")?), row.get("sealed_call")?)?;
    Ok(Stored { trip: row.get("trip")?, ..stored })
}

/// A call, sealed before the transaction so as to keep that short.
pub struct Prepared([Value; 7]);

pub fn prepare(db: &Db, stored: &Stored, shelf: Shelf, issued: Option<&Digest>) -> Result<Prepared> {
    let call = &stored.call;
    Ok(Prepared([
        call.reference.as_str().into(),
        stored.client.as_str().into(),
        stored.trip.into(),
        shelf.key().into(),
        issued.map(|issued| index(db, issued)).into(),
        db.vault.seal(&place(&call.reference), stored)?.into(),
        call.at.into(),
    ]))
}

/// In statements of a few sizes, which stay prepared.
pub async fn insert(tx: &mut Tx, mut rows: Vec<Prepared>) -> Result<()> {
    let head = "INSERT INTO calls (reference, client_id, trip, shelf, issued_index, sealed_call, at) VALUES";
    while let Some(size) = [32, 6, 1].into_iter().find(|&size| size <= rows.len()) {
        let some = rows.drain(..size).map(|row| row.0).collect();
        Query::of_rows(tx, head, some, "ON CONFLICT DO NOTHING").done(tx).await?;
    }
    Ok(())
}

/// Moves the calls that waited for a code into that code's login. Each pair is their id and the login's.
pub async fn join(tx: &mut Tx, joins: &[(Uuid, Uuid)]) -> Result<()> {
    const AT_ONCE: usize = 16;
    for some in joins.chunks(AT_ONCE) {
        // After a single sign-on nothing waits, so one look settles most.
        let ids = some.iter().cycle().take(AT_ONCE).map(|&(waiting, _)| [waiting.into()]).collect();
        let waiting: Vec<Uuid> = Query::of_rows(tx, "SELECT trip FROM calls WHERE trip IN (", ids, ")")
            .each(tx, |_, row| row.get("trip"))
            .await?;
        for &(id, trip) in some.iter().filter(|(id, _)| waiting.contains(id)) {
            sql!("UPDATE calls SET trip = $2 WHERE trip = $1", id, trip).done(tx).await?;
        }
    }
    Ok(())
}

pub async fn prune(tx: &mut Tx, client: &str, shelf: Shelf) -> Result<()> {
    sql!(
        "DELETE FROM calls WHERE client_id = $1 AND shelf = $2 AND position <= (
             SELECT position FROM calls WHERE client_id = $1 AND shelf = $2
             ORDER BY position DESC LIMIT 1 OFFSET $3)",
        client,
        shelf.key(),
        KEPT_ROWS,
    )
    .done(tx)
    .await
}

pub async fn by_reference(db: &mut Db, reference: &str) -> Result<Option<Stored>> {
    let query = sql!("SELECT reference, trip, sealed_call FROM calls WHERE reference = $1", reference);
    Ok(query.each(db, read).await?.pop())
}

/// The call that was given this code or token.
pub async fn that_got(db: &mut Db, issued: &Digest) -> Result<Option<Stored>> {
    let query = sql!(
        "SELECT reference, trip, sealed_call FROM calls WHERE issued_index IN ($1, $2)",
        index(db, issued),
        older_index(db, issued)
    );
    Ok(query.each(db, read).await?.pop())
}

impl Search<'_> {
    fn pair(&self) -> [Option<&str>; 2] {
        [self.clients.first(), self.clients.last()].map(|id| id.map(String::as_str))
    }
}

/// Logins, the one with the latest call first. Each has its calls in order.
pub async fn trips(db: &mut Db, search: &Search<'_>, range: Range) -> Result<Paged<Vec<Logged>>> {
    macro_rules! matching {
        () => {
            " FROM calls WHERE client_id IN ($1, $2) AND (shelf = 'failed' OR NOT $3) AND ($4 IS NULL OR trip = $4)"
        };
    }
    let [one, other] = search.pair();
    let query = |sql| sql!(sql, one, other, search.only_failed, search.trip);
    let page =
        query(concat!("SELECT trip", matching!(), " GROUP BY trip ORDER BY MAX(at) DESC LIMIT $5 OFFSET $6"));
    let count = query(concat!("SELECT COUNT(DISTINCT trip) AS count", matching!()));
    let Paged { rows: trips, page, total } =
        page.paged(db, count, range, |_, row| row.get::<Uuid>("trip")).await?;
    let mut rows = Vec::new();
    for trip in trips {
        let query = sql!(
            "SELECT reference, trip, sealed_call FROM calls WHERE trip = $3 AND client_id IN ($1, $2)
             ORDER BY reference = $5 DESC, issued_index IS NULL, shelf = 'failed' DESC, at DESC LIMIT $4",
            one,
            other,
            trip,
            SHOWN_OF_TRIP,
            search.reference,
        );
        let mut calls: Vec<Logged> = query.each(db, read).await?.into_iter().map(|each| each.call).collect();
        calls.sort_by_key(|call| call.at);
        rows.push(calls);
    }
    Ok(Paged { rows, page, total })
}

/// Changes whenever a call is added, whichever node commits first.
pub async fn stamp(db: &mut Db, search: &Search<'_>) -> Result<i64> {
    let [one, other] = search.pair();
    let sql =
        "SELECT CAST(COALESCE(SUM(position), 0) AS BIGINT) AS count FROM calls WHERE client_id IN ($1, $2)";
    sql!(sql, one, other).count(db).await
}

pub async fn note_logout(tx: &mut Tx, session: Uuid, at: Time) -> Result<()> {
    sql!("INSERT INTO logouts (session_id, at) VALUES ($1, $2) ON CONFLICT DO NOTHING", session, at)
        .done(tx)
        .await
}

pub async fn logout_of(db: &mut Db, session: Uuid) -> Result<Option<Time>> {
    Ok(sql!("SELECT at FROM logouts WHERE session_id = $1", session)
        .each(db, |_, row| row.get("at"))
        .await?
        .pop())
}

pub async fn attach(tx: &mut Tx, matter: Uuid, call: &Logged) -> Result<()> {
    let sealed = tx.vault.seal(&format!("matters/{matter}"), call)?;
    sql!("UPDATE matters SET sealed_call = $2 WHERE id = $1", matter, sealed).done(tx).await
}

pub async fn attached(db: &mut Db, matter: Uuid) -> Result<Option<Logged>> {
    let query = sql!("SELECT sealed_call FROM matters WHERE id = $1 AND sealed_call IS NOT NULL", matter);
    Ok(query
        .each(db, |db, row| db.vault.open(&format!("matters/{matter}"), row.get("sealed_call")?))
        .await?
        .pop())
}
