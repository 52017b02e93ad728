//! 实名核验: tying an account to a name and a document, and taking a document back from another account.

use app::domain::{
    Keyed,
    answers::{Answers, Problems, Reader},
    audit::Deed,
    citizen::{
        Account, Method,
        document::DocumentKind,
        forms::{Claim, DOCUMENT_KIND, DOCUMENT_NUMBER},
    },
    time,
};
use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use super::{Citizen, Visitor, refusal};
use crate::{
    cases::{Done, Failure, ration},
    gateways::{self, Answer, Question, Subject},
    login,
    mail::letters,
    store::{Tx, accounts, audit, challenges, mandates, outbox, sessions},
};

pub(super) const UNAVAILABLE: &str = "核验服务暂时不可用，请稍后再试。您的实名等级没有变化。";

/// A claim that passed its check, for a document that another account holds.
#[derive(Clone, Serialize, Deserialize)]
pub struct Contested {
    pub claim: Claim,
    pub method: Method,
}

pub enum Verified {
    Done,
    /// Knowing a document's details is not enough to take it: that needs the face, or the counter.
    Contested,
}

pub async fn verify(citizen: &Citizen, method: Method, typed: &Answers) -> Done<Verified> {
    let (app, mut reader) = (&citizen.app, Reader::new(typed));
    let claim = match method {
        Method::SocialSecurity => Claim::with_social_security(&mut reader),
        _ => Claim::with_document(&mut reader, time::day(app.now())),
    };
    let claim = reader.finish(claim)?;
    if claim.document.kind == DocumentKind::Passport {
        return Err(Problems::one(DOCUMENT_KIND, "护照不能在线核验，请返回选择“窗口核验”").into());
    }
    same_document(&citizen.account, &claim)?;
    match ask(citizen, method, Question::Verify(subject(&claim))).await? {
        Some(Answer::Yes { .. }) => {}
        Some(Answer::No) => {
            citizen.note(Deed::Verify, method.label(), false).await?;
            return refusal("核验未通过：填写的信息与登记的不一致。请对照证件逐项核对，或选择其他方式。");
        }
        _ => return Err(Failure::Unavailable(UNAVAILABLE)),
    }
    let (mut tx, account) = citizen.lock().await?;
    same_document(&account, &claim)?;
    if establish(citizen, &mut tx, account, Some(&claim), &[method]).await? {
        return citizen.commit(tx, Deed::Verify, method.label()).await.map(|()| Verified::Done);
    }
    let until = app.now() + TimeDelta::minutes(30);
    challenges::put(&mut tx, &contest_key(citizen), &Contested { claim, method }, until).await?;
    tx.commit().await?;
    Ok(Verified::Contested)
}

fn contest_key(citizen: &Citizen) -> String {
    format!("contested {}", citizen.session.id)
}

pub async fn contested(citizen: &Citizen) -> Done<Option<Contested>> {
    let app = &citizen.app;
    let found = challenges::find(&mut app.store.read().await?, &contest_key(citizen), app.now()).await?;
    Ok(found.filter(|_| citizen.account.profile.real_name().is_none()))
}

/// Systems link their records to the account (§7.1.6), so it must not pass to another person.
fn same_document(account: &Account, claim: &Claim) -> Done<()> {
    match &account.profile.document {
        Some(held) if (held.kind, &held.number) != (claim.document.kind, &claim.document.number) => {
            Err(Problems::one(DOCUMENT_NUMBER, "与本账号已核验的证件不同。更换证件请选择“窗口核验”").into())
        }
        _ => Ok(()),
    }
}

pub(super) fn subject(claim: &Claim) -> Subject {
    let dates = claim.document.validity.map(|validity| {
        [("valid_from", validity.from.to_string()), ("valid_until", validity.end_in_words())]
    });
    let details = claim.details.iter().map(|(item, value)| (item.key(), value.clone()));
    Subject {
        name: claim.name.clone(),
        document_kind: claim.document.kind.key().into(),
        document_number: claim.document.number.clone(),
        more: dates.into_iter().flatten().chain(details).map(|(key, value)| (key.into(), value)).collect(),
    }
}

/// Limited, since each answer tells whether a name and a number belong together.
pub(super) async fn ask(citizen: &Citizen, method: Method, question: Question) -> Done<Option<Answer>> {
    let (app, environment) = (&citizen.app, citizen.environment);
    if !gateways::offers(app, environment, method) {
        return Err(Failure::NotFound);
    }
    ration(app, &format!("checks by {}", citizen.account.id), 20).await?;
    ration(app, &citizen.key(&format!("checks from {}", login::subscriber(citizen.address))), 100).await?;
    Ok(gateways::ask(app, environment, method, question).await?)
}

/// Records passed checks on a locked account. One that saw the person takes the identity from any other
/// account; for the others that gives false, and nothing is written.
pub(super) async fn establish(
    visitor: &Visitor,
    tx: &mut Tx,
    mut account: Account,
    claim: Option<&Claim>,
    methods: &[Method],
) -> Done<bool> {
    let (environment, now) = (visitor.environment, visitor.app.now());
    if let Some(claim) = claim {
        claim.write_to(&mut account.profile);
    }
    let number = account.value(app::domain::privacy::Item::DocumentNumber).unwrap_or_default();
    methods.iter().for_each(|&method| account.profile.record(method, &number, now));
    let handle = account.profile.identity_handle().ok_or(Failure::NotFound)?;
    if let Some(other) = accounts::by_handle(tx, environment, &handle)
        .await?
        .filter(|&other| other != account.id && account.profile.test_agency.is_none())
    {
        if methods.iter().all(|method| method.level() < 4) {
            return Ok(false);
        }
        dispossess(visitor, tx, other).await?;
    }
    match accounts::save(tx, environment, &account).await? {
        true => Ok(true),
        false => refusal("另一个账号刚刚核验了同一证件，请再试一次。"),
    }
}

async fn dispossess(visitor: &Visitor, tx: &mut Tx, id: uuid::Uuid) -> Done<()> {
    let (app, environment, now) = (&visitor.app, visitor.environment, visitor.app.now());
    let Some(mut loser) = accounts::lock(tx, id).await? else { return Ok(()) };
    loser.profile.forget_identity();
    accounts::save(tx, environment, &loser).await?;
    sessions::end_all(tx, id, None, now).await?;
    mandates::end_all(tx, id, now).await?;
    if let Some(email) = loser.profile.email.filter(|_| !gateways::simulates(app, environment, Method::Mail))
    {
        outbox::queue(tx, &letters::identity_taken(&visitor.app, &email), now).await?;
    }
    Ok(audit::add(tx, visitor.entry(Some(id), Deed::LoseIdentity, "")).await?)
}
