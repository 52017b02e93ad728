//! An agency asks to be registered, and an administrator decides.

use std::net::IpAddr;

use app::{
    domain::{
        answers::{self, Answers, Reader},
        attachment::Slot,
        audit::Deed,
        enrolment::{Applicant, Enrolment, EnrolmentState},
        mail::Notification,
        questions::transition::REASON,
        records::File,
        role::Role,
    },
    paths,
};
use uuid::Uuid;

use super::{
    Done, Failure, Who, agencies, notify,
    people::{self, Invited, Invitee},
};
use crate::{
    App,
    mail::letters,
    store::{self, Tx, audit, enrolments, outbox, staff},
};

/// It neither mails the address nor says whether the agency is known: a stranger may be asking.
pub async fn ask(app: &App, id: Uuid, typed: &Answers, authority: Option<File>, address: IpAddr) -> Done<()> {
    let mut reader = Reader::new(typed);
    let applicant = Applicant::read(&mut reader);
    let Some(authority) = authority else {
        reader.refuse(Slot::Authority.question(), "请上传");
        return Err(reader.problems.into());
    };
    let enrolment = Enrolment {
        id,
        applicant: reader.finish(applicant)?,
        authority,
        state: EnrolmentState::Waiting,
        created_at: app.now(),
    };
    let mut tx = app.store.write().await?;
    if enrolments::insert(&mut tx, &enrolment).await? {
        let name = enrolment.applicant.name;
        let news = Notification {
            title: format!("{name}：申请登记为接入单位"),
            body: "请核对授权书和单位信息后确认。".into(),
            path: paths::under(paths::ENROLMENTS, id),
        };
        let administrators = staff::in_role(&mut tx, Role::Administrator, None).await?;
        notify::tell(app, &mut tx, &administrators, &news).await?;
        audit::add(
            &mut tx,
            audit::Entry { detail: name, ..audit::Entry::by_citizen(None, Deed::Enrol, address, app.now()) },
        )
        .await?;
    }
    Ok(tx.commit().await?)
}

/// Registers the agency and invites its contact, who proves the address by accepting and becomes its manager.
pub async fn confirm(app: &App, who: &Who, id: Uuid) -> Done<Invited> {
    let (mut tx, Applicant { name, credit_code, email, .. }) =
        settle(app, who, id, EnrolmentState::Confirmed).await?;
    if staff::by_email(&mut tx, &email).await?.is_some() {
        return Err(Failure::Conflict(
            "负责人邮箱已有门户账号，不能确认。请拒绝，并请对方换一个邮箱。".into(),
        ));
    }
    let taken = || Failure::Conflict("已有同名单位，不能确认。请拒绝，并请对方联系该单位的负责人。".into());
    let agency = match store::agencies::adopt(&mut tx, &name, &credit_code).await? {
        Some(agency) => agency,
        None => agencies::add(app, who, &mut tx, name, credit_code).await?.ok_or_else(taken)?,
    };
    people::send(
        app,
        who,
        tx,
        Invitee { id: Uuid::now_v7(), email, role: Role::Accessor, agency: Some(agency), grant: None },
    )
    .await
}

pub async fn refuse(app: &App, who: &Who, id: Uuid, typed: &Answers) -> Done<()> {
    let (mut tx, applicant) = settle(app, who, id, EnrolmentState::Refused).await?;
    let mut reader = Reader::new(typed);
    let reason = reader.required(REASON, answers::paragraphs(1000));
    outbox::queue(&mut tx, &letters::enrolment_refused(app, &applicant, &reader.finish(reason)?), app.now())
        .await?;
    who.audit(app, &mut tx, Deed::RefuseEnrolment, &applicant.name).await?;
    Ok(tx.commit().await?)
}

async fn settle(app: &App, who: &Who, id: Uuid, state: EnrolmentState) -> Done<(Tx, Applicant)> {
    who.must_be(&[Role::Administrator])?;
    let mut tx = app.store.write().await?;
    let enrolment = enrolments::find(&mut tx, id).await?.ok_or(Failure::NotFound)?;
    if !enrolments::settle(&mut tx, id, state).await? {
        return Err(Failure::Conflict("这份登记申请已经办理过，这次操作没有生效。".into()));
    }
    Ok((tx, enrolment.applicant))
}
