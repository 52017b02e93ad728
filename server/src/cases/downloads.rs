//! Documents of a system, for pages and the API alike. Each download is audited.

use app::domain::{Keyed, attachment::Annex, audit::Deed, records::File};
use uuid::Uuid;

use super::{Done, Failure, Who, sealing};
use crate::{
    App,
    store::{audit, files, forms, systems},
    uploads::ScratchFile,
};

/// A revision's PDF. With none named: the draft for those who can edit it, or else the latest.
pub async fn pdf(
    app: &App,
    who: &Who,
    id: Uuid,
    annex: Annex,
    application: Option<Uuid>,
    number: Option<i64>,
) -> Done<(String, Vec<u8>)> {
    let mut db = app.store.read().await?;
    let system = who.find(app, &mut db, id).await?;
    let application = application.unwrap_or(system.application_of(annex));
    let filing = systems::filings(&mut db, id)
        .await?
        .into_iter()
        .find(|filing| filing.id == application)
        .ok_or(Failure::NotFound)?;
    let submitted = forms::count_revisions(&mut db, application, annex).await?;
    let has_draft = who.staff.role.is_agency_side()
        && application == system.application
        && system.state.open_annex() == Some(annex);
    let number = number.unwrap_or(submitted + i64::from(has_draft));
    if submitted == 0 && !has_draft {
        return Err(Failure::Conflict(format!("还没有提交过{}。", annex.label())));
    }
    let revision = if has_draft && number == submitted + 1 {
        sealing::prepare(app, &mut db, &system, annex).await?
    } else {
        forms::revision(&mut db, application, annex, number).await?.ok_or(Failure::NotFound)?
    };
    drop(db);
    let printed = app.printer.annex(&filing.number, &revision).await?;
    if revision.submitted_at.is_none() {
        sealing::note_print(app, who, id, application, revision).await?;
    }
    record(app, who, Some(id), &format!("{} {} 第 {number} 版", filing.number, annex.label())).await?;
    Ok(printed)
}

pub async fn file(app: &App, who: &Who, id: Uuid, file: Uuid) -> Done<File> {
    let mut db = app.store.read().await?;
    who.find(app, &mut db, id).await?;
    let file = files::of_system(&mut db, file, id, who.staff.role).await?.ok_or(Failure::NotFound)?;
    drop(db);
    record(app, who, Some(id), &format!("文件 {}", file.id.simple())).await?;
    Ok(file)
}

/// The ZIP's name, and a temporary file that holds it.
pub async fn archive(app: &App, who: &Who, id: Uuid) -> Done<(String, ScratchFile)> {
    let number = who.find(app, &mut app.store.read().await?, id).await?.archive_number;
    let number = number.ok_or_else(|| Failure::Conflict("这个系统还没有归档。".into()))?;
    let zip = crate::archive::pack(app, id).await?.ok_or(Failure::NotFound)?;
    record(app, who, Some(id), &format!("档案包 {number}")).await?;
    Ok((format!("档案-{number}.zip"), zip))
}

pub async fn record(app: &App, who: &Who, system: Option<Uuid>, what: &str) -> Done<()> {
    let mut tx = app.store.write().await?;
    audit::add(&mut tx, who.entry(Deed::Download, system, what, app.now())).await?;
    Ok(tx.commit().await?)
}
