//! Checking the answers, uploading the sealed scan and submitting.

use app::{
    components::Filled,
    domain::{
        Keyed,
        answers::{Answers, Problems},
        lifecycle::Action,
        paper::AttachedFile,
        time,
    },
    pages::portal::forms::check::{
        Check, {self as page},
    },
    paths,
};

use super::{addressed, attachments, mistakes};
use crate::{
    cases::{
        self, Failure, previews, review, sealing,
        transitions::{self, Request},
    },
    http::{Visit, reply::Reply, route::Outcome},
    store::forms,
};

pub async fn show(mut visit: Visit) -> Outcome {
    let held = visit.take_posted();
    form(&visit, attachments::apply(&visit, &held, visit.keyed("annex")?).await?).await
}

pub async fn post(mut visit: Visit) -> Outcome {
    let (posted, annex) = (visit.take_posted(), visit.keyed("annex")?);
    let (system, action) = (addressed(&visit).await?, Action::submitting(annex));
    transitions::permit(&visit.who, &system, action, posted.number("version"))?;
    let refused = attachments::apply(&visit, &posted, annex).await?;
    if !refused.is_empty() {
        return form(&visit, refused).await;
    }
    if posted.answers.get("intent") == "upload"
        || attachments::arranged_slot(&posted.answers, annex).is_some()
    {
        let slot = annex.sealed_slot();
        let paper = sealing::paper(&visit.app, &mut visit.app.store.read().await?, &system, annex).await?;
        if posted.answers.get("intent") == "upload" && paper.scans().chain(&paper.outdated).next().is_none() {
            return form(&visit, Problems::one(slot.question(), "请先选择文件")).await;
        }
        return Ok(Reply::to(format!("{}#{}", paths::check(system.id, annex), slot.key())));
    }
    let request = Request::of(action, &posted.answers);
    match mistakes(transitions::perform(&visit.app, &visit.who, system.id, request).await, &posted.answers)? {
        Ok(_) => Ok(Reply::to(paths::submitted(system.id, annex))),
        Err(filled) => form(&visit, filled.problems).await,
    }
}

pub async fn submitted(visit: Visit) -> Outcome {
    let (system, annex) = (addressed(&visit).await?, visit.keyed("annex")?);
    let revision =
        forms::count_revisions(&mut visit.app.store.read().await?, system.application_of(annex), annex)
            .await?;
    if revision == 0 || system.state.open_annex() == Some(annex) {
        return Ok(Reply::to(paths::system(system.id)));
    }
    let wait = review::usual_wait(&visit.app, &mut visit.app.store.read().await?, &system).await?;
    Ok(Reply::page(move || page::submitted(system, annex, revision, wait)))
}

async fn form(visit: &Visit, problems: Problems) -> Outcome {
    let (app, annex) = (&visit.app, visit.keyed("annex")?);
    crate::traffic::flush(app).await;
    let system = addressed(visit).await?;
    previews::inspect_pending(app, system.id).await;
    let mut db = app.store.read().await?;
    let (revision, paper) = match sealing::prepare_with_paper(app, &mut db, &system, annex).await {
        Err(Failure::Invalid(_)) => {
            return Ok(Reply::to(format!("{}?check=1", paths::edit(system.id, annex))));
        }
        other => other?,
    };
    let files = cases::attachments::of_draft(&mut db, &paper).await?;
    let mut flags = revision.form.flags(&system.agency, time::day(app.now()));
    // Those of the scans stand beside the scans.
    flags.extend(files.files.iter().filter(|each| !each.slot.is_sealed()).flat_map(AttachedFile::flags));
    flags.extend(cases::paper::report_at_risk(&mut db, &system, &revision.form).await?);
    let returned = super::edit::returned(&mut db, &system).await?;
    let comparisons = review::comparisons(&mut db, &system, system.application, &revision).await?;
    let draft_version = forms::draft(&mut db, system.application, annex).await?.version;
    let evidence = super::workbench::of_draft(visit, &mut db, &system, annex).await?;
    let unprintable =
        app.printer.unprintable(&revision.form, evidence.as_ref().map(|shown| &shown.evidence))?;
    Ok(Reply::form(Filled::new(Answers::default(), problems), move |form| {
        page::page(Check {
            system,
            revision,
            files,
            prints: paper.versions(),
            has_outdated_scans: !paper.outdated.is_empty(),
            attachments: paper.attached,
            returned,
            flags,
            unprintable,
            comparisons,
            draft_version,
            evidence,
            form,
        })
    }))
}
