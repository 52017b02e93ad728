//! 在线调试.

use app::{
    domain::{
        Keyed,
        workbench::{Protocol, Tool},
    },
    pages::portal::workbench::{
        Frame,
        trial::{self as page, Trying},
    },
    paths,
};
use uuid::Uuid;

use super::{opened, trial_steps::Bench};
use crate::{
    cases::{Done, Failure},
    http::{Visit, reply::Reply, route::Outcome},
    store::{accounts, test_people},
};

async fn bench(visit: &Visit) -> Done<(Frame, Bench<'_>)> {
    let (frame, mut clients) = opened(visit).await?;
    Ok((frame, Bench { app: &visit.app, who: &visit.who, client: clients.pop().ok_or(Failure::NotFound)? }))
}

fn onward(frame: &Frame) -> Reply {
    Reply::to(format!("{}#latest", paths::workbench(frame.system.id, Tool::Trial)))
}

pub async fn show(visit: Visit) -> Outcome {
    let (frame, bench) = bench(&visit).await?;
    if visit.query.has("state") {
        bench.come_back(&visit.query).await?;
        return Ok(onward(&frame));
    }
    let trial = bench.present().await?;
    let next = trial.as_ref().and_then(|trial| bench.next_request(trial));
    let (mut db, mut person) = (visit.app.store.read().await?, None);
    if let Some(cast) = test_people::of(&mut db, frame.system.agency.id).await? {
        // The one at level 4, which is what most systems ask for.
        let account =
            accounts::find(&mut db, cast.people.get(3).map(|(_, id)| *id).unwrap_or_default()).await?;
        person = account.map(|account| (account.profile.login, cast.password));
    }
    Ok(Reply::page(move || page::page(frame, Trying { trial, next, person, form_id: Uuid::new_v4() })))
}

pub async fn post(mut visit: Visit) -> Outcome {
    let posted = visit.take_posted();
    let (frame, bench) = bench(&visit).await?;
    match Protocol::from_key(posted.answers.get("start")) {
        Some(protocol) => bench.start(protocol).await?,
        None => bench.advance(posted.number("taken")).await?,
    }
    Ok(onward(&frame))
}
