//! Telling people: into their inbox, and by mail now or in the next digest.

use anyhow::Result;
use app::domain::{Keyed, audit::Deed, mail::Notification, records::Staff, role::Role, system::System, time};
use chrono::TimeDelta;

use super::{Done, Who};
use crate::{
    App,
    mail::letters,
    store::{Db, Tx, inbox, outbox, staff, vendors},
};

/// Digests go out from this hour, Beijing time.
const DIGEST_HOUR: TimeDelta = TimeDelta::hours(8);

pub async fn retry_mail(app: &App, who: &Who) -> Done<()> {
    who.must_be(&[Role::Administrator])?;
    let mut tx = app.store.write().await?;
    let count = outbox::retry_all(&mut tx, app.now()).await?;
    who.audit(app, &mut tx, Deed::RetryMail, &format!("{count} 封")).await?;
    Ok(tx.commit().await?)
}

pub async fn tell(app: &App, tx: &mut Tx, people: &[Staff], news: &Notification) -> Result<()> {
    for to in people {
        deliver(app, tx, to, news, to.wants_digest).await?;
    }
    Ok(())
}

/// For what cannot wait until tomorrow, whatever each person chose.
pub async fn tell_at_once(app: &App, tx: &mut Tx, people: &[Staff], news: &Notification) -> Result<()> {
    for to in people {
        deliver(app, tx, to, news, false).await?;
    }
    Ok(())
}

async fn deliver(app: &App, tx: &mut Tx, to: &Staff, news: &Notification, can_wait: bool) -> Result<()> {
    inbox::add(tx, to.id, news, can_wait, app.now()).await?;
    if can_wait { Ok(()) } else { outbox::queue(tx, &letters::notification(app, to, news), app.now()).await }
}

/// Those in these roles who work on the system, less the one who acted.
pub async fn concerned(
    app: &App,
    db: &mut Db,
    system: &System,
    roles: &[Role],
    but: Option<&Who>,
) -> Result<Vec<Staff>> {
    let mut people = Vec::new();
    for &role in Role::ALL.iter().filter(|role| roles.contains(role)) {
        people.extend(match role {
            Role::Vendor => {
                let grants = vendors::current(db, system.id, time::day(app.now())).await?;
                grants.into_iter().map(|grant| grant.vendor).collect()
            }
            Role::Accessor => staff::in_role(db, role, Some(system.agency.id)).await?,
            _ => staff::in_role(db, role, None).await?,
        });
    }
    people.retain(|person| but.is_none_or(|who| who.staff.id != person.id));
    Ok(people)
}

/// One letter for each person, with all that waited since before the latest 08:00.
pub async fn send_digests(app: &App) -> Result<()> {
    let cut = time::start_of(time::day(app.now() - DIGEST_HOUR)) + DIGEST_HOUR;
    let people = inbox::awaiting_digest(&mut app.store.read().await?, cut).await?;
    for id in people {
        let mut tx = app.store.write().await?;
        let mut entries = inbox::take_for_digest(&mut tx, id, cut).await?;
        entries.sort_by_key(|entry| entry.at);
        if let Some(to) = staff::find(&mut tx, id).await?.filter(|_| !entries.is_empty()) {
            outbox::queue(&mut tx, &letters::digest(app, &to, &entries), app.now()).await?;
        }
        tx.commit().await?;
    }
    Ok(())
}

/// A notification about a system, under its name.
pub fn about(system: &System, what: &str, body: String, path: String) -> Notification {
    Notification { title: format!("{}：{what}", system.name), body, path }
}
