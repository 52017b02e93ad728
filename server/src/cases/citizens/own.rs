//! A citizen's changes to their own account.

use app::domain::{
    Keyed,
    answers::{Answers, Problems, Reader},
    audit::Deed,
    citizen::{
        Method, Profile,
        forms::{self, CONFIRMATION},
    },
    time::{self, Time},
};

use uuid::Uuid;

use super::{
    Citizen,
    codes::{self, Code},
    entry, refusal,
};
use crate::{
    App,
    cases::{Done, Failure, account::read_password},
    login::Rejection,
    store::{Tx, accounts, mandates, sessions},
};

/// The second authentication of §7.3.4. A wrong password counts as a failed login.
pub async fn confirm(citizen: &Citizen, typed: &Answers) -> Done<()> {
    let (login, failure) = (citizen.account.profile.login.clone(), citizen.entry(None, Deed::Confirm, ""));
    match entry::check_password(citizen, login, typed.get(CONFIRMATION.name), failure).await {
        Err(Failure::Rejected(Rejection::Wrong)) => {
            return Err(Problems::one(CONFIRMATION, "不正确，请重新输入").into());
        }
        checked => checked?,
    };
    let mut tx = citizen.app.store.write().await?;
    sessions::confirm(&mut tx, citizen.session.id, citizen.app.now()).await?;
    citizen.commit(tx, Deed::Confirm, "").await
}

pub async fn edit(citizen: &Citizen, typed: &Answers) -> Done<()> {
    let ((mut tx, mut account), mut reader) = (citizen.lock().await?, Reader::new(typed));
    forms::read_edits(&mut reader, &mut account.profile, time::day(citizen.app.now()));
    accounts::save(&mut tx, citizen.environment, &reader.finish(account)?).await?;
    citizen.commit(tx, Deed::EditAccount, "资料").await
}

pub(super) fn set_contact(profile: &mut Profile, address: &str, now: Time) {
    let method = codes::method_of(address);
    *(if method == Method::Sms { &mut profile.mobile } else { &mut profile.email }) = Some(address.into());
    profile.record(method, address, now);
}

pub async fn bind_contact(citizen: &Citizen, code: &Code<'_>, typed: &Answers) -> Done<()> {
    let to = code.check_alone(typed).await?.ok_or(Failure::TooMany)?;
    let (mut tx, mut account) = citizen.lock().await?;
    code.spend(&mut tx).await?;
    set_contact(&mut account.profile, &to, citizen.app.now());
    if !accounts::save(&mut tx, citizen.environment, &account).await? {
        return refusal("它已绑定另一个账号。请先登录那个账号，更换绑定或注销后再试。");
    }
    citizen.commit(tx, Deed::EditAccount, codes::method_of(&to).label()).await
}

/// Ends their other sessions.
pub async fn change_password(citizen: &Citizen, typed: &Answers) -> Done<()> {
    let mut reader = Reader::new(typed);
    let password = read_password(&mut reader, "");
    let hash = citizen.app.hasher.hash(reader.finish(password)?).await?;
    let (mut tx, account) = citizen.lock().await?;
    accounts::set_password(&mut tx, account.id, &hash).await?;
    sessions::end_all(&mut tx, account.id, Some(citizen.session.id), citizen.app.now()).await?;
    citizen.commit(tx, Deed::EditAccount, "密码").await
}

pub async fn close(citizen: &Citizen) -> Done<()> {
    let (mut tx, account) = citizen.lock().await?;
    erase(&citizen.app, &mut tx, account.id).await?;
    citizen.commit(tx, Deed::CloseAccount, "").await
}

/// The caller holds the account's lock.
pub async fn erase(app: &App, tx: &mut Tx, account: Uuid) -> Done<()> {
    sessions::end_all(tx, account, None, app.now()).await?;
    mandates::end_all(tx, account, app.now()).await?;
    super::counter::cancel(app, tx, account).await?;
    Ok(accounts::close(tx, account, app.now()).await?)
}
