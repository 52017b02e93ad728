//! The business system's side of 二次校验 (§5.4): it opens a check, and later reads the result once.

use app::{
    domain::{
        Keyed,
        answers::line,
        audit::Deed,
        callback,
        citizen::records::{Proof, SecondCheck},
        environment::Environment,
    },
    pages::idp::paths,
};
use axum::Json;
use chrono::TimeDelta;
use serde_json::json;

use super::{Answer, Protocol, client_authentication::Caller, error::Error};
use crate::{
    cases::citizens::second_checks::expire,
    gateways,
    http::{call::Call, reply::Reply},
    secret::{Digest, Secret},
    store::{
        Db, audit, authorities, grants,
        second_checks::{self, Stored},
        tokens,
    },
};

pub const OPEN: &str = "/checks";
pub const RESULT: &str = "/checks/result";
const LIFE: TimeDelta = TimeDelta::minutes(5);

pub async fn open(call: Call, environment: Environment) -> Answer {
    let caller = Caller::of(call, environment, Protocol::OpenId).await?;
    let (app, sent, id) = (&caller.call.app, &caller.parameters, Secret::generate().reveal());
    let purpose = line(100)(&sent.required("purpose")?).map_err(|_| Error::Invalid("purpose"))?;
    let back = sent.required("redirect_uri")?;
    let ours =
        [("check_id", id.as_bytes())].into_iter().chain(sent.bytes("state")?.map(|state| ("state", state)));
    let return_to = callback::with_parameters(&back, &ours.collect::<Vec<_>>())
        .filter(|_| caller.client.registration.site.owns(&back))
        .ok_or(Error::UnregisteredCallback)?;
    let mut tx = app.store.write().await?;
    let proofs = proofs(&caller, &mut tx).await?;
    let token = Digest::of_issued(sent.required("access_token")?);
    let access = tokens::access(&mut tx, environment, &token, app.now()).await?;
    let grant =
        access.map(|access| access.grant).filter(|grant| caller.owns(grant)).ok_or(Error::InvalidToken)?;
    if !grants::lock(&mut tx, &grant.code).await? {
        return Err(Error::InvalidToken);
    }
    let check = SecondCheck { purpose, proofs, passed: Vec::new(), failure: None, return_to };
    second_checks::put(
        &mut tx,
        &Digest::of(&id),
        &Stored { check, code: grant.code, expires_at: app.now() + LIFE },
    )
    .await?;
    tx.commit().await?;
    let url = format!("{}{}/{id}", app.issuer(environment), paths::CHECK);
    Ok(Reply::raw(Json(json!({"check_id": id, "url": url, "expires_in": LIFE.num_seconds()}))))
}

async fn proofs(caller: &Caller, db: &mut Db) -> Result<Vec<Proof>, Error> {
    let (environment, mut proofs) = (caller.client.environment, Vec::new());
    for word in caller.parameters.words("methods")? {
        let proof = Proof::from_key(&word).ok_or(Error::Invalid("methods"))?;
        let is_offered = match proof.gateway() {
            Some(method) => gateways::offers(&caller.call.app, environment, method),
            None => authorities::any(db, environment).await?,
        };
        if !is_offered {
            return Err(Error::Unoffered(proof.key()));
        }
        if !proofs.contains(&proof) {
            proofs.push(proof);
        }
    }
    if proofs.is_empty() { Err(Error::Missing("methods")) } else { Ok(proofs) }
}

/// Reading ends the check, so a second read, like any other doubt, is a failure.
pub async fn result(call: Call, environment: Environment) -> Answer {
    let caller = Caller::of(call, environment, Protocol::OpenId).await?;
    let (app, id) = (&caller.call.app, Digest::of(caller.parameters.required("check_id")?));
    let failure = |reason: &str| Reply::raw(Json(json!({"result": "failure", "reason": reason})));
    let mut tx = app.store.write().await?;
    let Some(mut stored) = second_checks::take(&mut tx, &id, &caller.client.id).await? else {
        return Ok(failure("unknown"));
    };
    let Some(grant) = grants::find(&mut tx, environment, &stored.code, app.now()).await? else {
        return Ok(failure("unknown"));
    };
    expire(&mut stored, app.now());
    let check = stored.check;
    let reason = check.next_proof().map(|_| "unfinished").or(check.failure.as_deref());
    let mut entry = audit::Entry { succeeded: reason.is_none(), ..caller.entry(&grant, Deed::SecondCheck) };
    check.proofs.iter().for_each(|proof| entry.detail += &format!("，{}", proof.label()));
    audit::add(&mut tx, entry).await?;
    tx.commit().await?;
    let success = json!({
        "result": "success",
        "useridcode": grant.account.id.simple().to_string(),
        "purpose": check.purpose,
        "methods": check.proofs,
    });
    Ok(reason.map_or_else(|| Reply::raw(Json(success)), failure))
}
