//! Finds the client that a call belongs to.

use std::{collections::HashMap, sync::Arc};

use anyhow::Result;
use app::domain::{
    records::Client,
    text, web_address,
    workbench::{Protocol, log::Endpoint},
};

use super::{sent::Sent, trace::Heard};
use crate::{
    protocol::Error,
    secret::Digest,
    store::{Db, calls, clients, tokens},
};

pub struct Tie {
    pub client: Arc<Client>,
    /// The call names no client, and only its addresses point to this one.
    pub is_weak: bool,
}

/// The clients that one batch has read so far.
pub type Known = HashMap<String, Arc<Client>>;

pub async fn of(db: &mut Db, known: &mut Known, heard: &Heard, sent: &Sent) -> Result<Option<Tie>> {
    if let Some(client) = heard.notes.client.as_ref().and_then(|id| known.get(id)) {
        return Ok(Some(Tie { client: client.clone(), is_weak: false }));
    }
    let mut named: Vec<String> = heard.notes.client.iter().cloned().collect();
    if let Some(token) =
        sent.meant("access_token").filter(|_| named.is_empty() && heard.endpoint == Endpoint::User)
    {
        let token = Digest::of_issued(text::trim(token));
        named.extend(calls::that_got(db, &token).await?.map(|stored| stored.client));
        named.extend(tokens::holder(db, &token).await?.map(|(client, _)| client));
    }
    named.extend(sent.audience());
    // The id and the secret may have been swapped.
    let typed = ["client_id", "client_secret"].into_iter().filter_map(|name| sent.meant(name));
    named.extend(typed.map(|id| text::trim(id).to_owned()));
    for id in named {
        if let Some(client) = clients::anywhere(db, &id).await? {
            let client = known.entry(id).or_insert(client.into()).clone();
            return Ok(Some(Tie { client, is_weak: false }));
        }
    }
    let needs_no_id = heard.protocol == Protocol::Dialect
        && matches!(heard.endpoint, Endpoint::Logout | Endpoint::AccountPages);
    // A preflight has no body, and so often no id.
    if !needs_no_id && !matches!(heard.error, Some(Error::Preflight)) {
        return Ok(None);
    }
    // The page that sent the browser says more than where it should go next. A shared origin proves nothing.
    let origin = heard.referrer.clone().or_else(|| sent.get("redirect_uri").and_then(web_address::origin));
    Ok(match clients::at_origin(db, heard.environment, &origin.unwrap_or_default()).await?.as_slice() {
        [id] => clients::anywhere(db, id).await?.map(|client| Tie { client: client.into(), is_weak: true }),
        _ => None,
    })
}
