//! Personal API tokens and webhooks: making them, ending them, and queueing events.

use app::domain::{
    Keyed,
    answers::{self, Answers, Reader},
    audit::{Deed, Event},
    integration::{ApiToken, LAST_DAY, SCOPES, Scope, TOKEN_NAME, WEBHOOK_URL},
    role::Role,
    system::System,
    text,
    time::{self, Time},
    web_address,
};
use base64::{Engine, prelude::BASE64_STANDARD};
use chrono::TimeDelta;
use rand::Rng;
use serde_json::json;
use uuid::Uuid;

use super::{Done, Failure, Who};
use crate::{
    App,
    secret::{Digest, Secret},
    store::{
        Tx, api_tokens,
        webhooks::{self, Target},
    },
};

const MOST_TOKENS: usize = 20;
const MOST_WEBHOOKS: usize = 10;
const SHOWN_ONCE: &str = "这次提交已经生效，其密钥只显示一次。没有保存下来的，请删除后重新创建。";

/// Gives the token, which is kept nowhere.
pub async fn create_token(app: &App, who: &Who, id: Uuid, typed: &Answers) -> Done<String> {
    let (mut reader, now) = (Reader::new(typed), app.now());
    let token = ApiToken {
        id,
        name: reader.required(TOKEN_NAME, answers::line(40)),
        scopes: Scope::ALL.iter().copied().filter(|scope| typed.has(&scope.field())).collect(),
        last_day: reader.required(LAST_DAY, |typed| match time::parse_coming_day(typed, now)? {
            day if day > time::day(now + TimeDelta::days(366)) => {
                Err("最长一年，请选一个早一些的日期".into())
            }
            day => Ok(day),
        }),
        last_used_at: None,
    };
    if token.scopes.is_empty() {
        reader.refuse(SCOPES, "请至少勾选一项");
    }
    let mut tx = app.store.write().await?;
    if api_tokens::of(&mut tx, who.staff.id).await?.len() >= MOST_TOKENS {
        reader.refuse(TOKEN_NAME, format!("每人最多 {MOST_TOKENS} 个令牌，请先吊销不用的"));
    }
    // The prefix lets a scanner of leaked secrets know it.
    let secret = format!("yjz_{}", Secret::generate().reveal());
    if !api_tokens::insert(&mut tx, who.staff.id, &reader.finish(token)?, &Digest::of(&secret)).await? {
        return Err(Failure::Conflict(SHOWN_ONCE.into()));
    }
    who.audit(app, &mut tx, Deed::CreateToken, &id.simple().to_string()).await?;
    tx.commit().await?;
    Ok(secret)
}

pub async fn revoke_token(app: &App, who: &Who, id: Uuid) -> Done<()> {
    let mut tx = app.store.write().await?;
    if api_tokens::remove(&mut tx, who.staff.id, Some(id)).await? {
        who.audit(app, &mut tx, Deed::RevokeToken, &id.simple().to_string()).await?;
    }
    Ok(tx.commit().await?)
}

/// Gives the signing secret in the form that Standard Webhooks libraries take.
pub async fn add_webhook(app: &App, who: &Who, id: Uuid, typed: &Answers) -> Done<String> {
    who.must_be(&[Role::Administrator])?;
    let mut reader = Reader::new(typed);
    let url = reader.required(WEBHOOK_URL, |typed| {
        crate::webhooks::allowed(&app.settings, text::trim(typed)).map(String::from)
    });
    let mut tx = app.store.write().await?;
    if webhooks::all(&mut tx).await?.len() >= MOST_WEBHOOKS {
        reader.refuse(WEBHOOK_URL, format!("最多 {MOST_WEBHOOKS} 个接收地址，请先删除不用的"));
    }
    let target = reader.finish(Target { url, secret: rand::rng().random::<[u8; 32]>().into() })?;
    if !webhooks::insert(&mut tx, id, &target, app.now()).await? {
        return Err(Failure::Conflict(SHOWN_ONCE.into()));
    }
    who.audit(app, &mut tx, Deed::AddWebhook, &web_address::origin(&target.url).unwrap_or_default()).await?;
    tx.commit().await?;
    Ok(format!("whsec_{}", BASE64_STANDARD.encode(target.secret)))
}

pub async fn remove_webhook(app: &App, who: &Who, id: Uuid) -> Done<()> {
    who.must_be(&[Role::Administrator])?;
    let mut tx = app.store.write().await?;
    if webhooks::remove(&mut tx, id).await? {
        who.audit(app, &mut tx, Deed::RemoveWebhook, &id.simple().to_string()).await?;
    }
    Ok(tx.commit().await?)
}

pub async fn replay(app: &App, who: &Who, webhook: Uuid, delivery: Uuid) -> Done<()> {
    who.must_be(&[Role::Administrator])?;
    let mut tx = app.store.write().await?;
    if !webhooks::replay(&mut tx, webhook, delivery, app.now()).await? {
        return Err(Failure::NotFound);
    }
    who.audit(app, &mut tx, Deed::Replay, &delivery.simple().to_string()).await?;
    Ok(tx.commit().await?)
}

/// Queues a transition for each webhook. It holds no personal data, and no draft that administrators cannot
/// see.
pub(super) async fn announce(tx: &mut Tx, system: &System, event: Event, now: Time) -> Done<()> {
    if !system.is_filed() {
        return Ok(());
    }
    let (event, message) = (format!("system.{}", event.key()), Uuid::now_v7());
    let payload =
        json!({"type": event, "timestamp": now, "data": crate::bodies::System::from(system.clone())})
            .to_string();
    for webhook in webhooks::all(tx).await? {
        webhooks::queue(tx, webhook.id, message, &event, &payload, now).await?;
    }
    Ok(())
}
