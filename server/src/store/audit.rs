//! The audit trail. An event can only be written in a transaction: that of the change it records.

use std::net::{IpAddr, Ipv4Addr};

use anyhow::Result;
use app::domain::{
    Keyed,
    audit::{Deed, Event},
    citizen::records::LoginRecord,
    records::{AuditEntry, Paged},
    role::Role,
    time::{self, Time},
};
use chrono::{NaiveDate, TimeDelta};
use uuid::Uuid;

use super::{
    Db, Range, Store, Tx,
    audit_chain::Content,
    login_failures,
    query::{Query, Row, containing, sql},
    staff,
};

/// The address of what a job or a command did.
const SERVER: IpAddr = IpAddr::V4(Ipv4Addr::UNSPECIFIED);

/// It holds ids, our own words and masked values, never personal data.
#[derive(Clone)]
pub struct Entry {
    pub at: Time,
    /// A member of staff with their role, or a citizen's account.
    pub actor: Option<(Uuid, Option<Role>)>,
    pub address: IpAddr,
    pub event: Event,
    pub succeeded: bool,
    pub system: Option<Uuid>,
    pub detail: String,
    pub changes: String,
}

impl Entry {
    /// With no account, by someone unknown.
    pub fn by_citizen(account: Option<Uuid>, deed: Deed, address: IpAddr, at: Time) -> Self {
        let actor = account.map(|account| (account, None));
        Self {
            at,
            actor,
            address,
            event: deed.into(),
            succeeded: true,
            system: None,
            detail: String::new(),
            changes: String::new(),
        }
    }

    pub fn by_server(deed: Deed, detail: String, at: Time) -> Self {
        Self { detail, ..Self::by_citizen(None, deed, SERVER, at) }
    }

    pub fn changing(self, changes: String) -> Self {
        Self { changes, ..self }
    }

    pub fn failed(self) -> Self {
        Self { succeeded: false, ..self }
    }
}

#[derive(Clone, Default)]
pub struct Search {
    pub event: Option<Event>,
    pub succeeded: Option<bool>,
    pub first_day: Option<NaiveDate>,
    pub last_day: Option<NaiveDate>,
    /// Part of a system's name or of the detail, or a whole IP address.
    pub words: String,
    /// Whom the words name, if anyone.
    pub actor: Option<Uuid>,
}

/// It takes no lock: the event gets its own tag now, and a job chains it afterwards.
pub async fn add(tx: &mut Tx, entry: Entry) -> Result<()> {
    let (actor, role) = entry.actor.unzip();
    let content = Content {
        at: entry.at,
        actor,
        role: role.flatten().map(|role| role.key().into()),
        address: entry.address.to_string(),
        event: entry.event.key().into(),
        succeeded: entry.succeeded,
        system: entry.system,
        detail: entry.detail,
        changes: entry.changes,
    };
    let tag = content.tag(tx)?;
    sql!(
        "INSERT INTO audit_events (at, actor_id, role, address, event, succeeded, system_id, detail, changes, tag)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)",
        content.at,
        content.actor,
        content.role,
        content.address,
        content.event,
        content.succeeded,
        content.system,
        content.detail,
        content.changes,
        &tag[..],
    )
    .done(tx)
    .await
}

/// For an event that changes nothing.
pub async fn add_alone(store: &Store, entry: Entry) -> Result<()> {
    let mut tx = store.write().await?;
    add(&mut tx, entry).await?;
    tx.commit().await
}

/// Leaves out a repeat by the same actor from the same address, so that nobody can fill the disk with them.
pub async fn add_once_in(window: TimeDelta, store: &Store, entry: Entry) -> Result<()> {
    let Entry { at, actor, address, event, system, detail, .. } = &entry;
    let key = format!("audited {actor:?} {address} {} {system:?} {detail}", event.key());
    if login_failures::count(&mut store.read().await?, &key, *at).await? > 0 {
        return Ok(());
    }
    let mut tx = store.write().await?;
    login_failures::add(&mut tx, &key, *at, *at + window).await?;
    add(&mut tx, entry).await?;
    tx.commit().await
}

macro_rules! matching {
    () => {
        " WHERE ($1 IS NULL OR e.event = $1) AND ($2 IS NULL OR e.succeeded = $2)
          AND ($3 IS NULL OR e.at >= $3) AND ($4 IS NULL OR e.at < $4)
          AND ($5 = '' OR e.address = $5 OR e.actor_id = $6 OR LOWER(e.detail) LIKE $7 ESCAPE '!'
               OR e.system_id IN (SELECT id FROM systems WHERE LOWER(name) LIKE $7 ESCAPE '!'))"
    };
}

macro_rules! select_matching {
    () => {
        concat!(
            "SELECT e.position, e.at, e.actor_id AS staff_id, e.role, e.address, e.event, e.succeeded, e.detail,
                    e.changes, st.sealed_person, s.name AS system_name
             FROM audit_events e LEFT JOIN staff st ON st.id = e.actor_id LEFT
             JOIN systems s ON s.id = e.system_id",
            matching!()
        )
    };
}

fn matching(sql: &'static str, search: &Search) -> Query {
    sql!(
        sql,
        search.event.map(Event::key),
        search.succeeded,
        search.first_day.map(time::start_of),
        search.last_day.map(|day| time::start_of(day) + TimeDelta::days(1)),
        search.words.as_str(),
        search.actor,
        containing(&search.words),
    )
}

/// Newest first.
pub async fn search(db: &mut Db, search: &Search, range: Range) -> Result<Paged<AuditEntry>> {
    let count = matching(concat!("SELECT COUNT(*) AS count FROM audit_events e", matching!()), search);
    let query = matching(concat!(select_matching!(), " ORDER BY e.position DESC LIMIT $8 OFFSET $9"), search);
    query.paged(db, count, range, read).await
}

/// The next batch of an export, which runs from newest to oldest.
pub async fn before(db: &mut Db, search: &Search, position: i64) -> Result<Vec<AuditEntry>> {
    let query = matching(
        concat!(select_matching!(), " AND e.position < $8 ORDER BY e.position DESC LIMIT 500"),
        search,
    );
    query.and(position).all(db).await?.iter().map(|row| read(db, row)).collect()
}

/// A citizen's logins and the failed attempts on their account, newest first.
pub async fn logins(db: &mut Db, account: Uuid, most: i64) -> Result<Vec<LoginRecord>> {
    let query = sql!(
        "SELECT e.at, e.address, e.succeeded, e.detail, s.name FROM audit_events e
         LEFT JOIN systems s ON s.id = e.system_id
         WHERE e.actor_id = $1 AND e.event = 'citizen_login' ORDER BY e.position DESC LIMIT $2",
        account,
        most,
    );
    query
        .each(db, |_, row| {
            Ok(LoginRecord {
                at: row.get("at")?,
                address: row.get("address")?,
                succeeded: row.get("succeeded")?,
                // The environment comes first, and the citizen knows that.
                detail: row.get::<String>("detail")?.rsplit('，').next().unwrap_or_default().into(),
                system: row.get("name")?,
            })
        })
        .await
}

fn read(db: &Db, row: &Row) -> Result<AuditEntry> {
    let address = Some(row.get::<String>("address")?).filter(|address| *address != SERVER.to_string());
    let actor = match (row.get::<Option<Uuid>>("staff_id")?, row.get::<Option<String>>("role")?) {
        (Some(_), Some(_)) => format!("{} {}", row.key::<Role>("role")?.label(), staff::read_name(db, row)?),
        (Some(account), None) => format!("公众账号 {}", account.simple()),
        (None, _) if address.is_none() => "服务器".into(),
        (None, _) => "未登录".into(),
    };
    Ok(AuditEntry {
        id: row.get("position")?,
        at: row.get("at")?,
        actor,
        address: address.unwrap_or_default(),
        event: row.key("event")?,
        succeeded: row.get("succeeded")?,
        system: row.get::<Option<String>>("system_name")?.unwrap_or_default(),
        detail: row.get("detail")?,
        changes: row.get("changes")?,
    })
}
