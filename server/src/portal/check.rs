//! Checking the answers, uploading the sealed scan and submitting.

use app::{
    components::Filled,
    domain::{
        answers::{Answers, Problems},
        attachment::Annex,
        lifecycle::Action,
        time,
    },
    pages::portal::forms::check::{
        Check, {self as page},
    },
    paths,
};

use super::{addressed, mistakes, uploaded};
use crate::{
    cases::{
        Done, Failure, review, sealing,
        transitions::{self, Request},
    },
    http::{Visit, posted::Posted, reply::Reply, route::Outcome},
    store::{attachments, forms},
};

pub async fn show(mut visit: Visit) -> Outcome {
    let held = visit.take_posted();
    attach(&visit, &held).await?;
    form(&visit, held.upload_problems()).await
}

pub async fn post(mut visit: Visit) -> Outcome {
    let (posted, annex) = (visit.take_posted(), visit.keyed("annex")?);
    let (system, action) = (addressed(&visit).await?, Action::submitting(annex));
    transitions::permit(&visit.who, &system, action, posted.number("version"))?;
    let has_file = attach(&visit, &posted).await?;
    if !posted.refused_uploads.is_empty() {
        return form(&visit, posted.upload_problems()).await;
    }
    if posted.answers.get("intent") == "upload" {
        return match has_file {
            true => Ok(Reply::to(format!(
                "{}#{}",
                paths::check(system.id, annex),
                annex.sealed_slot().question().name
            ))),
            false => form(&visit, Problems::one(annex.sealed_slot().question(), "请先选择文件")).await,
        };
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

/// False if the post brought no scan.
async fn attach(visit: &Visit, posted: &Posted) -> Done<bool> {
    let annex: Annex = visit.keyed("annex")?;
    let Some(file) = uploaded(visit, &posted.answers, annex.sealed_slot()).await? else { return Ok(false) };
    sealing::attach_scan(
        &visit.app,
        &visit.who,
        visit.id("system")?,
        annex,
        file,
        posted.answers.get("check_code"),
    )
    .await?;
    Ok(true)
}

async fn form(visit: &Visit, problems: Problems) -> Outcome {
    let (app, annex) = (&visit.app, visit.keyed("annex")?);
    crate::traffic::flush(app).await;
    let mut db = app.store.read().await?;
    let system = visit.who.find(app, &mut db, visit.id("system")?).await?;
    let revision = match sealing::prepare(app, &mut db, &system, annex).await {
        Err(Failure::Invalid(_)) => {
            return Ok(Reply::to(format!("{}?check=1", paths::edit(system.id, annex))));
        }
        other => other?,
    };
    let attachments = attachments::of(&mut db, system.application, annex, attachments::DRAFT).await?;
    let flags = revision.form.flags(&system.agency, time::day(app.now()));
    let comparisons = review::comparisons(&mut db, &system, system.application, &revision).await?;
    let draft_version = forms::draft(&mut db, system.application, annex).await?.version;
    let evidence = super::workbench::of_draft(visit, &mut db, &system, annex).await?;
    let unprintable =
        app.printer.unprintable(&revision.form, evidence.as_ref().map(|shown| &shown.evidence))?;
    Ok(Reply::form(Filled::new(Answers::default(), problems), move |form| {
        page::page(Check {
            system,
            revision,
            attachments,
            flags,
            unprintable,
            comparisons,
            draft_version,
            evidence,
            form,
        })
    }))
}
