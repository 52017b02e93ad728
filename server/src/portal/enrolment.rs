//! An agency asks to be registered, and an administrator decides.

use app::{
    components::Filled,
    domain::{attachment::Slot, enrolment::Enrolment},
    pages::portal::{admin, enrol},
    paths,
};

use super::{mistakes, restored};
use crate::{
    cases::{self, Done, Failure, downloads, enrolment},
    http::{Visit, call::Call, download, forgery, reply::Reply, route::Outcome},
    login,
    store::{agencies, enrolments, files},
};

/// Each post may store a file, and anyone can send one.
const POSTS_AN_HOUR: i64 = 20;

pub async fn show_form(call: Call) -> Outcome {
    Ok(if call.query.has("sent") { Reply::page(enrol::sent) } else { form(Filled::default()) })
}

pub async fn ask(mut call: Call) -> Outcome {
    cases::ration(&call.app, &format!("enrol from {}", login::subscriber(call.address)), POSTS_AN_HOUR)
        .await?;
    let (posted, owner) = forgery::anonymous_upload(&mut call, Slot::Authority).await?;
    let mut filled = Filled::new(posted.answers.clone(), posted.upload_problems());
    match (owner, posted.answers.get(&Slot::Authority.kept_field()).parse()) {
        (Err(why), _) => filled.conflict = Some(why),
        (Ok(owner), Ok(file)) => {
            filled.kept = files::own(&mut call.app.store.read().await?, file, owner).await?
        }
        (Ok(_), Err(_)) => {}
    }
    if filled.conflict.is_some() || !filled.problems.is_empty() {
        return Ok(form(filled));
    }
    let id = call.app.derive_id(&format!("enrolment {}", posted.id("id")?));
    let asked = enrolment::ask(&call.app, id, &posted.answers, filled.kept.clone(), call.address).await;
    Ok(match mistakes(asked, &posted.answers)? {
        Ok(()) => Reply::to(format!("{}?sent=1", paths::ENROL)),
        Err(again) => form(Filled { kept: filled.kept, ..again }),
    })
}

fn form(filled: Filled) -> Reply {
    Reply::form(filled, |filled| enrol::page(super::form_id(&filled), filled)).with_anonymous_form()
}

pub async fn show(mut visit: Visit) -> Outcome {
    let filled = restored(&mut visit);
    review(&visit, filled).await
}

pub async fn decide(mut visit: Visit) -> Outcome {
    let (typed, id) = (visit.take_posted().answers, visit.id("enrolment")?);
    let decided = match typed.get("intent") {
        "confirm" => enrolment::confirm(&visit.app, &visit.who, id)
            .await
            .map(|invited| super::people::result(&visit, invited, paths::AGENCIES.into())),
        _ => enrolment::refuse(&visit.app, &visit.who, id, &typed).await.map(|()| Reply::to(paths::AGENCIES)),
    };
    match mistakes(decided, &typed)? {
        Ok(reply) => Ok(reply),
        Err(filled) => review(&visit, filled).await,
    }
}

pub async fn file(visit: Visit) -> Outcome {
    let file = find(&visit).await?.authority;
    downloads::record(&visit.app, &visit.who, None, &format!("授权书 {}", file.id.simple())).await?;
    Ok(download::stored(visit.app.store.clone(), &file))
}

async fn review(visit: &Visit, filled: Filled) -> Outcome {
    let found = find(visit).await?;
    let resembling = agencies::resembling(
        &mut visit.app.store.read().await?,
        &found.applicant.name,
        &found.applicant.credit_code,
    )
    .await?;
    Ok(Reply::form(filled, |filled| admin::enrolment::page(found, resembling, filled)))
}

async fn find(visit: &Visit) -> Done<Enrolment> {
    enrolments::find(&mut visit.app.store.read().await?, visit.id("enrolment")?)
        .await?
        .ok_or(Failure::NotFound)
}
