//! The audit trail, for auditors.

use app::{
    components::Filled,
    domain::{
        answers::{Problems, Reader},
        audit::{Deed, Event},
        records::AuditEntry,
        time,
    },
    pages::portal::audit as page,
};
use futures_util::stream;

use crate::{
    cases,
    http::{Visit, download, export, reply::Reply, route::Outcome},
    store::{
        Range,
        audit::{self, Search},
        staff,
    },
    trail,
};

const ON_THE_DESK: usize = 8;

pub(super) async fn desk(visit: &Visit) -> Outcome {
    let mut db = visit.app.store.read().await?;
    let mut refused =
        audit::search(&mut db, &Search { succeeded: Some(false), ..Search::default() }, Range::Page(1))
            .await?
            .rows;
    let mut recent = audit::search(&mut db, &Search::default(), Range::Page(1)).await?.rows;
    refused.truncate(ON_THE_DESK);
    recent.truncate(ON_THE_DESK);
    let viewer = visit.who.staff.clone();
    Ok(Reply::page(|| page::desk(viewer, refused, recent)))
}

pub async fn list(visit: Visit) -> Outcome {
    let (store, listing) = (visit.app.store.clone(), visit.listing());
    let (words, day) = (listing.words(), |name| time::parse_day(visit.query.get(name)).ok());
    let named =
        staff::by_email(&mut store.read().await?, &app::domain::identifiers::fold_email(&words)).await?;
    let search = Search {
        event: Event::try_from(visit.query.get("event").to_owned()).ok(),
        succeeded: visit.query.has("result").then(|| visit.query.get("result") == "ok"),
        first_day: day("day"),
        last_day: day("until").or(day("day")),
        actor: named.map(|(person, _)| person.id).or(words.parse().ok()),
        words,
    };
    let Some(format) = export::Format::of(&visit) else {
        let found = audit::search(&mut store.read().await?, &search, visit.range()).await?;
        return Ok(Reply::page(|| page::page(listing, found)));
    };
    let batches = stream::try_unfold((store, search, i64::MAX), async |(store, search, position)| {
        let entries = audit::before(&mut store.read().await?, &search, position).await?;
        let Some(last) = entries.last().map(|entry| entry.id) else { return Ok(None) };
        anyhow::Ok(Some((entries.into_iter().map(cells).collect(), (store, search, last))))
    });
    let heads = vec!["序号", "时间", "操作人", "来源地址", "操作", "结果", "业务系统", "详情", "变更"];
    Ok(export::batches(&visit, format, "审计记录", heads, batches).await?)
}

pub async fn show_verify(mut visit: Visit) -> Outcome {
    Ok(Reply::form(super::restored(&mut visit), |filled| page::verify(filled, None)))
}

pub async fn verify(mut visit: Visit) -> Outcome {
    let typed = visit.take_posted().answers;
    let (app, mut reader) = (&visit.app, Reader::new(&typed));
    let checkpoints =
        reader.optional(page::CHECKPOINTS, |text| trail::checkpoint::read_all(&app.store, text));
    if let Err(problems) = reader.finish(()) {
        return Ok(Reply::form(Filled::new(typed, problems), |filled| page::verify(filled, None)));
    }
    // It reads the whole trail.
    cases::ration(app, &format!("verify {}", visit.who.staff.id), 20).await?;
    let verdict = trail::verify(&app.store, checkpoints, |_| {}).await?;
    let entry = visit.who.entry(Deed::VerifyTrail, None, "", app.now());
    audit::add_alone(&app.store, audit::Entry { succeeded: verdict.fault_count == 0, ..entry }).await?;
    Ok(Reply::form(Filled::new(typed, Problems::default()), |filled| page::verify(filled, Some(verdict))))
}

pub async fn checkpoint(visit: Visit) -> Outcome {
    let line = trail::checkpoint::make(&visit.app.store, visit.app.now()).await?;
    let name = format!("审计检查点-{}.txt", time::day(visit.app.now()));
    Ok(download::attachment(&name, "text/plain; charset=utf-8", line + "\n"))
}

fn cells(entry: AuditEntry) -> Vec<String> {
    let (at, result) =
        (time::beijing(entry.at).format("%F %T").to_string(), if entry.succeeded { "成功" } else { "失败" });
    vec![
        entry.id.to_string(),
        at,
        entry.actor,
        entry.address,
        entry.event.words().into(),
        result.into(),
        entry.system,
        entry.detail,
        entry.changes,
    ]
}
