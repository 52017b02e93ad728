//! Drafts and frozen revisions of either annex.

use anyhow::Result;
use app::domain::{
    Keyed, answers::Answers, attachment::Annex, paper::PaperStatus, records::Revision, time::Time,
};
use uuid::Uuid;

use super::{Db, Tx, query::sql};

/// An annex that was never saved has an empty draft at version 0.
#[derive(Default)]
pub struct Draft {
    pub answers: Answers,
    pub version: i64,
    pub autosaved_by: Option<Uuid>,
}

pub(super) fn draft_place(application: Uuid, annex: Annex) -> String {
    format!("drafts/{application}/{}", annex.key())
}

fn revision_place(application: Uuid, annex: Annex, number: i64) -> String {
    format!("revisions/{application}/{}/{number}", annex.key())
}

pub async fn draft(db: &mut Db, application: Uuid, annex: Annex) -> Result<Draft> {
    let query = sql!(
        "SELECT sealed_answers, version, autosaved_by FROM drafts
         WHERE application_id = $1 AND annex = $2",
        application,
        annex.key(),
    );
    let Some(row) = query.first(db).await? else { return Ok(Draft::default()) };
    Ok(Draft {
        answers: db.vault.open(&draft_place(application, annex), row.get("sealed_answers")?)?,
        version: row.get("version")?,
        autosaved_by: row.get("autosaved_by")?,
    })
}

pub async fn save_draft(tx: &mut Tx, application: Uuid, annex: Annex, draft: &Draft) -> Result<()> {
    sql!(
        "INSERT INTO drafts (application_id, annex, sealed_answers, version, autosaved_by)
         VALUES ($1, $2, $3, $4, $5)
         ON CONFLICT (application_id, annex) DO UPDATE SET sealed_answers = $3, version = $4, autosaved_by = $5",
        application,
        annex.key(),
        tx.vault.seal(&draft_place(application, annex), &draft.answers)?,
        draft.version,
        draft.autosaved_by,
    )
    .run(tx)
    .await?;
    Ok(())
}

pub async fn set_paper_status(
    tx: &mut Tx,
    application: Uuid,
    annex: Annex,
    status: Option<PaperStatus>,
) -> Result<()> {
    sql!(
        "UPDATE drafts SET paper_status = $3 WHERE application_id = $1 AND annex = $2",
        application,
        annex.key(),
        status.map(Keyed::key),
    )
    .done(tx)
    .await
}

/// Revisions are numbered from 1 without gaps, so this is also the last one's number.
pub async fn count_revisions(db: &mut Db, application: Uuid, annex: Annex) -> Result<i64> {
    sql!(
        "SELECT COUNT(*) AS count FROM revisions WHERE application_id = $1 AND annex = $2",
        application,
        annex.key()
    )
    .count(db)
    .await
}

pub async fn revision(db: &mut Db, application: Uuid, annex: Annex, number: i64) -> Result<Option<Revision>> {
    let query = sql!(
        "SELECT sealed_form, sealed_evidence, check_code, submitted_at FROM revisions
         WHERE application_id = $1 AND annex = $2 AND number = $3",
        application,
        annex.key(),
        number,
    );
    let Some(row) = query.first(db).await? else { return Ok(None) };
    let (place, evidence) =
        (revision_place(application, annex, number), row.get::<Option<Vec<u8>>>("sealed_evidence")?);
    Ok(Some(Revision {
        number,
        form: db.vault.open(&place, row.get("sealed_form")?)?,
        evidence: evidence.map(|sealed| db.vault.open(&format!("{place}/evidence"), sealed)).transpose()?,
        check_code: row.get("check_code")?,
        submitted_at: row.get("submitted_at")?,
    }))
}

pub async fn freeze(tx: &mut Tx, application: Uuid, revision: &Revision, by: Uuid, now: Time) -> Result<()> {
    let annex = revision.annex();
    let place = revision_place(application, annex, revision.number);
    sql!(
        "INSERT INTO revisions (application_id, annex, number, sealed_form, check_code, submitted_by, submitted_at,
                                sealed_evidence)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8)",
        application,
        annex.key(),
        revision.number,
        tx.vault.seal(&place, &revision.form)?,
        revision.check_code.as_str(),
        by,
        now,
        revision.evidence.as_ref().map(|evidence| tx.vault.seal(&format!("{place}/evidence"), evidence)).transpose()?,
    )
    .run(tx)
    .await?;
    Ok(())
}

/// Above that of any earlier draft of the system, so that a page left open on one cannot save into the next.
pub async fn first_version(db: &mut Db, system: Uuid) -> Result<i64> {
    sql!(
        "SELECT COALESCE(MAX(d.version), 0) + 1 AS count FROM drafts d
         JOIN applications a ON a.id = d.application_id
         WHERE a.system_id = $1",
        system,
    )
    .count(db)
    .await
}
