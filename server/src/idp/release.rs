//! What a token may tell: the items that are approved, consented to and in its scope.

use app::domain::{
    Keyed,
    audit::Deed,
    citizen::Account,
    environment::Environment,
    privacy::{Item, Scope},
};

use super::{Protocol, authorize, error::Error, parameters::Parameters};
use crate::{
    App,
    http::call::Call,
    secret::Digest,
    store::{audit, grants::Grant, tokens},
    traffic::Happened,
};

pub struct Release {
    app: App,
    environment: Environment,
    protocol: Protocol,
    pub grant: Grant,
}

impl Release {
    /// For the bearer of the access token that came with this call.
    pub async fn of(mut call: Call, environment: Environment, protocol: Protocol) -> Result<Self, Error> {
        let mut parameters =
            Parameters::of_back_end(&mut call, protocol).await.map_err(|error| match (error, protocol) {
                // RFC 6750 §3: no credentials get a challenge.
                (Error::NotAForm, Protocol::OpenId) => Error::MissingToken,
                (error, _) => error,
            })?;
        if let Some(token) = call.authorization("Bearer") {
            parameters.add("access_token", token);
        }
        let token = Digest::of_issued(parameters.optional("access_token")?.ok_or(Error::MissingToken)?);
        let found =
            tokens::access(&mut call.app.store.read_briefly().await?, environment, &token, call.app.now())
                .await?;
        let tokens::Access { grant, has_read, .. } = found.ok_or(Error::InvalidToken)?;
        // The token's issue is on record already, so a store that takes no writes need not stop the answer.
        match if has_read { Ok(true) } else { note_read(&call, environment, &grant, &token).await } {
            Ok(true) => {}
            Ok(false) => return Err(Error::InvalidToken),
            Err(error) => tracing::error!("a read of an account was not audited: {error:#}"),
        }
        call.trace.client(&grant.client);
        call.trace.note(|notes| notes.is_trial = grant.terms.is_trial);
        call.trace.happened(Happened::User { code: grant.code.clone() });
        Ok(Self { app: call.app, environment, protocol, grant })
    }

    pub fn allows(&self, item: Item) -> bool {
        let Grant { registration, consented, terms, .. } = &self.grant;
        let is_given = Item::ALWAYS.contains(&item)
            || registration.data_items.contains(&item) && consented.contains(&item);
        // Deployed systems read `idcardtype` to know what `idcardnumber` is.
        let is_implied = (self.protocol, item) == (Protocol::Dialect, Item::DocumentKind)
            && self.allows(Item::DocumentNumber);
        is_implied || is_given && in_scope(item, terms.scopes.as_deref())
    }

    pub fn value(&self, account: &Account, item: Item) -> Option<String> {
        // Anyone can type a firm's credit code, and systems match their records by it.
        if !self.allows(item) || item == Item::DocumentNumber && account.profile.real_name().is_none() {
            return None;
        }
        if item != Item::DocumentHash {
            return account.value(item);
        }
        // Keyed: there are so few possible numbers that a plain hash could be reversed by trying them all.
        let handle = account.profile.identity_handle()?;
        Some(hex::encode(self.app.store.sign(&format!(
            "document hash {} {}",
            self.environment.key(),
            handle.0
        ))))
    }
}

/// False if the token has just been revoked.
async fn note_read(
    call: &Call,
    environment: Environment,
    grant: &Grant,
    token: &Digest,
) -> anyhow::Result<bool> {
    let mut tx = call.app.store.write_at_once().await?;
    if !tokens::note_read(&mut tx, token, call.app.now()).await? {
        return Ok(false);
    }
    audit::add(
        &mut tx,
        authorize::entry(call, environment, grant.system, grant.account.id, Deed::ReadAccount),
    )
    .await?;
    tx.commit_if_won().await
}

pub fn in_scope(item: Item, scopes: Option<&[Scope]>) -> bool {
    scopes.is_none_or(|scopes| scopes.contains(&item.scope()))
}

pub fn scope_words(grant: &Grant) -> String {
    let words = |scopes: &Vec<Scope>| scopes.iter().map(|scope| scope.key()).collect::<Vec<_>>().join(" ");
    grant.terms.scopes.as_ref().map_or_else(|| "all".into(), words)
}
