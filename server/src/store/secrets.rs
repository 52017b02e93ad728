//! Clients' secrets, as hashes.

use anyhow::Result;
use app::domain::{
    environment::Environment,
    records::Staff,
    secrets::{IssuedSecret, SecretState},
    system::System,
    time::{self, Time},
};
use chrono::TimeDelta;
use uuid::Uuid;

use super::{
    Db, Tx,
    query::{Row, sql},
    staff,
    systems::{self, select_system, visible},
};
use crate::secret::Digest;

/// Whether the collector `c` of secret `k` has lost access to the system of client `cl`. `$4` is today.
macro_rules! has_left {
    () => {
        "(c.removed_at IS NOT NULL OR c.id IS NOT NULL AND c.role = 'vendor' AND NOT EXISTS (
            SELECT 1 FROM vendor_grants WHERE system_id = cl.system_id AND staff_id = c.id AND last_day >= $4))"
    };
}

/// Makes `secret` the current one. The one that was ends at `old_end`, and those retiring already keep
/// their own ends.
pub async fn add(
    tx: &mut Tx,
    client: &str,
    secret: &Digest,
    by: Uuid,
    now: Time,
    old_end: Time,
) -> Result<()> {
    sql!("UPDATE client_secrets SET ends_at = $2 WHERE client_id = $1 AND ends_at IS NULL", client, old_end)
        .done(tx)
        .await?;
    sql!(
        "INSERT INTO client_secrets (id, client_id, secret_hash, collected_by, collected_at)
         VALUES ($1, $2, $3, $4, $5)",
        Uuid::now_v7(),
        client,
        secret.bytes(),
        by,
        now,
    )
    .done(tx)
    .await
}

pub async fn end(tx: &mut Tx, client: &str, id: Uuid, now: Time) -> Result<bool> {
    sql!(
        "UPDATE client_secrets SET ends_at = $3
         WHERE client_id = $1 AND id = $2 AND (ends_at IS NULL OR ends_at > $3)",
        client,
        id,
        now
    )
    .won(tx)
    .await
}

/// The id of the working secret that was presented.
pub async fn working(db: &mut Db, client: &str, secret: &Digest, now: Time) -> Result<Option<Uuid>> {
    let query = sql!(
        "SELECT id FROM client_secrets WHERE client_id = $1 AND secret_hash = $2
         AND (ends_at IS NULL OR ends_at > $3)",
        client,
        secret.bytes(),
        now,
    );
    Ok(query.each(db, |_, row| row.get("id")).await?.pop())
}

/// The environment and the end of any secret that the system has ever had.
pub async fn recognise(
    db: &mut Db,
    system: Uuid,
    secret: &Digest,
) -> Result<Option<(Environment, Option<Time>)>> {
    let query = sql!(
        "SELECT cl.environment, k.ends_at FROM clients cl JOIN client_secrets k ON k.client_id = cl.id
         WHERE cl.system_id = $1 AND k.secret_hash = $2",
        system,
        secret.bytes(),
    );
    Ok(query.each(db, |_, row| Ok((row.key("environment")?, row.get("ends_at")?))).await?.pop())
}

/// Whether the current one came from a ledger.
pub async fn is_imported(db: &mut Db, client: &str) -> Result<bool> {
    let query = sql!(
        "SELECT id FROM client_secrets WHERE client_id = $1 AND ends_at IS NULL AND collected_by IS NULL",
        client
    );
    Ok(query.first(db).await?.is_some())
}

/// False if a browser had sent it before.
pub async fn mark_exposed(tx: &mut Tx, id: Uuid, at: Time) -> Result<bool> {
    sql!("UPDATE client_secrets SET exposed_at = $2 WHERE id = $1 AND exposed_at IS NULL", id, at)
        .won(tx)
        .await
}

/// Written once a minute at most, which is as exact as the page shows it.
pub async fn note_use(tx: &mut Tx, id: Uuid, now: Time) -> Result<()> {
    sql!(
        "UPDATE client_secrets SET last_used_at = $2
         WHERE id = $1 AND (last_used_at IS NULL OR last_used_at < $3)",
        id,
        now,
        now - TimeDelta::minutes(1),
    )
    .done(tx)
    .await
}

/// Newest first. One that ended over 90 days ago is left out.
pub async fn of_system(db: &mut Db, system: Uuid, now: Time) -> Result<Vec<IssuedSecret>> {
    let query = sql!(
        concat!(
            "SELECT k.id, cl.environment, k.collected_at, k.last_used_at, k.ends_at, c.id AS staff_id, c.sealed_person,
                    COALESCE(k.ends_at <= $2, FALSE) AS has_ended, ", has_left!(),
            " AS has_left FROM clients cl JOIN client_secrets k ON k.client_id = cl.id LEFT JOIN staff c ON c.id = k.collected_by
              WHERE cl.system_id = $1 AND (k.ends_at IS NULL OR k.ends_at > $3) ORDER BY k.collected_at DESC"
        ),
        system, now, now - TimeDelta::days(90), time::day(now),
    );
    query.each(db, read).await
}

fn read(db: &Db, row: &Row) -> Result<IssuedSecret> {
    let ends_at = row.get("ends_at")?;
    Ok(IssuedSecret {
        id: row.get("id")?,
        environment: row.key("environment")?,
        state: match (ends_at, row.get("has_ended")?) {
            (None, _) => SecretState::Current,
            (_, false) => SecretState::Retiring,
            (_, true) => SecretState::Ended,
        },
        collector: staff::read_named(db, row)?.map_or("历史导入".into(), |named| named.name),
        collector_has_left: row.get("has_left")?,
        collected_at: row.get("collected_at")?,
        last_used_at: row.get("last_used_at")?,
        ends_at,
    })
}

/// Systems with a working secret that `collector` collected or, given none, that anyone who has left did.
pub async fn exposed_systems(
    db: &mut Db,
    viewer: &Staff,
    collector: Option<Uuid>,
    now: Time,
) -> Result<Vec<System>> {
    let sql = concat!(
        select_system!(), visible!(),
        " AND s.standing <> 'retired' AND EXISTS (
            SELECT 1 FROM clients cl JOIN client_secrets k ON k.client_id = cl.id JOIN staff c ON c.id = k.collected_by
            WHERE cl.system_id = s.id AND (k.ends_at IS NULL OR k.ends_at > $6)
              AND (c.id = $5 OR $5 IS NULL AND ", has_left!(),
        ")) ORDER BY s.first_number"
    );
    systems::seen_by(sql, viewer, now).and(collector).and(now).each(db, systems::read).await
}
