//! Systems with their applications. Every read takes the viewer, and finds only what they may see.

use anyhow::Result;
use app::domain::{
    Keyed,
    lifecycle::{Stage, Standing, State},
    paper::PaperStatus,
    records::{Paged, Staff},
    system::{Filing, InForce, System},
    text,
    time::{self, Time},
};
use uuid::Uuid;

use super::{
    Db, Range, Tx, agencies,
    query::{Query, Row, among, containing, sql},
    staff,
};

/// Whether system `s` came from a ledger: its first number is of `ledger::SERIES`. A range, which an index serves.
macro_rules! imported {
    () => {
        "s.first_number BETWEEN 'DR' AND 'DS'"
    };
}
pub(super) use imported;

/// The rule of who sees which system `s`. `$1` to `$4` are the viewer; `seen_by` binds them.
macro_rules! visible {
    () => {
        concat!(" WHERE ($1 = 'administrator' AND (s.submitted_by IS NOT NULL OR ", $crate::store::systems::imported!(), ")
              OR $1 = 'operator' AND s.in_force_revision IS NOT NULL
              OR $1 = 'accessor' AND s.agency_id = $3
              OR $1 = 'vendor' AND s.id IN (SELECT system_id FROM vendor_grants WHERE staff_id = $2 AND last_day >= $4))")
    };
}
pub(super) use visible;

/// `State::is_at_work` for system `s`.
macro_rules! at_work {
    () => {
        "(s.standing = 'active' OR s.standing = 'suspended' AND s.application_id <> s.id)"
    };
}
pub(super) use at_work;

macro_rules! select_system {
    () => {
        "SELECT s.*, st.id AS staff_id, st.sealed_person, ag.name AS agency_name, ag.credit_code,
             (SELECT MAX(d.paper_status) FROM drafts d WHERE d.application_id = s.application_id) AS paper_status
         FROM systems s LEFT JOIN agencies ag ON ag.id = s.agency_id LEFT
         JOIN staff st ON st.id = s.reviewer_id"
    };
}
pub(super) use select_system;

macro_rules! matching {
    () => {
        concat!(
            visible!(),
            " AND ($5 IS NULL OR $5 LIKE '%,' || s.stage || ',%')
              AND ($6 IS NULL OR s.standing = $6 OR $6 = 'active' AND ",
 at_work!(),
")
              AND ($7 IS NULL OR s.search_text LIKE $7 ESCAPE '!'
                  OR LENGTH($7) > 20 AND s.id IN (SELECT system_id FROM clients WHERE id LIKE $7 ESCAPE '!'))
              AND ($8 IS NULL OR s.since < $8)
              AND ($9 = '' OR $9 = 'mine' AND s.reviewer_id = $2 OR $9 = 'unclaimed'
              AND s.reviewer_id IS NULL
                  OR $9 = 'change' AND s.application_id <> s.id)
              AND ($10 IS NULL OR s.archive_number LIKE $10)"
        )
    };
}

#[derive(Clone, Copy, Default)]
pub enum Order {
    #[default]
    Newest,
    Oldest,
    Number,
    Archived,
}

#[derive(Clone, Copy)]
pub enum Only {
    ClaimedByViewer,
    Unclaimed,
    Changes,
}

#[derive(Clone, Default)]
pub struct Search {
    pub words: String,
    pub stages: Option<Vec<Stage>>,
    /// `Active` also finds a suspended system's open change.
    pub standing: Option<Standing>,
    pub unchanged_since: Option<Time>,
    pub only: Option<Only>,
    /// Archived records only: of this year, or of any.
    pub archived: Option<Option<u16>>,
    pub order: Order,
}

pub(super) fn seen_by(sql: &'static str, viewer: &Staff, now: Time) -> Query {
    sql!(sql, viewer.role.key(), viewer.id, viewer.agency.as_ref().map(|agency| agency.id), time::day(now))
}

pub(super) fn read(db: &Db, row: &Row) -> Result<System> {
    let (id, application) = (row.get("id")?, row.get("application_id")?);
    let in_force = |application| {
        anyhow::Ok(InForce {
            application,
            revision: row.get("in_force_revision")?,
            security_until: row.get("security_until")?,
            yearly_logins: row.get("yearly_logins")?,
        })
    };
    Ok(System {
        id,
        name: row.get("name")?,
        agency: agencies::read(row)?,
        application,
        number: row.get("number")?,
        state: State {
            stage: row.key("stage")?,
            standing: row.key("standing")?,
            is_change: application != id,
        },
        first_number: row.get("first_number")?,
        first_stage: row.key("first_stage")?,
        version: row.get("version")?,
        since: row.get("since")?,
        first_since: row.get("first_since")?,
        changed_at: row.get("changed_at")?,
        submitted_by: row.get("submitted_by")?,
        reviewer: staff::read_named(db, row)?,
        in_force: row.get::<Option<Uuid>>("in_force_application")?.map(in_force).transpose()?,
        archive_number: row.get("archive_number")?,
        archived_at: row.get("archived_at")?,
        paper: row.get::<Option<String>>("paper_status")?.as_deref().and_then(PaperStatus::from_key),
    })
}

pub async fn find(db: &mut Db, viewer: &Staff, id: Uuid, now: Time) -> Result<Option<System>> {
    let query = seen_by(concat!(select_system!(), visible!(), " AND s.id = $5"), viewer, now);
    Ok(query.and(id).each(db, read).await?.pop())
}

/// For work that no person does, and so no rule of sight binds.
pub async fn any(db: &mut Db, id: Uuid) -> Result<Option<System>> {
    Ok(sql!(concat!(select_system!(), " WHERE s.id = $1"), id).each(db, read).await?.pop())
}

pub async fn by_number(db: &mut Db, viewer: &Staff, number: &str, now: Time) -> Result<Option<System>> {
    let query =
        seen_by(concat!(select_system!(), visible!(), " AND $5 IN (s.number, s.first_number)"), viewer, now);
    Ok(query.and(number).each(db, read).await?.pop())
}

/// Reads the system after taking its row's lock, so that writers to one system take turns.
pub async fn lock(tx: &mut Tx, viewer: &Staff, id: Uuid, now: Time) -> Result<Option<System>> {
    sql!("UPDATE systems SET version = version WHERE id = $1", id).done(tx).await?;
    find(tx, viewer, id, now).await
}

fn searching(sql: &'static str, viewer: &Staff, search: &Search, now: Time) -> Query {
    let only = match search.only {
        None => "",
        Some(Only::ClaimedByViewer) => "mine",
        Some(Only::Unclaimed) => "unclaimed",
        Some(Only::Changes) => "change",
    };
    seen_by(sql, viewer, now)
        .and(search.stages.as_deref().map(among))
        .and(search.standing.map(Keyed::key))
        .and((!search.words.is_empty()).then(|| containing(&text::fold(&search.words))))
        .and(search.unchanged_since)
        .and(only)
        .and(search.archived.map(|year| year.map_or("%".into(), |year| format!("BA-{year:04}%"))))
}

pub async fn search(
    db: &mut Db,
    viewer: &Staff,
    search: &Search,
    range: Range,
    now: Time,
) -> Result<Paged<System>> {
    macro_rules! by {
        ($order:literal) => {
            concat!(select_system!(), matching!(), " ORDER BY ", $order, " LIMIT $11 OFFSET $12")
        };
    }
    let sql = match search.order {
        Order::Newest => by!("s.changed_at DESC, s.id"),
        Order::Oldest => by!("s.since, s.id"),
        Order::Number => by!("s.first_number"),
        Order::Archived => by!("s.archive_number DESC"),
    };
    let count =
        searching(concat!("SELECT COUNT(*) AS count FROM systems s", matching!()), viewer, search, now);
    searching(sql, viewer, search, now).paged(db, count, range, read).await
}

/// A batch for an export. It goes by the first number, which no work in between can change.
pub async fn after(
    db: &mut Db,
    viewer: &Staff,
    search: &Search,
    number: &str,
    now: Time,
) -> Result<Vec<System>> {
    let sql =
        concat!(select_system!(), matching!(), " AND s.first_number > $11 ORDER BY s.first_number LIMIT 500");
    searching(sql, viewer, search, now).and(number).each(db, read).await
}

pub async fn count_by_stage(db: &mut Db, viewer: &Staff, now: Time) -> Result<Vec<(Stage, i64)>> {
    let sql = concat!(
        "SELECT s.stage, COUNT(*) AS count FROM systems s",
        visible!(),
        " AND ",
        at_work!(),
        " GROUP BY s.stage"
    );
    seen_by(sql, viewer, now).each(db, |_, row| Ok((row.key("stage")?, row.get("count")?))).await
}

/// False if a system with this id exists: the same form was posted before.
pub async fn insert(tx: &mut Tx, system: &System) -> Result<bool> {
    let insert = sql!(
        "INSERT INTO systems (id, agency_id, name, standing, version, application_id, number, stage,
                              first_number, first_stage, search_text, changed_at, created_at, since, first_since)
         VALUES ($1, $2, '', '', 0, $1, $3, '', $3, '', '', $4, $4, $4, $4) ON CONFLICT DO NOTHING",
        system.id,
        system.agency.id,
        system.number.as_str(),
        system.since,
    );
    if !insert.won(tx).await? {
        return Ok(false);
    }
    save_application(tx, system, system.state.stage, system.since).await?;
    update(tx, system).await?;
    Ok(true)
}

pub(super) fn search_words(System { name, agency, number, archive_number, .. }: &System) -> String {
    text::fold(&format!("{name}|{}|{number}|{}|", agency.name, archive_number.as_deref().unwrap_or_default()))
}

pub async fn update(tx: &mut Tx, system: &System) -> Result<()> {
    let System { name, number, in_force, .. } = system;
    let archive_number = system.archive_number.as_deref();
    // Once a system is approved, mail and papers quote its names and numbers, so search keeps the old ones
    // too.
    let words = search_words(system);
    sql!(
        "UPDATE systems SET name = $2, standing = $3, version = $4, changed_at = $5, application_id = $6, number = $7,
             stage = $8, first_stage = $9, submitted_by = $10, reviewer_id = $11, in_force_application = $12,
             in_force_revision = $13, security_until = $14, yearly_logins = $15, archive_number = $16,
             archived_at = $17, since = $19, first_since = $20,
             search_text = CASE WHEN $13 IS NULL THEN $18 WHEN search_text LIKE $21 ESCAPE '!' THEN search_text
                                ELSE search_text || $18 END
         WHERE id = $1",
        system.id,
        name.as_str(),
        system.state.standing.key(),
        system.version, system.changed_at, system.application,
        number.as_str(),
        system.state.stage.key(),
        system.first_stage.key(),
        system.submitted_by,
        system.reviewer.as_ref().map(|reviewer| reviewer.id),
        in_force.map(|form| form.application),
        in_force.map(|form| form.revision),
        in_force.and_then(|form| form.security_until),
        in_force.map(|form| form.yearly_logins),
        archive_number,
        system.archived_at,
        words.to_ascii_lowercase(), system.since, system.first_since, containing(&words),
    )
    .done(tx)
    .await
}

/// Creates the application in hand, or sets its stage.
pub async fn save_application(tx: &mut Tx, system: &System, stage: Stage, now: Time) -> Result<()> {
    sql!(
        "INSERT INTO applications (id, system_id, number, stage, created_at)
         VALUES ($1, $2, $3, $4, $5)
         ON CONFLICT (id) DO UPDATE SET stage = $4",
        system.application,
        system.id,
        system.number.as_str(),
        stage.key(),
        now,
    )
    .done(tx)
    .await
}

/// The first application, then each change in turn.
pub async fn filings(db: &mut Db, system: Uuid) -> Result<Vec<Filing>> {
    let query = sql!(
        "SELECT id, number, stage,
                (SELECT COUNT(*) FROM revisions WHERE application_id = a.id AND annex = 'application') AS revisions
         FROM applications a WHERE system_id = $1 ORDER BY id <> system_id, number",
        system,
    );
    let read = |_: &Db, row: &Row| {
        Ok(Filing {
            id: row.get("id")?,
            number: row.get("number")?,
            stage: row.key("stage")?,
            revisions: row.get("revisions")?,
        })
    };
    query.each(db, read).await
}

/// Whoever may see it.
pub async fn exists(db: &mut Db, id: Uuid) -> Result<bool> {
    Ok(sql!("SELECT id FROM systems WHERE id = $1", id).first(db).await?.is_some())
}
