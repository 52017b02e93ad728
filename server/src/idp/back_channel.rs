//! OpenID Connect Back-Channel Logout: sends the notices that the end of a session queued.

use std::time::Duration;

use anyhow::Result;
use chrono::TimeDelta;
use reqwest::{Method, StatusCode};
use serde_json::json;
use uuid::Uuid;

use super::token::CLOCK_SLACK;
use crate::{
    App, outbound,
    signing::Signer,
    store::logout_notices::{self, Notice},
};

const PATIENCE: Duration = Duration::from_secs(5);
/// Seconds before each further attempt.
const PAUSES: [i64; 4] = [30, 120, 600, 3600];

pub async fn deliver_due(app: &App) -> Result<()> {
    loop {
        let due = logout_notices::due(&mut app.store.read().await?, app.now()).await?;
        if due.is_empty() {
            return Ok(());
        }
        let all = futures_util::future::join_all(due.iter().map(|notice| deliver(app, notice))).await;
        all.into_iter().collect::<Result<()>>()?;
    }
}

async fn deliver(app: &App, notice: &Notice) -> Result<()> {
    let pause = usize::try_from(notice.attempts).ok().and_then(|attempts| PAUSES.get(attempts));
    let mut tx = app.store.write().await?;
    if !logout_notices::claim(&mut tx, notice, app.now() + TimeDelta::seconds(*pause.unwrap_or(&60))).await? {
        return Ok(());
    }
    tx.commit().await?;
    if let Some(address) = &notice.address
        && let Err((cause, may_pass)) = send(app, address, &token(app, notice).await?).await
    {
        tracing::warn!(client = notice.client, cause, "a logout notice was not taken");
        // §2.5: again only after a fault that may pass.
        if may_pass && pause.is_some() {
            return Ok(());
        }
    }
    let mut tx = app.store.write().await?;
    logout_notices::remove(&mut tx, notice.id).await?;
    tx.commit().await
}

/// §2.4. It has no `nonce`, and a type of its own, so that it cannot pass for an ID token.
async fn token(app: &App, notice: &Notice) -> Result<String> {
    let claims = json!({
        "iss": app.issuer(notice.environment),
        "sub": notice.account.simple().to_string(),
        "aud": notice.client,
        "iat": (app.now() - CLOCK_SLACK).timestamp(),
        "exp": (app.now() + TimeDelta::minutes(2)).timestamp(),
        "jti": Uuid::new_v4(),
        "sid": notice.session.simple().to_string(),
        "events": {"http://schemas.openid.net/event/backchannel-logout": {}},
    });
    Signer::current(app, notice.environment).await?.sign(app, "logout+jwt", &claims).await
}

async fn send(app: &App, address: &str, token: &str) -> Result<(), (String, bool)> {
    let request =
        outbound::request(&app.settings, Method::POST, address, PATIENCE).await.map_err(|why| (why, true))?;
    let request = request
        .header("content-type", "application/x-www-form-urlencoded")
        .body(format!("logout_token={token}"));
    match request.send().await.map(|reply| reply.status()) {
        Ok(status) if status.is_success() => Ok(()),
        Ok(status) => {
            Err((status.to_string(), status.is_server_error() || status == StatusCode::TOO_MANY_REQUESTS))
        }
        Err(_) => Err(("no answer".into(), true)),
    }
}
