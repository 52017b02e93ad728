//! Drafts, revisions and their downloads.

use std::collections::BTreeMap;

use app::domain::{
    Keyed,
    answers::{Answers, Problems},
    attachment::{Annex, FileKind},
    paper,
    records::Form,
    time::Time,
    workbench::{
        evidence::{Line, Verdict},
        topic::Topic,
    },
};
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
        Done, Failure, attachments, downloads,
        drafts::{self, Edit, Saved},
        sealing,
    },
    http::{download, reply::Reply},
    store::{comments, forms},
};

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
    /// What the reviewer will be told of the sealed scans together, such as a page that is missing.
    scan_warnings: Vec<String>,
    /// The contents that were printed, newest first.
    prints: Vec<Print>,
}

#[derive(Serialize, JsonSchema)]
pub struct Print {
    check_code: String,
    at: Time,
    /// The fields in which the draft now differs from it.
    changed: Vec<&'static str>,
}

pub async fn draft(caller: Caller, _: Nothing) -> Done<Draft> {
    read_draft(&caller, caller.call.keyed("annex")?).await
}

pub(super) async fn read_draft(caller: &Caller, annex: Annex) -> Done<Draft> {
    let (app, system) = (&caller.call.app, addressed(caller).await?);
    let mut db = app.store.read().await?;
    let (check_code, problems, paper) = match sealing::prepare_with_paper(app, &mut db, &system, annex).await
    {
        Ok((revision, paper)) => (Some(revision.check_code), Vec::new(), paper),
        Err(Failure::Invalid(problems)) => {
            (None, bodies::Problem::all(problems), sealing::paper(app, &mut db, &system, annex).await?)
        }
        Err(failure) => return Err(failure),
    };
    let stored = forms::draft(&mut db, system.application, annex).await?;
    let files = attachments::of_draft(&mut db, &paper).await?;
    let print = |print: &paper::Print| Print {
        check_code: print.check_code.clone(),
        at: print.at,
        changed: paper.differences(print).iter().map(|each| each.name).collect(),
    };
    Ok(Draft {
        version: stored.version,
        answers: as_map(&stored.answers),
        fields: drafts::fields(annex, caller.who.staff.role).into_iter().collect(),
        problems,
        check_code,
        attachments: files.files.into_iter().map(Into::into).collect(),
        scan_warnings: files.scan_warnings,
        prints: paper.prints.iter().map(print).collect(),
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
#[serde(deny_unknown_fields)]
pub struct Restoration {
    version: i64,
    /// Of one of the draft's prints.
    check_code: String,
}

pub async fn restore(caller: Caller, wanted: Restoration) -> Done<Draft> {
    let (id, annex, nothing) = (caller.call.id("system")?, caller.call.keyed("annex")?, Answers::default());
    let edit = Edit { seen: Some(wanted.version), ..Edit::of(annex, &nothing) };
    drafts::restore(&caller.call.app, &caller.who, id, &wanted.check_code, edit).await?;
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
    /// Of the sealed scans together.
    scan_warnings: Vec<String>,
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
        let files = attachments::of_form(&mut db, &filing.number, annex, attached).await?;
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
            attachments: files.files.into_iter().map(Into::into).collect(),
            scan_warnings: files.scan_warnings,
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
