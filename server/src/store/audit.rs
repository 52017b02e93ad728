//! The audit trail. An event can only be written in a transaction: that of the change it records.

use std::net::{IpAddr, Ipv4Addr};

use anyhow::Result;
use app::domain::{
    Keyed,
    audit::{Deed, Event, MOST_LISTED},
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

impl Search {
    /// Only the conditions that apply are written out, or no index could serve.
    fn query(&self, head: &str, tail: &str, before: i64) -> Query {
        const ROUTINE: [Deed; 3] = [Deed::IssueCode, Deed::IssueToken, Deed::ReadAccount];
        let is_indexed = self.event.is_some_and(|event| !ROUTINE.map(Event::from).contains(&event));
        // Folding a million details takes half of the search's time.
        let detail = match self.words.bytes().any(|byte| byte.is_ascii_alphabetic()) {
            true => "LOWER(e.detail)",
            false => "e.detail",
        };
        let words = format!(
            " AND (e.address = $4 OR e.actor_id = $5 OR {detail} LIKE $6 ESCAPE '!'
        OR e.system_id IN (SELECT id FROM systems WHERE LOWER(name) LIKE $6 ESCAPE '!'))"
        );
        let conditions = [
            (self.event.is_some(), " AND e.event = $1"),
            (is_indexed, " AND e.event NOT IN ('issue_code', 'issue_token', 'read_account')"),
            (self.succeeded == Some(true), " AND e.succeeded"),
            (self.succeeded == Some(false), " AND NOT e.succeeded"),
            (self.first_day.is_some(), " AND e.at >= $2"),
            (self.last_day.is_some(), " AND e.at < $3"),
            (!self.words.is_empty(), &words),
            (before < i64::MAX, " AND e.position < $7"),
        ];
        let conditions: String =
            conditions.iter().filter(|(applies, _)| *applies).map(|(_, sql)| *sql).collect();
        let values = vec![
            self.event.map(Event::key).into(),
            self.first_day.map(time::start_of).into(),
            self.last_day.map(|day| time::start_of(day) + TimeDelta::days(1)).into(),
            self.words.as_str().into(),
            self.actor.into(),
            containing(&self.words).into(),
            before.into(),
        ];
        Query::built(format!("{head} FROM audit_events e WHERE TRUE{conditions} {tail}"), values)
    }

    /// Newest first. It takes a limit and an offset.
    fn rows(&self, before: i64) -> Query {
        let head = "SELECT e.position, e.at, e.actor_id AS staff_id, e.role, e.address, e.event, e.succeeded,
            e.detail, e.changes, st.sealed_person, s.name AS system_name FROM audit_events e
            LEFT JOIN staff st ON st.id = e.actor_id LEFT JOIN systems s ON s.id = e.system_id
            WHERE e.position IN (SELECT e.position";
        let tail = "ORDER BY e.position DESC LIMIT $8 OFFSET $9) ORDER BY e.position DESC";
        self.query(head, tail, before)
    }
}

/// The count stops at [`MOST_LISTED`], since the trail grows with every login.
pub async fn search(db: &mut Db, search: &Search, range: Range) -> Result<Paged<AuditEntry>> {
    let count = search.query(
        "SELECT COUNT(*) AS count FROM (SELECT 1",
        &format!("LIMIT {MOST_LISTED}) found"),
        i64::MAX,
    );
    search.rows(i64::MAX).paged(db, count, range, read).await
}

/// The next batch of an export.
pub async fn before(db: &mut Db, search: &Search, position: i64) -> Result<Vec<AuditEntry>> {
    search.rows(position).and(500).and(0).each(db, read).await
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
