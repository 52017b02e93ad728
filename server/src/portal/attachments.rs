//! A draft's files as pages post them, and pictures of any attachment's pages.

use app::{
    components::Filled,
    domain::{
        answers::{Answers, Problems},
        attachment::{Annex, Slot},
    },
    pages::portal::forms::files as page,
};
use axum::http::header;
use scans::Size;

use super::{addressed, uploaded};
use crate::{
    cases::{
        Done, Failure,
        attachments::{self, Change, Upload},
        previews, sealing,
    },
    http::{Visit, Witness, posted::Posted, reply::Reply, route::Outcome},
};

/// Applies what a form says of its files. Gives a problem for each that was refused.
pub(super) async fn apply(visit: &Visit, posted: &Posted, annex: Annex) -> Done<Problems> {
    let (id, typed) = (visit.id("system")?, &posted.answers);
    let mut problems = posted.upload_problems();
    for slot in attachments::slots(annex, visit.who.staff.role) {
        let upload =
            Upload { files: uploaded(visit, typed, slot).await?, check_code: typed.get("check_code").into() };
        let changes = [
            typed.has(&slot.removal_field()).then_some(Change::Clear),
            arrangement(typed, slot),
            (!upload.files.is_empty()).then_some(Change::Add(upload)),
        ];
        for change in changes.into_iter().flatten() {
            problems.0.extend(attachments::change(&visit.app, &visit.who, id, slot, change).await?.0);
        }
    }
    Ok(problems)
}

/// The slot in which a button moved or removed a file.
pub(super) fn arranged_slot(typed: &Answers, annex: Annex) -> Option<Slot> {
    annex.slots().iter().copied().find(|&slot| arrangement(typed, slot).is_some())
}

fn arrangement(typed: &Answers, slot: Slot) -> Option<Change> {
    let (what, file) = typed.get(&slot.arranging_field()).split_once(' ')?;
    let file = file.parse().ok()?;
    match what {
        page::EARLIER => Some(Change::MoveEarlier(file)),
        page::LATER => Some(Change::MoveLater(file)),
        page::REMOVE => Some(Change::Remove(file)),
        _ => None,
    }
}

/// For the upload island, which takes the slot's list from the answer.
pub async fn post(mut visit: Visit) -> Outcome {
    let (posted, system) = (visit.take_posted(), addressed(&visit).await?);
    let slot: Slot = visit.keyed("slot")?;
    let annex = slot.annex().ok_or(Failure::NotFound)?;
    attachments::permit(&visit.who, &system, annex, slot)?;
    let problems = apply(&visit, &posted, annex).await?;
    let mut db = visit.app.store.read().await?;
    let paper = sealing::paper(&visit.app, &mut db, &system, annex).await?;
    let files = attachments::of_draft(&mut db, &paper).await?;
    Ok(Reply::form(Filled::new(Answers::default(), problems), move |form| {
        page::page(system.id, slot, &files, &form)
    }))
}

pub async fn preview(visit: Visit) -> Outcome {
    let (system, file) = (visit.id("system")?, visit.id("file")?);
    let page = visit.segment("page").parse().map_err(|_| Failure::NotFound)?;
    let size = if visit.query.get("size") == "thumbnail" { Size::Thumbnail } else { Size::Preview };
    let turns = visit.query.get("turns").parse::<u8>().unwrap_or(0) % 4;
    let jpeg = previews::picture(&visit.app, &visit.who, system, file, (page, size, turns)).await?;
    Witness::of(&visit, &visit.who).saw("附件预览").await;
    Ok(Reply::raw(([(header::CONTENT_TYPE, "image/jpeg")], jpeg)))
}
