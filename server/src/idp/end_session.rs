//! OpenID Connect RP-Initiated Logout.

use app::{
    domain::{callback, environment::Environment, lifecycle::Standing},
    pages::idp::{Way, message},
    paths,
};
use axum::http::StatusCode;

use super::{
    Answer, OPENID, Protocol, authorize, error::Error, logout, parameters::Parameters, request::Hint,
};
use crate::{
    http::{call::Call, reply::Reply, route::POST},
    protocol::is_trial,
    store::clients,
    traffic::Happened,
};

pub async fn handle(mut call: Call, environment: Environment) -> Answer {
    let parameters = Parameters::of_browser(&mut call, Protocol::OpenId).await?;
    let address = format!("{}{OPENID}/logout?{}", environment.path(), parameters.encode());
    // As for authorize: only a GET from another site has our cookie.
    if call.method == POST {
        return Ok(Reply::to(address));
    }
    let ask = |next, problem, status| {
        let way = Way { environment, next, asker: None };
        Reply::page(move || message::confirm_logout(&way, problem))
            .status(status)
            .with_anonymous_form()
            .for_citizens()
    };
    Ok(match (read(&call, environment, &parameters).await, authorize::session(&call, environment).await?) {
        (Err(Error::Internal), _) => return Err(Error::Internal),
        // §4: no redirect, but the person can still log out.
        (Err(error), _) => {
            let problem = format!("{}（参考编号 {}）", error.entry().errmsg, call.trace.reference());
            ask(hint_alone(&call, environment, &parameters).await, Some(problem), StatusCode::BAD_REQUEST)
                .because_of(error)
        }
        // §2: ask, unless the hint is of this very session.
        (Ok((hint, _)), Some(session)) if hint.as_ref().is_none_or(|hint| hint.session != session.id) => {
            call.trace.happened(Happened::Waiting("请求没有本次登录的 id_token_hint，请用户确认退出"));
            ask(Some(address), None, StatusCode::OK)
        }
        // A frame on another site and a system's back end have no cookie of ours, so the hint names the session.
        (Ok((Some(hint), back)), None) => {
            logout::end(&call, environment, hint.live_session(&call.app).await?, back).await?
        }
        (Ok((_, back)), session) => logout::end(&call, environment, session, back).await?,
    })
}

/// A faulty request with nothing but its hint, if that is good. The person's answer then ends that session too.
async fn hint_alone(call: &Call, environment: Environment, sent: &Parameters) -> Option<String> {
    let token = sent.optional("id_token_hint").ok()??;
    Hint::read(&call.app, environment, &token).await.ok()?;
    Some(paths::with_query(&format!("{}{OPENID}/logout", environment.path()), &[("id_token_hint", &token)]))
}

/// Notes whose request the person has confirmed, if `next` leads back to one.
pub async fn note_sender(call: &Call, environment: Environment, next: &str) {
    let query = next.strip_prefix(&format!("{}{OPENID}/logout?", environment.path()));
    if let Some(Ok(sent)) = query.map(|query| Parameters::of(query.as_bytes(), Protocol::OpenId)) {
        // Its faults were shown before the question.
        let _ = read(call, environment, &sent).await;
    }
}

/// The hint, and where to send the browser afterwards.
async fn read(
    call: &Call,
    environment: Environment,
    sent: &Parameters,
) -> Result<(Option<Hint>, Option<String>), Error> {
    let app = &call.app;
    let hint = match sent.optional("id_token_hint")? {
        Some(token) => Some(Hint::read(app, environment, &token).await?),
        None => None,
    };
    let id = match (sent.optional("client_id")?, &hint) {
        (Some(id), Some(hint)) if id != hint.client => return Err(Error::Invalid("client_id")),
        (id, _) => id.or(hint.as_ref().map(|hint| hint.client.clone())),
    };
    call.trace.note(|notes| notes.client.clone_from(&id));
    let Some(back) = sent.optional("post_logout_redirect_uri")? else { return Ok((hint, None)) };
    let id = id.ok_or(Error::Missing("id_token_hint"))?;
    let client =
        clients::find(&mut app.store.read().await?, environment, &id).await?.ok_or(Error::UnknownClient)?;
    if client.standing != Standing::Active {
        return Err(Error::InactiveClient);
    }
    // §3: an exact match.
    if !client.registration.site.logout_returns.contains(&back) && !is_trial(app, &client, &back) {
        return Err(Error::UnregisteredReturn);
    }
    Ok((
        hint,
        callback::with_parameters(
            &back,
            Vec::from_iter(sent.bytes("state")?.map(|state| ("state", state))).as_slice(),
        ),
    ))
}
