//! How people get portal accounts: the first administrator's link, and invitations.

use std::net::IpAddr;

use app::{
    domain::{
        Keyed,
        answers::{Answers, Problems, Reader},
        audit::Deed,
        identifiers,
        questions::{invitation as asked, joining},
        records::{Agency, Invitation, Staff},
        role::Role,
        text,
    },
    paths,
};
use chrono::{NaiveDate, TimeDelta};
use uuid::Uuid;

use super::{Done, Failure, Who, account, team, vendors};
use crate::{
    App,
    mail::letters,
    secret::{Digest, Secret},
    store::{Db, Tx, agencies, audit, facts, invitations, outbox, staff, systems},
};

const INVITATION_LIFE: TimeDelta = TimeDelta::days(7);
const FIRST_LINK_LIFE: TimeDelta = TimeDelta::hours(1);
const SPENT: &str = "这个链接已经使用过、被撤销或已过期。已开通账号的请直接登录，否则请让邀请人重新邀请。";
pub(super) const HAS_ACCOUNT: &str = "这个邮箱已有门户账号。一个账号只能有一种角色，请换一个邮箱";

pub enum Invited {
    /// The address, and the link that was queued for it.
    Sent(String, String),
    /// A vendor who has an account needs no link.
    Granted,
    /// The same post came twice.
    Already,
}

/// A one-time link, while the store has no staff at all. There is no default password.
pub async fn first_administrator_link(app: &App) -> anyhow::Result<Option<String>> {
    let mut tx = app.store.write().await?;
    if staff::count(&mut tx).await? > 0 {
        return Ok(None);
    }
    let invitation = Invitation {
        id: Uuid::now_v7(),
        email: String::new(),
        role: Role::Administrator,
        agency: None,
        grant: None,
        expires_at: app.now() + FIRST_LINK_LIFE,
    };
    let token = Secret::generate();
    invitations::insert(&mut tx, &invitation, &token.digest(), None).await?;
    tx.commit().await?;
    Ok(Some(app.url(&paths::join(&token.reveal()))))
}

/// An administrator invites someone to any role.
pub async fn invite(app: &App, who: &Who, id: Uuid, typed: &Answers) -> Done<Invited> {
    who.must_be(&[Role::Administrator])?;
    let mut reader = Reader::new(typed);
    let email = reader.required(asked::EMAIL, identifiers::email);
    let role = reader.choice(asked::ROLE).unwrap_or(Role::Auditor);
    let mut db = app.store.read().await?;
    let mut agency = None;
    if role == Role::Accessor {
        agency = agencies::find(&mut db, typed.get(asked::AGENCY.name).parse().unwrap_or_default()).await?;
        if agency.is_none() {
            reader.refuse(asked::AGENCY, "请选择接入方所在的单位");
        }
    }
    if role == Role::Vendor {
        let number = text::fold(&text::line(typed.get(asked::SYSTEM.name))).to_uppercase();
        if let Some(system) = systems::by_number(&mut db, &who.staff, &number, app.now()).await? {
            drop(db);
            return vendors::invite(app, who, system.id, id, typed).await;
        }
        reader.refuse(asked::SYSTEM, "没有这个编号的已提交申请。尚在草稿阶段的系统，请由接入方自行邀请");
    }
    let present = staff::by_email(&mut db, &email).await?.map(|(found, _)| found.role);
    if present.is_some_and(|present| (present, role) != (Role::Vendor, Role::Vendor)) {
        reader.refuse(asked::EMAIL, HAS_ACCOUNT);
    }
    drop(db);
    reader.finish(())?;
    send(app, who, app.store.write().await?, Invitee { id, email, role, agency, grant: None }).await
}

pub(super) struct Invitee {
    pub id: Uuid,
    pub email: String,
    pub role: Role,
    pub agency: Option<Agency>,
    pub grant: Option<(Uuid, NaiveDate)>,
}

pub(super) async fn send(app: &App, who: &Who, mut tx: Tx, invitee: Invitee) -> Done<Invited> {
    let (Invitee { id, email, role, agency, grant }, now) = (invitee, app.now());
    let invitation = Invitation { id, email, role, agency, grant, expires_at: now + INVITATION_LIFE };
    let token = Secret::generate();
    if !invitations::insert(&mut tx, &invitation, &token.digest(), Some(who.staff.id)).await? {
        return Ok(Invited::Already);
    }
    let link = app.url(&paths::join(&token.reveal()));
    outbox::queue(&mut tx, &letters::invitation(app, &who.staff, &invitation, &link), now).await?;
    audit::add(
        &mut tx,
        who.entry(Deed::Invite, grant.map(|(system, _)| system), &describe(&invitation), now),
    )
    .await?;
    tx.commit().await?;
    Ok(Invited::Sent(invitation.email, link))
}

/// An administrator cancels any invitation; an accessor, those to their own systems.
pub async fn cancel(app: &App, who: &Who, id: Uuid) -> Done<Invitation> {
    who.must_be(vendors::MANAGERS)?;
    let mut tx = app.store.write().await?;
    let invitation = invitations::find(&mut tx, id, app.now()).await?.ok_or(Failure::NotFound)?;
    let system = invitation.grant.map(|(system, _)| system);
    match (&who.staff.agency, &invitation.agency) {
        (None, _) => {}
        (Some(own), Some(agency)) if own.id == agency.id => team::must_manage(who)?,
        _ => drop(who.find(app, &mut tx, system.ok_or(Failure::NotFound)?).await?),
    }
    if invitations::close(&mut tx, id, app.now()).await? {
        audit::add(&mut tx, who.entry(Deed::CancelInvitation, system, &describe(&invitation), app.now()))
            .await?;
        tx.commit().await?;
    }
    Ok(invitation)
}

pub async fn invitation(app: &App, db: &mut Db, token: &str) -> Done<Invitation> {
    match invitations::by_token(db, &Digest::of(token), app.now()).await? {
        Some(invitation) if !invitation.email.is_empty() || staff::count(db).await? == 0 => Ok(invitation),
        _ => Err(Failure::Gone(SPENT)),
    }
}

pub async fn join(app: &App, token: &str, typed: &Answers, address: IpAddr) -> Done<Who> {
    let invitation = invitation(app, &mut app.store.read().await?, token).await?;
    let is_first = invitation.email.is_empty();
    let mut reader = Reader::new(typed);
    let staff = Staff {
        id: Uuid::now_v7(),
        name: reader.required(joining::NAME, text::person_name),
        email: if is_first {
            reader.required(joining::EMAIL, identifiers::email)
        } else {
            invitation.email.clone()
        },
        role: invitation.role,
        agency: invitation.agency.clone(),
        is_manager: false,
        wants_digest: false,
        blocked: None,
    };
    let chosen = account::read_password(&mut reader, &staff.email);
    let mut who = Who { staff: reader.finish(staff)?, address };
    let password_hash = app.hasher.hash(chosen).await?;

    let (mut tx, now, id) = (app.store.write().await?, app.now(), who.staff.id.to_string());
    // Each start of an empty store prints a link; only one of them may be used.
    if !invitations::close(&mut tx, invitation.id, now).await?
        || is_first && facts::settle(&mut tx, "first_administrator", &id).await? != id
    {
        return Err(Failure::Gone(SPENT));
    }
    if let Some(agency) = &who.staff.agency {
        agencies::lock(&mut tx, agency.id).await?;
        who.staff.is_manager = staff::in_role(&mut tx, Role::Accessor, Some(agency.id)).await?.is_empty();
    }
    if !staff::insert(&mut tx, &who.staff, &password_hash, now).await? {
        return Err(Problems::one(joining::EMAIL, "这个邮箱已有门户账号，请直接登录").into());
    }
    audit::add(&mut tx, who.entry(Deed::Join, None, &describe(&invitation), now)).await?;
    // A spare link would let them back in after they were removed.
    let mut others = invitations::open(&mut tx, None, now).await?;
    others.retain(|other| other.email == who.staff.email);
    for other in &others {
        invitations::close(&mut tx, other.id, now).await?;
    }
    if who.staff.role == Role::Vendor {
        vendors::accept_all(app, &mut tx, &who, others.into_iter().rev().chain([invitation]).collect())
            .await?;
    }
    tx.commit().await?;
    Ok(who)
}

fn describe(invitation: &Invitation) -> String {
    format!("{} {}", invitation.role.label(), invitation.id.simple())
}
