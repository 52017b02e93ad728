//! An administrator disables or enables an account, resets its authenticator or changes its role.

use app::{
    domain::{Keyed, access::Adjustment},
    pages::portal::admin::access as page,
};

use crate::{
    cases::{Failure, access::keeping, team},
    http::{Visit, reply::Reply, route::Outcome},
    store::staff_access,
};

pub async fn show(visit: Visit) -> Outcome {
    let mut db = visit.app.store.read().await?;
    let person = team::member(&mut db, &visit.who, visit.id("staff")?).await?;
    let safeguards = staff_access::safeguards(&mut db, person.id).await?;
    let (is_own, is_done) = (person.id == visit.who.staff.id, visit.query.has("done"));
    Ok(Reply::page(move || page::page(person, safeguards, is_own, is_done)))
}

pub async fn adjust(mut visit: Visit) -> Outcome {
    let adjustment =
        Adjustment::from_key(visit.take_posted().answers.get("adjustment")).ok_or(Failure::Malformed)?;
    keeping::adjust(&visit.app, &visit.who, visit.id("staff")?, adjustment).await?;
    Ok(Reply::to(format!("{}?done=1", visit.uri.path())))
}
