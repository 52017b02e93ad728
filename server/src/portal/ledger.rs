//! Importing a ledger, its template, and the export that reads back.

use anyhow::anyhow;
use app::{
    components::Filled,
    domain::{
        Keyed,
        answers::{Problems, Reader},
        ledger::{FILE, OUTCOME, Outcome::Drafts, Remark},
        records::Paged,
    },
    pages::portal::admin::ledger::{self as page, Preview},
    paths,
};
use futures_util::TryStreamExt;

use super::{restored, systems};
use crate::{
    cases::ledger::{self, Plan, pending},
    documents,
    http::{Visit, download, export, reply::Reply, route::Outcome},
    intake,
    store::{Range, systems::Search},
};

pub async fn show(mut visit: Visit) -> Outcome {
    let Some(format) = export::Format::of(&visit) else {
        let mut form = restored(&mut visit);
        // The safe choice: drafts can still become connected.
        if !form.answers.has(OUTCOME.name) {
            form.answers.set(OUTCOME.name, Drafts.key());
        }
        return Ok(Reply::form(form, page::upload));
    };
    let store = visit.app.store.clone();
    let rows = systems::batches(&visit, &Search::default()).and_then(move |found| {
        let store = store.clone();
        async move {
            let (mut db, mut rows) = (store.read().await?, Vec::new());
            for system in found {
                rows.extend(ledger::cells(&mut db, &system).await.map_err(|failure| anyhow!("{failure:?}"))?);
            }
            Ok(rows)
        }
    });
    Ok(export::batches(&visit, format, "台账", ledger::heads(), rows).await?)
}

pub async fn template(_: Visit) -> Outcome {
    Ok(download::attachment("台账模板.xlsx", export::XLSX, documents::blank_ledger()?))
}

pub async fn upload(mut visit: Visit) -> Outcome {
    let mut posted = visit.take_posted();
    let (file, mut reader) = (posted.take_passing(), Reader::new(&posted.answers));
    let outcome = reader.choice(OUTCOME);
    let problems = match (file, outcome) {
        (Ok(bytes), Some(outcome)) => match visit.app.inspector.try_run(move || intake::ledger(&bytes)).await
        {
            Some(read) => {
                let id = pending::keep(&visit.app, &visit.who, read, outcome).await?;
                return Ok(Reply::to(paths::under(paths::LEDGER, id)));
            }
            None => Problems::one(FILE, "文件已经损坏，无法读取。请用表格软件打开，另存为 XLSX"),
        },
        (file, _) => {
            reader.refuse(FILE, file.err().unwrap_or("请选好导入方式后，重新选择文件"));
            reader.problems
        }
    };
    Ok(Reply::form(Filled::new(posted.answers, problems), page::upload))
}

pub async fn preview(visit: Visit) -> Outcome {
    let (app, mut db) = (&visit.app, visit.app.store.read().await?);
    let pending = pending::find(app, &mut db, &visit.who, visit.id("upload")?).await?;
    if let Some(tally) = pending.done {
        return Ok(Reply::page(move || page::done(pending.outcome, tally)));
    }
    let plan = Plan::of(&app.store, &mut db, &pending.ledger, pending.outcome).await?;
    drop(db);
    let cells = |problem: &Remark| [problem.place.clone(), problem.message.clone()];
    if let Some(file) = export::list(&visit, "台账的问题", ["位置", "问题"], &plan.problems, cells).await?
    {
        return Ok(file);
    }
    let number = if let Range::Page(number) = visit.range() { number } else { 1 };
    let rows = pending.ledger.rows.into_iter().zip(plan.steps.iter().map(|step| step.fate));
    let preview = Preview {
        listing: visit.listing(),
        outcome: pending.outcome,
        tally: plan.tally(),
        rows: Paged::of(rows, number),
        new_agencies: plan.new_agencies.into_iter().map(|agency| agency.name).collect(),
        problems: Paged::of(plan.problems.into_iter(), number),
        notes: plan.notes,
    };
    Ok(Reply::page(|| page::preview(preview)))
}

pub async fn confirm(visit: Visit) -> Outcome {
    pending::confirm(&visit.app, &visit.who, visit.id("upload")?).await?;
    Ok(Reply::to(visit.uri.path()))
}
