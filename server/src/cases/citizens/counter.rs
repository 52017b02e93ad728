//! 窗口核验: the person asks online, and an operator then checks the original and its bearer.

use app::domain::{
    Checked, Keyed,
    answers::{Answers, Problems, Reader},
    audit::{Deed, account_changes},
    citizen::{
        Account, Method,
        document::DocumentKind,
        forms::{self, Claim, NAME},
    },
    environment::Environment,
    identifiers,
    questions::counter as q,
    role::Role,
    text, time,
};
use chrono::TimeDelta;
use rand::Rng;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::{Citizen, Visitor, identity, refusal};
use crate::{
    App,
    cases::{Done, Failure, Who, account, ration},
    store::{Db, Tx, accounts, audit, challenges},
};

const LIFE: TimeDelta = TimeDelta::days(14);

#[derive(Serialize, Deserialize)]
struct Request {
    account: Uuid,
    environment: Environment,
    /// `None` for a legal person, whose profile says it all.
    claim: Option<Claim>,
}

pub struct Waiting {
    pub reference: String,
    pub environment: Environment,
    pub account: Account,
    /// The person at the counter: the holder, or a legal person's representative.
    pub bearer: Claim,
}

fn key(reference: &str) -> String {
    format!("counter {reference}")
}

fn own_key(account: Uuid) -> String {
    format!("counter of {account}")
}

/// Replaces any earlier request.
pub async fn ask(citizen: &Citizen, typed: &Answers) -> Done<()> {
    let (app, profile, mut reader) = (&citizen.app, &citizen.account.profile, Reader::new(typed));
    let claim = profile.company.is_none().then(|| Claim::with_document(&mut reader, time::day(app.now())));
    let claim = reader.finish(claim)?;
    if claim.as_ref().is_some_and(|claim| !is_same_person(&citizen.account, claim)) {
        return Err(Problems::one(NAME, "与本账号已核验的不是同一个人。他人请另行注册账号").into());
    }
    ration(app, &own_key(citizen.account.id), 10).await?;
    let reference = format!("{:012}", rand::rng().random_range(0..10_u64.pow(12)));
    let (mut tx, account) = citizen.lock().await?;
    cancel(app, &mut tx, account.id).await?;
    let request = Request { account: account.id, environment: citizen.environment, claim };
    challenges::put(&mut tx, &key(&reference), &request, app.now() + LIFE).await?;
    challenges::put(&mut tx, &own_key(account.id), &reference, app.now() + LIFE).await?;
    Ok(tx.commit().await?)
}

/// A new name or a new document, but not both. A resident ID's number is for life.
fn is_same_person(account: &Account, claim: &Claim) -> bool {
    Claim::of(&account.profile).is_none_or(|known| {
        let is_for_life = [known.document.kind, claim.document.kind] == [DocumentKind::ResidentId; 2];
        known.document.number == claim.document.number || known.name == claim.name && !is_for_life
    })
}

pub async fn reference(citizen: &Citizen) -> Done<Option<String>> {
    let app = &citizen.app;
    Ok(challenges::find(&mut app.store.read().await?, &own_key(citizen.account.id), app.now()).await?)
}

pub(super) async fn cancel(app: &App, tx: &mut Tx, account: Uuid) -> Done<()> {
    if let Some(reference) = challenges::take::<String>(tx, &own_key(account), app.now()).await? {
        challenges::take::<Request>(tx, &key(&reference), app.now()).await?;
    }
    Ok(())
}

pub async fn find(app: &App, db: &mut Db, who: &Who, typed: &Answers) -> Done<Waiting> {
    who.must_be(&[Role::Operator])?;
    let reference = text::fold(typed.get(q::REFERENCE.name)).replace('-', "");
    let unknown = || Problems::one(q::REFERENCE, "没有找到。受理码是 12 位数字，14 天内有效，办结后失效");
    let request: Request = challenges::find(db, &key(&reference), app.now()).await?.ok_or_else(unknown)?;
    let account = accounts::find(db, request.account).await?.ok_or_else(unknown)?;
    let representative = account.profile.company.as_ref().and_then(|company| {
        let document = company.representative_document.clone()?;
        Some(Claim { name: company.representative.clone(), document, details: Default::default() })
    });
    let bearer = request.claim.or(representative).ok_or_else(unknown)?;
    Ok(Waiting { reference, environment: request.environment, account, bearer })
}

/// Lets the operator see what the person typed, to find a slip (§7.3.4).
pub async fn reveal(app: &App, who: &Who, waiting: &Waiting, typed: &Answers) -> Done<()> {
    let mut reader = Reader::new(typed);
    account::confirm(app, who, &mut reader, q::PASSWORD, Deed::Reveal).await?;
    reader.finish(())?;
    let mut tx = app.store.write().await?;
    who.audit(app, &mut tx, Deed::Reveal, &format!("窗口核验，公众账号 {}", waiting.account.id.simple()))
        .await?;
    Ok(tx.commit().await?)
}

/// The operator copies the original, and it must say what the person typed.
pub async fn confirm(app: &App, who: &Who, typed: &Answers) -> Done<()> {
    let mut tx = app.store.write().await?;
    let seen = find(app, &mut tx, who, typed).await?.account.id;
    accounts::lock(&mut tx, seen).await?;
    let Waiting { environment, mut account, bearer, .. } = find(app, &mut tx, who, typed).await?;
    if typed.get("version") != account.version.to_string() {
        return refusal("办事人刚修改了账号资料，请重新核对后再确认。");
    }
    let mut reader = Reader::new(typed);
    if let Some(company) = &account.profile.company {
        reader.required(q::CREDIT_CODE, |typed| {
            matching(identifiers::credit_code(typed, true)?, &company.credit_code)
        });
    }
    reader.required(q::NAME, |typed| matching(text::person_name(typed)?, &bearer.name));
    reader.required(q::NUMBER, |typed| matching(bearer.document.kind.check(typed)?, &bearer.document.number));
    if let Some(validity) = bearer.document.validity.filter(|_| account.profile.company.is_none()) {
        reader.required(forms::VALID_UNTIL, |typed| {
            matching(forms::valid_until(typed, time::day(app.now()))?, &validity.until)
        });
    }
    let replaced = account.profile.document.clone().filter(|held| held.number != bearer.document.number);
    if let Some(old) = &replaced {
        reader.required(q::OLD_NUMBER, |typed| match old.kind.check(typed)? == old.number {
            true => Ok(()),
            false => Err("与账号已核验的证件不同，不能办理".into()),
        });
    }
    if !typed.has(q::SEEN.name) {
        reader.refuse(q::SEEN, "请查验后勾选");
    }
    reader.finish(())?;
    let claim = account.profile.company.is_none().then_some(&bearer);
    if claim.is_some_and(|claim| !is_same_person(&account, claim)) {
        return Err(Failure::Conflict("这个账号已实名为另一个人，不能办理。".into()));
    }
    let before = account.clone();
    if replaced.is_some() {
        account.profile.forget_identity();
    }
    let detail = format!("{}，窗口核验，公众账号 {}", environment.label(), account.id.simple());
    cancel(app, &mut tx, account.id).await?;
    let visitor = Visitor { app: app.clone(), environment, address: who.address, browser: String::new() };
    identity::establish(&visitor, &mut tx, account, claim, &[Method::Counter]).await?;
    let after = accounts::find(&mut tx, before.id).await?;
    let changes = after.map(|after| account_changes(&before, &after)).unwrap_or_default();
    audit::add(&mut tx, who.entry(Deed::Verify, None, &detail, app.now()).changing(changes)).await?;
    Ok(tx.commit().await?)
}

fn matching<T: PartialEq>(found: T, stated: &T) -> Checked<()> {
    match found == *stated {
        true => Ok(()),
        false => Err("与办事人填写的不一致。请核对；确是对方填错的，请其修改后重新申请".into()),
    }
}
