//! Imported systems, written many rows to a statement.

use std::collections::HashSet;

use anyhow::Result;
use app::domain::{
    Keyed, answers::Answers, attachment::Annex, audit::Deed, records::Client, role::Role, system::System,
    time::Time,
};
use uuid::Uuid;

use super::{
    Db, Tx, forms,
    query::{Query, Row, Value, sql},
    systems::{self, imported},
    timeline,
};

/// Keeps each statement's values under both databases' limits.
pub const BATCH: usize = 250;

/// A system of any agency, as far as an import must know it.
pub struct Known {
    pub id: Uuid,
    pub agency: Uuid,
    pub name: String,
    pub number: String,
    pub version: i64,
    /// Refused, discarded or retired.
    pub is_ended: bool,
    pub is_untouched_draft: bool,
}

pub struct Imported {
    pub system: System,
    pub answers: Answers,
    /// Each with the hash of its secret, if the ledger had it.
    pub clients: Vec<(Client, Option<Vec<u8>>)>,
}

/// Makes imports take turns, and keeps imported drafts as they are until the transaction ends.
pub async fn lock(tx: &mut Tx) -> Result<()> {
    super::facts::lock(tx, "import").await?;
    sql!(concat!("UPDATE systems AS s SET version = version WHERE first_stage = 'draft' AND ", imported!()))
        .done(tx)
        .await
}

pub async fn known(db: &mut Db) -> Result<Vec<Known>> {
    let query = sql!(concat!(
        "SELECT s.id, s.agency_id, s.name, s.first_number, s.version,
                s.standing = 'retired' OR s.first_stage IN ('refused', 'discarded') AS is_ended,
                s.first_stage = 'draft' AND ",
        imported!(),
        " AND s.version = 1 AND EXISTS (
                    SELECT 1 FROM drafts WHERE application_id = s.id AND annex = 'application' AND version = 1
                ) AS is_untouched_draft
         FROM systems s"
    ));
    let read = |_: &Db, row: &Row| {
        Ok(Known {
            id: row.get("id")?,
            agency: row.get("agency_id")?,
            name: row.get("name")?,
            number: row.get("first_number")?,
            version: row.get("version")?,
            is_ended: row.get("is_ended")?,
            is_untouched_draft: row.get("is_untouched_draft")?,
        })
    };
    query.each(db, read).await
}

pub async fn client_ids(db: &mut Db) -> Result<HashSet<String>> {
    Ok(sql!("SELECT id FROM clients").each(db, |_, row| row.get("id")).await?.into_iter().collect())
}

/// A system that is there already is an untouched draft, which this replaces.
pub async fn insert(
    tx: &mut Tx,
    batch: &[Imported],
    detail: &str,
    by: Option<Uuid>,
    now: Time,
) -> Result<()> {
    let (mut rows, mut applications, mut drafts, mut entries) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for Imported { system, answers, .. } in batch {
        let (id, number, stage) = (Value::from(system.id), Value::from(&*system.number), system.state.stage);
        let in_force = system.in_force;
        rows.push([
            id.clone(),
            id.clone(),
            system.agency.id.into(),
            system.name.as_str().into(),
            system.state.standing.key().into(),
            system.version.into(),
            number.clone(),
            number.clone(),
            stage.key().into(),
            stage.key().into(),
            in_force.map(|form| form.application).into(),
            in_force.map(|form| form.revision).into(),
            in_force.map(|form| form.yearly_logins).into(),
            systems::search_words(system).to_ascii_lowercase().into(),
            now.into(),
            now.into(),
            now.into(),
            now.into(),
        ]);
        applications.push([id.clone(), id.clone(), number, stage.key().into(), now.into()]);
        let sealed = tx.vault.seal(&forms::draft_place(system.id, Annex::Application), answers)?;
        drafts.push([id.clone(), Annex::Application.key().into(), sealed.into(), 1.into()]);
        let entry = Uuid::now_v7();
        entries.push([
            entry.into(),
            id,
            now.into(),
            by.into(),
            Role::Administrator.key().into(),
            Deed::Import.key().into(),
            detail.into(),
            tx.vault.seal(&timeline::place(entry), &"")?.into(),
        ]);
    }
    let head = "INSERT INTO systems (id, application_id, agency_id, name, standing, version, number, first_number, stage,
                    first_stage, in_force_application, in_force_revision, yearly_logins, search_text, since, first_since,
                    changed_at, created_at) VALUES";
    let again = "ON CONFLICT (id) DO UPDATE SET version = excluded.version, stage = excluded.stage, first_stage = excluded.stage,
                    in_force_application = excluded.id, in_force_revision = excluded.in_force_revision, since = excluded.since,
                    yearly_logins = excluded.yearly_logins, first_since = excluded.since, changed_at = excluded.since";
    put(tx, head, rows, again).await?;
    let head = "INSERT INTO applications (id, system_id, number, stage, created_at) VALUES";
    put(tx, head, applications, "ON CONFLICT (id) DO UPDATE SET stage = excluded.stage").await?;
    let head = "INSERT INTO drafts (application_id, annex, sealed_answers, version) VALUES";
    put(
        tx,
        head,
        drafts,
        "ON CONFLICT (application_id, annex) DO UPDATE SET sealed_answers = excluded.sealed_answers",
    )
    .await?;
    let head = "INSERT INTO timeline (id, system_id, at, staff_id, role, event, detail, sealed_note) VALUES";
    put(tx, head, entries, "").await?;
    insert_clients(tx, batch, now).await
}

async fn insert_clients(tx: &mut Tx, batch: &[Imported], now: Time) -> Result<()> {
    let (mut clients, mut secrets, mut origins, mut claims) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (client, secret) in batch.iter().flat_map(|each| &each.clients) {
        let (id, site) = (Value::from(&*client.id), &client.registration.site);
        clients.push([
            id.clone(),
            client.system.into(),
            client.environment.key().into(),
            client.standing.key().into(),
            serde_json::to_string(&client.registration)?.into(),
            client.version.into(),
            now.into(),
        ]);
        secrets
            .extend(secret.clone().map(|hash| [Uuid::now_v7().into(), id.clone(), hash.into(), now.into()]));
        origins.extend(site.origins().into_iter().map(|origin| [origin.into(), id.clone()]));
        claims.extend(site.claims().map(|address| [address.into(), client.system.into()]));
    }
    let head = "INSERT INTO clients (id, system_id, environment, standing, registration, version, created_at) VALUES";
    put(tx, head, clients, "").await?;
    put(tx, "INSERT INTO client_secrets (id, client_id, secret_hash, collected_at) VALUES", secrets, "")
        .await?;
    put(tx, "INSERT INTO client_origins (origin, client_id) VALUES", origins, "ON CONFLICT DO NOTHING")
        .await?;
    put(tx, "INSERT INTO claimed_callbacks (address, system_id) VALUES", claims, "ON CONFLICT DO NOTHING")
        .await
}

async fn put<const N: usize>(tx: &mut Tx, head: &str, rows: Vec<[Value; N]>, tail: &str) -> Result<()> {
    if rows.is_empty() { Ok(()) } else { Query::of_rows(tx, head, rows, tail).done(tx).await }
}
