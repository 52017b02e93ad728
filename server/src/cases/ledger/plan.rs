//! What an import would do, given what the store holds.

use std::collections::HashMap;

use anyhow::Result;
use app::domain::{
    Keyed,
    environment::Environment,
    ledger::{Column, Fate, Ledger, Outcome, Remark, Row, Tally},
    records::Agency,
};
use uuid::Uuid;

use crate::store::{Db, Store, agencies, imports};

pub struct Plan {
    /// One for each of the ledger's rows.
    pub steps: Vec<Step>,
    pub new_agencies: Vec<Agency>,
    pub problems: Vec<Remark>,
    pub notes: Vec<Remark>,
}

pub struct Step {
    pub fate: Fate,
    pub(super) id: Uuid,
    pub(super) agency: Agency,
    /// Of a draft that becomes connected.
    pub(super) number_and_version: Option<(String, i64)>,
}

impl Plan {
    pub async fn of(store: &Store, db: &mut Db, ledger: &Ledger, outcome: Outcome) -> Result<Self> {
        let (known, taken) = (imports::known(db).await?, imports::client_ids(db).await?);
        let by_id: HashMap<_, _> = known.iter().map(|system| (system.id, system)).collect();
        let going = known.iter().filter(|system| !system.is_ended);
        let by_name: HashMap<_, _> =
            going.map(|system| ((system.agency, Row::likeness(&system.name)), system)).collect();
        let mut agencies: HashMap<_, _> = agencies::all(db)
            .await?
            .into_iter()
            .map(|agency| (Row::likeness(&agency.name), agency))
            .collect();
        let (problems, notes) = (ledger.problems.clone(), ledger.notes.clone());
        let mut plan = Self { steps: Vec::new(), new_agencies: Vec::new(), problems, notes };
        for row in &ledger.rows {
            let [agency_name, name] =
                [Column::AgencyName, Column::SystemName].map(|each| Row::likeness(row.get(each)));
            // It finds the system again after a change of its name, and never revives one that has ended.
            let id = store.derive_id(&format!("ledger {agency_name} {name}"));
            let agency = agencies.entry(agency_name).or_insert_with(|| {
                let [name, credit_code] =
                    [Column::AgencyName, Column::CreditCode].map(|each| row.get(each).into());
                plan.new_agencies.push_mut(Agency { id: Uuid::now_v7(), name, credit_code }).clone()
            });
            let found = by_id.get(&id).or(by_name.get(&(agency.id, name)));
            let fate = match found {
                None => Fate::New,
                Some(system) if system.is_untouched_draft && outcome == Outcome::Connected => Fate::Connects,
                Some(_) => Fate::Present,
            };
            for &environment in
                Environment::ALL.iter().filter(|_| outcome == Outcome::Connected && fate != Fate::Present)
            {
                let [column, _] = Column::credentials(environment);
                if taken.contains(row.get(column)) {
                    plan.problems.push(ledger.remark(
                        row.number,
                        column,
                        "平台上已有别的系统在使用这个 client_id",
                    ));
                }
            }
            plan.steps.push(Step {
                fate,
                id: found.map_or(id, |system| system.id),
                agency: agency.clone(),
                number_and_version: found.map(|system| (system.number.clone(), system.version)),
            });
        }
        plan.warn(ledger, outcome);
        Ok(plan)
    }

    fn warn(&mut self, ledger: &Ledger, outcome: Outcome) {
        let coming = || ledger.rows.iter().zip(&self.steps).filter(|(_, step)| step.fate != Fate::Present);
        let lacking = |column| coming().filter(|(row, _)| row.get(column).is_empty()).count();
        let notes = match outcome {
            Outcome::Drafts => vec![(
                coming().count() - lacking(Column::ProductionClientId),
                "有 client_id，导入为草稿时不会保存它和密钥",
            )],
            Outcome::Connected => vec![
                (lacking(Column::ProductionSecret), "没有生产环境的密钥，要等接入方领取新密钥后才能登录"),
                (lacking(Column::DataItems), "没有填“需要的用户数据”，登录后取不到姓名、证件号码等"),
            ],
        };
        let notes = notes.into_iter().filter(|(count, _)| *count > 0);
        self.notes.extend(notes.map(|(count, what)| Remark::general(format!("{count} 个系统{what}"))));
    }

    pub fn tally(&self) -> Tally {
        let skipped = self.steps.iter().filter(|step| step.fate == Fate::Present).count();
        Tally { imported: self.steps.len() - skipped, skipped, new_agencies: self.new_agencies.len() }
    }
}
