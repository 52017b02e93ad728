//! Which files fill which slot of a draft or a revision.

use anyhow::Result;
use app::domain::{
    Keyed,
    attachment::{Annex, Slot},
    records::Attachment,
};
use uuid::Uuid;

use super::{
    Db, Tx,
    files::{self, file_columns},
    query::{Row, sql},
};

/// The revision number that stands for the draft.
pub const DRAFT: i64 = 0;

/// In the order of the annex's slots. A draft's include the scans of contents that it no longer has.
pub async fn of(db: &mut Db, application: Uuid, annex: Annex, revision: i64) -> Result<Vec<Attachment>> {
    let query = sql!(
        concat!(
            "SELECT a.slot, a.check_code, ",
            file_columns!(),
            " FROM attachments a JOIN files f ON f.id = a.file_id
              WHERE a.application_id = $1 AND a.annex = $2 AND (a.revision = $3 OR $3 = 0 AND a.slot = $4
                  AND a.revision = (SELECT scan_revision FROM drafts WHERE application_id = $1 AND annex = $2))
              ORDER BY a.position"
        ),
        application,
        annex.key(),
        revision,
        annex.sealed_slot().key(),
    );
    let read = |db: &Db, row: &Row| {
        Ok(Attachment {
            slot: row.key("slot")?,
            file: files::read(db, row)?,
            check_code: row.get("check_code")?,
        })
    };
    let mut all = query.each(db, read).await?;
    all.sort_by_key(|each| annex.slots().iter().position(|&slot| slot == each.slot));
    Ok(all)
}

/// Makes these the files of one slot of the draft.
pub async fn replace(
    tx: &mut Tx,
    application: Uuid,
    annex: Annex,
    slot: Slot,
    all: &[Attachment],
) -> Result<()> {
    sql!(
        "DELETE FROM attachments WHERE application_id = $1 AND revision = 0 AND slot = $2",
        application,
        slot.key()
    )
    .done(tx)
    .await?;
    if slot.is_sealed() {
        sql!(
            "UPDATE drafts SET scan_revision = NULL WHERE application_id = $1 AND annex = $2",
            application,
            annex.key()
        )
        .done(tx)
        .await?;
    }
    insert(tx, application, annex, DRAFT, all).await
}

/// For a revision that has no files yet.
pub async fn insert(
    tx: &mut Tx,
    application: Uuid,
    annex: Annex,
    revision: i64,
    all: &[Attachment],
) -> Result<()> {
    for (position, attachment) in (0_i64..).zip(all) {
        sql!(
            "INSERT INTO attachments (application_id, annex, revision, slot, position, file_id, check_code)
             VALUES ($1, $2, $3, $4, $5, $6, $7)",
            application,
            annex.key(),
            revision,
            attachment.slot.key(),
            position,
            attachment.file.id,
            attachment.check_code.as_deref(),
        )
        .done(tx)
        .await?;
    }
    Ok(())
}

/// The newest of a system's files that were never decoded, such as those of an earlier release.
pub async fn uninspected(db: &mut Db, system: Uuid) -> Result<Vec<Attachment>> {
    let query = sql!(
        concat!(
            "SELECT DISTINCT t.slot, f.created_at, ",
            file_columns!(),
            " FROM applications a JOIN attachments t ON t.application_id = a.id JOIN files f ON f.id = t.file_id
              WHERE a.system_id = $1 AND f.inspection IS NULL ORDER BY f.created_at DESC LIMIT 8"
        ),
        system,
    );
    query.each(db, |db, row| Ok(Attachment::of(row.key("slot")?, files::read(db, row)?))).await
}

/// The files that go with form A's content into a copy or a change.
pub async fn unsealed(db: &mut Db, application: Uuid, revision: i64) -> Result<Vec<Attachment>> {
    let mut attached = of(db, application, Annex::Application, revision).await?;
    attached.retain(|each| !each.slot.is_sealed());
    Ok(attached)
}
