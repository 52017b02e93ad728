//! The use cases: authorise, load, apply the rule, store. They know nothing of HTTP.

pub mod access;
pub mod account;
pub mod agencies;
pub mod approvals;
pub mod archive;
pub mod articles;
pub mod attachments;
pub mod changes;
pub mod citizens;
pub mod credentials;
pub mod direct_edits;
pub mod downloads;
pub mod drafts;
pub mod enrolment;
pub mod integration;
pub mod ledger;
pub mod matters;
pub mod notify;
pub mod paper;
pub mod people;
pub mod previews;
pub mod reminders;
pub mod review;
pub mod review_tools;
mod scan_checks;
pub mod sealing;
pub mod statistics;
pub mod team;
pub mod transitions;
pub mod trust;
pub mod vendors;
pub mod workbench;

use std::net::IpAddr;

use app::domain::{
    Keyed,
    answers::Problems,
    audit::{Deed, Event},
    records::Staff,
    role::Role,
    system::System,
    time::Time,
};
use chrono::TimeDelta;
use uuid::Uuid;

use crate::{
    App,
    hasher::Busy,
    login::Rejection,
    store::{Db, Tx, audit, login_failures, outage, systems, timeline},
};

pub type Done<T> = Result<T, Failure>;

#[derive(Debug)]
pub enum Failure {
    /// Also what another agency's record looks like.
    NotFound,
    Forbidden(String),
    /// The record has moved on since the person saw it. This is how it stands now.
    Stale(Box<System>),
    /// Someone else got there first, in a way that the words explain.
    Conflict(String),
    TooMany,
    /// A password was not taken.
    Rejected(Rejection),
    /// Nothing is wrong with the request, and it may work later.
    Unavailable(&'static str),
    Invalid(Problems),
    Gone(&'static str),
    WrongMethod,
    Malformed,
    TooLarge(usize),
    Internal(anyhow::Error),
}

impl Failure {
    pub fn wrong_role(role: Role) -> Self {
        Self::Forbidden(format!("您以“{}”的身份登录，这项操作不在该角色的职责之内。", role.label()))
    }

    pub fn stale(system: System) -> Self {
        Self::Stale(Box::new(system))
    }
}

impl From<anyhow::Error> for Failure {
    fn from(error: anyhow::Error) -> Self {
        match outage::explain(&error) {
            _ if error.is::<Busy>() => Self::Rejected(Rejection::Busy),
            Some(words) => {
                tracing::error!("the store is out of service: {error:#}");
                Self::Unavailable(words)
            }
            None => Self::Internal(error),
        }
    }
}

impl From<Problems> for Failure {
    fn from(problems: Problems) -> Self {
        Self::Invalid(problems)
    }
}

/// The member of staff who acts, and from where.
#[derive(Clone)]
pub struct Who {
    pub staff: Staff,
    pub address: IpAddr,
}

impl Who {
    pub fn must_be(&self, roles: &[Role]) -> Done<()> {
        if roles.contains(&self.staff.role) { Ok(()) } else { Err(Failure::wrong_role(self.staff.role)) }
    }

    pub fn entry(
        &self,
        event: impl Into<Event>,
        system: Option<Uuid>,
        detail: &str,
        at: Time,
    ) -> audit::Entry {
        let actor = Some((self.staff.id, Some(self.staff.role)));
        audit::Entry {
            at,
            actor,
            address: self.address,
            event: event.into(),
            succeeded: true,
            system,
            detail: detail.into(),
            changes: String::new(),
        }
    }

    /// Writes what happened to a system to both its timeline and the audit trail.
    async fn record(
        &self,
        tx: &mut Tx,
        system: Uuid,
        event: impl Into<Event>,
        words: Words<'_>,
        at: Time,
    ) -> Done<()> {
        let event = event.into();
        timeline::add(tx, system, &self.staff, event, words.detail, words.note, at).await?;
        Ok(audit::add(tx, self.entry(event, Some(system), words.detail, at).changing(words.changes.into()))
            .await?)
    }

    /// For a change that belongs to no system.
    async fn audit(&self, app: &App, tx: &mut Tx, deed: Deed, detail: &str) -> Done<()> {
        Ok(audit::add(tx, self.entry(deed, None, detail, app.now())).await?)
    }

    pub async fn find(&self, app: &App, db: &mut Db, system: Uuid) -> Done<System> {
        systems::find(db, &self.staff, system, app.now()).await?.ok_or(Failure::NotFound)
    }

    /// Begins a write to one system. Whoever else writes to it waits, and then sees the result.
    async fn lock(&self, app: &App, system: Uuid) -> Done<(Tx, System)> {
        let mut tx = app.store.write().await?;
        let system =
            systems::lock(&mut tx, &self.staff, system, app.now()).await?.ok_or(Failure::NotFound)?;
        Ok((tx, system))
    }
}

#[derive(Clone, Copy, Default)]
struct Words<'a> {
    /// Ours, with no personal data.
    detail: &'a str,
    /// A person's own text. It stays out of the audit trail.
    note: &'a str,
    /// For the audit trail: masked values, before and after.
    changes: &'a str,
}

impl<'a> Words<'a> {
    fn detail(detail: &'a str) -> Self {
        Self { detail, ..Self::default() }
    }
}

pub const AGENCY_SIDE: &[Role] = &[Role::Accessor, Role::Vendor];
pub const CASE_WORKERS: &[Role] = &[Role::Accessor, Role::Vendor, Role::Administrator, Role::Operator];

/// A browser drops the answer to the first of two clicks, so a proof stays good this long in that browser.
const DOUBLE_CLICK: chrono::TimeDelta = chrono::TimeDelta::seconds(5);

/// Counts one use of something that strangers can ask for, and refuses past `limit` in an hour.
pub async fn ration(app: &App, key: &str, limit: i64) -> Done<()> {
    let mut tx = app.store.write().await?;
    if !within(&mut tx, key, limit, TimeDelta::hours(1), app.now()).await? {
        return Err(Failure::TooMany);
    }
    Ok(tx.commit().await?)
}

/// Counts one use, and says whether that is still within the limit.
async fn within(tx: &mut Tx, key: &str, limit: i64, window: TimeDelta, now: Time) -> anyhow::Result<bool> {
    login_failures::add(tx, key, now, now + window).await?;
    Ok(login_failures::count(tx, key, now).await? <= limit)
}
