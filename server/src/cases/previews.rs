//! Decodes attachments, and gives their pages as pictures of our own making.

use app::domain::{attachment::FileKind, records::File};
use futures_util::stream;
use scans::{
    Format, Inspection, Size,
    child::{Answer, Picture, Request, Task},
};
use uuid::Uuid;

use super::{Done, Failure, Who};
use crate::{
    App,
    store::{attachments, files, previews},
    uploads::Decoded,
};

const BUSY: &str = "正在处理的附件较多，请稍后刷新页面。";

fn format(kind: FileKind) -> Option<Format> {
    match kind {
        FileKind::Pdf => Some(Format::Pdf),
        FileKind::Jpeg => Some(Format::Jpeg),
        FileKind::Png => Some(Format::Png),
        FileKind::Tiff => Some(Format::Tiff),
        FileKind::Bmp => Some(Format::Bmp),
        FileKind::WebP => Some(Format::WebP),
        FileKind::Doc => Some(Format::Doc),
        FileKind::Ofd | FileKind::Docx | FileKind::Text => None,
    }
}

/// Decodes the file unless that was done. `None` if no decoder was free. The caller holds no connection.
pub(super) async fn inspect(app: &App, file: &File, reads_codes: bool) -> Done<Option<Inspection>> {
    let known = previews::inspection(&mut app.store.read().await?, file.id).await?;
    if let Some(known) = known.filter(|known| known.scanned.is_some() || !reads_codes) {
        return Ok(Some(known));
    }
    let decoded = match format(file.kind) {
        Some(format) => {
            let request = Request { format, task: Task::Inspect { reads_codes } };
            app.decoder.run(request, files::pieces(app.store.clone(), file.id)).await?
        }
        None => Decoded::Answer(Answer::default()),
    };
    let Answer { inspection, pictures } = match decoded {
        Decoded::Answer(answer) => answer,
        Decoded::Failed(fault) => Answer { inspection: Inspection::failed(fault), pictures: Vec::new() },
        Decoded::Unavailable => return Ok(None),
    };
    for picture in pictures {
        cache(app, file.id, picture).await;
    }
    let mut tx = app.store.write().await?;
    previews::put_inspection(&mut tx, file.id, &inspection).await?;
    tx.commit().await?;
    Ok(Some(inspection))
}

/// For a page that is about to show a system's files. It is shown even if this fails, as on a full disk.
pub async fn inspect_pending(app: &App, system: Uuid) {
    let work = async {
        let pending = attachments::uninspected(&mut app.store.read().await?, system).await?;
        for each in pending {
            if inspect(app, &each.file, each.slot.is_sealed()).await?.is_none() {
                break;
            }
        }
        Done::Ok(())
    };
    if let Err(Failure::Internal(error)) = work.await {
        tracing::warn!("an attachment was not decoded: {error:#}");
    }
}

/// A JPEG of one page, counted from 1. `turns` are quarter turns, clockwise.
pub async fn picture(
    app: &App,
    who: &Who,
    system: Uuid,
    file: Uuid,
    wanted: (u32, Size, u8),
) -> Done<Vec<u8>> {
    let (page, size, turns) = wanted;
    let mut db = app.store.read().await?;
    who.find(app, &mut db, system).await?;
    let file = files::of_system(&mut db, file, system, who.staff.role).await?.ok_or(Failure::NotFound)?;
    let inspection = previews::inspection(&mut db, file.id).await?;
    let inspection = inspection.filter(|found| (1..=found.pages).contains(&page)).ok_or(Failure::NotFound)?;
    let cached = previews::find(&mut db, file.id, page, size).await?;
    drop(db);
    let upright = match cached {
        Some(jpeg) => jpeg,
        None => {
            let turns = inspection.scanned_pages().get(page as usize - 1).map_or(0, |scanned| scanned.turns);
            let format = format(file.kind).ok_or(Failure::NotFound)?;
            let request = Request { format, task: Task::Render { page, size, turns } };
            let jpeg = rendered(app.decoder.run(request, files::pieces(app.store.clone(), file.id)).await?)?;
            cache(app, file.id, Picture { page, size, jpeg: jpeg.clone() }).await;
            jpeg
        }
    };
    let jpeg = if turns == 0 || upright.is_empty() {
        upright
    } else {
        let request = Request { format: Format::Jpeg, task: Task::Render { page: 1, size, turns } };
        rendered(app.decoder.run(request, stream::iter([Ok(upright)])).await?)?
    };
    if jpeg.is_empty() { Err(Failure::NotFound) } else { Ok(jpeg) }
}

/// Empty if the page cannot be drawn.
fn rendered(decoded: Decoded) -> Done<Vec<u8>> {
    match decoded {
        Decoded::Answer(mut answer) => {
            Ok(answer.pictures.pop().map(|picture| picture.jpeg).unwrap_or_default())
        }
        Decoded::Failed(_) => Ok(Vec::new()),
        Decoded::Unavailable => Err(Failure::Unavailable(BUSY)),
    }
}

/// Each in its own transaction, so that a long scan does not hold up SQLite's one writer.
async fn cache(app: &App, file: Uuid, picture: Picture) {
    let write = async {
        let mut tx = app.store.write().await?;
        previews::put(&mut tx, file, picture, app.now()).await?;
        tx.commit().await
    };
    if let Err(error) = write.await {
        tracing::warn!("a preview was not kept: {error:#}");
    }
}
