//! Bringing an office's ledger in, wholly or not at all, and writing ours out.

pub mod pending;
mod plan;

use anyhow::{Context, ensure};
use app::domain::{
    Keyed,
    answers::Answers,
    attachment::Annex,
    audit::Deed,
    environment::Environment,
    estimate::YearlyLogins,
    form_a::questions as q,
    ledger::{Column, Fate, Ledger, Outcome, Row, SERIES, Tally},
    lifecycle::{Stage, Standing},
    system::{InForce, System},
    time::Time,
};
pub use plan::Plan;

use self::plan::Step;
use super::{Done, changes, credentials, sealing};
use crate::store::{
    Db, Store, Tx, agencies, audit, clients, facts, forms,
    imports::{self, Imported},
};

/// Imports take turns.
pub async fn begin(store: &Store) -> anyhow::Result<Tx> {
    let mut tx = store.write().await?;
    imports::lock(&mut tx).await?;
    Ok(tx)
}

/// Writes nothing if the plan has a problem. `tx` is from [`begin`], and `by` is the audit event without its detail.
pub async fn import(
    store: &Store,
    tx: &mut Tx,
    (ledger, outcome): (&Ledger, Outcome),
    by: audit::Entry,
    mut progress: impl FnMut(usize),
) -> anyhow::Result<Plan> {
    let (plan, now) = (Plan::of(store, tx, ledger, outcome).await?, by.at);
    if !plan.problems.is_empty() {
        return Ok(plan);
    }
    for agency in &plan.new_agencies {
        ensure!(agencies::insert(tx, agency, now).await?, "导入期间有人登记了同名的单位，请重试");
        let entry =
            audit::Entry { event: Deed::CreateAgency.into(), detail: agency.name.clone(), ..by.clone() };
        audit::add(tx, entry).await?;
    }
    let wanted = plan.steps.iter().filter(|step| step.fate == Fate::New).count();
    let mut numbers = facts::next_numbers(tx, SERIES, wanted.try_into()?, now).await?;
    for (rows, steps) in ledger.rows.chunks(imports::BATCH).zip(plan.steps.chunks(imports::BATCH)) {
        let mut batch = Vec::new();
        for (row, step) in rows.iter().zip(steps).filter(|(_, step)| step.fate != Fate::Present) {
            let first = step.number_and_version.clone().or_else(|| Some((numbers.next()?, 0)));
            batch.push(imported(row, step, first.context("a number is missing")?, outcome, now)?);
        }
        imports::insert(tx, &batch, outcome.noun(), by.actor.map(|(staff, _)| staff), now).await?;
        progress(rows.len());
    }
    let Tally { imported, skipped, .. } = plan.tally();
    let detail = format!("{imported} 个{}，跳过 {skipped} 个", outcome.noun());
    audit::add(tx, audit::Entry { detail, ..by }).await?;
    Ok(plan)
}

fn imported(
    row: &Row,
    step: &Step,
    (number, version): (String, i64),
    outcome: Outcome,
    now: Time,
) -> anyhow::Result<Imported> {
    let mut system =
        System::new(step.id, row.get(Column::SystemName).into(), step.agency.clone(), number, now);
    let (mut answers, mut clients) = (row.answers(), Vec::new());
    system.version = version + 1;
    if !answers.has(q::CREDIT_CODE.name) {
        answers.set(q::CREDIT_CODE.name, &step.agency.credit_code);
    }
    if outcome == Outcome::Connected {
        let yearly_logins =
            YearlyLogins::parse(row.get(Column::YearlyLogins)).unwrap_or_default().0.cast_signed();
        (system.state.stage, system.first_stage) = (Stage::Imported, Stage::Imported);
        system.in_force = Some(InForce {
            application: system.id,
            revision: InForce::IMPORTED,
            security_until: None,
            yearly_logins,
        });
        for &environment in Environment::ALL {
            let mut client = credentials::new_client(&system, &answers, environment);
            let [id, secret] = Column::credentials(environment)
                .map(|each| Some(row.get(each)).filter(|text| !text.is_empty()));
            client.id = id.map_or(client.id, Into::into);
            clients.push((client, secret.map(hex::decode).transpose()?));
        }
    }
    Ok(Imported { system, answers, clients })
}

/// What the ledger said, unless the agency has since worked on it as its own draft.
pub async fn as_imported(db: &mut Db, system: &System) -> Done<Option<Answers>> {
    let draft = forms::draft(db, system.id, Annex::Application).await?;
    Ok((system.is_from_ledger() && draft.version == 1).then_some(draft.answers))
}

/// The heads of an export, which reads back.
pub fn heads() -> Vec<&'static str> {
    exported().map(Keyed::label).chain(["平台编号", "平台状态"]).collect()
}

fn exported() -> impl Iterator<Item = Column> {
    Column::ALL.iter().copied().filter(|column| !column.is_secret())
}

/// `None` for a system that must not come back to life, and for an agency's own draft.
pub async fn cells(db: &mut Db, system: &System) -> Done<Option<Vec<String>>> {
    if system.state.standing != Standing::Active
        || matches!(system.first_stage, Stage::Refused | Stage::Discarded)
    {
        return Ok(None);
    }
    let answers = match (system.in_force, system.submitted_by) {
        (Some(_), _) => Some(changes::present(db, system).await?.0),
        (None, Some(_)) => {
            Some(sealing::form_a(&sealing::latest(db, system, Annex::Application).await?)?.answers())
        }
        (None, None) => as_imported(db, system).await?,
    };
    let Some(mut row) = answers.as_ref().map(Row::of) else { return Ok(None) };
    for client in clients::of_system(db, system.id).await? {
        row.set(Column::credentials(client.environment)[0], client.id);
    }
    let cell = |column| match column {
        Column::Terminals | Column::DataItems => row.get(column).replace('\n', "、"),
        _ => row.get(column).into(),
    };
    Ok(Some(exported().map(cell).chain([system.first_number.clone(), system.state.label().into()]).collect()))
}
