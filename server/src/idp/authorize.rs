//! 请求认证授权码 (§7.2): a code at once if nothing is lacking, else the page that asks for it.

use app::domain::{
    Keyed,
    audit::Deed,
    citizen::records::{Mandate, Session},
    environment::Environment,
    time::Time,
};
use axum::http::StatusCode;
use uuid::Uuid;

use super::{
    Answer, Protocol,
    error::Error,
    pages,
    parameters::Parameters,
    request::{Prompt, Request},
};
use crate::{
    http::{call::Call, cookies::Jar, reply::Reply, route::POST},
    protocol::{CODE_LIFE, is_trial},
    secret::{Digest, Secret},
    store::{
        accounts, audit, consents,
        grants::{self, NewCode, Terms},
        mandates, sessions, test_people,
    },
    traffic::Happened,
};

/// What the person must do before the system gets a code.
#[derive(Clone, Copy)]
pub enum Step {
    LogIn,
    Choose,
    Raise,
    Consent,
}

impl Step {
    fn words(self) -> &'static str {
        match self {
            Self::LogIn => "显示登录页",
            Self::Choose => "请用户选择办事身份",
            Self::Raise => "用户等级不足，引导其提升",
            Self::Consent => "请用户同意提供信息",
        }
    }
}

pub async fn handle(mut call: Call, environment: Environment, protocol: Protocol) -> Answer {
    let parameters = Parameters::of_browser(&mut call, protocol).await?;
    answer(call, environment, protocol, parameters).await
}

/// Published links lead to the provincial platform's login page, and most name only a client and a callback.
pub async fn handle_login_page(call: Call, environment: Environment) -> Answer {
    let mut parameters = Parameters::of_query(&call, Protocol::Dialect)?;
    if !parameters.has("response_type") {
        parameters.add("response_type", "code");
    }
    answer(call, environment, Protocol::Dialect, parameters).await
}

async fn answer(call: Call, environment: Environment, protocol: Protocol, parameters: Parameters) -> Answer {
    let request = match Request::read(&call.app, environment, protocol, parameters).await? {
        Ok(request) => request,
        Err(refusal) => return Ok(refusal),
    };
    call.trace.client(&request.client.id);
    // Another site's post comes without our `SameSite=Lax` cookie; the GET that follows has it.
    if call.method == POST {
        return Ok(Reply::to(request.address()));
    }
    let step = match session(&call, environment).await? {
        Some(session) => match lacking(&call, &request, &session).await? {
            Ok(mandate) => match grant(&call, &request, &session, mandate).await? {
                Some(reply) => return Ok(reply),
                None => Step::LogIn,
            },
            Err(step) => step,
        },
        None => Step::LogIn,
    };
    // OIDC Core §3.1.2.2: once someone other than the hinted person has logged in, asking again would loop.
    match (request.asked.prompts.contains(&Prompt::None), step) {
        (is_silent, Step::LogIn) if is_silent || request.has_logged_in() => {
            request.refuse(&Error::LoginRequired)
        }
        (true, Step::Choose) => request.refuse(&Error::SelectionRequired),
        (true, Step::Raise) => request.refuse(&Error::LevelRequired),
        (true, Step::Consent) => request.refuse(&Error::ConsentRequired),
        _ => {
            call.trace.happened(Happened::Waiting(step.words()));
            Ok(pages::ask(call, request, step).await)
        }
    }
}

/// The browser's session in this environment.
pub async fn session(call: &Call, environment: Environment) -> anyhow::Result<Option<Session>> {
    let Some(cookie) = Jar::Citizen(environment).read(&call.app, &call.headers) else { return Ok(None) };
    sessions::live(
        &mut call.app.store.read_briefly().await?,
        environment,
        &Digest::of(cookie),
        call.app.now(),
    )
    .await
}

/// The first step that is lacking, or else the mandate that the person acts under.
async fn lacking(
    call: &Call,
    request: &Request,
    session: &Session,
) -> Result<Result<Option<Uuid>, Step>, Error> {
    let (asked, now) = (&request.asked, call.app.now());
    if asked.prompts.contains(&Prompt::Login)
        || is_older(session, asked.max_age, now)
        || asked.expected.is_some_and(|subject| subject != session.account)
    {
        return Ok(Err(Step::LogIn));
    }
    let mut db = call.app.store.read_briefly().await?;
    if request.client.environment == Environment::Test
        && let Some(agency) =
            accounts::find(&mut db, session.account).await?.and_then(|found| found.profile.test_agency)
        && !test_people::may_enter(&mut db, agency, request.client.system).await?
    {
        return Err(Error::ForeignTestPerson);
    }
    let chosen = chosen(session, &mandates::held(&mut db, session.account, now).await?);
    let Some(mandate) = chosen.filter(|_| !asked.prompts.contains(&Prompt::SelectAccount)) else {
        return Ok(Err(Step::Choose));
    };
    if asked.least_level > 1
        && accounts::find(&mut db, session.account)
            .await?
            .is_none_or(|found| found.profile.level() < asked.least_level)
    {
        return Ok(Err(Step::Raise));
    }
    let agreed = consents::items(&mut db, session.account, &request.client.id).await?;
    let is_covered = agreed.is_some_and(|agreed| request.items().iter().all(|item| agreed.contains(item)));
    Ok(if is_covered && !asked.prompts.contains(&Prompt::Consent) { Ok(mandate) } else { Err(Step::Consent) })
}

fn is_older(session: &Session, max_age: Option<u64>, now: Time) -> bool {
    let age = (now - session.authenticated_at).num_milliseconds().unsigned_abs();
    max_age.is_some_and(|seconds| age >= seconds.saturating_mul(1000))
}

/// `None` if there is a choice to make, which there also is when the chosen mandate has ended.
fn chosen(session: &Session, held: &[Mandate]) -> Option<Option<Uuid>> {
    match session.acts_as {
        None => held.is_empty().then_some(None),
        Some(id) if id == session.account => Some(None),
        Some(id) => held.iter().any(|mandate| mandate.id == id).then_some(Some(id)),
    }
}

/// Stores a code, commits, and only then sends the browser on. `None` if the session or mandate has just ended.
async fn grant(
    call: &Call,
    request: &Request,
    session: &Session,
    mandate: Option<Uuid>,
) -> anyhow::Result<Option<Reply>> {
    let (client, asked, now) = (&request.client, request.asked.clone(), call.app.now());
    let is_single_sign_on = session.login_for != Some(client.system);
    let terms = Terms {
        scopes: asked.scopes,
        nonce: asked.nonce,
        code_challenge: asked.code_challenge,
        authenticated_at: session.authenticated_at,
        is_single_sign_on,
        is_trial: is_trial(&call.app, client, &request.callback),
        loose_callback: request.loose_callback.clone(),
    };
    let new =
        NewCode { client: &client.id, session: session.id, mandate, callback: &request.callback, terms };
    let (code, key) = Secret::issue(now);
    let (store, is_plain) = (&call.app.store, is_single_sign_on && mandate.is_none());
    let mut tx = if is_plain { store.write_at_once().await? } else { store.write_briefly().await? };
    if !is_single_sign_on {
        sessions::settle(&mut tx, session.id).await?;
    }
    if let Some(mandate) = mandate
        && !(sessions::lock(&mut tx, session.id).await? && mandates::lock(&mut tx, mandate).await?)
    {
        return Ok(None);
    }
    if !grants::insert(&mut tx, &key, new, now).await? {
        return Ok(None);
    }
    audit::add(&mut tx, entry(call, client.environment, client.system, session.account, Deed::IssueCode))
        .await?;
    if !tx.commit_if_won().await? {
        return Ok(None);
    }
    call.trace.happened(Happened::Code {
        code: key,
        session: session.id,
        until: now + CODE_LIFE,
        is_single_sign_on,
    });
    Ok(Some(Reply::to(request.with_code(&code.reveal())?).status(StatusCode::FOUND)))
}

pub fn entry(call: &Call, environment: Environment, system: Uuid, account: Uuid, deed: Deed) -> audit::Entry {
    let entry = audit::Entry::by_citizen(Some(account), deed, call.address, call.app.now());
    audit::Entry { system: Some(system), detail: environment.label().into(), ..entry }
}
