//! Disabling and enabling accounts, and changing their role: by an administrator, by the clock, or on the server.

use anyhow::Context;
use app::domain::{
    Keyed,
    access::{Adjustment, Block},
    audit::{Deed, change},
    records::Staff,
    role::Role,
    time::Time,
};
use uuid::Uuid;

use super::codes;
use crate::{
    App,
    cases::{Done, Failure, Who, account, team},
    hasher::Hasher,
    mail::letters,
    secret::Secret,
    store::{
        Store, Tx, api_tokens, audit, authenticators, outbox, resets, staff, staff_access, staff_sessions,
    },
};

fn named(person: &Staff) -> String {
    format!("{} {}", person.role.label(), person.id.simple())
}

/// `by` says who did it, when and from where.
pub(super) async fn disable(tx: &mut Tx, person: &Staff, why: Block, by: audit::Entry) -> anyhow::Result<()> {
    staff_access::block(tx, person.id, why).await?;
    let entry = audit::Entry { event: Deed::DisableStaff.into(), detail: named(person), ..by };
    audit::add(tx, entry.changing(change("状态", "正常", why.label()))).await
}

/// Never on their own account, so there is always one administrator left who can log in.
pub async fn adjust(app: &App, who: &Who, id: Uuid, adjustment: Adjustment) -> Done<()> {
    who.must_be(&[Role::Administrator])?;
    let ((mut tx, person), now) = (team::begin(app, who, id).await?, app.now());
    if id == who.staff.id {
        return Err(Failure::Forbidden("不能调整自己的账号，请由另一位管理方人员办理。".into()));
    }
    let entry = |deed: Deed, changes| who.entry(deed, None, &named(&person), now).changing(changes);
    match (adjustment, person.blocked) {
        (Adjustment::Disable, None) => {
            disable(&mut tx, &person, Block::ByHand, entry(Deed::DisableStaff, String::new())).await?
        }
        (Adjustment::Enable, Some(block)) => {
            staff_access::unblock(&mut tx, id, now).await?;
            codes::forgive(&mut tx, id).await?;
            audit::add(&mut tx, entry(Deed::EnableStaff, change("状态", block.label(), "正常"))).await?;
        }
        (Adjustment::Disable | Adjustment::Enable, _) => {}
        (Adjustment::ResetAuthenticator, _) => {
            staff_access::lock(&mut tx, id).await?;
            if authenticators::remove(&mut tx, id).await? {
                staff_sessions::end_all(&mut tx, id).await?;
                codes::forgive(&mut tx, id).await?;
                audit::add(
                    &mut tx,
                    entry(Deed::ResetAuthenticator, change("身份验证器", "已绑定", "未绑定")),
                )
                .await?;
                let what = "管理方重置了您的身份验证器，下次登录时请重新绑定";
                outbox::queue(&mut tx, &letters::security(app, &person, what), now).await?;
            }
        }
        (Adjustment::MakeOperator | Adjustment::MakeAdministrator, _) => {
            if !matches!(person.role, Role::Administrator | Role::Operator) {
                return Err(Failure::Forbidden(
                    "只有管理方和运营方之间可以调整。审计员和接入单位的人员不能兼任或改任。".into(),
                ));
            }
            let role =
                if adjustment == Adjustment::MakeOperator { Role::Operator } else { Role::Administrator };
            if role != person.role {
                staff::set_role(&mut tx, id, role, now).await?;
                audit::add(&mut tx, entry(Deed::SetRole, change("角色", person.role.label(), role.label())))
                    .await?;
            }
        }
    }
    Ok(tx.commit().await?)
}

pub async fn disable_dormant(app: &App) -> anyhow::Result<()> {
    let (mut tx, now) = (app.store.write().await?, app.now());
    staff_access::date_older_accounts(&mut tx, now).await?;
    tx.commit().await?;
    let Some(life) = app.settings.lifetimes.unused_account.filter(|_| !app.is_demo()) else { return Ok(()) };
    loop {
        let mut tx = app.store.write().await?;
        let Some(id) = staff_access::lock_dormant(&mut tx, now - life).await? else { return Ok(()) };
        let person = staff::find(&mut tx, id).await?.context("a locked account is gone")?;
        disable(
            &mut tx,
            &person,
            Block::Dormant,
            audit::Entry::by_server(Deed::DisableStaff, String::new(), now),
        )
        .await?;
        let what = format!("您的账号已 {} 天未使用，现已停用", life.num_days());
        outbox::queue(&mut tx, &letters::security(app, &person, &what), now).await?;
        tx.commit().await?;
    }
}

/// Clears every way in, and gives the token of a link that sets a new password.
pub async fn recover(store: &Store, email: &str, now: Time) -> anyhow::Result<(Staff, Secret)> {
    let unusable = Hasher::new()?.hash(&Secret::generate().reveal()).await?;
    let mut tx = store.write().await?;
    let (person, _) = staff::by_email(&mut tx, email).await?.context("没有使用这个邮箱的门户账号")?;
    staff_access::unblock(&mut tx, person.id, now).await?;
    staff_access::set_password(&mut tx, person.id, &unusable, now).await?;
    authenticators::remove(&mut tx, person.id).await?;
    api_tokens::remove(&mut tx, person.id, None).await?;
    codes::forgive(&mut tx, person.id).await?;
    let token = Secret::generate();
    resets::insert(&mut tx, &token.digest(), person.id, now + account::RESET_LIFE).await?;
    let changes = change("状态", person.blocked.map_or("正常", Keyed::label), "正常");
    audit::add(&mut tx, audit::Entry::by_server(Deed::RecoverStaff, named(&person), now).changing(changes))
        .await?;
    tx.commit().await?;
    Ok((person, token))
}
