//! The files in a draft's slots: adding, ordering and removing them.

use std::collections::BTreeMap;

use app::domain::{
    Keyed,
    answers::{Problems, Question},
    attachment::{Annex, MOST_FILES, Slot, TOO_MANY},
    audit::Deed,
    paper::AttachedFiles,
    records::{Attachment, File},
    role::Role,
    system::System,
};
use scans::Inspection;
use uuid::Uuid;

use super::{Done, Failure, Who, paper::Paper, previews, scan_checks::Expected, sealing};
use crate::{
    App,
    store::{self, Db, attachments, audit},
};

/// Scans of contents that the draft no longer has. Past this, the oldest go.
const MOST_OUTDATED: usize = 4 * MOST_FILES;

pub enum Change {
    Add(Upload),
    /// For the demo, whose files are then decoded when they are first shown, and not as it starts.
    AddUnread(Upload),
    Replace(Upload),
    Remove(Uuid),
    Clear,
    MoveEarlier(Uuid),
    MoveLater(Uuid),
    Order(Vec<Uuid>),
}

pub struct Upload {
    pub files: Vec<File>,
    /// Of the content that the person saw. A scan whose QR code cannot be read counts for that one.
    pub check_code: String,
}

/// The slots of an annex that this role may change.
pub fn slots(annex: Annex, role: Role) -> impl Iterator<Item = Slot> {
    annex.slots().iter().copied().filter(move |slot| match role {
        Role::Accessor => true,
        Role::Vendor => annex == Annex::Report && !slot.is_sealed(),
        _ => false,
    })
}

/// Gives a problem for each file that was refused. The others are attached all the same.
///
/// It needs no version of the draft: each change names its files, so it undoes nobody's work unseen.
pub async fn change(app: &App, who: &Who, id: Uuid, slot: Slot, change: Change) -> Done<Problems> {
    let annex = slot.annex().ok_or(Failure::NotFound)?;
    permit(who, &who.find(app, &mut app.store.read().await?, id).await?, annex, slot)?;
    let mut inspections = Vec::new();
    if let Change::Add(upload) | Change::Replace(upload) = &change {
        for file in &upload.files {
            inspections.push(previews::inspect(app, file, slot.is_sealed()).await?.unwrap_or_default());
        }
    }

    let (mut tx, system) = who.lock(app, id).await?;
    permit(who, &system, annex, slot)?;
    let paper = sealing::paper(app, &mut tx, &system, annex).await?;
    let before: Vec<Attachment> = paper.attached.iter().filter(|each| each.slot == slot).cloned().collect();
    let mut files = before.clone();
    let mut problems = Problems::default();
    let deed = if matches!(change, Change::Add(_) | Change::AddUnread(_) | Change::Replace(_)) {
        Deed::Upload
    } else {
        Deed::ArrangeFiles
    };
    match change {
        Change::Add(upload) | Change::AddUnread(upload) => {
            problems = add(&mut files, slot, upload, &inspections, &paper)
        }
        Change::Replace(upload) => {
            files.clear();
            problems = add(&mut files, slot, upload, &inspections, &paper);
            if !problems.is_empty() {
                return Ok(problems);
            }
        }
        Change::Remove(file) => files.retain(|each| each.file.id != file),
        Change::Clear => files.clear(),
        Change::MoveEarlier(file) => swap_with_neighbour(&mut files, |[_, second]| second.file.id == file),
        Change::MoveLater(file) => swap_with_neighbour(&mut files, |[first, _]| first.file.id == file),
        Change::Order(ids) => files = ordered(files, &ids)?,
    }
    if deed == Deed::Upload && slot.is_sealed() && files.len() > before.len() {
        order_by_page(&mut tx, &mut files).await?;
    }
    if files.iter().map(|each| each.file.id).eq(before.iter().map(|each| each.file.id)) {
        return Ok(problems);
    }

    if slot.is_sealed() {
        let kept = &paper.outdated[paper.outdated.len().saturating_sub(MOST_OUTDATED)..];
        files = [kept, &files].concat();
    }
    attachments::replace(&mut tx, system.application, annex, slot, &files).await?;
    if slot.is_sealed() {
        sealing::save_paper(app, &mut tx, &system, annex).await?;
    }
    audit::add(&mut tx, who.entry(deed, Some(id), slot.label(), app.now())).await?;
    tx.commit().await?;
    Ok(problems)
}

pub fn permit(who: &Who, system: &System, annex: Annex, slot: Slot) -> Done<()> {
    if !slots(annex, who.staff.role).any(|each| each == slot) {
        return Err(Failure::wrong_role(who.staff.role));
    }
    if system.state.open_annex() != Some(annex) {
        return Err(Failure::stale(system.clone()));
    }
    Ok(())
}

fn add(
    files: &mut Vec<Attachment>,
    slot: Slot,
    upload: Upload,
    inspections: &[Inspection],
    paper: &Paper,
) -> Problems {
    let seen: String = upload.check_code.chars().filter(char::is_ascii_graphic).take(32).collect();
    let mut problems = Problems::default();
    let unread = Inspection::default();
    for (index, file) in upload.files.into_iter().enumerate() {
        let inspection = inspections.get(index).unwrap_or(&unread);
        // A form that is sent twice, or by both the script and its button, adds its files once.
        if files.iter().any(|old| (&old.file.sha256, &old.file.name) == (&file.sha256, &file.name)) {
            continue;
        }
        let objection = slot.is_sealed().then(|| paper.objection(inspection)).flatten();
        if let Some(cause) = objection.or((files.len() >= MOST_FILES).then(|| TOO_MANY.into())) {
            problems.add(slot.key(), slot.label(), format!("“{}”未上传：{cause}", file.name));
            continue;
        }
        let printed = inspection.labels().next().map(|label| label.check_code.clone());
        let check_code = slot.is_sealed().then(|| printed.unwrap_or_else(|| seen.clone()));
        files.push(Attachment { slot, file, check_code });
    }
    problems
}

/// Scans whose page is not known go last, in the order that they had.
async fn order_by_page(db: &mut Db, scans: &mut [Attachment]) -> Done<()> {
    let mut first_pages = BTreeMap::new();
    for scan in scans.iter() {
        let inspection = store::previews::inspection(db, scan.file.id).await?.unwrap_or_default();
        first_pages
            .insert(scan.file.id, inspection.labels().map(|label| label.page).min().unwrap_or(u16::MAX));
    }
    scans.sort_by_key(|scan| first_pages.get(&scan.file.id).copied());
    Ok(())
}

fn swap_with_neighbour(files: &mut [Attachment], is_pair: impl Fn(&[Attachment; 2]) -> bool) {
    if let Some(first) = files.array_windows().position(is_pair) {
        files.swap(first, first + 1);
    }
}

fn ordered(mut files: Vec<Attachment>, ids: &[Uuid]) -> Done<Vec<Attachment>> {
    files.sort_by_key(|each| ids.iter().position(|&id| id == each.file.id));
    if !files.iter().map(|each| &each.file.id).eq(ids) {
        return Err(Problems::one(
            Question::new("files", "文件顺序", ""),
            "须列出该项现有的全部文件，每个一次",
        )
        .into());
    }
    Ok(files)
}

/// The draft's files, with what decoding them found.
pub async fn of_draft(db: &mut Db, paper: &Paper) -> Done<AttachedFiles> {
    describe(db, &paper.expected(), paper.attached.clone()).await
}

/// Likewise for files that are known to count, as a revision's do. `record` is the application's number.
pub async fn of_form(
    db: &mut Db,
    record: &str,
    annex: Annex,
    attached: Vec<Attachment>,
) -> Done<AttachedFiles> {
    let check_codes: Vec<String> = attached.iter().filter_map(|each| each.check_code.clone()).collect();
    describe(db, &Expected { record, annex, check_codes: &check_codes }, attached).await
}

async fn describe(db: &mut Db, expected: &Expected<'_>, attached: Vec<Attachment>) -> Done<AttachedFiles> {
    let mut all = Vec::new();
    for each in attached {
        let inspection = store::previews::inspection(db, each.file.id).await?;
        all.push((each, inspection));
    }
    Ok(expected.describe(all))
}
