//! Admits a call by its token's scope and its owner's role, and puts failures into JSON.

use std::sync::Arc;

use app::domain::{Keyed, integration::ApiToken};
use axum::{
    Json,
    body::Bytes,
    http::{StatusCode, header::WWW_AUTHENTICATE},
};
use chrono::TimeDelta;

use super::{
    bodies, idempotent,
    operation::{Answer, Caller, Operation},
};
use crate::{
    cases::{Done, Failure, Who},
    http::{
        Witness, answer_head,
        call::Call,
        posted,
        reply::{self, Reply},
        route::GET,
    },
    secret::Digest,
    store::{api_tokens, staff_access},
};

pub async fn admit(call: Call, operation: Arc<Operation>) -> Done<Reply> {
    Ok(match authenticate(&call).await {
        Ok(Some((who, token))) => {
            let (witness, is_read) = (Witness::of(&call, &who), call.method == GET);
            let outcome = pass(call, who, token, operation).await;
            match outcome.as_ref().err() {
                Some(failure) => witness.met(failure).await,
                None if is_read && witness.system.is_some() => witness.saw("通过 API 读取业务系统").await,
                None => {}
            }
            outcome.unwrap_or_else(refuse)
        }
        Ok(None) => unauthenticated(),
        Err(failure) => refuse(failure),
    })
}

/// An address under the API that has no route. A stranger learns nothing of which ones do.
pub async fn unrouted(call: &Call, failure: Failure) -> Reply {
    match authenticate(call).await {
        Ok(None) => unauthenticated(),
        Ok(Some(_)) => refuse(failure),
        Err(failure) => refuse(failure),
    }
}

async fn authenticate(call: &Call) -> Done<Option<(Who, ApiToken)>> {
    let (store, now) = (&call.app.store, call.app.now());
    let Some(secret) = call.authorization("Bearer") else { return Ok(None) };
    let found = api_tokens::live(&mut store.read().await?, &Digest::of(secret), now).await?;
    let Some((staff, token)) = found else { return Ok(None) };
    if token.last_used_at.is_none_or(|last| now - last > TimeDelta::minutes(1)) {
        let note = async {
            let mut tx = store.write().await?;
            staff_access::note_activity(&mut tx, staff.id, now).await?;
            api_tokens::note_use(&mut tx, token.id, now).await?;
            tx.commit().await
        };
        // A full disk must not stop programs from reading.
        if let Err(error) = note.await {
            tracing::warn!("a token's use was not noted: {error:#}");
        }
    }
    Ok(Some((Who { staff, address: call.address }, token)))
}

async fn pass(mut call: Call, who: Who, token: ApiToken, operation: Arc<Operation>) -> Done<Reply> {
    let spec = &operation.spec;
    call.is_known = true;
    who.must_be(spec.roles)?;
    if !token.scopes.contains(&spec.scope) {
        return Err(Failure::Forbidden(format!("这个令牌没有 {} 权限。", spec.scope.key())));
    }
    // A download is recorded as one. The other reads change nothing.
    if call.is_head() && operation.output.is_none() {
        return answer_head(&call, &who).await;
    }
    let body =
        if spec.takes_json() { posted::bytes(&mut call, posted::LONG_FORM).await? } else { Bytes::new() };
    let key = if spec.takes_json() { idempotent::key(&call, &who)? } else { None };
    // On a task of its own, so that a caller who hangs up leaves no key half used.
    let answer = tokio::spawn(idempotent::run(Caller { call, who, body, key }, operation)).await;
    Ok(match answer.map_err(anyhow::Error::from)?? {
        Answer::Json(body) => Reply::raw(Json(body)),
        Answer::File(reply) => reply,
    })
}

fn unauthenticated() -> Reply {
    let message =
        "缺少令牌，或令牌已过期、被吊销。请在门户的“个人设置”中创建，并放入请求头 Authorization: Bearer。"
            .into();
    let body = bodies::Error { message, problems: Vec::new() };
    Reply::raw((StatusCode::UNAUTHORIZED, [(WWW_AUTHENTICATE, "Bearer realm=\"yuejizuo\"")], Json(body)))
}

fn refuse(failure: Failure) -> Reply {
    let problems = match &failure {
        Failure::Invalid(problems) => bodies::Problem::all(problems.clone()),
        _ => Vec::new(),
    };
    let (status, _, message) = reply::explain(failure);
    Reply::raw((status, Json(bodies::Error { message, problems })))
}
