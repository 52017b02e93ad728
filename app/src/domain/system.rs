//! A business system as the portal works on it.

use chrono::NaiveDate;
use uuid::Uuid;

use super::{
    attachment::Annex,
    lifecycle::{Actor, Stage, Standing, State},
    paper::PaperStatus,
    records::{Agency, Named, Staff},
    time::Time,
};

/// A business system with the application in hand: an open change, or else its first.
#[derive(Clone, Debug)]
pub struct System {
    /// Also the id of its first application.
    pub id: Uuid,
    pub name: String,
    pub agency: Agency,
    pub application: Uuid,
    pub number: String,
    pub state: State,
    pub first_number: String,
    pub first_stage: Stage,
    pub first_since: Time,
    /// Rises with each transition. A write must name the one that its author saw.
    pub version: i64,
    /// When the application in hand entered its stage.
    pub since: Time,
    pub changed_at: Time,
    pub submitted_by: Option<Uuid>,
    /// The administrator who has claimed the review.
    pub reviewer: Option<Named>,
    pub in_force: Option<InForce>,
    pub archive_number: Option<String>,
    pub archived_at: Option<Time>,
    /// Of the open draft, once it is printed.
    pub paper: Option<PaperStatus>,
}

/// The revision of form A that the identity provider follows.
#[derive(Clone, Copy, Debug)]
pub struct InForce {
    pub application: Uuid,
    /// [`Self::IMPORTED`], or from 1.
    pub revision: i64,
    pub security_until: Option<NaiveDate>,
    pub yearly_logins: i64,
}

/// One application of a system, with the number of revisions of form A that it has.
#[derive(Clone)]
pub struct Filing {
    pub id: Uuid,
    pub number: String,
    pub stage: Stage,
    pub revisions: i64,
}

impl InForce {
    /// Nothing was submitted or approved: the first application's draft holds what the ledger said.
    pub const IMPORTED: i64 = 0;
}

impl System {
    /// Its first application, as an unsaved draft.
    pub fn new(id: Uuid, name: String, agency: Agency, number: String, now: Time) -> Self {
        Self {
            id,
            name,
            agency,
            application: id,
            first_number: number.clone(),
            number,
            state: State { stage: Stage::Draft, standing: Standing::Active, is_change: false },
            first_stage: Stage::Draft,
            version: 1,
            since: now,
            first_since: now,
            changed_at: now,
            submitted_by: None,
            reviewer: None,
            in_force: None,
            archive_number: None,
            archived_at: None,
            paper: None,
        }
    }

    /// Whether administrators see it: it was submitted, or one of them imported it.
    pub fn is_filed(&self) -> bool {
        self.submitted_by.is_some() || self.is_from_ledger()
    }

    pub fn is_from_ledger(&self) -> bool {
        self.first_number.starts_with(super::ledger::SERIES)
    }
    pub fn actor(&self, staff: &Staff) -> Actor {
        Actor { role: staff.role, is_applicant: self.submitted_by == Some(staff.id) }
    }

    /// Takes the state that `lifecycle::decide` gave. A change that has ended hands back to the first
    /// application.
    pub fn enter(&mut self, next: State, now: Time) {
        if next.stage != self.state.stage {
            self.since = now;
        }
        (self.state, self.version, self.changed_at) = (next, self.version + 1, now);
        self.reviewer.take_if(|_| next.stage != Stage::InReview);
        if !next.is_change {
            (self.first_stage, self.first_since) = (next.stage, self.since);
        } else if next.stage.waits_for().is_empty() {
            (self.application, self.number, self.since) =
                (self.id, self.first_number.clone(), self.first_since);
            self.state = State { stage: self.first_stage, is_change: false, ..next };
        }
    }

    /// Counts the wait in its present stage from an earlier time.
    pub fn wait_since(&mut self, since: Time) {
        self.since = since;
        if !self.state.is_change {
            self.first_since = since;
        }
    }

    /// The reviewer, if it is someone other than `viewer`.
    pub fn claimed_from(&self, viewer: &Staff) -> Option<&Named> {
        self.reviewer.as_ref().filter(|reviewer| reviewer.id != viewer.id)
    }

    pub fn paper_status(&self) -> Option<(Annex, PaperStatus)> {
        self.state.open_annex().zip(self.paper)
    }

    /// The report stays with the first application while a change is open.
    pub fn application_of(&self, annex: Annex) -> Uuid {
        if annex == Annex::Report { self.id } else { self.application }
    }
}
