//! The list of systems, and new applications.

use app::{
    domain::{
        Keyed,
        attachment::Annex,
        lifecycle::{Stage, Standing},
        role::Role,
        system::System,
        time,
    },
    pages::portal::systems::{self as page},
    paths,
};
use futures_util::{Stream, TryStreamExt, stream};
use uuid::Uuid;

use super::{mistakes, restored};
use crate::{
    cases::{Done, drafts},
    http::{Visit, export, reply::Reply, route::Outcome},
    store::systems::{self, Order, Search},
};

pub async fn list(visit: Visit) -> Outcome {
    let (viewer, listing, state) = (&visit.who.staff, visit.listing(), visit.query.get("state"));
    let role = viewer.role;
    let (stages, standing) = match (Stage::from_key(state), Standing::from_key(state)) {
        (Some(stage), _) => (Some(vec![stage]), Some(Standing::Active)),
        _ if state == "mine" => (waiting_for(role).stages, Some(Standing::Active)),
        (None, standing) => (None, standing),
    };
    let order = match visit.query.get("sort") {
        "oldest" => Order::Oldest,
        "number" => Order::Number,
        _ => Order::Newest,
    };
    let search = Search { words: listing.words(), stages, standing, order, ..Search::default() };
    let cells = |system: System| {
        let (state, since) = (system.state.label().into(), time::show(system.changed_at));
        [system.name, system.agency.name, system.agency.credit_code, system.number, state, since]
    };
    let heads = ["业务系统", "接入单位", "统一社会信用代码", "申请编号", "状态", "更新时间"];
    if let Some(file) = export(&visit, "业务系统", &search, heads, cells).await? {
        return Ok(file);
    }
    let found =
        systems::search(&mut visit.app.store.read().await?, viewer, &search, visit.range(), visit.app.now())
            .await?;
    Ok(Reply::page(move || page::page(role, listing, found)))
}

/// The file, if the address asks for one, of any list of systems.
pub(super) async fn export<const N: usize>(
    visit: &Visit,
    name: &str,
    search: &Search,
    heads: [&'static str; N],
    cells: impl Fn(System) -> [String; N] + Send + 'static,
) -> Done<Option<Reply>> {
    let Some(format) = export::Format::of(visit) else { return Ok(None) };
    let rows = batches(visit, search)
        .map_ok(move |found| found.into_iter().map(|system| cells(system).into()).collect());
    Ok(Some(export::batches(visit, format, name, heads.into(), rows).await?))
}

pub(super) fn batches(
    visit: &Visit,
    search: &Search,
) -> impl Stream<Item = anyhow::Result<Vec<System>>> + use<> {
    let start = (visit.app.clone(), visit.who.staff.clone(), search.clone(), String::new());
    stream::try_unfold(start, async |(app, viewer, search, number)| {
        let found =
            systems::after(&mut app.store.read().await?, &viewer, &search, &number, app.now()).await?;
        let last = found.last().map(|system| system.first_number.clone());
        anyhow::Ok(last.map(|last| (found, (app, viewer, search, last))))
    })
}

pub(super) fn waiting_for(role: Role) -> Search {
    let stages = Stage::ALL.iter().copied().filter(|stage| stage.waits_for().contains(&role)).collect();
    Search {
        stages: Some(stages),
        standing: Some(Standing::Active),
        order: Order::Oldest,
        ..Search::default()
    }
}

pub async fn show_start(mut visit: Visit) -> Outcome {
    Ok(Reply::form(restored(&mut visit), |filled| page::start(Uuid::new_v4(), filled)))
}

pub async fn start(mut visit: Visit) -> Outcome {
    let posted = visit.take_posted();
    let id = visit.new_id(&posted)?;
    Ok(match mistakes(drafts::start(&visit.app, &visit.who, id, &posted.answers).await, &posted.answers)? {
        Ok(()) => Reply::to(paths::edit(id, Annex::Application)),
        Err(filled) => Reply::form(filled, |filled| page::start(super::form_id(&filled), filled)),
    })
}

pub async fn copy(mut visit: Visit) -> Outcome {
    let source = super::addressed(&visit).await?;
    let posted = visit.take_posted();
    let id = visit.new_id(&posted)?;
    drafts::copy(&visit.app, &visit.who, source.id, id).await?;
    Ok(Reply::to(paths::edit(id, Annex::Application)))
}
