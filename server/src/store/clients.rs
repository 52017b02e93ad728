//! OAuth clients, one per system and environment, and the hashes of their secrets.

use anyhow::Result;
use app::domain::{Keyed, environment::Environment, lifecycle::Standing, records::Client, time::Time};
use uuid::Uuid;

use super::{
    Db, Tx,
    query::{Row, sql},
};

macro_rules! select_client {
    () => {
        "SELECT c.id, c.system_id, c.environment, c.standing, c.registration, c.version, s.collected_at
         FROM clients c LEFT JOIN client_secrets s ON s.client_id = c.id AND s.ends_at IS NULL"
    };
}

pub(super) fn read(row: &Row) -> Result<Client> {
    Ok(Client {
        id: row.get("id")?,
        system: row.get("system_id")?,
        environment: row.key("environment")?,
        standing: row.key("standing")?,
        registration: row.json("registration")?,
        version: row.get("version")?,
        secret_collected_at: row.get("collected_at")?,
    })
}

pub async fn find(db: &mut Db, environment: Environment, id: &str) -> Result<Option<Client>> {
    Ok(anywhere(db, id).await?.filter(|client| client.environment == environment))
}

/// In either environment.
pub async fn anywhere(db: &mut Db, id: &str) -> Result<Option<Client>> {
    // PostgreSQL fails on a NUL in text, and anyone can send one.
    if id.contains('\0') {
        return Ok(None);
    }
    sql!(concat!(select_client!(), " WHERE c.id = $1"), id).first(db).await?.as_ref().map(read).transpose()
}

/// Production first.
pub async fn of_system(db: &mut Db, system: Uuid) -> Result<Vec<Client>> {
    sql!(concat!(select_client!(), " WHERE c.system_id = $1 ORDER BY c.environment"), system)
        .all(db)
        .await?
        .iter()
        .map(read)
        .collect()
}

/// Inserts the client, or writes back its registration and version.
pub async fn save(tx: &mut Tx, client: &Client, now: Time) -> Result<()> {
    let id = client.id.as_str();
    sql!(
        "INSERT INTO clients (id, system_id, environment, standing, registration, version, created_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7)
         ON CONFLICT (id) DO UPDATE SET registration = $5, version = $6",
        id,
        client.system,
        client.environment.key(),
        client.standing.key(),
        serde_json::to_string(&client.registration)?,
        client.version,
        now,
    )
    .run(tx)
    .await?;
    sql!("DELETE FROM client_origins WHERE client_id = $1", id).run(tx).await?;
    for origin in client.registration.site.origins() {
        sql!("INSERT INTO client_origins (origin, client_id) VALUES ($1, $2)", origin, id).run(tx).await?;
    }
    Ok(())
}

/// Any change of standing ends the system's codes and tokens, so that none returns on resumption.
pub async fn set_standing(tx: &mut Tx, system: Uuid, standing: Standing) -> Result<()> {
    sql!("UPDATE clients SET standing = $2 WHERE system_id = $1", system, standing.key()).run(tx).await?;
    sql!("DELETE FROM codes WHERE client_id IN (SELECT id FROM clients WHERE system_id = $1)", system)
        .run(tx)
        .await?;
    Ok(())
}

/// Active clients with their home page or a callback there. Two are enough to know that it is shared.
pub async fn at_origin(db: &mut Db, environment: Environment, origin: &str) -> Result<Vec<String>> {
    let query = sql!(
        "SELECT c.id FROM client_origins o JOIN clients c ON c.id = o.client_id
         WHERE o.origin = $1 AND c.environment = $2 AND c.standing = 'active' LIMIT 2",
        origin,
        environment.key(),
    );
    query.each(db, |_, row| row.get("id")).await
}
