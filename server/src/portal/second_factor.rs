//! The steps of a login after its password, and authenticating again within a session.

use app::{
    components::Filled,
    domain::{
        access::Step,
        answers::{Answers, Problems},
    },
    pages::portal::second_factor::{self as page, Asked},
    paths,
};

use super::{mistakes, session};
use crate::{
    cases::{
        Failure, Who,
        access::{
            codes,
            steps::{self, Login, Occasion},
        },
    },
    http::{
        Visit,
        call::Call,
        cookies::Jar,
        forgery::{self, AnonymousPost},
        reply::Reply,
        route::Outcome,
    },
    secret::Digest,
    totp,
};

/// For someone whose password was right.
pub(super) async fn begin(call: &Call, who: &Who, occasion: Occasion, next: &str) -> Outcome {
    match steps::begin(&call.app, who, occasion, next).await? {
        Some(token) => Ok(Reply::to(paths::LOGIN_STEP).cookie(&Jar::Pending.set(&call.app, token.reveal()))),
        None => session::start(call, who, next, false).await,
    }
}

pub async fn replace(visit: Visit) -> Outcome {
    begin(&visit, &visit.who, Occasion::Replacing, &format!("{}?saved=authenticator", paths::ACCOUNT)).await
}

pub async fn show_step(call: Call) -> Outcome {
    step(&call, Filled::default()).await
}

pub async fn answer_step(mut call: Call) -> Outcome {
    let posted = forgery::anonymous_post(&mut call).await?;
    let token = Jar::Pending.read(&call.app, &call.headers).unwrap_or_default();
    let login = Login { app: &call.app, token: &token, address: call.address };
    let answered = match posted {
        AnonymousPost::Trusted(typed) => login.answer(&typed).await,
        AnonymousPost::Untrusted(_, why) => Err(Failure::Conflict(why)),
    };
    // No code is shown again: it would be stale.
    if let Err(filled) = mistakes(answered, &Answers::default())? {
        return step(&call, filled).await;
    }
    let found = login.find(&mut call.app.store.read().await?).await?;
    match found.filter(|(_, pending)| matches!(pending.step, Step::Done)) {
        Some((staff, pending)) => {
            let reply =
                session::start(&call, &Who { staff, address: call.address }, &pending.next, true).await?;
            Ok(reply.cookie(&Jar::Pending.clear(&call.app)))
        }
        None => Ok(Reply::to(paths::LOGIN_STEP)),
    }
}

async fn step(call: &Call, filled: Filled) -> Outcome {
    let (app, token) = (&call.app, Jar::Pending.read(&call.app, &call.headers).unwrap_or_default());
    let found =
        Login { app, token: &token, address: call.address }.find(&mut app.store.read().await?).await?;
    let again = || Ok(Reply::to(paths::with_query(paths::LOGIN, &[("lapsed", "1")])));
    let Some((person, pending)) = found else { return again() };
    let (email, step) = (person.email.clone(), pending.step.name());
    let asked = move |form| Asked { step, email, form };
    let reply = match pending.step {
        Step::Enrol { seed } => {
            let setup = totp::setup(&seed, app.settings.brand.short_name(), &person.email)?;
            Reply::form(filled, |form| page::enrol(asked(form), setup))
        }
        Step::SaveCodes(codes) => Reply::form(filled, |form| page::save_codes(asked(form), codes)),
        Step::Code => Reply::form(filled, |form| page::code(asked(form))),
        Step::Renew => {
            let days = app.settings.lifetimes.password.unwrap_or_default().num_days();
            Reply::form(filled, move |form| page::renew(asked(form), days))
        }
        Step::Done => return again(),
    };
    Ok(reply.with_anonymous_form())
}

pub async fn show_confirm(visit: Visit) -> Outcome {
    let carried = ["next", "held"].map(|name| (name, visit.query.get(name))).into_iter().collect();
    Ok(Reply::form(Filled::new(carried, Problems::default()), page::confirm))
}

pub async fn confirm(mut visit: Visit) -> Outcome {
    let typed = visit.take_posted().answers;
    let token = Digest::of(Jar::Staff.read(&visit.app, &visit.headers).unwrap_or_default());
    let carried = ["next", "held"].map(|name| (name, typed.get(name))).into_iter().collect();
    if let Err(filled) = mistakes(codes::confirm(&visit.app, &visit.who, &token, &typed).await, &carried)? {
        return Ok(Reply::form(filled, page::confirm));
    }
    let next = session::within_portal(typed.get("next")).to_owned();
    let is_download = next.contains("export=") || next.ends_with(".zip");
    Ok(if is_download { Reply::page(|| page::confirmed(next)) } else { Reply::to(next) })
}
