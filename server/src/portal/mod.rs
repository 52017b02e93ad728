//! The portal's page handlers, and what they share.

mod access;
mod account;
mod actions;
mod agencies;
mod annex_panel;
mod articles;
mod attachments;
mod audit;
mod autosave;
mod check;
mod contacts;
mod corrections;
mod counter;
mod credentials;
mod desk;
mod downloads;
mod edit;
mod enrolment;
mod inbox;
mod join;
mod ledger;
mod mail;
mod matters;
mod people;
mod recovery;
mod register;
mod review;
mod review_tools;
mod routes;
mod second_factor;
mod session;
mod statistics;
mod system;
mod systems;
mod team;
mod thread;
mod tokens;
mod trust;
mod webhooks;
mod word;
mod workbench;

use app::{
    components::Filled,
    domain::{
        answers::{Answers, Problems},
        attachment::{MOST_FILES, Slot},
        records::File,
        system::System,
    },
};
pub use routes::routes;
use uuid::Uuid;

use crate::{
    cases::{Done, Failure},
    http::{Visit, posted::Posted},
    store::files,
};

/// Parts a mistake in the form, which is shown again as typed, from any other failure.
fn mistakes<T>(done: Done<T>, typed: &Answers) -> Done<Result<T, Filled>> {
    match done {
        Ok(value) => Ok(Ok(value)),
        Err(Failure::Invalid(problems)) => Ok(Err(Filled::new(typed.clone(), problems))),
        Err(Failure::Conflict(words)) => {
            Ok(Err(Filled { conflict: Some(words), ..Filled::new(typed.clone(), Problems::default()) }))
        }
        Err(failure) => Err(failure),
    }
}

/// A form's page, with whatever was held for it when the session ended.
fn restored(visit: &mut Visit) -> Filled {
    Filled::new(visit.take_posted().answers, Problems::default())
}

/// The uploads that a post brought for this slot.
async fn uploaded(visit: &Visit, typed: &Answers, slot: Slot) -> Done<Vec<File>> {
    let mut all = Vec::new();
    for id in typed.get(&slot.kept_field()).split(' ').take(MOST_FILES).filter_map(|id| id.parse().ok()) {
        all.extend(files::own(&mut visit.app.store.read().await?, id, visit.who.staff.id).await?);
    }
    Ok(all)
}

/// The system in the address, if the visitor may see it.
async fn addressed(visit: &Visit) -> Done<System> {
    visit.who.find(&visit.app, &mut visit.app.store.read().await?, visit.id("system")?).await
}

/// Runs a use case on a form that may have a file. On a mistake, the file stays with the form.
async fn with_enclosure<T, F: Future<Output = Done<T>>>(
    visit: &Visit,
    posted: &Posted,
    work: impl FnOnce(Option<File>) -> F,
) -> Done<Result<T, Filled>> {
    let filled = keeping(visit, posted).await?;
    if !filled.problems.is_empty() {
        return Ok(Err(filled));
    }
    Ok(mistakes(work(filled.kept.clone()).await, &posted.answers)?
        .map_err(|again| Filled { kept: filled.kept, ..again }))
}

/// A post as the form that it came from, with its file.
async fn keeping(visit: &Visit, posted: &Posted) -> Done<Filled> {
    let kept = uploaded(visit, &posted.answers, Slot::Enclosure).await?.pop();
    Ok(Filled { kept, ..Filled::new(posted.answers.clone(), posted.upload_problems()) })
}

/// The id that the form was first given, or a new one.
fn form_id(filled: &Filled) -> Uuid {
    filled.answers.get("id").parse().unwrap_or_else(|_| Uuid::new_v4())
}
