//! 变更: a new application on a connected system, and the contacts that need none.

use std::collections::BTreeSet;

use app::domain::{
    answers::{Answers, Question},
    attachment::Annex,
    audit::Deed,
    environment::Environment,
    form_a::{
        Site, contacts as contact_fields,
        diff::{self, Difference},
        questions::APPLIED_ON,
        unreviewed::Unreviewed,
    },
    lifecycle::{Action, Stage},
    records::{Attachment, Client, Registration, Revision},
    role::Role,
    system::{InForce, System},
    time::Time,
};
use uuid::Uuid;

use super::{Done, Failure, Who, Words, direct_edits, drafts, sealing};
use crate::{
    App,
    store::{Db, Tx, attachments, clients, contacts, facts, forms, sightings, systems},
};

/// What is in force, with today's contacts and test addresses, and its files but for the scans.
pub(super) async fn present(db: &mut Db, system: &System) -> Done<(Answers, Vec<Attachment>)> {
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
    Ok((answers, attachments::unsealed(db, in_force.application, in_force.revision).await?))
}

/// What a revision of the open change, or its draft, would alter of what is in force.
pub async fn differences(
    db: &mut Db,
    system: &System,
    answers: &Answers,
    revision: i64,
) -> Done<Vec<Difference>> {
    let (before, old_files) = present(db, system).await?;
    let files = attachments::unsealed(db, system.application, revision).await?;
    let after = direct_edits::outcome(db, system, answers).await?.put_into(answers);
    Ok(diff::between(diff::rows_with_files(&before, &old_files), diff::rows_with_files(&after, &files)))
}

pub(super) async fn start(tx: &mut Tx, system: &mut System, now: Time) -> Done<()> {
    let (mut answers, files) = present(tx, system).await?;
    answers.set(APPLIED_ON.name, "");
    (system.application, system.number) = (Uuid::now_v7(), facts::next_number(tx, "BG", now).await?);
    systems::save_application(tx, system, Stage::Draft, now).await?;
    drafts::seed(tx, system, answers, files, now).await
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
pub(super) async fn issue(who: &Who, tx: &mut Tx, system: &mut System, now: Time) -> Done<()> {
    let revision = sealing::latest(tx, system, Annex::Application).await?;
    let answers = sealing::form_a(&revision)?.answers();
    let test_site = direct_edits::settle(tx, system, &answers).await?;
    for client in clients::of_system(tx, system.id).await? {
        let mut registration = Registration::of(&answers, client.environment);
        if client.environment == Environment::Test {
            registration.site.clone_from(&test_site);
        } else if addresses(&registration.site) != addresses(&client.registration.site) {
            // What the old deployment did shows nothing of the new one.
            sightings::clear(tx, &client.id).await?;
            who.record(tx, system.id, Deed::RestartEvidence, Words::detail(&system.number), now).await?;
        }
        clients::save(tx, &Client { registration, version: client.version + 1, ..client }, now).await?;
    }
    put_in_force(system, &revision)
}

fn addresses(site: &Site) -> [BTreeSet<&str>; 3] {
    let callbacks = site.callbacks.iter().map(|callback| callback.url.as_str());
    [[site.home.as_str()].into(), callbacks.collect(), site.logout_addresses().collect()]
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
    let (old, mut new) = (present_contacts(&mut tx, &system).await?, contact_fields::read(typed)?);
    if ends_change {
        let draft = forms::draft(&mut tx, system.application, Annex::Application).await?;
        if !system.state.is_change || typed.get("draft_version") != draft.version.to_string() {
            return Err(Failure::stale(system));
        }
        new = direct_edits::outcome(&mut tx, &system, &new).await?.contacts;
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
        let [before, after] =
            [&old, &new].map(|contacts| Unreviewed { contacts: contacts.clone(), ..Unreviewed::default() });
        direct_edits::note(&mut tx, &system, &before, &after).await?;
        let (mut edits, mut lines) = (contacts::edits(&mut tx, id).await?, Vec::new());
        for Question { name, label, .. } in
            contact_fields::QUESTIONS.into_iter().filter(|each| old.get(each.name) != new.get(each.name))
        {
            edits.contacts.insert(name.into(), contacts::Edited { value: new.get(name).into(), during: id });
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
