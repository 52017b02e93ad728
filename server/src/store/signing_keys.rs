//! The RSA keys that sign ID tokens and logout tokens.

use anyhow::Result;
use app::domain::{Keyed, environment::Environment, trust::SigningKey};

use super::{Db, Tx, query::sql};

fn place(key: &SigningKey) -> String {
    format!("signing_keys/{}", key.id)
}

/// Oldest first.
pub async fn all(db: &mut Db, environment: Environment) -> Result<Vec<SigningKey>> {
    sql!(
        "SELECT number, id, signs_from FROM signing_keys WHERE environment = $1 ORDER BY number",
        environment.key()
    )
    .each(db, |_, row| {
        Ok(SigningKey { number: row.get("number")?, id: row.get("id")?, signs_from: row.get("signs_from")? })
    })
    .await
}

/// In PKCS #8.
pub async fn private(db: &mut Db, environment: Environment, key: &SigningKey) -> Result<Option<Vec<u8>>> {
    let sql = "SELECT sealed_key FROM signing_keys WHERE environment = $1 AND number = $2";
    let found = sql!(sql, environment.key(), key.number).first(db).await?;
    found.map(|row| db.vault.open_bytes(&place(key), row.get("sealed_key")?)).transpose()
}

/// Of two nodes that make the same number, the first one's key stays.
pub async fn insert(tx: &mut Tx, environment: Environment, key: &SigningKey, private: Vec<u8>) -> Result<()> {
    sql!(
        "INSERT INTO signing_keys (environment, number, id, sealed_key, signs_from) VALUES ($1, $2, $3, $4, $5)
         ON CONFLICT DO NOTHING",
        environment.key(),
        key.number,
        key.id.as_str(),
        tx.vault.seal_bytes(&place(key), private)?,
        key.signs_from,
    )
    .done(tx)
    .await
}

pub async fn remove_before(tx: &mut Tx, environment: Environment, number: i64) -> Result<()> {
    sql!("DELETE FROM signing_keys WHERE environment = $1 AND number < $2", environment.key(), number)
        .done(tx)
        .await
}
