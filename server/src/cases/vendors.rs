//! A vendor (§3.13) works on one system, until a date.

use app::{
    domain::{
        answers::{Answers, Problems, Reader},
        audit::Deed,
        identifiers,
        questions::invitation::{EMAIL, UNTIL},
        records::Invitation,
        role::Role,
        time,
    },
    paths,
};
use uuid::Uuid;

use super::{
    Done, Who, Words, credentials, notify,
    people::{self, Invited, Invitee},
};
use crate::{
    App,
    store::{Tx, staff, vendors},
};

pub const MANAGERS: &[Role] = &[Role::Accessor, Role::Administrator];

pub async fn invite(app: &App, who: &Who, system: Uuid, id: Uuid, typed: &Answers) -> Done<Invited> {
    who.must_be(MANAGERS)?;
    let (mut tx, system) = who.lock(app, system).await?;
    let (now, today) = (app.now(), time::day(app.now()));
    let mut reader = Reader::new(typed);
    let email = reader.required(EMAIL, identifiers::email);
    let last_day = reader.required(UNTIL, |typed| time::parse_coming_day(typed, now));
    reader.finish(())?;
    let vendor = match staff::by_email(&mut tx, &email).await? {
        Some((account, _)) if account.role == Role::Vendor => account,
        Some(_) => return Err(Problems::one(EMAIL, people::HAS_ACCOUNT).into()),
        None => {
            let invitee =
                Invitee { id, email, role: Role::Vendor, agency: None, grant: Some((system.id, last_day)) };
            return people::send(app, who, tx, invitee).await;
        }
    };
    let current = vendors::current(&mut tx, system.id, today).await?;
    if current.iter().any(|grant| (grant.vendor.id, grant.until) == (vendor.id, last_day)) {
        return Ok(Invited::Already);
    }
    vendors::grant(&mut tx, system.id, vendor.id, last_day).await?;
    who.record(
        &mut tx,
        system.id,
        Deed::GrantVendor,
        Words { note: &vendor.name, ..Words::detail(&format!("至 {last_day}")) },
        now,
    )
    .await?;
    let body = format!("您已获准参与{}“{}”的接入，授权至 {last_day}。", system.agency.name, system.name);
    notify::tell(
        app,
        &mut tx,
        &[vendor],
        &notify::about(&system, "您已获得授权", body, paths::system(system.id)),
    )
    .await?;
    tx.commit().await?;
    Ok(Invited::Granted)
}

/// A vendor who opens an account gets the grant of every invitation that waited for their address.
pub(super) async fn accept_all(app: &App, tx: &mut Tx, who: &Who, invitations: Vec<Invitation>) -> Done<()> {
    for invitation in invitations {
        let Some((system, last_day)) = invitation.grant else { continue };

        vendors::grant(tx, system, who.staff.id, last_day).await?;
        who.record(tx, system, Deed::Join, Words::detail(&format!("授权至 {last_day}")), app.now()).await?;
    }
    Ok(())
}

pub async fn remove(app: &App, who: &Who, system: Uuid, vendor: Uuid) -> Done<()> {
    who.must_be(MANAGERS)?;
    let (mut tx, _) = who.lock(app, system).await?;
    let grants = vendors::current(&mut tx, system, time::day(app.now())).await?;
    let Some(grant) = grants.into_iter().find(|grant| grant.vendor.id == vendor) else { return Ok(()) };
    vendors::remove(&mut tx, system, vendor).await?;
    credentials::warn_of_leaver(app, who, &mut tx, &grant.vendor, Some(system)).await?;
    who.record(
        &mut tx,
        system,
        Deed::RemoveVendor,
        Words { note: &grant.vendor.name, ..Words::default() },
        app.now(),
    )
    .await?;
    Ok(tx.commit().await?)
}
