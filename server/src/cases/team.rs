//! Who is in the portal: an agency's managers keep its members, and administrators keep everyone.

use app::domain::{
    Keyed,
    answers::{Answers, Reader},
    audit::{Deed, change},
    identifiers,
    questions::invitation::EMAIL,
    records::Staff,
    role::{Appointment, Role},
};
use uuid::Uuid;

use super::{
    Done, Failure, Who, credentials,
    people::{self, Invited, Invitee},
};
use crate::{
    App,
    store::{Db, Tx, audit, facts, staff},
};

const LAST_MANAGER: &str = "这是该单位唯一的负责人。请先邀请一位同事并将其设为负责人，再进行这项操作。";

pub fn must_manage(who: &Who) -> Done<()> {
    if who.staff.is_manager || who.staff.role == Role::Administrator {
        return Ok(());
    }
    Err(Failure::Forbidden("只有本单位的负责人可以管理人员。".into()))
}

pub async fn invite(app: &App, who: &Who, id: Uuid, typed: &Answers) -> Done<Invited> {
    who.must_be(&[Role::Accessor])?;
    must_manage(who)?;
    let mut reader = Reader::new(typed);
    let email = reader.required(EMAIL, identifiers::email);
    let mut tx = app.store.write().await?;
    if staff::by_email(&mut tx, &email).await?.is_some() {
        reader.refuse(EMAIL, people::HAS_ACCOUNT);
    }
    let invitee = Invitee { id, email, role: Role::Accessor, agency: who.staff.agency.clone(), grant: None };
    people::send(app, who, tx, reader.finish(invitee)?).await
}

/// Someone whom `who` may manage.
pub async fn member(db: &mut Db, who: &Who, id: Uuid) -> Done<Staff> {
    let agency = |staff: &Staff| staff.agency.as_ref().map(|agency| agency.id);
    let is_theirs = |found: &Staff| {
        who.staff.role == Role::Administrator
            || agency(found).is_some_and(|id| Some(id) == agency(&who.staff))
    };
    let found = staff::find(db, id).await?.filter(is_theirs).ok_or(Failure::NotFound)?;
    must_manage(who).map(|()| found)
}

/// Why this person can be neither removed nor demoted, if that is so.
pub async fn why_needed(db: &mut Db, person: &Staff) -> Done<Option<&'static str>> {
    let mut peers = staff::in_role(db, person.role, person.agency.as_ref().map(|agency| agency.id)).await?;
    peers.retain(|peer| peer.id != person.id && (peer.blocked.is_none() || person.blocked.is_some()));
    Ok(match person.role {
        Role::Administrator if peers.is_empty() => {
            Some("这是平台唯一的管理方账号。请先邀请另一位管理方人员。")
        }
        Role::Accessor if person.is_manager && !peers.iter().any(|peer| peer.is_manager) => {
            Some(LAST_MANAGER)
        }
        _ => None,
    })
}

pub async fn remove(app: &App, who: &Who, id: Uuid) -> Done<()> {
    let (mut tx, person) = begin(app, who, id).await?;
    if let Some(why) = why_needed(&mut tx, &person).await? {
        return Err(Failure::Conflict(why.into()));
    }
    staff::remove(&mut tx, id, app.now()).await?;
    who.audit(app, &mut tx, Deed::RemoveStaff, &format!("{} {}", person.role.label(), id.simple())).await?;
    credentials::warn_of_leaver(app, who, &mut tx, &person, None).await?;
    Ok(tx.commit().await?)
}

pub async fn appoint(app: &App, who: &Who, id: Uuid, appointment: Appointment) -> Done<()> {
    let (mut tx, person) = begin(app, who, id).await?;
    if person.role != Role::Accessor {
        return Err(Failure::NotFound);
    }
    let changes = match appointment {
        Appointment::Promote => vec![(person, true)],
        Appointment::Demote => vec![(person, false)],
        Appointment::HandOver => {
            who.must_be(&[Role::Accessor]).map(|()| vec![(person, true), (who.staff.clone(), false)])?
        }
    };
    for (person, is_manager) in
        changes.into_iter().filter(|(person, is_manager)| person.is_manager != *is_manager)
    {
        if !is_manager && let Some(why) = why_needed(&mut tx, &person).await? {
            return Err(Failure::Conflict(why.into()));
        }
        staff::save_choices(&mut tx, person.id, Some(is_manager), None).await?;
        let detail = format!("{} {}", if is_manager { "任命" } else { "免去" }, person.id.simple());
        let word = |is_so| if is_so { "是" } else { "否" };
        let changes = change("负责人", word(!is_manager), word(is_manager));
        audit::add(&mut tx, who.entry(Deed::SetManager, None, &detail, app.now()).changing(changes)).await?;
    }
    Ok(tx.commit().await?)
}

/// Changes of staff take turns, and each is judged by who its author is once its turn has come.
pub(super) async fn begin(app: &App, who: &Who, id: Uuid) -> Done<(Tx, Staff)> {
    let mut tx = app.store.write().await?;
    facts::lock(&mut tx, "staff").await?;
    let gone = || Failure::Conflict("您的账号刚被移除或调整，这次操作没有生效。".into());
    let present = staff::find(&mut tx, who.staff.id).await?;
    let present = present.filter(|now| now.blocked.is_none() && now.role == who.staff.role);
    let author = Who { staff: present.ok_or_else(gone)?, ..who.clone() };
    let person = member(&mut tx, &author, id).await?;
    Ok((tx, person))
}
