//! A back end's call, once its client has shown a working secret (RFC 6749 §2.3.1).

use app::domain::{Keyed, audit::Deed, environment::Environment, lifecycle::Standing, records::Client};
use base64::{Engine, prelude::BASE64_STANDARD};
use chrono::TimeDelta;
use percent_encoding::percent_decode_str;
use uuid::Uuid;

use super::{Protocol, authorize, error::Error, parameters::Parameters};
use crate::{
    http::call::Call,
    secret::Digest,
    store::{audit, clients, grants::Grant, secrets},
    traffic::Happened,
};

pub struct Caller {
    pub call: Call,
    pub client: Client,
    /// The id of the secret that it showed. The portal, standing in for a test client, shows none.
    pub secret: Option<Uuid>,
    pub parameters: Parameters,
}

impl Caller {
    pub async fn of(mut call: Call, environment: Environment, protocol: Protocol) -> Result<Self, Error> {
        let mut parameters = Parameters::of_back_end(&mut call, protocol).await?;
        if let Some(basic) = call.authorization("Basic") {
            let decoded = BASE64_STANDARD.decode(basic).ok().and_then(|bytes| String::from_utf8(bytes).ok());
            let (id, secret) =
                decoded.as_ref().and_then(|text| text.split_once(':')).ok_or(Error::UnknownClient)?;
            // Both are form-encoded, and some libraries escape even `_`.
            let [id, secret] = [id, secret].map(|text| percent_decode_str(text).collect::<Vec<u8>>());
            // The id may be in the form too (§3.2.1). A second secret is a repeat, and so refused (§2.3).
            if parameters.bytes("client_id")? != Some(&id) {
                parameters.add("client_id", id);
            }
            parameters.add("client_secret", secret);
        }
        if protocol == Protocol::OpenId && !parameters.has("client_id") {
            return Err(Error::UnknownClient);
        }
        let (id, presented) = (parameters.required("client_id")?, parameters.optional("client_secret")?);
        let mut db = call.app.store.read_briefly().await?;
        let client = clients::find(&mut db, environment, &id).await?.ok_or(Error::UnknownClient)?;
        call.trace.client(&id);
        let secret =
            secrets::working(&mut db, &id, &Digest::of(presented.unwrap_or_default()), call.app.now())
                .await?;
        if secret.is_none() && call.stands_in_for != Some(id) {
            drop(db);
            let by = audit::Entry::by_citizen(None, Deed::WrongSecret, call.address, call.app.now()).failed();
            let entry =
                audit::Entry { system: Some(client.system), detail: environment.label().into(), ..by };
            audit::add_once_in(TimeDelta::minutes(1), &call.app.store, entry).await?;
            return Err(Error::WrongSecret);
        }
        call.trace.happened(Happened::Answered);
        match client.standing {
            Standing::Active => Ok(Self { call, client, secret, parameters }),
            _ => Err(Error::InactiveClient),
        }
    }

    pub fn owns(&self, grant: &Grant) -> bool {
        grant.client == self.client.id
    }

    pub fn entry(&self, grant: &Grant, deed: Deed) -> audit::Entry {
        authorize::entry(&self.call, self.client.environment, grant.system, grant.account.id, deed)
    }
}
