//! 账号登出 (§5.3, §7.3.7): ends the session, and with it every system's tokens.

use app::{
    domain::{citizen::records::Session, environment::Environment, web_address},
    pages::idp::message,
};
use axum::http::StatusCode;

use super::{Answer, Protocol, authorize, pages, parameters::Parameters};
use crate::{
    cases::citizens::entry,
    http::{call::Call, cookies::Jar, reply::Reply},
    protocol::is_trial,
    store::{clients, grants},
    traffic::Happened,
};

pub async fn handle(call: Call, environment: Environment) -> Answer {
    let asked =
        Parameters::of_query(&call, Protocol::Dialect).and_then(|sent| sent.required("redirect_uri")).ok();
    let back = way_back(&call, environment, asked.as_deref().unwrap_or_default()).await?;
    let is_refused = asked.is_some() && back.is_none();
    let reply = leave(&call, environment, back).await?;
    call.trace.note(|notes| {
        if let Happened::Logout { is_way_back_refused, .. } = &mut notes.happened {
            *is_way_back_refused = is_refused;
        }
    });
    Ok(reply)
}

/// What both protocols and our own pages do to log out.
pub async fn leave(call: &Call, environment: Environment, back: Option<String>) -> anyhow::Result<Reply> {
    end(call, environment, authorize::session(call, environment).await?, back).await
}

pub async fn end(
    call: &Call,
    environment: Environment,
    session: Option<Session>,
    back: Option<String>,
) -> anyhow::Result<Reply> {
    let mut parts = Vec::new();
    if let Some(session) = &session {
        parts = grants::redeemed(&mut call.app.store.read().await?, session.id).await?;
        entry::end_session(&pages::visitor(call, environment), session).await?;
    }
    call.trace.happened(Happened::Logout {
        session: session.map(|session| session.id),
        parts,
        is_way_back_refused: false,
    });
    let reply = match back {
        Some(address) => Reply::to(address).status(StatusCode::FOUND),
        None => Reply::page(move || message::signed_out(environment)).for_citizens(),
    };
    Ok(reply.cookie(&Jar::Citizen(environment).clear(&call.app)))
}

/// The request need name no client, so any active client's site in this environment will do.
async fn way_back(call: &Call, environment: Environment, asked: &str) -> anyhow::Result<Option<String>> {
    let Some(origin) = web_address::origin(asked) else { return Ok(None) };
    let mut db = call.app.store.read().await?;
    let named = clients::find(&mut db, environment, call.query.get("client_id")).await?;
    let is_known = named.is_some_and(|client| is_trial(&call.app, &client, asked))
        || !clients::at_origin(&mut db, environment, &origin).await?.is_empty();
    Ok(web_address::to_ascii(asked).filter(|_| is_known))
}
