//! Personal tokens for the API, as hashes.

use anyhow::Result;
use app::domain::{
    Keyed,
    integration::{ApiToken, Scope},
    records::Staff,
    time::{self, Time},
};
use uuid::Uuid;

use super::{
    Db, Tx,
    agencies::agency_columns,
    query::{Row, among, sql},
    staff::{self, select_staff},
};
use crate::secret::Digest;

fn read(_: &Db, row: &Row) -> Result<ApiToken> {
    Ok(ApiToken {
        id: row.get("id")?,
        name: row.get("name")?,
        scopes: row.get::<String>("scopes")?.split(',').filter_map(Scope::from_key).collect(),
        last_day: row.get("last_day")?,
        last_used_at: row.get("last_used_at")?,
    })
}

/// False if the same form was posted before.
pub async fn insert(tx: &mut Tx, staff: Uuid, token: &ApiToken, secret: &Digest) -> Result<bool> {
    sql!(
        "INSERT INTO api_tokens (id, token_hash, staff_id, name, scopes, last_day)
         VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT DO NOTHING",
        token.id,
        secret.bytes(),
        staff,
        token.name.as_str(),
        among(&token.scopes),
        token.last_day,
    )
    .won(tx)
    .await
}

pub async fn of(db: &mut Db, staff: Uuid) -> Result<Vec<ApiToken>> {
    sql!("SELECT * FROM api_tokens WHERE staff_id = $1 ORDER BY last_day DESC, id", staff)
        .each(db, read)
        .await
}

pub async fn live(db: &mut Db, secret: &Digest, now: Time) -> Result<Option<(Staff, ApiToken)>> {
    let sql = concat!(
        select_staff!(", t.id, t.name, t.scopes, t.last_day, t.last_used_at"),
        "JOIN api_tokens t ON t.staff_id = st.id
         WHERE t.token_hash = $1 AND t.last_day >= $2 AND st.removed_at IS NULL AND st.blocked IS NULL"
    );
    Ok(sql!(sql, secret.bytes(), time::day(now))
        .each(db, |db, row| Ok((staff::read(db, row)?, read(db, row)?)))
        .await?
        .pop())
}

pub async fn note_use(tx: &mut Tx, id: Uuid, now: Time) -> Result<()> {
    sql!("UPDATE api_tokens SET last_used_at = $2 WHERE id = $1", id, now).done(tx).await
}

/// One of theirs, or all.
pub async fn remove(tx: &mut Tx, staff: Uuid, id: Option<Uuid>) -> Result<bool> {
    sql!("DELETE FROM api_tokens WHERE staff_id = $1 AND ($2 IS NULL OR id = $2)", staff, id).won(tx).await
}
