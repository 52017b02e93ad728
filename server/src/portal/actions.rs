//! Confirming a transition, with its reason.

use app::{
    components::Filled,
    domain::{
        answers::{Answers, Problems},
        attachment::Annex,
        environment::Environment,
        form_a::diff,
        lifecycle::Action,
        questions::transition::{self, REASON, WARNINGS_SEEN},
        role::Role,
    },
    pages::portal::system::confirm as page,
    paths,
};
use uuid::Uuid;

use super::{addressed, mistakes};
use crate::{
    cases::{
        self, Failure, sealing,
        transitions::{self, Request},
        workbench,
    },
    http::{Visit, reply::Reply, route::Outcome},
    store::{attachments, templates},
    traffic,
};

pub async fn show(mut visit: Visit) -> Outcome {
    let typed = visit
        .posted
        .take()
        .map_or_else(|| Answers::from_iter([("version", visit.query.get("version"))]), |held| held.answers);
    keeping_reason(form(&visit, Filled::new(typed.clone(), Problems::default())).await, &typed)
}

pub async fn post(mut visit: Visit) -> Outcome {
    let (mut typed, id) = (visit.take_posted().answers, visit.id("system")?);
    if let Ok(template) = typed.get("template").parse::<Uuid>() {
        visit.who.must_be(&[Role::Administrator])?;
        let all = templates::all(&mut visit.app.store.read().await?).await?;
        let body = all.into_iter().find(|each| each.id == template).map(|each| each.body).unwrap_or_default();
        typed.set(REASON.name, format!("{}\n{body}", typed.get(REASON.name).trim_end()).trim_start());
        return keeping_reason(form(&visit, Filled::new(typed.clone(), Problems::default())).await, &typed);
    }
    let request = Request::of(visit.keyed("action")?, &typed);
    let outcome = match mistakes(transitions::perform(&visit.app, &visit.who, id, request).await, &typed) {
        Ok(Ok(_)) if visit.keyed::<Action>("action")? == Action::StartChange => {
            Ok(Reply::to(paths::edit(id, Annex::Application)))
        }
        // Having sent its approval back, an operator no longer sees it.
        Ok(Ok(system)) if visit.who.staff.role == Role::Operator && system.in_force.is_none() => {
            Ok(Reply::to(format!("{}?returned=1", paths::SYSTEMS)))
        }
        Ok(Ok(_)) => Ok(Reply::to(format!("{}?done=1", paths::system(id)))),
        Ok(Err(filled)) => form(&visit, filled).await,
        Err(failure) => Err(failure),
    };
    keeping_reason(outcome, &typed)
}

async fn form(visit: &Visit, mut filled: Filled) -> Outcome {
    let (system, action) = (addressed(visit).await?, visit.keyed::<Action>("action")?);
    let seen = filled.answers.get("version").parse().ok().or(Some(system.version));
    match transitions::permit(&visit.who, &system, action, seen) {
        Err(Failure::Conflict(words)) => filled.conflict = Some(words),
        other => drop(other?),
    }
    if let Some(annex) = action.submits() {
        return Ok(Reply::to(paths::check(system.id, annex)));
    }
    traffic::flush(&visit.app).await;
    if matches!(action, Action::Approve | Action::Archive) {
        cases::previews::inspect_pending(&visit.app, system.id).await;
    }
    let (mut db, mut aids) = (visit.app.store.read().await?, page::Aids::default());
    transitions::keep_duties_apart(&mut db, &visit.who, &system, action).await?;
    let doubts = transitions::doubts(&visit.app, &mut db, &system, action).await?;
    filled.answers.set(WARNINGS_SEEN, doubts.since_submission.len().to_string());
    if matches!(action, Action::RequestProduction | Action::IssueProduction | Action::SendBack) {
        let seen = workbench::readiness(&visit.app, &mut db, &system, Environment::Test).await?;
        aids.readiness = Some(super::workbench::shown(visit, &system, seen));
    }
    if matches!(action, Action::Return | Action::Refuse) {
        aids.templates = templates::all(&mut db).await?;
    }
    if matches!(action, Action::Approve | Action::Archive) {
        let annex = if action == Action::Approve { Annex::Application } else { Annex::Report };
        let number = sealing::latest(&mut db, &system, annex).await?.number;
        let attached = attachments::of(&mut db, system.application, annex, number).await?;
        aids.file_flags =
            cases::attachments::of_form(&mut db, &system.number, annex, attached).await?.flags();
    }
    if action == Action::Return {
        let revision = sealing::latest(&mut db, &system, Annex::Application).await?;
        let files = attachments::unsealed(&mut db, system.application, revision.number).await?;
        aids.fields = diff::rows_with_files(&sealing::form_a(&revision)?.answers(), &files);
    }
    drop(db);
    if !aids.fields.is_empty() {
        crate::http::Witness::of(visit, &visit.who).saw("申请表或上线报告").await;
    }
    Ok(Reply::form(filled, move |filled| page::page(system, action, doubts.words(), aids, filled)))
}

fn keeping_reason(outcome: Outcome, typed: &Answers) -> Outcome {
    let Err(Failure::Stale(system)) = outcome else { return outcome };
    let comments = diff::rows(typed, None)
        .into_iter()
        .map(|(question, _)| (question.label, transition::comment_field(question.name)));
    let written = [(REASON.label, REASON.name.into())]
        .into_iter()
        .chain(comments)
        .filter(|(_, field)| typed.has(field));
    Ok(Reply::stale(
        *system,
        written.map(|(label, field)| (label.into(), typed.get(&field).into())).collect(),
    ))
}
