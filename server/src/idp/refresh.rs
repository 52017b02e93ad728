//! A refresh token for new tokens. Each use rotates it (RFC 9700 §4.14.2), and none outlives its session.

use app::domain::{Keyed, audit::Deed};
use chrono::TimeDelta;

use super::{Answer, Protocol, client_authentication::Caller, error::Error, token::Issue};
use crate::{
    secret::Digest,
    store::{
        audit, grants, sessions,
        tokens::{self, Refresh},
    },
};

/// A repeat this soon is a client that lost our answer, or two of its threads.
const RETRY: TimeDelta = TimeDelta::seconds(30);

pub async fn handle(caller: &Caller) -> Answer {
    let (app, token) = (&caller.call.app, Digest::of_issued(caller.parameters.required("refresh_token")?));
    let found =
        tokens::refresh(&mut app.store.read().await?, caller.client.environment, &token, app.now()).await?;
    let Refresh { mut grant, used_at } =
        found.filter(|found| caller.owns(&found.grant)).ok_or(Error::UnknownRefreshToken)?;
    if used_at.is_some_and(|used_at| app.now() - used_at > RETRY) {
        let mut tx = app.store.write().await?;
        sessions::end(&mut tx, &grant.session, app.now()).await?;
        audit::add(
            &mut tx,
            audit::Entry { succeeded: false, ..caller.entry(&grant, Deed::ReplayRefreshToken) },
        )
        .await?;
        tx.commit().await?;
        return Err(Error::SpentRefreshToken);
    }
    // RFC 6749 §6: it may ask for less, and never for more.
    let asked = caller.parameters.words("scope")?;
    if let Some(granted) = grant.terms.scopes.as_mut().filter(|_| !asked.is_empty()) {
        let known = asked.iter().filter_map(|word| Keyed::from_key(word)).collect::<Vec<_>>();
        if known.is_empty() || known.iter().any(|scope| !granted.contains(scope)) {
            return Err(Error::InvalidScope);
        }
        granted.retain(|scope| known.contains(scope));
    }
    // OIDC Core §12.2.
    grant.terms.nonce = None;
    let code = grant.code.clone();
    let issue = Issue::prepare(caller, Protocol::OpenId, grant).await?;
    let mut tx = app.store.write().await?;
    if !grants::lock(&mut tx, &code).await? || !tokens::retire(&mut tx, &token, &code, app.now()).await? {
        return Err(Error::UnknownRefreshToken);
    }
    issue.commit(caller, tx).await?.ok_or(Error::UnknownRefreshToken)
}
