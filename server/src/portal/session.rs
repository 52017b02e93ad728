//! Staff log in and out.

use app::{
    components::{Filled, Tone},
    domain::{
        Keyed,
        answers::{Answers, Problems},
        audit::Deed,
        identifiers,
        role::Role,
    },
    pages::portal::login::{
        LOGIN, Login, PASSWORD, {self as page},
    },
    paths,
};
use axum::http::StatusCode;

use super::second_factor;
use crate::{
    cases::{
        Failure, Who,
        access::{sessions, steps::Occasion},
    },
    http::{
        Visit,
        call::Call,
        cookies::Jar,
        forgery::{self, AnonymousPost},
        reply::Reply,
        route::Outcome,
    },
    login::{self, Attempt},
    store::{audit, staff},
};

pub async fn show(call: Call) -> Outcome {
    let held = call.query.has("held").then(|| {
        (Tone::Info, "登录已过期。您刚才填写和上传的内容已暂存，用原来的账号登录后即可继续。".into())
    });
    let lapsed =
        call.query.has("lapsed").then(|| (Tone::Info, "这次登录已超时，或账号刚有变动。请重新登录。".into()));
    Ok(form(&call, Answers::from_iter([("next", call.query.get("next"))]), held.or(lapsed)))
}

pub async fn log_in(mut call: Call) -> Outcome {
    let typed = match trusted(&mut call).await? {
        Ok(typed) => typed,
        Err(again) => return Ok(again),
    };
    let (app, email) = (&call.app, identifiers::fold_email(typed.get(LOGIN.name)));
    let (account, stored_hash) = staff::by_email(&mut app.store.read().await?, &email).await?.unzip();
    let who = account.map(|staff| Who { staff, address: call.address });
    let failure = match &who {
        Some(who) => who.entry(Deed::StaffLogin, None, "", app.now()),
        None => audit::Entry::by_citizen(None, Deed::StaffLogin, call.address, app.now()),
    };
    let attempt = Attempt {
        realm: "staff",
        login: email,
        password: typed.get(PASSWORD.name).into(),
        stored_hash,
        failure,
    };
    match login::check(app, attempt).await? {
        Ok(()) => match second_factor::begin(
            &call,
            &who.ok_or(Failure::NotFound)?,
            Occasion::Login,
            typed.get("next"),
        )
        .await
        {
            Err(Failure::Conflict(why)) => {
                Ok(form(&call, typed, Some((Tone::Danger, why))).status(StatusCode::FORBIDDEN))
            }
            outcome => outcome,
        },
        Err(rejection) => {
            Ok(form(&call, typed, Some((Tone::Danger, rejection.message().into())))
                .status(rejection.status()))
        }
    }
}

/// The demo's one click: the longest-serving person in the chosen role.
pub async fn demo_log_in(mut call: Call) -> Outcome {
    let typed = match trusted(&mut call).await? {
        Ok(typed) => typed,
        Err(again) => return Ok(again),
    };
    let role = Role::from_key(typed.get("role")).ok_or(Failure::NotFound)?;
    let people = staff::in_role(&mut call.app.store.read().await?, role, None).await?;
    let staff = people.into_iter().find(|person| person.blocked.is_none()).ok_or(Failure::NotFound)?;
    start(&call, &Who { staff, address: call.address }, typed.get("next"), false).await
}

pub async fn log_out(visit: Visit) -> Outcome {
    let app = &visit.app;
    sessions::end(app, &visit.who, Jar::Staff.read(app, &visit.headers)).await?;
    Ok(Reply::to(paths::LOGIN).cookie(&Jar::Staff.clear(app)))
}

pub(super) async fn start(call: &Call, who: &Who, next: &str, gave_code: bool) -> Outcome {
    let app = &call.app;
    let token = sessions::begin(app, who, Jar::Staff.read(app, &call.headers), gave_code).await?;
    Ok(Reply::to(within_portal(next)).cookie(&Jar::Staff.set(app, token.reveal())))
}

pub(super) fn within_portal(next: &str) -> &str {
    let is_ours = next.starts_with("/portal/")
        && !next.contains("..")
        && next.bytes().all(|byte| byte.is_ascii_graphic());
    if is_ours { next } else { paths::PORTAL }
}

async fn trusted(call: &mut Call) -> Result<Result<Answers, Reply>, Failure> {
    Ok(match forgery::anonymous_post(call).await? {
        AnonymousPost::Trusted(typed) => Ok(typed),
        AnonymousPost::Untrusted(typed, why) => {
            Err(form(call, typed, Some((Tone::Danger, why))).status(StatusCode::FORBIDDEN))
        }
    })
}

fn form(call: &Call, typed: Answers, notice: Option<(Tone, String)>) -> Reply {
    let next = typed.get("next").into();
    let login =
        Login { form: Filled::new(typed, Problems::default()), next, notice, demo: call.app.is_demo() };
    Reply::page(|| page::page(login)).with_anonymous_form()
}
