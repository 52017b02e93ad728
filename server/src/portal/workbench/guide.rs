//! The guide with a system's own values, its downloads, and the pages of the error codes.

use app::{
    domain::{
        Keyed,
        records::Client,
        workbench::{
            Protocol,
            snippets::{Configuration, Language, Values},
        },
    },
    pages::{error_codes, portal::workbench::guide as page},
};

use super::opened;
use crate::{
    cases::{Done, Failure},
    http::{Visit, call::Call, download, reply::Reply, route::Outcome},
    idp,
};

/// The newest client, unless the address names an environment.
fn chosen(visit: &Visit, clients: &[Client]) -> Done<Values> {
    let named = clients.iter().find(|client| client.environment.key() == visit.query.get("environment"));
    let client = named.or(clients.first()).ok_or(Failure::NotFound)?.clone();
    let protocol = Protocol::from_key(visit.query.get("protocol")).unwrap_or(Protocol::Dialect);
    Ok(Values { addresses: idp::addresses(&visit.app, client.environment, protocol), client, protocol })
}

pub async fn show(visit: Visit) -> Outcome {
    let (frame, clients) = opened(&visit).await?;
    let (values, language) = (chosen(&visit, &clients)?, Language::from_key(visit.query.get("language")));
    let environments = clients.iter().rev().map(|client| client.environment).collect();
    Ok(Reply::page(move || page::page(frame, values, environments, language.unwrap_or(Language::Curl))))
}

pub async fn file(visit: Visit) -> Outcome {
    let values = chosen(&visit, &opened(&visit).await?.1)?;
    let (name, text) = match Language::from_key(visit.segment("what")) {
        Some(language) => (language.file_name(), values.program(language)),
        None => values.configuration(visit.keyed::<Configuration>("what")?),
    };
    Ok(download::attachment(name, "text/plain; charset=utf-8", text))
}

pub async fn errors(_: Call) -> Outcome {
    Ok(Reply::page(|| error_codes::index(crate::protocol::catalogue())))
}

pub async fn error(call: Call) -> Outcome {
    let found = crate::protocol::catalogue()
        .into_iter()
        .find(|each| each.errcode.to_string() == call.segment("errcode"));
    let found = found.ok_or(Failure::NotFound)?;
    Ok(Reply::page(|| error_codes::page(found)))
}
