//! Closing a volume of a system's record (§6.9). A later volume adds to the record and rewrites nothing.

use anyhow::Context;
use app::{
    domain::{
        Keyed,
        answers::{self, Answers, Reader},
        attachment::FileKind,
        audit::Deed,
        correction::{self, CORRECTORS},
        lifecycle::Stage,
        questions::correction::{CONTENT, REASON},
        records::{Archive, Attachment, File},
        role::Role,
        system::System,
    },
    paths::{self, Tab},
};
use uuid::Uuid;

use super::{Done, Failure, Who, Words, integration, notify};
use crate::{
    App,
    archive::{
        Entry, Manifest,
        log::{self, Submission},
    },
    store::{Db, Tx, archives, comments, files, systems, timeline},
    uploads,
};

/// A volume's documents, made and stored but not yet part of the record.
pub(super) struct Volume {
    /// The manifest so far, to which this volume is added.
    manifest: Manifest,
    earlier: usize,
    /// The title, the folder within the volume, and the file.
    documents: Vec<(String, String, File)>,
}

/// Every revision, with its attachments, that no earlier volume holds.
pub(super) async fn gather(app: &App, who: &Who, system: &System) -> Done<Volume> {
    let mut db = app.store.read().await?;
    let (mut manifest, earlier) = so_far(&mut db, system).await?;
    let mut revisions = super::sealing::submitted(&mut db, system.id).await?;
    revisions.retain(|(filing, ..)| !manifest.applications.contains(&filing.number));
    manifest.applications.extend(revisions.iter().map(|(filing, ..)| filing.number.clone()));
    manifest.applications.dedup();
    drop(db);

    let mut documents = Vec::new();
    for (filing, revision, attached) in revisions {
        let (label, number) = (revision.annex().label(), revision.number);
        let which = if filing.id == system.id {
            format!("第 {number} 版")
        } else {
            format!("{} 第 {number} 版", filing.number)
        };
        let folder = format!("{}-{label}-第{number}版", filing.number);
        let (name, pdf) = app.printer.annex(&filing.number, &revision).await?;
        documents.push((
            format!("{label}（{which}）"),
            folder.clone(),
            uploads::store_pdf(app, name, &pdf, who.staff.id).await?,
        ));
        for files in attached.chunk_by(|a, b| a.slot == b.slot) {
            for (place, Attachment { slot, file, .. }) in (1..).zip(files) {
                // A folder each keeps them in order, and apart if they have the same name.
                let (part, own) = match files.len() {
                    1 => (String::new(), String::new()),
                    count => (format!("，{place}/{count}"), format!("/{place:02}")),
                };
                let label = slot.label();
                documents.push((
                    format!("{label}（{which}{part}）"),
                    format!("{folder}/{label}{own}"),
                    file.clone(),
                ));
            }
        }
    }
    Ok(Volume { manifest, earlier, documents })
}

pub(super) async fn close(app: &App, who: &Who, tx: &mut Tx, system: &System, volume: Volume) -> Done<()> {
    let number = volume_number(system, volume.earlier)?;
    sign(app, who, tx, system, number, volume).await
}

pub fn must_have_record(system: &System) -> Done<()> {
    match system.archive_number {
        Some(_) => Ok(()),
        None => Err(Failure::Conflict("该系统尚未归档，无需更正。".into())),
    }
}

/// Adds a 更正 volume. It is no step of the lifecycle, so an open change or a retirement does not bar it.
pub async fn correct(
    app: &App,
    who: &Who,
    id: Uuid,
    typed: &Answers,
    enclosure: Option<File>,
) -> Done<System> {
    who.must_be(CORRECTORS)?;
    let ((mut tx, mut system), now) = (who.lock(app, id).await?, app.now());
    must_have_record(&system)?;
    if typed.get("version") != system.version.to_string() {
        return Err(Failure::Conflict(
            "该系统已有新的办理记录，本次更正未保存。请先查看档案，确需更正的再次提交。".into(),
        ));
    }
    let mut reader = Reader::new(typed);
    let reason = reader.required(REASON, answers::paragraphs(1000));
    let content = reader.required(CONTENT, answers::paragraphs(4000));
    reader.finish(())?;

    // The new version also turns away a volume that was gathered on the manifest before this one.
    system.enter(system.state, now);
    systems::update(&mut tx, &system).await?;
    let (manifest, earlier) = so_far(&mut tx, &system).await?;
    let number = volume_number(&system, earlier)? + correction::SUFFIX;
    who.record(&mut tx, id, Deed::CorrectArchive, Words { note: &reason, ..Words::detail(&number) }, now)
        .await?;
    integration::announce(&mut tx, &system, Deed::CorrectArchive.into(), now).await?;
    let people =
        notify::concerned(app, &mut tx, &system, &[Role::Accessor, Role::Administrator], Some(who)).await?;
    let body = format!("档案已作更正，更正卷编号 {number}。\n更正原因：{reason}");
    notify::tell(
        app,
        &mut tx,
        &people,
        &notify::about(&system, "档案已更正", body, paths::tab(id, Tab::Archive)),
    )
    .await?;

    let statement = log::correction(&system, &who.staff, &reason, &content, now);
    let mut documents = vec![text(app, who, &mut tx, "更正说明", &statement).await?];
    documents.extend(enclosure.map(|file| ("更正材料".into(), "更正材料".into(), file)));
    sign(app, who, &mut tx, &system, number, Volume { manifest, earlier, documents }).await?;
    tx.commit().await?;
    Ok(system)
}

/// The last manifest, and the number of volumes.
async fn so_far(db: &mut Db, system: &System) -> Done<(Manifest, usize)> {
    let volumes = archives::volumes(db, system.id).await?;
    let manifest = match volumes.last() {
        Some(last) => Manifest::of(&archives::signed(db, last.id).await?)?,
        None => Manifest::default(),
    };
    Ok((manifest, volumes.len()))
}

fn volume_number(system: &System, earlier: usize) -> Done<String> {
    let record = system.archive_number.clone().context("the system has no archive number")?;
    Ok(if earlier == 0 { record } else { format!("{record}-B{earlier}") })
}

/// Adds the timeline, which now holds this very step, then signs the list of all the record's files.
async fn sign(
    app: &App,
    who: &Who,
    tx: &mut Tx,
    system: &System,
    number: String,
    volume: Volume,
) -> Done<()> {
    let (Volume { mut manifest, mut documents, .. }, now) = (volume, app.now());
    let mut entries = timeline::of(tx, system.id).await?;
    entries.reverse();
    let history = log::history(system, &entries, &submissions(tx, system).await?);
    documents.push(text(app, who, tx, "办理记录", &history).await?);

    manifest.files.extend(documents.iter().map(|(_, folder, file)| Entry::of(&number, folder, file)));
    let manifest = Manifest {
        record: volume_number(system, 0)?,
        system: system.name.clone(),
        agency: system.agency.name.clone(),
        signed_at: now,
        ..manifest
    };
    let documents = documents.into_iter().map(|(title, _, file)| (title, file)).collect();
    let signed = manifest.sign(app.store.archive_key())?;
    Ok(archives::insert(
        tx,
        system.id,
        &Archive { id: Uuid::now_v7(), number, at: now, documents },
        &signed,
        who.staff.id,
    )
    .await?)
}

/// Stores a text of ours as a document of the volume.
async fn text(app: &App, who: &Who, tx: &mut Tx, title: &str, text: &str) -> Done<(String, String, File)> {
    let file = uploads::describe_bytes(format!("{title}.txt"), FileKind::Text, text.as_bytes())?;
    files::put_within(tx, &file, text.as_bytes(), who.staff.id, app.now()).await?;
    Ok((title.into(), String::new(), file))
}

/// Every revision of form A, in the order of submission.
async fn submissions(db: &mut Db, system: &System) -> Done<Vec<Submission>> {
    let mut all = Vec::new();
    for filing in systems::filings(db, system.id).await? {
        for number in 1..=filing.revisions {
            all.push(Submission {
                name: format!("{} 第 {number} 版", filing.number),
                took_effect: number == filing.revisions
                    && (filing.id == system.id || filing.stage == Stage::Applied),
                comments: comments::of(db, filing.id, number).await?,
            });
        }
    }
    Ok(all)
}
