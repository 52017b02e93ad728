//! Staff's TOTP seeds, and their recovery codes as keyed hashes.

use anyhow::Result;
use app::domain::time::Time;
use uuid::Uuid;

use super::{Db, Tx, query::sql};

pub struct Authenticator {
    pub seed: Vec<u8>,
    pub last_step: i64,
    pub failures: i64,
}

fn place(staff: Uuid) -> String {
    format!("authenticators/{staff}")
}

fn index(db: &Db, staff: Uuid, code: &str) -> Vec<u8> {
    db.vault.index("recovery_codes.code", &format!("{staff} {code}"))
}

/// In place of any that they had.
pub async fn put(
    tx: &mut Tx,
    staff: Uuid,
    seed: &[u8],
    step: i64,
    codes: &[String],
    now: Time,
) -> Result<()> {
    remove(tx, staff).await?;
    let sql = "INSERT INTO authenticators (staff_id, sealed_seed, last_step, failures, created_at) VALUES ($1, $2, $3, 0, $4)";
    sql!(sql, staff, tx.vault.seal_bytes(&place(staff), seed.into())?, step, now).done(tx).await?;
    for code in codes {
        let sql = "INSERT INTO recovery_codes (staff_id, code_index) VALUES ($1, $2)";
        sql!(sql, staff, index(tx, staff, code)).done(tx).await?;
    }
    Ok(())
}

pub async fn find(db: &mut Db, staff: Uuid) -> Result<Option<Authenticator>> {
    let found = sql!("SELECT * FROM authenticators WHERE staff_id = $1", staff).first(db).await?;
    let Some(row) = found else { return Ok(None) };
    let seed = db.vault.open_bytes(&place(staff), row.get("sealed_seed")?)?;
    Ok(Some(Authenticator { seed, last_step: row.get("last_step")?, failures: row.get("failures")? }))
}

pub async fn save(tx: &mut Tx, staff: Uuid, last_step: i64, failures: i64) -> Result<()> {
    let sql = "UPDATE authenticators SET last_step = $2, failures = $3 WHERE staff_id = $1";
    sql!(sql, staff, last_step, failures).done(tx).await
}

pub async fn spend_recovery_code(tx: &mut Tx, staff: Uuid, code: &str) -> Result<bool> {
    let sql = "DELETE FROM recovery_codes WHERE staff_id = $1 AND code_index = $2";
    sql!(sql, staff, index(tx, staff, code)).won(tx).await
}

pub async fn remove(tx: &mut Tx, staff: Uuid) -> Result<bool> {
    sql!("DELETE FROM authenticators WHERE staff_id = $1", staff).won(tx).await
}
