//! The integration workbench of a system.

pub mod guide;
pub mod log;
pub mod people;
pub mod trial;
mod trial_steps;

use app::{
    domain::{
        attachment::Annex, environment::Environment, records::Client, system::System,
        workbench::evidence::Evidence,
    },
    pages::portal::workbench::{
        Frame,
        evidence::{self, Shown},
    },
};

use super::addressed;
use crate::{
    cases::{Done, workbench},
    http::{Visit, reply::Reply, route::Outcome},
    store::Db,
    traffic,
};

/// The system in the address, and its clients with production first.
async fn opened(visit: &Visit) -> Done<(Frame, Vec<Client>)> {
    let system = addressed(visit).await?;
    let clients = workbench::clients_of(&mut visit.app.store.read().await?, &system).await?;
    Ok((Frame { system, role: visit.who.staff.role }, clients))
}

/// What would be frozen with the draft, if it is the report's.
pub(super) async fn of_draft(
    visit: &Visit,
    db: &mut Db,
    system: &System,
    annex: Annex,
) -> Done<Option<Shown>> {
    Ok(match annex {
        Annex::Report => Some(shown(visit, system, workbench::evidence(&visit.app, db, system).await?)),
        Annex::Application => None,
    })
}

pub(super) fn shown(visit: &Visit, system: &System, evidence: Evidence) -> Shown {
    Shown { evidence, system: system.id, role: visit.who.staff.role }
}

pub async fn evidence(visit: Visit) -> Outcome {
    let ((frame, clients), app) = (opened(&visit).await?, &visit.app);
    traffic::flush(app).await;
    let (mut db, system) = (app.store.read().await?, &frame.system);
    let test = workbench::readiness(app, &mut db, system, Environment::Test).await?;
    let production = match clients.iter().any(|client| client.environment == Environment::Production) {
        false => None,
        // Only the agency's side sees a draft.
        true if frame.role.is_agency_side() => Some(workbench::evidence(app, &mut db, system).await?),
        true => Some(workbench::readiness(app, &mut db, system, Environment::Production).await?),
    };
    Ok(Reply::page(move || evidence::page(frame, test, production)))
}
