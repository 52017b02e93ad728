//! A system's history. It is part of the record, and outlives the audit trail's retention.

use anyhow::Result;
use app::domain::{
    Keyed,
    audit::Event,
    records::{Staff, TimelineEntry},
    time::Time,
};
use uuid::Uuid;

use super::{
    Db, Tx,
    query::{Row, sql},
    staff,
};

pub(super) fn place(id: Uuid) -> String {
    format!("timeline/{id}")
}

/// `detail` is ours and is stored as it is; `note` is a person's own text, and is sealed.
pub async fn add(
    tx: &mut Tx,
    system: Uuid,
    by: &Staff,
    event: Event,
    detail: &str,
    note: &str,
    now: Time,
) -> Result<()> {
    let id = Uuid::now_v7();
    sql!(
        "INSERT INTO timeline (id, system_id, at, staff_id, role, event, detail, sealed_note)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8)",
        id,
        system,
        now,
        by.id,
        by.role.key(),
        event.key(),
        detail,
        tx.vault.seal(&place(id), &note)?,
    )
    .run(tx)
    .await?;
    Ok(())
}

/// Newest first.
pub async fn of(db: &mut Db, system: Uuid) -> Result<Vec<TimelineEntry>> {
    let query = sql!(
        "SELECT t.id, t.at, t.staff_id, t.role, t.event, t.detail, t.sealed_note, st.sealed_person
         FROM timeline t LEFT JOIN staff st ON st.id = t.staff_id WHERE t.system_id = $1
         ORDER BY t.position DESC",
        system,
    );
    let rows = query.all(db).await?;
    let read = |row: &Row| {
        Ok(TimelineEntry {
            at: row.get("at")?,
            actor_name: staff::read_named(db, row)?
                .map_or("（服务器上的命令）".into(), |named| named.name),
            actor_role: row.key("role")?,
            event: row.key("event")?,
            detail: row.get("detail")?,
            note: db.vault.open(&place(row.get("id")?), row.get("sealed_note")?)?,
        })
    };
    rows.iter().map(read).collect()
}

/// What this person has done to the system.
pub async fn events_by(db: &mut Db, system: Uuid, staff: Uuid) -> Result<Vec<Event>> {
    let sql = "SELECT DISTINCT event FROM timeline WHERE system_id = $1 AND staff_id = $2";
    sql!(sql, system, staff).each(db, |_, row| row.key("event")).await
}
