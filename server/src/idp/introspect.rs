//! Token introspection (RFC 7662). A client learns of its own tokens only.

use app::domain::{environment::Environment, time::Time};
use axum::Json;
use serde_json::json;

use super::{Answer, Protocol, client_authentication::Caller, error::Error, release};
use crate::{
    http::{call::Call, reply::Reply},
    secret::Digest,
    store::{grants::Grant, tokens},
};

pub struct Found {
    pub token: Digest,
    pub grant: Grant,
    pub is_refresh: bool,
    /// `None` for a refresh token that was used.
    expires_at: Option<Time>,
}

/// Looks among both kinds, whatever `token_type_hint` says (§2.1).
pub async fn find(caller: &Caller) -> Result<Option<Found>, Error> {
    let (app, environment) = (&caller.call.app, caller.client.environment);
    let (token, mut db) = (Digest::of_issued(caller.parameters.required("token")?), app.store.read().await?);
    if let Some(access) = tokens::access(&mut db, environment, &token, app.now()).await? {
        return Ok(Some(Found {
            token,
            grant: access.grant,
            is_refresh: false,
            expires_at: Some(access.expires_at),
        }));
    }
    Ok(tokens::refresh(&mut db, environment, &token, app.now()).await?.map(|refresh| {
        let expires_at = refresh.used_at.is_none().then_some(refresh.grant.session.expires_at);
        Found { token, grant: refresh.grant, is_refresh: true, expires_at }
    }))
}

pub async fn handle(call: Call, environment: Environment) -> Answer {
    let caller = Caller::of(call, environment, Protocol::OpenId).await?;
    let found = find(&caller).await?.filter(|found| caller.owns(&found.grant));
    let Some(Found { grant, is_refresh, expires_at: Some(expires_at), .. }) = found else {
        return Ok(Reply::raw(Json(json!({"active": false}))));
    };
    let mut body = json!({
        "active": true,
        "iss": caller.call.app.issuer(environment),
        "sub": grant.account.id.simple().to_string(),
        "client_id": grant.client,
        "scope": release::scope_words(&grant),
        "exp": expires_at.timestamp(),
    });
    if !is_refresh {
        body["token_type"] = "Bearer".into();
    }
    Ok(Reply::raw(Json(body)))
}
