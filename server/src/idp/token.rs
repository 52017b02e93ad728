//! 获取访问令牌 (§7.2): a code for tokens, once.

use app::domain::{audit::Deed, environment::Environment, privacy::Scope, time::Time};
use axum::{Json, http::header::PRAGMA};
use chrono::TimeDelta;
use futures_util::future::BoxFuture;
use serde_json::{Value, json};

use super::{Answer, Protocol, client_authentication::Caller, error::Error, refresh, release, request::ACR};
use crate::{
    http::{call::Call, reply::Reply},
    protocol::{CODE_LIFE, INNOCENT_REPEAT, challenge_of},
    secret::{self, Digest, Secret},
    signing::Signer,
    store::{
        Tx, audit,
        grants::{self, Grant},
        secrets, statistics, tokens,
    },
    traffic::Happened,
};

/// `iat` is set back by this, so that a client with a slow clock does not find it in the future.
pub const CLOCK_SLACK: TimeDelta = TimeDelta::seconds(35);

pub async fn handle(call: Call, environment: Environment, protocol: Protocol) -> Answer {
    let mut caller = Caller::of(call, environment, protocol).await?;
    if let (Protocol::Dialect, Some(code)) = (protocol, caller.parameters.optional("grant_code")?) {
        caller.parameters.add("code", code);
    }
    match (caller.parameters.required("grant_type")?.as_str(), protocol) {
        ("authorization_code", _) => exchange(&caller, protocol).await,
        ("refresh_token", Protocol::OpenId) => refresh::handle(&caller).await,
        _ => Err(Error::UnsupportedGrantType),
    }
}

async fn exchange(caller: &Caller, protocol: Protocol) -> Answer {
    let (app, sent, environment) = (&caller.call.app, &caller.parameters, caller.client.environment);
    let (code, callback, now) =
        (Digest::of_issued(sent.required("code")?), sent.required("redirect_uri")?, app.now());
    let grant = grants::find(&mut app.store.read_briefly().await?, environment, &code, now).await?;
    // OIDC Core §3.1.3.2: an ID token only answers an OpenID request.
    let grant = grant
        .filter(|grant| caller.owns(grant) && (protocol == Protocol::Dialect || grant.terms.scopes.is_some()))
        .ok_or(Error::UnknownCode)?;
    caller.call.trace.note(|notes| {
        (notes.since, notes.challenge) =
            (grant.used_at.or(Some(grant.issued_at)), grant.terms.code_challenge.clone());
    });
    if let Some(used_at) = grant.used_at {
        if now - used_at > INNOCENT_REPEAT {
            revoke(caller, &grant).await?;
        }
        return Err(Error::SpentCode);
    }
    if now - grant.issued_at > CODE_LIFE {
        return Err(Error::ExpiredCode);
    }
    // RFC 6749 §4.1.3. Deployed systems send another query or route here than they sent to authorize.
    let is_freed =
        grant.terms.loose_callback.as_ref().is_some_and(|loose| loose.matches_fixed_part(&callback));
    if !is_freed && grant.callback_hash != Digest::of(callback).bytes() {
        return Err(Error::DifferentCallback);
    }
    if !fits(grant.terms.code_challenge.as_deref(), sent.optional("code_verifier")?.as_deref()) {
        return Err(Error::PkceMismatch);
    }
    let issue = Issue::prepare(caller, protocol, grant).await?;
    // Another request has spent it this very moment.
    let lost = || {
        caller.call.trace.note(|notes| notes.since = Some(now));
        Error::SpentCode
    };
    let mut tx = app.store.write_at_once().await?;
    if !grants::spend(&mut tx, &code, now).await? {
        return Err(lost());
    }
    if environment == Environment::Production {
        statistics::count_logins(&mut tx, caller.client.system, 1, now).await?;
    }
    issue.commit(caller, tx).await?.ok_or_else(lost)
}

/// RFC 7636 §4.1 and §4.6. A verifier with no challenge is a downgrade (RFC 9700 §4.8.2).
fn fits(challenge: Option<&str>, verifier: Option<&str>) -> bool {
    let (Some(challenge), Some(verifier)) = (challenge, verifier) else { return challenge == verifier };
    (43..=128).contains(&verifier.len())
        && verifier.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-._~".contains(&byte))
        && secret::same(challenge_of(verifier).as_bytes(), challenge.as_bytes())
}

/// RFC 6749 §4.1.2: someone else may hold the code.
async fn revoke(caller: &Caller, grant: &Grant) -> anyhow::Result<()> {
    let mut tx = caller.call.app.store.write().await?;
    tokens::revoke_all(&mut tx, &grant.code).await?;
    audit::add(&mut tx, audit::Entry { succeeded: false, ..caller.entry(grant, Deed::ReplayCode) }).await?;
    tx.commit().await
}

/// New tokens for a grant. The ID token is signed while the transaction runs.
pub struct Issue {
    grant: Grant,
    access: Digest,
    refresh: Option<Digest>,
    expires_at: Time,
    body: Value,
    id_token: Option<BoxFuture<'static, anyhow::Result<String>>>,
}

impl Issue {
    pub async fn prepare(caller: &Caller, protocol: Protocol, grant: Grant) -> anyhow::Result<Self> {
        let (app, environment) = (&caller.call.app, caller.client.environment);
        let now = app.now();
        let ((token, access), expires_at) =
            (Secret::issue(now), grant.session.expires_at.min(now + app.settings.lifetimes.token));
        // The dialect's clients fail on any key that they do not know.
        let mut body = json!({
            "access_token": token.reveal(),
            "token_type": "Bearer",
            "expires_in": (expires_at - now).num_seconds(),
            "scope": release::scope_words(&grant),
        });
        let refresh = (protocol == Protocol::OpenId).then(|| {
            let (token, digest) = Secret::issue(now);
            body["refresh_token"] = token.reveal().into();
            digest
        });
        let mut id_token = None;
        if protocol == Protocol::OpenId
            && grant.terms.scopes.as_ref().is_some_and(|all| all.contains(&Scope::OpenId))
        {
            // It holds no personal data, because it comes back in addresses as `id_token_hint`.
            let mut claims = json!({
                "iss": app.issuer(environment),
                "sub": grant.account.id.simple().to_string(),
                "aud": grant.client,
                "iat": (now - CLOCK_SLACK).timestamp(),
                "exp": expires_at.timestamp(),
                "auth_time": grant.terms.authenticated_at.timestamp(),
                "acr": format!("{ACR}{}", grant.account.profile.level()),
                "sid": grant.session.id.simple().to_string(),
            });
            if let Some(nonce) = &grant.terms.nonce {
                claims["nonce"] = nonce.as_str().into();
            }
            id_token = Some(Signer::current(app, environment).await?.sign(app, "JWT", &claims));
        }
        Ok(Self { grant, access, refresh, expires_at, body, id_token })
    }

    /// `None` if the transaction's guarded write lost.
    pub async fn commit(mut self, caller: &Caller, mut tx: Tx) -> anyhow::Result<Option<Reply>> {
        tokens::insert_access(&mut tx, &self.access, &self.grant, self.expires_at).await?;
        if let Some(refresh) = &self.refresh {
            tokens::insert_refresh(&mut tx, refresh, &self.grant.code).await?;
        }
        audit::add(&mut tx, caller.entry(&self.grant, Deed::IssueToken)).await?;
        if let Some(secret) = caller.secret {
            secrets::note_use(&mut tx, secret, caller.call.app.now()).await?;
        }
        if !tx.commit_if_won().await? {
            return Ok(None);
        }
        if let Some(id_token) = self.id_token {
            self.body["id_token"] = id_token.await?.into();
        }
        let Grant { code, session, terms, used_at, .. } = self.grant;
        caller.call.trace.note(|notes| notes.is_trial = terms.is_trial);
        // A refresh is no new login.
        let is_single_sign_on = terms.is_single_sign_on && used_at.is_none();
        let (token, until) = (self.access, self.expires_at);
        caller.call.trace.happened(Happened::Token {
            code,
            token,
            session: session.id,
            until,
            is_single_sign_on,
        });
        Ok(Some(Reply::raw(([(PRAGMA, "no-cache")], Json(self.body)))))
    }
}
