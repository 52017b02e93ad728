//! Starting an application, and saving the draft of either annex.

use app::domain::{
    Keyed,
    answers::{self, Answers, Problems, Question, Reader},
    attachment::Annex,
    audit::Deed,
    form_a::{LONGEST_NAME, diff::Difference, questions as q, unreviewed::Unreviewed},
    form_b,
    lifecycle::Stage,
    records::Attachment,
    role::Role,
    system::System,
    time::{self, Time},
};
use uuid::Uuid;

use super::{AGENCY_SIDE, Done, Failure, Who, Words, direct_edits, sealing};
use crate::{
    App,
    store::{
        Tx, attachments, audit, facts,
        forms::{self, Draft},
        systems,
    },
};

/// Starts with what the platform knows already. Asking twice with one `id` makes one draft.
pub async fn start(app: &App, who: &Who, id: Uuid, typed: &Answers) -> Done<()> {
    let mut reader = Reader::new(typed);
    let name = reader.required(q::SYSTEM_NAME, answers::line(LONGEST_NAME));
    let name = reader.finish(name)?;
    create(app, who, id, name.clone(), known(who, &name)?, Vec::new(), "").await
}

/// Starts with what a Word form said, checked or not.
pub async fn start_from_paper(app: &App, who: &Who, id: Uuid, read: &Answers) -> Done<()> {
    let name = answers::line(LONGEST_NAME)(read.get(q::SYSTEM_NAME.name));
    let mut answers = known(who, "")?;
    read.iter().for_each(|(field, value)| answers.set(field, value));
    create(
        app,
        who,
        id,
        name.unwrap_or_else(|_| "未命名的系统".into()),
        answers,
        Vec::new(),
        "读自 Word 申请表",
    )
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
    // Contacts may have been edited while an approval stood that was later revoked.
    let newest = direct_edits::outcome(&mut db, &source, &answers).await?;
    if newest != Unreviewed::of(&answers) {
        answers = newest.put_into(&answers);
    }
    answers.set(q::APPLIED_ON.name, "");
    let files = attachments::unsealed(&mut db, source.application, attachments::DRAFT).await?;
    drop(db);
    create(app, who, id, source.name, answers, files, &format!("复制自 {}", source.number)).await
}

async fn create(
    app: &App,
    who: &Who,
    id: Uuid,
    name: String,
    answers: Answers,
    files: Vec<Attachment>,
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
    seed(&mut tx, &system, answers, files, now).await?;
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
}

impl<'a> Edit<'a> {
    /// From a form as its page posts it.
    pub fn of(annex: Annex, typed: &'a Answers) -> Self {
        let (seen, editor) = (typed.get("draft_version").parse().ok(), typed.get("editor").parse().ok());
        Self { annex, typed, seen, editor, is_autosave: false }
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
    if answers == stored.answers {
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
    // Before the edit too, while a print that is known only from its scan is still the content.
    sealing::save_paper(app, &mut tx, &system, annex).await?;
    forms::save_draft(&mut tx, system.application, annex, &draft).await?;
    audit::add(&mut tx, who.entry(Deed::SaveDraft, Some(id), annex.label(), app.now())).await?;
    sealing::save_paper(app, &mut tx, &system, annex).await?;
    tx.commit().await?;
    Ok(Saved::Yes)
}

/// The draft before a print's content took its place.
pub struct Restored {
    pub former: Answers,
    pub undone: Vec<Difference>,
}

/// Takes the printed fields back to what this check code was printed with. `edit` types nothing.
pub async fn restore(app: &App, who: &Who, id: Uuid, check_code: &str, edit: Edit<'_>) -> Done<Restored> {
    who.must_be(&[Role::Accessor])?;
    let mut db = app.store.read().await?;
    let system = who.find(app, &mut db, id).await?;
    let paper = sealing::paper(app, &mut db, &system, edit.annex).await?;
    let unknown = || Problems::one(Question::new("check_code", "校验码", ""), "本表没有打印过这个校验码");
    let print = paper.prints.iter().find(|print| print.check_code == check_code).ok_or_else(unknown)?;
    let former = forms::draft(&mut db, system.application, edit.annex).await?.answers;
    drop(db);
    match save(app, who, id, Edit { typed: &print.restored(&former), ..edit }).await? {
        Saved::Yes => Ok(Restored { former, undone: paper.differences(print) }),
        Saved::Overtaken => {
            Err(Failure::Conflict("草稿已在别处修改，未恢复。请重新打开草稿，核对后再试。".into()))
        }
    }
}

/// Gives the application in hand its first draft, dated today unless it has a date.
pub(super) async fn seed(
    tx: &mut Tx,
    system: &System,
    mut answers: Answers,
    files: Vec<Attachment>,
    now: Time,
) -> Done<()> {
    if !answers.has(q::APPLIED_ON.name) {
        answers.set(q::APPLIED_ON.name, time::day(now).to_string());
    }
    let draft = Draft { answers, version: forms::first_version(tx, system.id).await?, autosaved_by: None };
    forms::save_draft(tx, system.application, Annex::Application, &draft).await?;
    Ok(attachments::insert(tx, system.application, Annex::Application, attachments::DRAFT, &files).await?)
}
