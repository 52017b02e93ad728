//! A person's own password and mail.

use std::net::IpAddr;

use app::{
    domain::{
        answers::{Answers, Problems, Question, Reader},
        audit::Deed,
        identifiers, password,
        questions::{
            account::{EMAIL, PRESENT},
            joining,
        },
        records::Staff,
    },
    paths,
};
use chrono::TimeDelta;

use super::{Done, Failure, Who};
use crate::{
    App, login,
    mail::letters,
    secret::{Digest, Secret},
    store::{api_tokens, audit, outbox, resets, staff, staff_access},
};

pub const RESET_LIFE: TimeDelta = TimeDelta::minutes(30);
const SPENT: &str = "这个链接已经使用过或已过期。请在登录页重新申请。";

/// A new password, typed twice. `email` is empty for a citizen.
pub(super) fn read_password<'a>(reader: &mut Reader<'a>, email: &str) -> &'a str {
    reader.required(joining::PASSWORD, |typed| {
        password::check(typed).and_then(|()| password::check_against(typed, email))
    });
    let chosen = reader.answers.get(joining::PASSWORD.name);
    if chosen != reader.answers.get(joining::AGAIN.name) {
        reader.refuse(joining::AGAIN, "两次输入的密码不一致");
    }
    chosen
}

/// The hash of a new password that is none of their recent ones.
pub(super) async fn new_hash(app: &App, person: &Staff, mut reader: Reader<'_>) -> Done<String> {
    let chosen = read_password(&mut reader, &person.email);
    reader.finish(())?;
    let recent = staff_access::password_hashes(&mut app.store.read().await?, person.id).await?;
    if app.hasher.matches_any(chosen, recent).await? {
        return Err(
            Problems::one(joining::PASSWORD, format!("不能与最近 {} 个密码相同", password::HISTORY)).into()
        );
    }
    Ok(app.hasher.hash(chosen).await?)
}

/// The same commits and the same answer whether or not the address has an account.
pub async fn ask_reset(app: &App, typed: &Answers, address: IpAddr) -> Done<()> {
    let mut reader = Reader::new(typed);
    let email = reader.required(EMAIL, identifiers::email);
    reader.finish(())?;
    super::ration(app, &format!("reset from {}", login::subscriber(address)), 30).await?;
    super::ration(app, &format!("reset for {email}"), 5).await?;
    let (mut tx, now) = (app.store.write().await?, app.now());
    let mut entry = audit::Entry::by_citizen(None, Deed::AskReset, address, now);
    if let Some((person, _)) = staff::by_email(&mut tx, &email).await? {
        let token = Secret::generate();
        resets::insert(&mut tx, &token.digest(), person.id, now + RESET_LIFE).await?;
        outbox::queue(
            &mut tx,
            &letters::reset(app, &person, &app.url(&paths::reset(&token.reveal())), RESET_LIFE),
            now,
        )
        .await?;
        entry.detail = person.id.simple().to_string();
    }
    audit::add(&mut tx, entry).await?;
    Ok(tx.commit().await?)
}

pub async fn resetting(app: &App, token: &str) -> Done<Staff> {
    let mut db = app.store.read().await?;
    let id = resets::owner(&mut db, &Digest::of(token), app.now()).await?.ok_or(Failure::Gone(SPENT))?;
    staff::find(&mut db, id).await?.ok_or(Failure::Gone(SPENT))
}

/// Their API tokens end too, in case someone else had the account and made one.
pub async fn reset(app: &App, token: &str, typed: &Answers, address: IpAddr) -> Done<()> {
    let who = Who { staff: resetting(app, token).await?, address };
    let hash = new_hash(app, &who.staff, Reader::new(typed)).await?;
    let mut tx = app.store.write().await?;
    if !resets::spend(&mut tx, &Digest::of(token)).await? {
        return Err(Failure::Gone(SPENT));
    }
    staff_access::set_password(&mut tx, who.staff.id, &hash, app.now()).await?;
    api_tokens::remove(&mut tx, who.staff.id, None).await?;
    login::forgive(&mut tx, "staff", address, &who.staff.email).await?;
    who.audit(app, &mut tx, Deed::SetPassword, "通过邮件重设").await?;
    Ok(tx.commit().await?)
}

/// Asks for their password again. A wrong one counts as a failed login.
pub(super) async fn confirm(
    app: &App,
    who: &Who,
    reader: &mut Reader<'_>,
    question: Question,
    deed: Deed,
) -> Done<()> {
    let stored_hash =
        staff::by_email(&mut app.store.read().await?, &who.staff.email).await?.map(|(_, hash)| hash);
    let attempt = login::Attempt {
        realm: "staff",
        login: who.staff.email.clone(),
        password: reader.answers.get(question.name).into(),
        stored_hash,
        failure: who.entry(deed, None, "", app.now()),
    };
    match login::check(app, attempt).await? {
        Ok(()) => {}
        Err(login::Rejection::Wrong) => reader.refuse(question, "不正确，请重新输入"),
        Err(rejection) => reader.refuse(question, rejection.message()),
    }
    Ok(())
}

/// Ends all their sessions.
pub async fn change_password(app: &App, who: &Who, typed: &Answers) -> Done<()> {
    let mut reader = Reader::new(typed);
    confirm(app, who, &mut reader, PRESENT, Deed::SetPassword).await?;
    let hash = new_hash(app, &who.staff, reader).await?;
    let mut tx = app.store.write().await?;
    staff_access::set_password(&mut tx, who.staff.id, &hash, app.now()).await?;
    who.audit(app, &mut tx, Deed::SetPassword, "").await?;
    Ok(tx.commit().await?)
}

pub async fn set_digest(app: &App, who: &Who, wants_digest: bool) -> Done<()> {
    let mut tx = app.store.write().await?;
    staff::save_choices(&mut tx, who.staff.id, None, Some(wants_digest)).await?;
    who.audit(app, &mut tx, Deed::SetDigest, if wants_digest { "每日摘要" } else { "逐条发送" }).await?;
    Ok(tx.commit().await?)
}
