//! 变更: a new application on a connected system, and the contacts that need none.

use app::domain::{
    answers::{Answers, Question},
    attachment::Annex,
    audit::Deed,
    environment::Environment,
    form_a::{
        Site, contacts as contact_fields,
        diff::{self, Difference},
        questions::APPLIED_ON,
    },
    lifecycle::{Action, Stage},
    records::{Client, File, Registration, Revision},
    role::Role,
    system::{InForce, System},
    time::Time,
};
use uuid::Uuid;

use super::{Done, Failure, Who, Words, drafts, sealing};
use crate::{
    App,
    store::{Db, Tx, attachments, clients, contacts, facts, forms, systems, timeline},
};

/// What is in force, with today's contacts and test addresses, and its security report.
pub(super) async fn present(db: &mut Db, system: &System) -> Done<(Answers, Option<File>)> {
    let in_force = system.in_force.ok_or_else(|| Failure::stale(system.clone()))?;
    let mut answers = match in_force.revision {
        InForce::IMPORTED => forms::draft(db, system.id, Annex::Application).await?.answers,
        _ => sealing::approved(db, system).await?.answers(),
    };
    let clients = clients::of_system(db, system.id).await?;
    if let Some(client) = clients.iter().find(|client| client.environment == Environment::Test) {
        answers = answers
            .updated(&Site::fields(Environment::Test), &client.registration.site.answers(Environment::Test));
    }
    for (name, edited) in contacts::of(db, system.id).await? {
        answers.set(name, edited.value);
    }
    Ok((answers, attachments::security_report(db, in_force.application, in_force.revision).await?))
}

/// How a revision of the open change, or its draft, differs from what is in force.
pub async fn differences(
    db: &mut Db,
    system: &System,
    answers: &Answers,
    revision: i64,
) -> Done<Vec<Difference>> {
    let (before, old_report) = present(db, system).await?;
    let report = attachments::security_report(db, system.application, revision).await?;
    Ok(diff::between(diff::rows(&before, old_report.as_ref()), diff::rows(answers, report.as_ref())))
}

pub(super) async fn start(tx: &mut Tx, system: &mut System, now: Time) -> Done<()> {
    let (mut answers, report) = present(tx, system).await?;
    answers.set(APPLIED_ON.name, "");
    (system.application, system.number) = (Uuid::now_v7(), facts::next_number(tx, "BG", now).await?);
    systems::save_application(tx, system, Stage::Draft, now).await?;
    drafts::seed(tx, system, answers, report, now).await
}

pub(super) fn put_in_force(system: &mut System, revision: &Revision) -> Done<()> {
    let form = sealing::form_a(revision)?;
    system.name.clone_from(&form.system_name);
    system.in_force = Some(InForce {
        application: system.application,
        revision: revision.number,
        security_until: Some(form.security_until),
        yearly_logins: form.yearly_logins.0.cast_signed(),
    });
    Ok(())
}

/// The clients follow the change from the next request on. Their ids, secrets and tokens stay.
pub(super) async fn issue(tx: &mut Tx, system: &mut System, now: Time) -> Done<()> {
    let revision = sealing::latest(tx, system, Annex::Application).await?;
    let events = timeline::of(tx, system.id).await?.into_iter().map(|entry| entry.event);
    let test_site_is_newer = events
        .take_while(|&event| event != Action::Submit.into())
        .any(|event| event == Deed::EditTestSite.into());
    let new = sealing::form_a(&revision)?;
    for client in clients::of_system(tx, system.id).await? {
        let mut registration = Registration::of(&new.answers(), client.environment);
        if client.environment == Environment::Test && test_site_is_newer {
            registration.site = client.registration.site.clone();
        }
        clients::save(tx, &Client { registration, version: client.version + 1, ..client }, now).await?;
    }
    // The change began from the contacts of its day, so only those edited since it was submitted outlast it.
    let mut edits = contacts::of(tx, system.id).await?;
    edits.retain(|_, edited| edited.during == system.application);
    contacts::put(tx, system.id, &edits).await?;
    put_in_force(system, &revision)
}

/// Puts what was changed without review into the draft of an open change too, or its diff would undo it.
/// False if there is none.
pub(super) async fn carry_into_draft(
    tx: &mut Tx,
    system: &System,
    names: &[String],
    values: &Answers,
) -> Done<bool> {
    if !system.state.is_change || system.state.open_annex().is_none() {
        return Ok(false);
    }
    let draft = forms::draft(tx, system.application, Annex::Application).await?;
    let draft = forms::Draft {
        answers: draft.answers.updated(names, values),
        version: draft.version + 1,
        autosaved_by: None,
    };
    forms::save_draft(tx, system.application, Annex::Application, &draft).await?;
    Ok(true)
}

pub async fn present_contacts(db: &mut Db, system: &System) -> Done<Answers> {
    Ok(contact_fields::of(&present(db, system).await?.0))
}

/// A mark of these contacts, which a form carries so that it cannot overwrite newer ones unseen.
pub fn mark(app: &App, contacts: &Answers) -> String {
    hex::encode(app.store.sign(&format!("contacts {:?}", contacts.iter().collect::<Vec<_>>())))
}

/// With `ends_change`, also discards the draft change that held nothing else.
pub async fn edit_contacts(app: &App, who: &Who, id: Uuid, typed: &Answers, ends_change: bool) -> Done<()> {
    who.must_be(&[Role::Accessor])?;
    let (mut tx, mut system) = who.lock(app, id).await?;
    let (old, new) = (present_contacts(&mut tx, &system).await?, contact_fields::read(typed)?);
    if ends_change {
        let draft = forms::draft(&mut tx, system.application, Annex::Application).await?;
        if !system.state.is_change || typed.get("draft_version") != draft.version.to_string() {
            return Err(Failure::stale(system));
        }
        super::transitions::apply(
            app,
            who,
            &mut tx,
            &mut system,
            Action::Discard,
            "只改了联系人，已直接更新。",
        )
        .await?;
    } else if old != new && typed.get("seen") != mark(app, &old) {
        return Err(Failure::Conflict(
            "联系人刚被同事改过，您填写的内容还没有保存。请核对后再次保存。".into(),
        ));
    }
    if old != new {
        let (mut edits, mut lines) = (contacts::of(&mut tx, id).await?, Vec::new());
        for Question { name, label, .. } in
            contact_fields::QUESTIONS.into_iter().filter(|each| old.get(each.name) != new.get(each.name))
        {
            let is_carried = carry_into_draft(&mut tx, &system, &[name.into()], &new).await?;
            let during = if is_carried { system.id } else { system.application };
            edits.insert(name.into(), contacts::Edited { value: new.get(name).into(), during });
            lines.push(format!("{label}：{}", new.get(name)));
        }
        contacts::put(&mut tx, id, &edits).await?;
        let note = lines.join("\n");
        let changes = &contact_fields::masked_changes(&old, &new);
        who.record(&mut tx, id, Deed::EditContacts, Words { detail: "", note: &note, changes }, app.now())
            .await?;
    }
    Ok(tx.commit().await?)
}
