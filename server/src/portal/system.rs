//! A system's page.

use app::{
    components::Filled,
    domain::{
        Keyed, attachment::Annex, lifecycle::Stage, matter::Progress, system::System, time, workbench::Tool,
    },
    pages::portal::{
        system::{
            Panel, SystemPage,
            vendors::Vendors,
            {self as page},
        },
        thread::Thread,
    },
    paths::Tab,
};
use uuid::Uuid;

use super::{addressed, annex_panel};
use crate::{
    cases,
    cases::vendors::MANAGERS,
    http::{Visit, reply::Reply, route::Outcome},
    idp,
    store::{Range, archives, clients, invitations, matters, messages, secrets, timeline, vendors},
    traffic,
};

pub async fn show(visit: Visit) -> Outcome {
    render(&visit, Tab::from_key(visit.query.get("tab")), Filled::default()).await
}

/// `message` is the thread's form.
pub(super) async fn render(visit: &Visit, asked: Option<Tab>, message: Filled) -> Outcome {
    let (app, viewer) = (&visit.app, visit.who.staff.clone());
    let system = addressed(visit).await?;
    // Reading marks the messages as read, which is a write: it comes before this request holds a connection.
    let messages =
        if asked == Some(Tab::Thread) { super::thread::read(visit, system.id).await? } else { Vec::new() };
    let sees_calls = Tool::Log.is_for(viewer.role);
    if sees_calls && system.first_stage == Stage::AwaitingConfirmation {
        traffic::flush(app).await;
    }
    if matches!(asked.unwrap_or_else(|| first_tab(&system)), Tab::Application | Tab::Report) {
        cases::previews::inspect_pending(app, system.id).await;
    }
    let (mut db, now) = (app.store.read().await?, app.now());
    let own = matters::Search {
        progresses: Progress::ALL.into(),
        system: Some(system.id),
        ..matters::Search::default()
    };
    let matters = matters::search(&mut db, &viewer, &own, Range::All, now).await?.rows;
    let unread = [
        messages::count_unread(&mut db, system.id, &viewer).await?,
        matters.iter().map(|matter| matter.unread).sum(),
    ];
    let tabs: Vec<Tab> = Tab::ALL
        .iter()
        .copied()
        .filter(|&tab| tab != Tab::Vendors || MANAGERS.contains(&viewer.role))
        .collect();
    let tab = asked.filter(|tab| tabs.contains(tab)).unwrap_or_else(|| first_tab(&system));
    let clients = clients::of_system(&mut db, system.id).await?;
    let uncollected = clients
        .first()
        .filter(|client| client.secret_collected_at.is_none())
        .map(|client| client.environment);
    let panel = match tab {
        Tab::Application => annex_panel::load(visit, &mut db, &system, Annex::Application).await?,
        Tab::Report => annex_panel::load(visit, &mut db, &system, Annex::Report).await?,
        Tab::Archive => Panel::Archive(archives::volumes(&mut db, system.id).await?),
        Tab::Thread => {
            Panel::Thread(Box::new(Thread { messages, id: super::form_id(&message), form: message.clone() }))
        }
        Tab::Matters => Panel::Matters(matters, time::day(now)),
        Tab::Parameters => Panel::Parameters(
            clients.into_iter().map(|client| (idp::endpoints(app, &client), client)).collect(),
            secrets::of_system(&mut db, system.id, now).await?,
        ),
        Tab::Vendors => Panel::Vendors(Vendors {
            grants: vendors::current(&mut db, system.id, time::day(app.now())).await?,
            invitations: invitations::open(&mut db, Some(system.id), app.now()).await?,
        }),
    };
    let timeline = timeline::of(&mut db, system.id).await?;
    let just_acted = visit.query.has("done")
        && timeline
            .first()
            .is_some_and(|last| (last.actor_role, &last.actor_name) == (viewer.role, &viewer.name));
    let wait = cases::review::usual_wait(app, &mut db, &system).await?;
    let warnings = if sees_calls {
        cases::workbench::since_submission(app, &mut db, &system).await?
    } else {
        Vec::new()
    };
    let data = SystemPage {
        wait,
        unread,
        system,
        viewer,
        tabs,
        panel,
        timeline,
        uncollected,
        just_acted,
        copy_id: Uuid::new_v4(),
    };
    Ok(Reply::form(message, |_| page::page_with_warnings(data, warnings)))
}

/// The tab that the present step is about.
fn first_tab(system: &System) -> Tab {
    use Stage::*;
    match system.state.stage {
        Testing | AwaitingProduction | GoingLive | Imported => Tab::Parameters,
        AwaitingConfirmation => Tab::Report,
        Archived => Tab::Archive,
        Draft | InReview | Returned | Refused | AwaitingTest | Discarded | AwaitingChange | Applied => {
            Tab::Application
        }
    }
}
