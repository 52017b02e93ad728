//! Server-side sessions of the portal.

use anyhow::Result;
use app::domain::{records::Staff, time::Time};
use chrono::TimeDelta;
use uuid::Uuid;

use super::{
    Db, Tx,
    agencies::agency_columns,
    query::sql,
    staff::{self, select_staff},
};
use crate::secret::Digest;

pub const IDLE: TimeDelta = TimeDelta::minutes(30);
pub const LONGEST: TimeDelta = TimeDelta::hours(12);

pub struct StaffSession {
    pub id: Uuid,
    pub staff: Staff,
    pub seen_at: Time,
    /// When its owner last gave a second factor.
    pub confirmed_at: Option<Time>,
}

pub async fn insert(tx: &mut Tx, token: &Digest, staff: Uuid, is_confirmed: bool, now: Time) -> Result<()> {
    sql!(
        "INSERT INTO staff_sessions (id, token_hash, staff_id, created_at, seen_at, confirmed_at)
         VALUES ($1, $2, $3, $4, $4, $5)",
        Uuid::now_v7(),
        token.bytes(),
        staff,
        now,
        is_confirmed.then_some(now),
    )
    .run(tx)
    .await?;
    Ok(())
}

pub async fn live(db: &mut Db, token: &Digest, now: Time) -> Result<Option<StaffSession>> {
    let query = sql!(
        concat!(
            select_staff!(", se.id AS session_id, se.seen_at, se.confirmed_at"),
            "JOIN staff_sessions se ON se.staff_id = st.id
             WHERE st.removed_at IS NULL AND st.blocked IS NULL
             AND se.token_hash = $1 AND se.seen_at > $2 AND se.created_at > $3"
        ),
        token.bytes(),
        now - IDLE,
        now - LONGEST,
    );
    let Some(row) = query.first(db).await? else { return Ok(None) };
    Ok(Some(StaffSession {
        id: row.get("session_id")?,
        staff: staff::read(db, &row)?,
        seen_at: row.get("seen_at")?,
        confirmed_at: row.get("confirmed_at")?,
    }))
}

pub async fn touch(tx: &mut Tx, id: Uuid, now: Time) -> Result<()> {
    sql!("UPDATE staff_sessions SET seen_at = $2 WHERE id = $1", id, now).run(tx).await?;
    Ok(())
}

pub async fn end(tx: &mut Tx, token: &Digest) -> Result<()> {
    sql!("DELETE FROM staff_sessions WHERE token_hash = $1", token.bytes()).run(tx).await?;
    Ok(())
}

pub async fn end_all(tx: &mut Tx, staff: Uuid) -> Result<()> {
    sql!("DELETE FROM staff_sessions WHERE staff_id = $1", staff).done(tx).await
}

pub async fn confirm(tx: &mut Tx, token: &Digest, now: Time) -> Result<()> {
    sql!("UPDATE staff_sessions SET confirmed_at = $2 WHERE token_hash = $1", token.bytes(), now)
        .done(tx)
        .await
}
