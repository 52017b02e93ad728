//! Starting an application, and saving the draft of either annex.

use app::domain::{
    Keyed,
    answers::{self, Answers, Reader},
    attachment::{Annex, Slot},
    audit::Deed,
    form_a::{LONGEST_NAME, questions as q},
    form_b,
    lifecycle::Stage,
    records::{Attachment, File},
    role::Role,
    system::System,
    time::{self, Time},
};
use uuid::Uuid;

use super::{AGENCY_SIDE, Done, Failure, Who, Words};
use crate::{
    App,
    store::{
        Db, Tx, attachments, audit, facts,
        forms::{self, Draft},
        systems,
    },
};

/// Starts with what the platform knows already. Asking twice with one `id` makes one draft.
pub async fn start(app: &App, who: &Who, id: Uuid, typed: &Answers) -> Done<()> {
    let mut reader = Reader::new(typed);
    let name = reader.required(q::SYSTEM_NAME, answers::line(LONGEST_NAME));
    let name = reader.finish(name)?;
    create(app, who, id, name.clone(), known(who, &name)?, None, "").await
}

/// Starts with what a Word form said, checked or not.
pub async fn start_from_paper(app: &App, who: &Who, id: Uuid, read: &Answers) -> Done<()> {
    let name = answers::line(LONGEST_NAME)(read.get(q::SYSTEM_NAME.name));
    let mut answers = known(who, "")?;
    read.iter().for_each(|(field, value)| answers.set(field, value));
    create(app, who, id, name.unwrap_or_else(|_| "未命名的系统".into()), answers, None, "读自 Word 申请表")
        .await
}

fn known(who: &Who, name: &str) -> Done<Answers> {
    let agency = who.staff.agency.as_ref().ok_or_else(|| Failure::wrong_role(who.staff.role))?;
    let known = [
        (q::SYSTEM_NAME, name),
        (q::AGENCY_NAME, &agency.name),
        (q::CREDIT_CODE, &agency.credit_code),
        (q::CONTACT_NAME, &who.staff.name),
        (q::CONTACT_EMAIL, &who.staff.email),
    ];
    Ok(known.into_iter().map(|(question, value)| (question.name, value)).collect())
}

/// A refused or discarded application stays as it is; its answers start a new one.
pub async fn copy(app: &App, who: &Who, from: Uuid, id: Uuid) -> Done<()> {
    let mut db = app.store.read().await?;
    let source = who.find(app, &mut db, from).await?;
    if !matches!(source.state.stage, Stage::Refused | Stage::Discarded) {
        return Err(Failure::stale(source));
    }
    let mut answers = forms::draft(&mut db, source.application, Annex::Application).await?.answers;
    answers.set(q::APPLIED_ON.name, "");
    let report = security_report(&mut db, &source).await?;
    drop(db);
    create(app, who, id, source.name, answers, report, &format!("复制自 {}", source.number)).await
}

async fn create(
    app: &App,
    who: &Who,
    id: Uuid,
    name: String,
    answers: Answers,
    report: Option<File>,
    origin: &str,
) -> Done<()> {
    who.must_be(&[Role::Accessor])?;
    let agency = who.staff.agency.clone().ok_or(Failure::NotFound)?;
    let now = app.now();
    let mut tx = app.store.write().await?;
    let number = facts::next_number(&mut tx, "SQ", now).await?;
    let system = System::new(id, name, agency, number, now);
    if !systems::insert(&mut tx, &system).await? {
        return Ok(());
    }
    seed(&mut tx, &system, answers, report, now).await?;
    who.record(&mut tx, id, Deed::CreateDraft, Words::detail(origin), now).await?;
    Ok(tx.commit().await?)
}

pub struct Edit<'a> {
    pub annex: Annex,
    pub typed: &'a Answers,
    /// The draft's version when the page was opened.
    pub seen: Option<i64>,
    /// Names that opening of the page.
    pub editor: Option<Uuid>,
    pub is_autosave: bool,
    /// Those that are not for this annex and role are left out.
    pub uploads: Vec<Attachment>,
}

impl<'a> Edit<'a> {
    /// From a form as its page posts it.
    pub fn of(annex: Annex, typed: &'a Answers) -> Self {
        let (seen, editor) = (typed.get("draft_version").parse().ok(), typed.get("editor").parse().ok());
        Self { annex, typed, seen, editor, is_autosave: false, uploads: Vec::new() }
    }
}

#[derive(PartialEq)]
pub enum Saved {
    Yes,
    /// Someone else saved in between. Nothing was changed.
    Overtaken,
}

/// The fields of an annex that this role may change, with their labels.
pub fn fields(annex: Annex, role: Role) -> Vec<(String, String)> {
    match annex {
        Annex::Application => q::fields(role),
        Annex::Report => form_b::fields(),
    }
}

/// The files that this role may put on the annex's draft.
pub fn slots(annex: Annex, role: Role) -> &'static [Slot] {
    match (annex, role) {
        (Annex::Report, _) => Slot::SCREENSHOTS,
        (Annex::Application, Role::Accessor) => &[Slot::SecurityReport],
        (Annex::Application, _) => &[],
    }
}

/// `stored`, with what this role may change taken from `typed`.
pub fn merge(annex: Annex, role: Role, stored: &Answers, typed: &Answers) -> Answers {
    let names: Vec<String> = fields(annex, role).into_iter().map(|(name, _)| name).collect();
    stored.updated(&names, typed)
}

/// A draft takes any text: it is checked when it is printed or submitted.
pub async fn save(app: &App, who: &Who, id: Uuid, edit: Edit<'_>) -> Done<Saved> {
    who.must_be(AGENCY_SIDE)?;
    let (annex, role) = (edit.annex, who.staff.role);
    let (mut tx, mut system) = who.lock(app, id).await?;
    if system.state.open_annex() != Some(annex) {
        return Err(Failure::stale(system));
    }
    let stored = forms::draft(&mut tx, system.application, annex).await?;
    let answers = merge(annex, role, &stored.answers, edit.typed);
    let present = attachments::of(&mut tx, system.application, annex, attachments::DRAFT).await?;
    let is_new = |new: &Attachment| {
        !present.iter().any(|old| {
            (old.slot, &old.file.sha256, &old.file.name) == (new.slot, &new.file.sha256, &new.file.name)
        })
    };
    let mut uploads = edit.uploads;
    uploads.retain(|each| slots(annex, role).contains(&each.slot) && is_new(each));
    let is_unwanted = |slot: &Slot| {
        Slot::SCREENSHOTS.contains(slot) && !edit.is_autosave && edit.typed.has(&slot.removal_field())
    };
    let unwanted: Vec<Slot> = present.iter().map(|each| each.slot).filter(is_unwanted).collect();
    if answers == stored.answers && uploads.is_empty() && unwanted.is_empty() {
        return Ok(Saved::Yes);
    }
    let follows_own_autosave = edit.editor.is_some() && stored.autosaved_by == edit.editor;
    if edit.seen != Some(stored.version) && !follows_own_autosave {
        return Ok(Saved::Overtaken);
    }
    if annex == Annex::Application
        && !system.state.is_change
        && let Ok(name) = answers::line(LONGEST_NAME)(answers.get(q::SYSTEM_NAME.name))
    {
        system.name = name;
        systems::update(&mut tx, &system).await?;
    }
    let draft = Draft {
        answers,
        version: stored.version + 1,
        autosaved_by: edit.editor.filter(|_| edit.is_autosave),
    };
    forms::save_draft(&mut tx, system.application, annex, &draft).await?;
    audit::add(&mut tx, who.entry(Deed::SaveDraft, Some(id), annex.label(), app.now())).await?;
    for slot in unwanted {
        attachments::detach(&mut tx, system.application, slot).await?;
    }
    for upload in uploads {
        attachments::attach(&mut tx, system.application, annex, &upload).await?;
        audit::add(&mut tx, who.entry(Deed::Upload, Some(id), upload.slot.label(), app.now())).await?;
    }
    tx.commit().await?;
    Ok(Saved::Yes)
}

pub async fn security_report(db: &mut Db, system: &System) -> Done<Option<File>> {
    Ok(attachments::security_report(db, system.application, attachments::DRAFT).await?)
}

/// Gives the application in hand its first draft, dated today unless it has a date.
pub(super) async fn seed(
    tx: &mut Tx,
    system: &System,
    mut answers: Answers,
    report: Option<File>,
    now: Time,
) -> Done<()> {
    if !answers.has(q::APPLIED_ON.name) {
        answers.set(q::APPLIED_ON.name, time::day(now).to_string());
    }
    let draft = Draft { answers, version: forms::first_version(tx, system.id).await?, autosaved_by: None };
    forms::save_draft(tx, system.application, Annex::Application, &draft).await?;
    if let Some(file) = report {
        attachments::attach(
            tx,
            system.application,
            Annex::Application,
            &Attachment::of(Slot::SecurityReport, file),
        )
        .await?;
    }
    Ok(())
}
