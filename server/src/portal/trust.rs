//! 认证设置: certificate authorities, signing keys and the state of the gateways.

use app::{
    components::Filled,
    domain::{Keyed, answers::Answers, citizen::Method, environment::Environment, trust as q},
    pages::portal::admin::trust::{self as page, Trust},
    paths,
};

use super::{mistakes, restored};
use crate::{
    cases::{Failure, trust},
    gateways,
    http::{Visit, reply::Reply, route::Outcome},
    store::{authorities, signing_keys},
};

pub async fn show(mut visit: Visit) -> Outcome {
    let filled = restored(&mut visit);
    form(&visit, filled).await
}

pub async fn save(mut visit: Visit) -> Outcome {
    let typed = visit.take_posted().answers;
    match mistakes(trust::save_authority(&visit.app, &visit.who, &typed).await, &typed)? {
        Ok(()) => Ok(Reply::to(paths::TRUST)),
        Err(filled) => form(&visit, filled).await,
    }
}

pub async fn remove(visit: Visit) -> Outcome {
    trust::remove_authority(&visit.app, &visit.who, visit.id("authority")?).await?;
    Ok(Reply::to(paths::TRUST))
}

pub async fn replace_key(visit: Visit) -> Outcome {
    trust::replace_signing_key(&visit.app, &visit.who, visit.keyed("environment")?).await?;
    Ok(Reply::to(paths::TRUST))
}

async fn form(visit: &Visit, mut filled: Filled) -> Result<Reply, Failure> {
    let (app, mut db) = (&visit.app, visit.app.store.read().await?);
    let (authorities, mut keys) = (authorities::all(&mut db).await?, Vec::new());
    for &environment in Environment::ALL {
        keys.push((environment, signing_keys::all(&mut db, environment).await?));
    }
    if let Some(edited) = authorities.iter().find(|each| each.id.to_string() == visit.query.get("edit")) {
        filled.answers = Answers::from_iter([
            (q::ENVIRONMENT.name, edited.environment.key().into()),
            (q::CERTIFICATE.name, pem::encode(&pem::Pem::new("CERTIFICATE", edited.certificate.clone()))),
            (q::CRL_URL.name, edited.crl_url.clone().unwrap_or_default()),
        ]);
    }
    let state = |method| {
        let production = Environment::Production;
        (method, gateways::offers(app, production, method), gateways::simulates(app, production, method))
    };
    let services =
        [Method::Mail].into_iter().chain(app::domain::citizen::services::SERVICES).map(state).collect();
    let trust = Trust { authorities, keys, services, now: app.now() };
    Ok(Reply::form(filled, |filled| page::page(trust, filled)))
}
