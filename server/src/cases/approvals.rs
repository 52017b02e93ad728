//! What an approval does, and taking it back while nothing has been issued on it.

use anyhow::Context;
use app::domain::{attachment::Annex, lifecycle::Action, system::System, time::Time};

use super::{Done, changes, direct_edits, sealing};
use crate::store::{Tx, forms, statistics, timeline};

/// Gives the revision's number. A change waits for an operator to take effect.
pub(super) async fn grant(tx: &mut Tx, system: &mut System) -> Done<i64> {
    let revision = sealing::latest(tx, system, Annex::Application).await?;
    if !system.state.is_change {
        direct_edits::settle(tx, system, &sealing::form_a(&revision)?.answers()).await?;
        changes::put_in_force(system, &revision)?;
    }
    Ok(revision.number)
}

/// Gives the revision's number. With nothing in force, a first application is hidden from operators again.
pub(super) async fn take_back(tx: &mut Tx, system: &mut System) -> Done<i64> {
    direct_edits::reopen(tx, system).await?;
    if !system.state.is_change {
        system.in_force = None;
    }
    Ok(forms::count_revisions(tx, system.application, Annex::Application).await?)
}

/// The review goes on as if it had not been decided, so a mistake neither restarts the applicant's wait nor
/// counts as a decision. Gives the time when it began.
pub(super) async fn resume_review(tx: &mut Tx, system: &System) -> Done<Time> {
    let mut entries = timeline::of(tx, system.id).await?.into_iter();
    let began =
        entries.find(|entry| entry.event == Action::Submit.into()).context("it was never submitted")?.at;
    statistics::forget_approval(tx, began, system.since).await?;
    Ok(began)
}
