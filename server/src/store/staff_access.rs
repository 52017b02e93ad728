//! Whether a portal account can be used: its passwords, its activity and any block.

use anyhow::{Context, Result};
use app::domain::{
    Keyed,
    access::{Block, Safeguards},
    password::HISTORY,
    time::Time,
};
use uuid::Uuid;

use super::{Db, Tx, query::sql, staff_sessions};

/// Whoever else logs in as this person, or changes how they do, waits until the transaction ends.
pub async fn lock(tx: &mut Tx, id: Uuid) -> Result<()> {
    sql!("UPDATE staff SET blocked = blocked WHERE id = $1", id).done(tx).await
}

pub async fn safeguards(db: &mut Db, id: Uuid) -> Result<Safeguards> {
    let query = sql!(
        "SELECT st.password_set_at, st.active_at, a.created_at,
                (SELECT COUNT(*) FROM recovery_codes WHERE staff_id = $1) AS codes
         FROM staff st LEFT JOIN authenticators a ON a.staff_id = st.id WHERE st.id = $1",
        id
    );
    let row = query.first(db).await?.context("no such member of staff")?;
    Ok(Safeguards {
        password_set_at: row.get("password_set_at")?,
        active_at: row.get("active_at")?,
        enrolled_at: row.get("created_at")?,
        recovery_codes: row.get("codes")?,
    })
}

/// The present hash, and those before it.
pub async fn password_hashes(db: &mut Db, id: Uuid) -> Result<Vec<String>> {
    let sql = "SELECT password_hash, 0 AS age FROM staff WHERE id = $1
               UNION ALL SELECT password_hash, 1 FROM old_passwords WHERE staff_id = $1 ORDER BY age";
    sql!(sql, id).each(db, |_, row| row.get("password_hash")).await
}

/// Also ends their sessions and any link to reset the password.
pub async fn set_password(tx: &mut Tx, id: Uuid, hash: &str, now: Time) -> Result<()> {
    let keep = "INSERT INTO old_passwords (id, staff_id, password_hash) SELECT $2, id, password_hash FROM staff WHERE id = $1";
    sql!(keep, id, Uuid::now_v7()).done(tx).await?;
    let trim = "DELETE FROM old_passwords WHERE staff_id = $1
                AND id NOT IN (SELECT id FROM old_passwords WHERE staff_id = $1 ORDER BY id DESC LIMIT $2)";
    sql!(trim, id, i64::try_from(HISTORY - 1)?).done(tx).await?;
    sql!("UPDATE staff SET password_hash = $2, password_set_at = $3 WHERE id = $1", id, hash, now)
        .done(tx)
        .await?;
    staff_sessions::end_all(tx, id).await?;
    sql!("DELETE FROM password_resets WHERE staff_id = $1", id).done(tx).await
}

pub async fn note_activity(tx: &mut Tx, id: Uuid, now: Time) -> Result<()> {
    sql!("UPDATE staff SET active_at = $2 WHERE id = $1", id, now).done(tx).await
}

/// Their API tokens stop too, and work again once the block is lifted.
pub async fn block(tx: &mut Tx, id: Uuid, why: Block) -> Result<()> {
    sql!("UPDATE staff SET blocked = $2 WHERE id = $1", id, why.key()).done(tx).await?;
    staff_sessions::end_all(tx, id).await
}

pub async fn unblock(tx: &mut Tx, id: Uuid, now: Time) -> Result<()> {
    sql!("UPDATE staff SET blocked = NULL, active_at = $2 WHERE id = $1", id, now).done(tx).await?;
    sql!("UPDATE authenticators SET failures = 0 WHERE staff_id = $1", id).done(tx).await
}

/// Accounts from before these dates were kept begin their count now.
pub async fn date_older_accounts(tx: &mut Tx, now: Time) -> Result<()> {
    let sql = "UPDATE staff SET password_set_at = COALESCE(password_set_at, $1), active_at = COALESCE(active_at, $1)
               WHERE password_set_at IS NULL OR active_at IS NULL";
    sql!(sql, now).done(tx).await
}

/// Locks one account that has not been used since then.
pub async fn lock_dormant(tx: &mut Tx, since: Time) -> Result<Option<Uuid>> {
    let sql = "UPDATE staff SET blocked = blocked WHERE active_at < $1 AND id IN (
                   SELECT id FROM staff WHERE active_at < $1 AND blocked IS NULL AND removed_at IS NULL LIMIT 1)
               RETURNING id";
    Ok(sql!(sql, since).each(tx, |_, row| row.get("id")).await?.pop())
}
