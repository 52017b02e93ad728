//! Checks that a person makes on a gateway's own page: face, card reader and business licence.
//!
//! The browser only brings back our ticket. The result is fetched from the gateway.

use app::{
    domain::{
        Keyed,
        audit::Deed,
        citizen::{Account, Method, forms::Claim},
        time::Time,
    },
    paths::idp as paths,
};
use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use super::{
    Citizen,
    identity::{self, Contested, UNAVAILABLE},
    refusal,
};
use crate::{
    cases::{Done, Failure},
    gateways::{self, Answer, Question, Subject},
    secret::Secret,
    store::challenges,
};

const LIFE: TimeDelta = TimeDelta::minutes(15);
/// A spent or late ticket still leads back to where the person was going.
const REMEMBERED: TimeDelta = TimeDelta::hours(8);

#[derive(Serialize, Deserialize)]
pub enum Aim {
    Raise,
    Reclaim(Box<Contested>),
    /// With the check's id.
    SecondCheck(String),
}

#[derive(Serialize, Deserialize)]
pub struct Visit {
    pub method: Method,
    pub aim: Aim,
    /// The `next` of the page that it began on.
    pub next: Option<String>,
    transaction: String,
    expected: String,
    /// The account's version at the start: the result is about what it said then.
    version: i64,
    open_until: Time,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Passed,
    Failed,
    NoAnswer,
    /// The ticket was used before, or came too late.
    Spent,
}

/// Gives the gateway's page.
pub async fn start(
    citizen: &Citizen,
    method: Method,
    subject: Subject,
    aim: Aim,
    next: Option<String>,
) -> Done<String> {
    let (app, ticket, expected) =
        (&citizen.app, Secret::generate().reveal(), subject.document_number.clone());
    let return_url = format!("{}{}/{ticket}", app.issuer(citizen.environment), paths::RETURN);
    let answer = identity::ask(citizen, method, Question::Start { subject, return_url }).await?;
    let Some(Answer::Started { transaction, url }) = answer else {
        return Err(Failure::Unavailable(UNAVAILABLE));
    };
    let visit = Visit {
        method,
        aim,
        next,
        transaction,
        expected,
        version: citizen.account.version,
        open_until: app.now() + LIFE,
    };
    let mut tx = app.store.write().await?;
    challenges::put(&mut tx, &key(citizen, &ticket), &visit, app.now() + REMEMBERED).await?;
    tx.commit().await?;
    Ok(url)
}

fn key(citizen: &Citizen, ticket: &str) -> String {
    format!("visit {} {ticket}", citizen.session.id)
}

/// Whom a gateway is to see, if the account has got far enough for this method (Table 1).
pub fn subject(account: &Account, method: Method) -> Option<Subject> {
    let profile = &account.profile;
    match (&profile.company, method) {
        (Some(company), Method::BusinessLicence) => {
            let number = company.representative_document.as_ref().map(|document| document.number.clone());
            let more =
                [("representative", company.representative.clone()), ("representative_number", number?)];
            Some(Subject {
                name: profile.name.clone()?,
                document_kind: "credit_code".into(),
                document_number: company.credit_code.clone(),
                more: more.into_iter().map(|(key, value)| (key.into(), value)).collect(),
            })
        }
        (None, Method::Face | Method::CardReader) if profile.level() + 1 >= method.level() => {
            Some(identity::subject(&Claim::of(profile)?))
        }
        _ => None,
    }
}

pub async fn start_raising(citizen: &Citizen, method: Method, next: Option<String>) -> Done<String> {
    match (identity::contested(citizen).await?, subject(&citizen.account, method)) {
        (_, Some(subject)) => start(citizen, method, subject, Aim::Raise, next).await,
        (Some(contested), None) if method == Method::Face => {
            start(citizen, method, identity::subject(&contested.claim), Aim::Reclaim(contested.into()), next)
                .await
        }
        _ => refusal("请先完成前一个等级的核验。"),
    }
}

/// Spends the ticket, and asks the gateway whether it saw the very person that we named.
pub async fn finish(citizen: &Citizen, ticket: &str) -> Done<(Visit, Verdict)> {
    let (app, key, now) = (&citizen.app, key(citizen, ticket), citizen.app.now());
    let mut tx = app.store.write().await?;
    let visit: Option<Visit> = challenges::take(&mut tx, &key, now).await?;
    let mut visit = visit.ok_or(Failure::Gone("这次核验已经结束。请查看账号的实名等级，需要时重新核验。"))?;
    let is_open = std::mem::take(&mut visit.open_until) > now;
    challenges::put(&mut tx, &key, &visit, now + REMEMBERED).await?;
    tx.commit().await?;
    if !is_open {
        return Ok((visit, Verdict::Spent));
    }
    let question = Question::Result { transaction: visit.transaction.clone() };
    let verdict = match gateways::ask(app, citizen.environment, visit.method, question).await? {
        Some(Answer::Yes { document_number: Some(seen) }) if seen.eq_ignore_ascii_case(&visit.expected) => {
            Verdict::Passed
        }
        Some(_) => Verdict::Failed,
        None => Verdict::NoAnswer,
    };
    Ok((visit, verdict))
}

pub async fn raise(citizen: &Citizen, visit: &Visit, verdict: Verdict) -> Done<()> {
    let label = visit.method.label();
    if verdict == Verdict::NoAnswer {
        return Err(Failure::Unavailable(UNAVAILABLE));
    }
    if verdict != Verdict::Passed {
        citizen.note(Deed::Verify, label, false).await?;
        return refusal(format!("{label}没有完成或未通过，您的实名等级没有变化。可以重试，或选择其他方式。"));
    }
    let (mut tx, account) = citizen.lock().await?;
    if account.version != visit.version {
        return refusal("账号资料在核验期间有改动，请重新核验。");
    }
    let (claim, methods) = match &visit.aim {
        Aim::Reclaim(contested) => (Some(&contested.claim), vec![contested.method, visit.method]),
        _ => (None, vec![visit.method]),
    };
    identity::establish(citizen, &mut tx, account, claim, &methods).await?;
    citizen.commit(tx, Deed::Verify, label).await
}
