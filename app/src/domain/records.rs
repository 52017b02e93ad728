//! Stored things, as the store hands them to use cases and pages.

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::{
    Keyed,
    access::Block,
    answers::Answers,
    attachment::{Annex, FileKind, Slot},
    audit::Event,
    environment::Environment,
    form_a::{FormA, LeastLevel, Site, questions as q},
    form_b::FormB,
    lifecycle::Standing,
    privacy::Item,
    role::Role,
    time::Time,
    workbench::evidence::Evidence,
};

#[derive(Clone, Debug)]
pub struct Agency {
    pub id: Uuid,
    pub name: String,
    pub credit_code: String,
}

/// Someone with a portal account. They log in with their mail address.
#[derive(Clone)]
pub struct Staff {
    pub id: Uuid,
    pub name: String,
    pub email: String,
    pub role: Role,
    /// Set for accessors alone.
    pub agency: Option<Agency>,
    /// An accessor who may invite and remove the agency's members.
    pub is_manager: bool,
    pub wants_digest: bool,
    pub blocked: Option<Block>,
}

#[derive(Clone)]
pub struct Invitation {
    pub id: Uuid,
    /// Empty for the first administrator, who chooses it.
    pub email: String,
    pub role: Role,
    pub agency: Option<Agency>,
    /// For a vendor: the system, and the last day of access.
    pub grant: Option<(Uuid, NaiveDate)>,
    pub expires_at: Time,
}

#[derive(Clone, Debug)]
pub struct Named {
    pub id: Uuid,
    pub name: String,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Form {
    Application(Box<FormA>),
    Report(FormB),
}

impl Form {
    pub fn annex(&self) -> Annex {
        match self {
            Self::Application(_) => Annex::Application,
            Self::Report(_) => Annex::Report,
        }
    }

    pub fn answers(&self) -> Answers {
        match self {
            Self::Application(form) => form.answers(),
            Self::Report(form) => form.answers(),
        }
    }

    /// What to look at twice.
    pub fn flags(&self, agency: &Agency, today: NaiveDate) -> Vec<String> {
        match self {
            Self::Application(form) => form.flags(&agency.name, today),
            Self::Report(report) if !report.passes() => vec![report.conclusion()],
            Self::Report(_) => Vec::new(),
        }
    }
}

/// A checked form under its revision number: submitted, or about to be.
#[derive(Clone)]
pub struct Revision {
    pub number: i64,
    pub form: Form,
    /// Printed on the PDF, so that a sealed scan can be matched to this very content.
    pub check_code: String,
    pub submitted_at: Option<Time>,
    /// Frozen when a report is submitted.
    pub evidence: Option<Evidence>,
}

impl Revision {
    pub fn annex(&self) -> Annex {
        self.form.annex()
    }
}

#[derive(Clone, Debug)]
pub struct File {
    pub id: Uuid,
    pub name: String,
    pub kind: FileKind,
    pub size: i64,
    pub sha256: String,
}

#[derive(Clone, Debug)]
pub struct Attachment {
    pub slot: Slot,
    pub file: File,
    /// For a sealed scan: the check code of the form that it was uploaded for.
    pub check_code: Option<String>,
}

impl Attachment {
    pub fn of(slot: Slot, file: File) -> Self {
        Self { slot, file, check_code: None }
    }
}

/// What the identity provider knows of a system.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Registration {
    pub system_name: String,
    pub agency_name: String,
    pub site: Site,
    pub data_items: Vec<Item>,
    pub data_purpose: String,
    #[serde(default)]
    pub least_level: Option<LeastLevel>,
}

impl Registration {
    /// From the answers of a checked form A, or of a ledger's row.
    pub fn of(answers: &Answers, environment: Environment) -> Self {
        Self {
            system_name: answers.get(q::SYSTEM_NAME.name).into(),
            agency_name: answers.get(q::AGENCY_NAME.name).into(),
            site: Site::typed(answers, environment),
            data_items: Item::offered().filter(|&item| answers.has(&q::item_field(item))).collect(),
            data_purpose: answers.get(q::DATA_PURPOSE.name).into(),
            least_level: LeastLevel::from_key(answers.get(q::LEAST_LEVEL.name)),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Client {
    /// The `client_id` of the protocol.
    pub id: String,
    pub system: Uuid,
    pub environment: Environment,
    pub standing: Standing,
    pub registration: Registration,
    /// Rises with each new secret or address.
    pub version: i64,
    pub secret_collected_at: Option<Time>,
}

#[derive(Clone)]
pub struct TimelineEntry {
    pub at: Time,
    pub actor_name: String,
    pub actor_role: Role,
    pub event: Event,
    pub detail: String,
    pub note: String,
}

#[derive(Clone, Debug)]
pub struct Archive {
    pub id: Uuid,
    pub number: String,
    pub at: Time,
    /// Each with its title.
    pub documents: Vec<(String, File)>,
}

#[derive(Clone)]
pub struct VendorGrant {
    pub vendor: Staff,
    pub until: NaiveDate,
}

#[derive(Clone)]
pub struct AuditEntry {
    pub id: i64,
    pub at: Time,
    /// A member of staff by name and role, or a citizen by opaque id.
    pub actor: String,
    pub address: String,
    pub event: Event,
    pub succeeded: bool,
    pub system: String,
    pub detail: String,
    pub changes: String,
}

/// One page of a list, counted from 1.
#[derive(Clone)]
pub struct Paged<T> {
    pub rows: Vec<T>,
    pub page: i64,
    pub total: i64,
}

pub const PAGE_SIZE: i64 = 20;

impl<T> Paged<T> {
    /// Of a list that is in memory. A page past the end is the last page.
    pub fn of(all: impl ExactSizeIterator<Item = T>, page: i64) -> Self {
        let total = all.len() as i64;
        let page = page.min((total + PAGE_SIZE - 1) / PAGE_SIZE).max(1);
        Self {
            rows: all.skip(((page - 1) * PAGE_SIZE) as usize).take(PAGE_SIZE as usize).collect(),
            page,
            total,
        }
    }
}

#[derive(Clone)]
pub struct Template {
    pub id: Uuid,
    pub title: String,
    pub body: String,
}
