//! Adding a 更正 volume to a system's record.

use app::{
    components::Filled,
    pages::portal::system::correction as page,
    paths::{self, Tab},
};

use super::{addressed, keeping, with_enclosure};
use crate::{
    cases::archive,
    http::{Visit, reply::Reply, route::Outcome},
};

pub async fn show(mut visit: Visit) -> Outcome {
    let held = visit.take_posted();
    form(&visit, keeping(&visit, &held).await?).await
}

pub async fn post(mut visit: Visit) -> Outcome {
    let (posted, id) = (visit.take_posted(), visit.id("system")?);
    let correct = |file| archive::correct(&visit.app, &visit.who, id, &posted.answers, file);
    match with_enclosure(&visit, &posted, correct).await? {
        Ok(_) => Ok(Reply::to(format!("{}&done=1", paths::tab(id, Tab::Archive)))),
        Err(filled) => form(&visit, filled).await,
    }
}

async fn form(visit: &Visit, filled: Filled) -> Outcome {
    let system = addressed(visit).await?;
    archive::must_have_record(&system)?;
    Ok(Reply::form(filled, |filled| page::page(system, filled)))
}
