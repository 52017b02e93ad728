//! From a draft to a revision: checking it whole, and tying a sealed scan to its content.

use anyhow::Context;
use app::domain::{
    Keyed,
    answers::{Problems, Question},
    attachment::{Annex, Slot},
    form_a::{FormA, questions as q},
    form_b::FormB,
    paper::Print,
    records::{Attachment, Form, Revision},
    system::{Filing, InForce, System},
    time,
};
use uuid::Uuid;

use super::{Done, Failure, Who, changes, paper::Paper, workbench};
use crate::{
    App,
    store::{Db, Tx, attachments, callbacks, forms, prints, systems},
};

/// Its name is the id of the whole form, where the error summary leads.
const UNCHANGED: Question = Question::new("draft", "变更内容", "");

/// The revision that the draft would become, or `Invalid` with all that is wrong in it.
pub async fn prepare(app: &App, db: &mut Db, system: &System, annex: Annex) -> Done<Revision> {
    Ok(prepare_with_paper(app, db, system, annex).await?.0)
}

/// Likewise, with the prints and scans that its check code was taken from.
pub async fn prepare_with_paper(
    app: &App,
    db: &mut Db,
    system: &System,
    annex: Annex,
) -> Done<(Revision, Paper)> {
    let mut read = content(app, db, system, annex).await?;
    if annex == Annex::Application {
        let attached = attachments::unsealed(db, system.application, attachments::DRAFT).await?;
        if attached.iter().all(|each| each.slot != Slot::SecurityReport) {
            let mut problems = read.err().unwrap_or_default();
            problems.add(Slot::SecurityReport.key(), Slot::SecurityReport.label(), "请上传");
            read = Err(problems);
        }
    }
    let form = read?;
    if annex == Annex::Application && system.state.is_change {
        let differences = changes::differences(db, system, &form.answers(), attachments::DRAFT).await?;
        if differences.iter().all(|each| each.name == q::APPLIED_ON.name) {
            return Err(Problems::one(UNCHANGED, "与现行内容相同，请至少修改一项").into());
        }
    }
    let paper = Paper::load(db, system, annex, Some(&form)).await?;
    let check_code = paper.check_codes.first().context("a form has no check code")?.clone();
    Ok((Revision { number: paper.number, form, check_code, submitted_at: None, evidence: None }, paper))
}

/// What the open draft would print, or what is wrong in its fields.
async fn content(app: &App, db: &mut Db, system: &System, annex: Annex) -> Done<Result<Form, Problems>> {
    if system.state.open_annex() != Some(annex) {
        return Err(Failure::stale(system.clone()));
    }
    let answers = forms::draft(db, system.application, annex).await?.answers;
    Ok(match annex {
        Annex::Application => {
            FormA::read(&answers, time::day(app.now())).map(|form| Form::Application(form.into()))
        }
        Annex::Report => {
            let approved = approved(db, system).await?;
            FormB::read(&answers, &approved.agency_name, &approved.system_name).map(Form::Report)
        }
    })
}

/// The open draft beside its prints and scans.
pub async fn paper(app: &App, db: &mut Db, system: &System, annex: Annex) -> Done<Paper> {
    let form = content(app, db, system, annex).await?.ok();
    Paper::load(db, system, annex, form.as_ref()).await
}

/// For each change of the draft's content, prints or scans.
pub(super) async fn save_paper(app: &App, tx: &mut Tx, system: &System, annex: Annex) -> Done<()> {
    paper(app, tx, system, annex).await?.save(tx, system).await
}

/// Keeps the content of a draft's PDF. `application` is the one that it was made from.
pub(super) async fn note_print(
    app: &App,
    who: &Who,
    id: Uuid,
    application: Uuid,
    printed: Revision,
) -> Done<()> {
    let annex = printed.annex();
    let (mut tx, system) = who.lock(app, id).await?;
    prints::put(
        &mut tx,
        application,
        &Print { check_code: printed.check_code, form: printed.form, at: app.now() },
    )
    .await?;
    if system.state.open_annex() == Some(annex) {
        save_paper(app, &mut tx, &system, annex).await?;
    }
    Ok(tx.commit().await?)
}

/// The revision of form A that is in force.
pub async fn approved(db: &mut Db, system: &System) -> Done<FormA> {
    let InForce { application, revision, .. } = system.in_force.context("the application is not approved")?;
    let found = forms::revision(db, application, Annex::Application, revision).await?;
    Ok(form_a(&found.context("the approved revision is missing")?)?.clone())
}

pub fn form_a(revision: &Revision) -> anyhow::Result<&FormA> {
    match &revision.form {
        Form::Application(form) => Ok(form),
        Form::Report(_) => anyhow::bail!("a report is stored as an application"),
    }
}

pub async fn latest(db: &mut Db, system: &System, annex: Annex) -> Done<Revision> {
    let application = system.application_of(annex);
    let number = forms::count_revisions(db, application, annex).await?;
    Ok(forms::revision(db, application, annex, number).await?.context("nothing was submitted")?)
}

/// Checks everything again, as it is now, and freezes it. Returns the revision's number.
pub(super) async fn freeze(app: &App, who: &Who, tx: &mut Tx, system: &System, annex: Annex) -> Done<i64> {
    let (mut revision, paper) = prepare_with_paper(app, tx, system, annex).await?;
    if let Some(message) = paper.lack_of_scans(tx).await? {
        return Err(Problems::one(annex.sealed_slot().question(), message).into());
    }
    if annex == Annex::Report {
        revision.evidence = Some(workbench::evidence(app, tx, system).await?);
    }
    forms::freeze(tx, system.application, &revision, who.staff.id, app.now()).await?;
    // The draft keeps its files, so that a return or a withdrawal costs no new seal.
    attachments::insert(tx, system.application, annex, revision.number, &paper.attached).await?;
    forms::set_paper_status(tx, system.application, annex, None).await?;
    if let Form::Application(form) = &revision.form {
        callbacks::claim(tx, system.id, &form.test).await?;
        callbacks::claim(tx, system.id, &form.production).await?;
    }
    Ok(revision.number)
}

/// Every revision of every application of a system, in order, with its attachments.
pub async fn submitted(db: &mut Db, system: Uuid) -> Done<Vec<(Filing, Revision, Vec<Attachment>)>> {
    let mut all = Vec::new();
    for filing in systems::filings(db, system).await? {
        for &annex in Annex::ALL {
            for number in 1..=forms::count_revisions(db, filing.id, annex).await? {
                let revision =
                    forms::revision(db, filing.id, annex, number).await?.context("a revision is missing")?;
                all.push((filing.clone(), revision, attachments::of(db, filing.id, annex, number).await?));
            }
        }
    }
    Ok(all)
}
