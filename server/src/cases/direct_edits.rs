//! Keeps contacts and test addresses that were edited directly from being undone by an open application.

use app::domain::{
    answers::Answers,
    attachment::Annex,
    audit::Deed,
    environment::Environment,
    form_a::{
        Site,
        unreviewed::{Overlay, Unreviewed},
    },
    lifecycle::Action,
    system::System,
};

use super::Done;
use crate::store::{
    Db, Tx, clients,
    contacts::{self, Edited, Edits},
    forms, timeline,
};

/// What a form of the application in hand would put in force.
pub async fn outcome(db: &mut Db, system: &System, form: &Answers) -> Done<Unreviewed> {
    let form = Unreviewed::of(form);
    Ok(match overlay(db, system).await? {
        Some(overlay) => overlay.over(&form),
        None => form,
    })
}

/// Notes a direct edit that turns `before` into `after`. Call it before the edit itself is stored.
pub(super) async fn note(tx: &mut Tx, system: &System, before: &Unreviewed, after: &Unreviewed) -> Done<()> {
    if !system.state.is_change {
        return Ok(());
    }
    let draft = draft(tx, system).await?;
    let merged = outcome(tx, system, &draft).await?.edited(before, after);
    let overlay = Some((system.application, Overlay { draft: Unreviewed::of(&draft), merged }));
    let edits = Edits { overlay, ..contacts::edits(tx, system.id).await? };
    Ok(contacts::put(tx, system.id, &edits).await?)
}

/// The application goes back a step, so what is typed into its draft from now on is newer than any edit so
/// far.
pub(super) async fn reopen(tx: &mut Tx, system: &System) -> Done<()> {
    let overlay = overlay(tx, system).await?.map(|overlay| (system.application, overlay));
    let mut edits = Edits { overlay, ..contacts::edits(tx, system.id).await? };
    // Without its approval, a first application leaves nothing in force for them to amend.
    if !system.state.is_change {
        edits.contacts.clear();
    }
    Ok(contacts::put(tx, system.id, &edits).await?)
}

/// `form` takes effect. Keeps the contacts that are newer than its own, and gives the test addresses to use.
pub(super) async fn settle(tx: &mut Tx, system: &System, form: &Answers) -> Done<Site> {
    let Unreviewed { contacts: newest, test_site } = outcome(tx, system, form).await?;
    let newer = newest.iter().filter(|&(name, value)| form.get(name) != value);
    let edited =
        |(name, value): (&str, &str)| (name.into(), Edited { value: value.into(), during: system.id });
    contacts::put(tx, system.id, &Edits { overlay: None, contacts: newer.map(edited).collect() }).await?;
    Ok(test_site)
}

async fn draft(db: &mut Db, system: &System) -> Done<Answers> {
    Ok(forms::draft(db, system.application, Annex::Application).await?.answers)
}

/// None if nothing was edited since the application in hand was drafted.
async fn overlay(db: &mut Db, system: &System) -> Done<Option<Overlay>> {
    let Edits { overlay, contacts } = contacts::edits(db, system.id).await?;
    if let Some((_, overlay)) = overlay.filter(|(application, _)| *application == system.application) {
        return Ok(Some(overlay));
    }
    // None is stored for an approved first application, or by a version that had none. Edits made since the
    // submission are then the newer.
    let draft = Unreviewed::of(&draft(db, system).await?);
    let mut merged = draft.clone();
    for (name, edited) in contacts.into_iter().filter(|(_, edited)| edited.during == system.application) {
        merged.contacts.set(name, edited.value);
    }
    let events = timeline::of(db, system.id).await?.into_iter().map(|entry| entry.event);
    let mut recent =
        events.take_while(|&event| event != Action::Submit.into() && event != Action::StartChange.into());
    if recent.any(|event| event == Deed::EditTestSite.into()) {
        let mut all = clients::of_system(db, system.id).await?.into_iter();
        if let Some(client) = all.find(|client| client.environment == Environment::Test) {
            merged.test_site = client.registration.site;
        }
    }
    Ok((merged != draft).then_some(Overlay { draft, merged }))
}
