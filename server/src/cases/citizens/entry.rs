//! Getting in: registration, the logins, and recovery.

use app::domain::{
    Keyed,
    answers::{Answers, Problems, Reader},
    audit::Deed,
    citizen::{
        Account, Handle, Kind, Method, Profile,
        demo::DemoCitizen,
        forms::{self, LOGIN, PASSWORD, USERNAME},
        records::{Entrance, Session},
    },
};

use uuid::Uuid;

use super::{
    DOUBLE_CLICK, Visitor,
    codes::{self, Code},
    refusal,
};
use crate::{
    cases::{Done, Failure, account::read_password},
    gateways,
    login::{self, Attempt, Rejection},
    secret::Secret,
    store::{Tx, accounts, audit, sessions},
};

const NO_ACCOUNT: &str = "没有找到对应的账号，请先注册。";

/// Someone who has just proved that an account is theirs.
pub struct Arrival {
    pub account: Uuid,
    pub entrance: Entrance,
    pub certificate: Option<String>,
    /// The hash that a password fitted. It may have been replaced while it was checked.
    pub password_hash: Option<String>,
}

impl Arrival {
    fn by_code(account: Uuid, to: &str) -> Self {
        let entrance = if codes::method_of(to) == Method::Sms { Entrance::Sms } else { Entrance::Mail };
        Self { account, entrance, certificate: None, password_hash: None }
    }
}

pub async fn register(code: &Code<'_>, kind: Kind, typed: &Answers) -> Done<Arrival> {
    let (visitor, mut reader) = (code.visitor, Reader::new(typed));
    let to = code.check(&mut reader).await?;
    let mut profile = Profile::default();
    if kind == Kind::LegalPerson {
        let (name, company) = forms::read_company(&mut reader);
        (profile.name, profile.company) = (Some(name), Some(company));
    }
    profile.login = reader.required(LOGIN, forms::login_name);
    let password = read_password(&mut reader, "");
    let to = reader.finish(to)?.ok_or(Failure::TooMany)?;
    super::own::set_contact(&mut profile, &to, visitor.app.now());
    let hash = visitor.app.hasher.hash(password).await?;
    let mut tx = visitor.app.store.write().await?;
    code.spend(&mut tx).await?;
    let account = match just_opened(visitor, &mut tx, &profile).await? {
        Some(account) => account,
        None => open(visitor, &mut tx, profile, &hash).await?,
    };
    tx.commit().await?;
    Ok(Arrival::by_code(account, &to))
}

/// The account that the first of two clicks made.
async fn just_opened(visitor: &Visitor, tx: &mut Tx, profile: &Profile) -> Done<Option<Uuid>> {
    let Some((id, _)) = accounts::by_username(tx, visitor.environment, &profile.login).await? else {
        return Ok(None);
    };
    let is_ours = |found: &Account| {
        visitor.app.now() - found.created_at < DOUBLE_CLICK
            && (&found.profile.mobile, &found.profile.email) == (&profile.mobile, &profile.email)
    };
    Ok(accounts::find(tx, id).await?.filter(is_ours).map(|found| found.id))
}

pub async fn open(visitor: &Visitor, tx: &mut Tx, profile: Profile, password_hash: &str) -> Done<Uuid> {
    // Random, not time-ordered: every system gets this id, but not all may know when it was made.
    let account = Account { id: Uuid::new_v4(), profile, version: 1, created_at: visitor.app.now() };
    if !accounts::insert(tx, visitor.environment, &account, password_hash).await? {
        return Err(Problems::one(LOGIN, "已被使用，请换一个").into());
    }
    // Said only now, to someone who has shown that the number or address is theirs.
    if !accounts::claim_handles(tx, visitor.environment, &account).await? {
        return refusal("这个手机号或邮箱已经注册过。请直接登录；忘记了登录名或密码的，请找回账号。");
    }
    let kind = account.profile.kind().label();
    audit::add(tx, visitor.entry(Some(account.id), Deed::CreateAccount, kind)).await?;
    Ok(account.id)
}

pub async fn by_password(visitor: &Visitor, typed: &Answers, system: Option<Uuid>) -> Done<Arrival> {
    if !typed.has(USERNAME.name) || typed.get(PASSWORD.name).is_empty() {
        return Err(Failure::Rejected(Rejection::Blank));
    }
    let failure =
        audit::Entry { system, ..visitor.entry(None, Deed::CitizenLogin, Entrance::Password.label()) };
    let username = forms::fold_username(typed.get(USERNAME.name));
    let (account, hash) = check_password(visitor, username, typed.get(PASSWORD.name), failure).await?;
    Ok(Arrival { account, entrance: Entrance::Password, certificate: None, password_hash: Some(hash) })
}

/// The demo's one click. It has no route under `serve`, and would refuse there too.
pub async fn by_demo(visitor: &Visitor, typed: &Answers) -> Done<Arrival> {
    let (app, environment) = (&visitor.app, visitor.environment);
    let chosen = DemoCitizen::from_key(typed.get("citizen")).filter(|_| app.is_demo());
    let login = chosen.ok_or(Failure::NotFound)?.login(environment);
    match accounts::by_username(&mut app.store.read().await?, environment, &login).await? {
        Some((account, _)) => {
            Ok(Arrival { account, entrance: Entrance::Demo, certificate: None, password_hash: None })
        }
        None => refusal("该演示账号已注销，请选择其他用户。"),
    }
}

pub(super) async fn check_password(
    visitor: &Visitor,
    login: String,
    password: &str,
    failure: audit::Entry,
) -> Done<(Uuid, String)> {
    let (app, environment) = (&visitor.app, visitor.environment);
    let found = accounts::by_username(&mut app.store.read_briefly().await?, environment, &login).await?;
    let (account, stored_hash) = found.clone().unzip();
    let failure = audit::Entry { actor: account.map(|account| (account, None)), ..failure };
    let attempt =
        Attempt { realm: environment.key(), login, password: password.into(), stored_hash, failure };
    login::check(app, attempt).await?.map_err(Failure::Rejected)?;
    found.ok_or(Failure::Rejected(Rejection::Wrong))
}

/// The account that a typed name leads to, and where its codes go.
pub async fn reachable(visitor: &Visitor, username: &str) -> Done<Option<(Uuid, String)>> {
    let (app, environment) = (&visitor.app, visitor.environment);
    let mut db = app.store.read().await?;
    let found = accounts::by_username(&mut db, environment, username).await?;
    // The same two queries whether or not there is one.
    let found = accounts::find(&mut db, found.map(|(id, _)| id).unwrap_or_default()).await?;
    // The simulator shows its codes to anyone, so none is made for an agency's own test people.
    let Some(Account { id, profile, .. }) = found.filter(|found| found.profile.test_agency.is_none()) else {
        return Ok(None);
    };
    let mut contacts: Vec<String> = [profile.mobile, profile.email].into_iter().flatten().collect();
    contacts.retain(|to| gateways::offers(app, environment, codes::method_of(to)));
    contacts.sort_by_key(|to| to != username);
    Ok(contacts.into_iter().next().map(|to| (id, to)))
}

pub async fn by_code(code: &Code<'_>, typed: &Answers) -> Done<Arrival> {
    let (visitor, to) = (code.visitor, code.check_alone(typed).await?);
    let Some(to) = to else { return refusal(NO_ACCOUNT) };
    let mut tx = visitor.app.store.write().await?;
    let found = accounts::by_handle(&mut tx, visitor.environment, &Handle::contact(&to)).await?;
    let Some(account) = found else { return refusal(NO_ACCOUNT) };
    code.spend(&mut tx).await?;
    tx.commit().await?;
    Ok(Arrival::by_code(account, &to))
}

/// Sets a new password and ends every session, in case someone else had the account.
pub async fn recover(code: &Code<'_>, typed: &Answers) -> Done<Arrival> {
    let (visitor, mut reader) = (code.visitor, Reader::new(typed));
    let sent_to = code.check(&mut reader).await?;
    let password = read_password(&mut reader, "");
    reader.finish(())?;
    let found = reachable(visitor, &code.subject).await?.filter(|(_, to)| Some(to) == sent_to.as_ref());
    let Some((account, to)) = found else { return refusal(NO_ACCOUNT) };
    let hash = visitor.app.hasher.hash(password).await?;
    let mut tx = visitor.app.store.write().await?;
    let profile = accounts::lock(&mut tx, account).await?.ok_or(Failure::NotFound)?.profile;
    code.spend(&mut tx).await?;
    for name in
        [Some(profile.login), profile.mobile, profile.email, Some(code.subject.clone())].into_iter().flatten()
    {
        login::forgive(&mut tx, visitor.environment.key(), visitor.address, &name).await?;
    }
    accounts::set_password(&mut tx, account, &hash).await?;
    sessions::end_all(&mut tx, account, None, visitor.app.now()).await?;
    audit::add(&mut tx, visitor.entry(Some(account), Deed::RecoverAccount, "")).await?;
    tx.commit().await?;
    Ok(Arrival::by_code(account, &to))
}

/// Gives the new cookie's value. The same person in another tab keeps their session, and so their tokens.
pub async fn start_session(
    visitor: &Visitor,
    arrival: Arrival,
    present: Option<Session>,
    device: String,
    system: Option<Uuid>,
) -> Done<Option<Secret>> {
    let (Arrival { account, entrance, certificate, password_hash }, now) = (arrival, visitor.app.now());
    // Ending another person's session may touch any number of rows.
    let is_brief = present.as_ref().is_none_or(|present| present.account == account);
    let store = &visitor.app.store;
    let mut tx = if is_brief { store.write_briefly().await? } else { store.write().await? };
    let login = accounts::lock(&mut tx, account).await?.ok_or(Failure::NotFound)?.profile.login;
    if let Some(checked) = password_hash
        && accounts::by_username(&mut tx, visitor.environment, &login).await? != Some((account, checked))
    {
        return Err(Failure::Rejected(Rejection::Wrong));
    }
    let mut kept = None;
    if let Some(present) = present {
        if present.account == account && sessions::lock(&mut tx, present.id).await? {
            kept = Some(present.id);
        } else {
            sessions::end(&mut tx, &present, now).await?;
        }
    }
    let session = Session {
        id: kept.unwrap_or_else(Uuid::now_v7),
        account,
        entrance,
        certificate,
        acts_as: None,
        address: visitor.address.to_string(),
        device,
        authenticated_at: now,
        confirmed_at: None,
        login_for: system,
        expires_at: now + visitor.app.settings.lifetimes.session,
    };
    let token = Secret::generate();
    sessions::put(&mut tx, visitor.environment, &token.digest(), &session).await?;
    let entry = visitor.entry(Some(account), Deed::CitizenLogin, entrance.label());
    audit::add(&mut tx, audit::Entry { system, ..entry }).await?;
    tx.commit().await?;
    Ok(kept.is_none().then_some(token))
}

pub async fn end_session(visitor: &Visitor, session: &Session) -> anyhow::Result<()> {
    let mut tx = visitor.app.store.write().await?;
    sessions::end(&mut tx, session, visitor.app.now()).await?;
    audit::add(&mut tx, visitor.entry(Some(session.account), Deed::CitizenLogout, "")).await?;
    tx.commit().await
}
