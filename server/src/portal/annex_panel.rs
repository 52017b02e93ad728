//! Chooses which draft or revision of an annex a system's page shows, and loads what goes with it.

use app::{
    domain::{
        attachment::Annex,
        lifecycle::Stage,
        system::{Filing, System},
    },
    pages::portal::system::{
        Panel,
        record::{AnnexPanel, Shown},
        viewer::Position,
    },
    paths,
};
use uuid::Uuid;

use super::workbench;
use crate::{
    cases::{self, Done, Failure, changes, ledger, review, sealing},
    http::Visit,
    store::{Db, attachments, comments, contacts, forms, systems},
};

pub async fn load(visit: &Visit, db: &mut Db, system: &System, annex: Annex) -> Done<Panel> {
    let mut filings = systems::filings(db, system.id).await?;
    if annex == Annex::Report {
        filings.truncate(1);
        filings[0].revisions = forms::count_revisions(db, system.id, annex).await?;
    }
    let (application, number) = choose(visit, system, annex, &filings)?;
    let filing = filings.iter().find(|filing| filing.id == application).cloned().ok_or(Failure::NotFound)?;
    let shown = match number {
        None => Shown::Draft(forms::draft(db, application, annex).await?.answers),
        Some(0) if annex == Annex::Application && application == system.id => {
            match ledger::as_imported(db, system).await? {
                Some(answers) => Shown::Imported(answers),
                None => Shown::Nothing,
            }
        }
        Some(0) => Shown::Nothing,
        Some(number) => {
            Shown::Revision(forms::revision(db, application, annex, number).await?.ok_or(Failure::NotFound)?)
        }
    };
    let attachments = match number {
        Some(0) => Vec::new(),
        Some(number) => attachments::of(db, application, annex, number).await?,
        None if system.state.open_annex() == Some(annex) => {
            sealing::paper(&visit.app, db, system, annex).await?.attached
        }
        None => attachments::unsealed(db, application, attachments::DRAFT).await?,
    };
    let files = cases::attachments::of_form(db, &filing.number, annex, attachments.clone()).await?;
    let (mut flags, mut comparisons, mut comments) = (Vec::new(), Vec::new(), Vec::new());
    if let Shown::Revision(revision) = &shown {
        let is_in_hand = application == system.application && system.state.stage != Stage::Archived;
        if is_in_hand {
            flags = review::flags(&visit.app, db, &visit.who, system, &revision.form).await?;
            flags.extend(files.flags());
        }
        if is_in_hand || visit.query.has("revision") {
            comparisons = review::comparisons(db, system, application, revision).await?;
        }
    }
    // Those on this revision, and on the one that it answers.
    let last = number.unwrap_or(filing.revisions + 1);
    if annex == Annex::Application
        && (number.is_none()
            || !comparisons.is_empty()
            || visit.query.has("revision")
            || filing.stage == Stage::Returned)
    {
        for number in [last - 1, last] {
            comments.push((number, comments::of(db, application, number).await?));
        }
    }
    let is_edited = !contacts::of(db, system.id).await?.is_empty();
    let contacts = if is_edited { Some(changes::present_contacts(db, system).await?) } else { None };
    let evidence = match &shown {
        Shown::Draft(_) => workbench::of_draft(visit, db, system, annex).await?,
        Shown::Revision(revision) => {
            revision.evidence.clone().map(|frozen| workbench::shown(visit, system, frozen))
        }
        Shown::Nothing | Shown::Imported(_) => None,
    };
    Ok(Panel::Annex(Box::new(AnnexPanel {
        annex,
        filing,
        shown,
        attachments,
        files,
        viewing: Position::of(&paths::tab(system.id, annex.into()), &visit.query),
        filings,
        flags,
        comparisons,
        comments,
        contacts,
        evidence,
    })))
}

/// An application and a revision's number. `None` is its draft, which the platform's side never sees.
fn choose(visit: &Visit, system: &System, annex: Annex, filings: &[Filing]) -> Done<(Uuid, Option<i64>)> {
    let current = system.application_of(annex);
    if let Ok(number) = visit.query.get("revision").parse() {
        return Ok((visit.query.get("application").parse().unwrap_or(current), Some(number)));
    }
    let revisions = filings.iter().find(|filing| filing.id == current).ok_or(Failure::NotFound)?.revisions;
    let is_unsubmitted = system.state.open_annex() == Some(annex)
        || (annex, revisions) == (Annex::Application, 0) && system.state.stage != Stage::Imported;
    Ok(match system.in_force.filter(|_| annex == Annex::Application) {
        _ if is_unsubmitted && visit.who.staff.role.is_agency_side() => (current, None),
        Some(form) if !system.state.is_change || revisions == 0 => (form.application, Some(form.revision)),
        _ => (current, Some(revisions)),
    })
}
