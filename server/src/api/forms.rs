//! Drafts, revisions and their files.

use std::collections::BTreeMap;

use app::domain::{
    Keyed,
    answers::{Answers, Problems, Question},
    attachment::{Annex, FileKind, Slot},
    records::{Attachment, Form},
    time::Time,
    workbench::{
        evidence::{Line, Verdict},
        topic::Topic,
    },
};
use futures_util::StreamExt;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::{
    bodies::{self, Nothing, keys},
    operation::Caller,
    systems::addressed,
};
use crate::{
    cases::{
        Done, Failure, downloads,
        drafts::{self, Edit, Saved},
        sealing,
    },
    http::{download, reply::Reply},
    store::{attachments, comments, forms},
    uploads::Spool,
};

pub const SLOTS: [Slot; 7] = [
    Slot::SecurityReport,
    Slot::SealedApplication,
    Slot::SealedReport,
    Slot::EntryShot,
    Slot::DisplayShot,
    Slot::BindingShot,
    Slot::SpecialShot,
];

#[derive(Serialize, JsonSchema)]
pub struct Draft {
    /// An edit must name this.
    version: i64,
    /// By field. A ticked box is "on", and an empty field is absent.
    answers: BTreeMap<String, String>,
    /// Each field that you may change, with its label.
    fields: BTreeMap<String, String>,
    problems: Vec<bodies::Problem>,
    /// Set once there are no problems. It is printed on the PDF, and the sealed scan must name it.
    check_code: Option<String>,
    attachments: Vec<bodies::Attachment>,
}

pub async fn draft(caller: Caller, _: Nothing) -> Done<Draft> {
    read_draft(&caller, caller.call.keyed("annex")?).await
}

async fn read_draft(caller: &Caller, annex: Annex) -> Done<Draft> {
    let (app, system) = (&caller.call.app, addressed(caller).await?);
    let mut db = app.store.read().await?;
    let (check_code, problems) = match sealing::prepare(app, &mut db, &system, annex).await {
        Err(Failure::Invalid(problems)) => (None, bodies::Problem::all(problems)),
        prepared => (Some(prepared?.check_code), Vec::new()),
    };
    let stored = forms::draft(&mut db, system.application, annex).await?;
    Ok(Draft {
        version: stored.version,
        answers: as_map(&stored.answers),
        fields: drafts::fields(annex, caller.who.staff.role).into_iter().collect(),
        problems,
        check_code,
        attachments: attachments::of(&mut db, system.application, annex, attachments::DRAFT)
            .await?
            .into_iter()
            .map(Into::into)
            .collect(),
    })
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DraftEdit {
    version: i64,
    /// The fields to change. An empty string clears one.
    answers: BTreeMap<String, String>,
}

pub async fn edit(caller: Caller, edit: DraftEdit) -> Done<Draft> {
    let annex = caller.call.keyed("annex")?;
    let (present, mut problems) = (read_draft(&caller, annex).await?, Problems::default());
    for (name, value) in &edit.answers {
        match present.fields.get(name) {
            None if present.answers.get(name) != Some(value) => {
                problems.add(name, name, "没有这个栏目，或者您的角色不能修改它")
            }
            // Any text would count as a tick, so "false" must not get that far.
            Some(label)
                if app::domain::form_a::questions::is_tick(name) && !matches!(value.as_str(), "on" | "") =>
            {
                problems.add(name, label, "勾选请填 on，不勾选请留空")
            }
            _ => {}
        }
    }
    if !problems.is_empty() {
        return Err(problems.into());
    }
    let typed = present.answers.into_iter().chain(edit.answers).collect();
    save(&caller, Edit { seen: Some(edit.version), ..Edit::of(annex, &typed) }).await
}

async fn save(caller: &Caller, edit: Edit<'_>) -> Done<Draft> {
    let annex = edit.annex;
    match drafts::save(&caller.call.app, &caller.who, caller.call.id("system")?, edit).await? {
        Saved::Yes => read_draft(caller, annex).await,
        Saved::Overtaken => {
            Err(Failure::Conflict("草稿已在别处修改，这次的内容没有保存。请重新读取。".into()))
        }
    }
}

#[derive(Deserialize, JsonSchema)]
pub struct Upload {
    /// The file's name.
    name: String,
    /// For a sealed scan: the code that is printed on it.
    check_code: Option<String>,
}

pub async fn attach(mut caller: Caller, upload: Upload) -> Done<Draft> {
    let slot = caller.call.keyed("slot").ok().filter(|slot| SLOTS.contains(slot)).ok_or(Failure::NotFound)?;
    let is_of_application = matches!(slot, Slot::SecurityReport | Slot::SealedApplication);
    let annex = if is_of_application { Annex::Application } else { Annex::Report };
    let present = read_draft(&caller, annex).await?;
    if slot == annex.sealed_slot() && (upload.check_code.is_none() || upload.check_code != present.check_code)
    {
        return Err(Problems::one(
            Question::new("check_code", "校验码", ""),
            "须与草稿现在的 check_code 一致。内容改动后，请重新打印盖章",
        )
        .into());
    }
    let (mut body, app) = (caller.call.take_body(usize::MAX)?.into_data_stream(), &caller.call.app);
    let mut spool = Spool::new(app)?;
    while !spool.is_too_large()
        && let Some(piece) = body.next().await
    {
        spool.add(&piece.map_err(|_| Failure::Malformed)?).await?;
    }
    let file = spool
        .store(app, &upload.name, caller.who.staff.id)
        .await?
        .map_err(|message| Problems::one(slot.question(), message))?;
    if slot != annex.sealed_slot() {
        let typed = present.answers.into_iter().collect();
        return save(
            &caller,
            Edit {
                seen: Some(present.version),
                uploads: vec![Attachment::of(slot, file)],
                ..Edit::of(annex, &typed)
            },
        )
        .await;
    }
    sealing::attach_scan(
        app,
        &caller.who,
        caller.call.id("system")?,
        annex,
        file,
        &upload.check_code.unwrap_or_default(),
    )
    .await?;
    read_draft(&caller, annex).await
}

#[derive(Serialize, JsonSchema)]
pub struct Revision {
    application: Uuid,
    application_number: String,
    #[schemars(schema_with = "keys::<Annex>")]
    annex: Annex,
    number: i64,
    submitted_at: Option<Time>,
    check_code: String,
    in_force: bool,
    answers: BTreeMap<String, String>,
    /// The reviewer's, by field.
    comments: BTreeMap<String, String>,
    attachments: Vec<bodies::Attachment>,
    /// A report's, frozen at its submission.
    evidence: Vec<EvidenceLine>,
}

#[derive(Serialize, JsonSchema)]
pub struct EvidenceLine {
    #[schemars(schema_with = "keys::<Topic>")]
    topic: Topic,
    #[schemars(schema_with = "keys::<Verdict>")]
    verdict: Verdict,
    /// How often production saw each kind of call.
    sightings: BTreeMap<&'static str, i64>,
    statement: String,
}

impl From<Line> for EvidenceLine {
    fn from(Line { topic, verdict, sightings, statement, .. }: Line) -> Self {
        let sightings = sightings.iter().map(|seen| (seen.signal.key(), seen.times)).collect();
        Self { topic, verdict, sightings, statement }
    }
}

pub async fn revisions(caller: Caller, _: Nothing) -> Done<Vec<Revision>> {
    let (system, mut all) = (addressed(&caller).await?, Vec::new());
    let mut db = caller.call.app.store.read().await?;
    for (filing, revision, attached) in sealing::submitted(&mut db, system.id).await? {
        let (annex, number) = (revision.annex(), revision.number);
        let (answers, comments) = match &revision.form {
            Form::Application(form) => (form.answers(), comments::of(&mut db, filing.id, number).await?),
            Form::Report(form) => (form.answers(), Answers::default()),
        };
        all.push(Revision {
            application: filing.id,
            application_number: filing.number,
            annex,
            number,
            submitted_at: revision.submitted_at,
            check_code: revision.check_code,
            in_force: annex == Annex::Application
                && system
                    .in_force
                    .is_some_and(|form| (form.application, form.revision) == (filing.id, number)),
            answers: as_map(&answers),
            comments: as_map(&comments),
            evidence: revision.evidence.into_iter().flat_map(|frozen| frozen.lines).map(Into::into).collect(),
            attachments: attached.into_iter().map(Into::into).collect(),
        });
    }
    Ok(all)
}

#[derive(Deserialize, JsonSchema)]
pub struct WhichRevision {
    /// The default is the application in hand.
    application: Option<Uuid>,
    /// The default is the draft if you can edit it, or else the latest.
    revision: Option<i64>,
}

pub async fn pdf(Caller { call, who, .. }: Caller, which: WhichRevision) -> Done<Reply> {
    let (name, pdf) = downloads::pdf(
        &call.app,
        &who,
        call.id("system")?,
        call.keyed("annex")?,
        which.application,
        which.revision,
    )
    .await?;
    Ok(download::attachment(&name, FileKind::Pdf.media_type(), pdf))
}

pub async fn file(Caller { call, who, .. }: Caller, _: Nothing) -> Done<Reply> {
    Ok(download::stored(
        call.app.store.clone(),
        &downloads::file(&call.app, &who, call.id("system")?, call.id("file")?).await?,
    ))
}

pub(super) fn as_map(answers: &Answers) -> BTreeMap<String, String> {
    answers.iter().map(|(name, value)| (name.into(), value.into())).collect()
}
