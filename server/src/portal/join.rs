//! An invitation's link.

use app::{
    components::Filled,
    domain::{answers::Problems, questions::joining::PASSWORD},
    pages::portal::join as page,
    paths,
};

use super::{mistakes, second_factor};
use crate::{
    cases::{access::steps::Occasion, people},
    http::{
        call::Call,
        forgery::{self, AnonymousPost},
        reply::Reply,
        route::Outcome,
    },
};

pub async fn show(call: Call) -> Outcome {
    form(&call, Filled::default()).await
}

pub async fn post(mut call: Call) -> Outcome {
    let typed = match forgery::anonymous_post(&mut call).await? {
        AnonymousPost::Trusted(typed) => typed,
        AnonymousPost::Untrusted(typed, why) => {
            return form(&call, Filled::new(typed, Problems::one(PASSWORD, why))).await;
        }
    };
    match mistakes(people::join(&call.app, call.segment("token"), &typed, call.address).await, &typed)? {
        Ok(who) => second_factor::begin(&call, &who, Occasion::Joining, paths::PORTAL).await,
        Err(filled) => form(&call, filled).await,
    }
}

async fn form(call: &Call, filled: Filled) -> Outcome {
    let token = call.segment("token");
    let invitation = people::invitation(&call.app, &mut call.app.store.read().await?, token).await?;
    let action = paths::join(token);
    Ok(Reply::form(filled, |filled| page::page(invitation, action, filled)).with_anonymous_form())
}
