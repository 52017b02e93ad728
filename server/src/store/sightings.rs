//! How often each client was seen to do each thing that Annex B asks about.

use anyhow::Result;
use app::domain::{
    Keyed,
    audit::Deed,
    environment::Environment,
    time::Time,
    workbench::evidence::{Sighting, Traffic},
};
use uuid::Uuid;

use super::{
    Db, Tx,
    query::{Row, sql},
};

/// Adds these times to those counted so far.
pub async fn add(tx: &mut Tx, client: &str, seen: &Sighting) -> Result<()> {
    sql!(
        "INSERT INTO sightings (client_id, signal, times, first_at, first_reference, last_at, last_reference)
         VALUES ($1, $2, $3, $4, $5, $6, $7)
         ON CONFLICT (client_id, signal) DO UPDATE SET times = sightings.times + $3, last_at = $6, last_reference = $7",
        client,
        seen.signal.key(),
        seen.times,
        seen.first_at,
        seen.first_reference.as_str(),
        seen.last_at,
        seen.last_reference.as_str(),
    )
    .done(tx)
    .await
}

pub async fn clear(tx: &mut Tx, client: &str) -> Result<()> {
    sql!("DELETE FROM sightings WHERE client_id = $1", client).done(tx).await
}

/// When a change of production addresses last cleared this client's counts.
pub async fn cleared_at(db: &mut Db, client: &str) -> Result<Option<Time>> {
    let query = sql!(
        "SELECT t.at FROM clients c JOIN timeline t ON t.system_id = c.system_id
         WHERE c.id = $1 AND c.environment = 'production' AND t.event = $2 ORDER BY t.position DESC LIMIT 1",
        client,
        Deed::RestartEvidence.key(),
    );
    Ok(query.each(db, |_, row| row.get("at")).await?.pop())
}

pub async fn traffic(db: &mut Db, system: Uuid, environment: Environment, now: Time) -> Result<Traffic> {
    let seen = sql!(
        "SELECT s.* FROM sightings s JOIN clients c ON c.id = s.client_id
         WHERE c.system_id = $1 AND c.environment = $2",
        system,
        environment.key(),
    );
    let exposed = sql!(
        "SELECT COUNT(*) AS count FROM client_secrets k JOIN clients c ON c.id = k.client_id
         WHERE c.system_id = $1 AND c.environment = $2 AND k.exposed_at IS NOT NULL
         AND (k.ends_at IS NULL OR k.ends_at > $3)",
        system,
        environment.key(),
        now,
    );
    Ok(Traffic { sightings: seen.each(db, read).await?, has_exposed_secret: exposed.count(db).await? > 0 })
}

fn read(_: &Db, row: &Row) -> Result<Sighting> {
    Ok(Sighting {
        signal: row.key("signal")?,
        times: row.get("times")?,
        first_at: row.get("first_at")?,
        first_reference: row.get("first_reference")?,
        last_at: row.get("last_at")?,
        last_reference: row.get("last_reference")?,
    })
}
