//! Filling in either annex.

use app::{
    components::Filled,
    domain::{
        Keyed,
        answers::{Answers, Problems},
        attachment::{Annex, Slot},
        form_a::SecurityKind,
        form_b::Outcome as Finding,
        lifecycle::{Action, Stage},
        progress,
        role::Role,
        system::System,
    },
    pages::portal::forms::{
        edit::{self as page, Edit, News},
        prints,
    },
    paths,
};
use axum::http::StatusCode;
use uuid::Uuid;

use super::{addressed, attachments};
use crate::{
    cases::{
        self, Done, Failure,
        drafts::{self, Saved},
        previews, sealing,
    },
    http::{Visit, posted::Posted, reply::Reply, route::Outcome},
    store::{Db, comments, forms, timeline},
    traffic,
};

pub async fn show(mut visit: Visit) -> Outcome {
    if let Some(held) = visit.posted.take() {
        return match save(&visit, &held).await? {
            Ok(problems) => {
                form(&visit, Showing { news: Some(News::Restored), problems, unsaved: None }).await
            }
            Err(refusal) => Ok(refusal),
        };
    }
    let news = match visit.query.get("saved") {
        "" => None,
        "checked" => Some(News::Checked),
        "read" => Some(News::Read),
        _ => Some(News::Saved),
    };
    let mut problems = Problems::default();
    if visit.query.has("check") || matches!(news, Some(News::Read)) {
        problems = self::problems(&visit).await?;
    }
    let is_read = matches!(news, Some(News::Read));
    let page = form(&visit, Showing { news, problems, ..Showing::default() }).await?;
    Ok(if is_read { page.status(StatusCode::OK) } else { page })
}

pub async fn post(mut visit: Visit) -> Outcome {
    let posted = visit.take_posted();
    let refused = match save(&visit, &posted).await? {
        Ok(refused) => refused,
        Err(refusal) => return Ok(refusal),
    };
    let goes_on = posted.answers.get("intent") == "check";
    let mut found = if goes_on { problems(&visit).await? } else { Problems::default() };
    found.0.retain(|problem| refused.at(&problem.name).is_none());
    found.0.extend(refused.0);
    if !found.is_empty() {
        return form(&visit, Showing { problems: found, ..Showing::default() }).await;
    }
    let (id, annex) = (visit.id("system")?, visit.keyed::<Annex>("annex")?);
    if let Some(slot) = attachments::arranged_slot(&posted.answers, annex) {
        return Ok(Reply::to(format!("{}?saved=1#{}-files", paths::edit(id, annex), slot.key())));
    }
    Ok(Reply::to(match (goes_on, visit.who.staff.role) {
        (false, _) => format!("{}?saved=1", paths::edit(id, annex)),
        (true, Role::Accessor) => paths::check(id, annex),
        (true, _) => format!("{}?saved=checked", paths::edit(id, annex)),
    }))
}

pub async fn restore(mut visit: Visit) -> Outcome {
    let (typed, id, annex) = (visit.take_posted().answers, visit.id("system")?, visit.keyed("annex")?);
    let edit = drafts::Edit::of(annex, &typed);
    let restored = drafts::restore(&visit.app, &visit.who, id, typed.get("check_code"), edit).await?;
    let system = addressed(&visit).await?;
    let draft_version =
        forms::draft(&mut visit.app.store.read().await?, system.application, annex).await?.version;
    let target = prints::Target { system: id, annex, draft_version, editor: None };
    Ok(Reply::page(move || prints::restored(system, target, restored.undone, restored.former)))
}

/// Gives the files that were refused. If the text could not be saved, gives the page that says so and still
/// shows it.
async fn save(visit: &Visit, posted: &Posted) -> Done<Result<Problems, Reply>> {
    let (id, annex, typed) = (visit.id("system")?, visit.keyed("annex")?, &posted.answers);
    match drafts::save(&visit.app, &visit.who, id, drafts::Edit::of(annex, typed)).await {
        Ok(Saved::Yes) => Ok(Ok(attachments::apply(visit, posted, annex).await?)),
        Ok(Saved::Overtaken) => {
            let problems = attachments::apply(visit, posted, annex).await?;
            let showing = Showing { unsaved: Some(typed.clone()), problems, news: None };
            Ok(Err(form(visit, showing).await?.status(StatusCode::CONFLICT)))
        }
        Err(Failure::Stale(system)) => {
            let stored =
                forms::draft(&mut visit.app.store.read().await?, system.application_of(annex), annex)
                    .await?
                    .answers;
            Ok(Err(Reply::stale(*system, differences(visit, annex, typed, &stored))))
        }
        Err(failure) => Err(failure),
    }
}

/// What keeps the draft from being printed, as far as this person can mend it.
async fn problems(visit: &Visit) -> Done<Problems> {
    let (app, annex, role) = (&visit.app, visit.keyed("annex")?, visit.who.staff.role);
    let mut db = app.store.read().await?;
    let system = visit.who.find(app, &mut db, visit.id("system")?).await?;
    let mut problems = match sealing::prepare(app, &mut db, &system, annex).await {
        Err(Failure::Invalid(problems)) => problems,
        other => other.map(|_| Problems::default())?,
    };
    if role != Role::Accessor {
        let (own, all) = (drafts::fields(annex, role), drafts::fields(annex, Role::Accessor));
        let among = |fields: &[(String, String)], name: &str| fields.iter().any(|(each, _)| each == name);
        problems.0.retain(|problem| {
            problem.name != Slot::SecurityReport.key()
                && (among(&own, &problem.name) || !among(&all, &problem.name))
        });
    }
    Ok(problems)
}

#[derive(Default)]
struct Showing {
    /// Shown in place of the stored draft, which someone else has changed meanwhile.
    unsaved: Option<Answers>,
    problems: Problems,
    news: Option<News>,
}

async fn form(visit: &Visit, showing: Showing) -> Outcome {
    let (app, annex, role) = (&visit.app, visit.keyed("annex")?, visit.who.staff.role);
    traffic::flush(app).await;
    let system = addressed(visit).await?;
    previews::inspect_pending(app, system.id).await;
    let mut db = app.store.read().await?;
    let paper = sealing::paper(app, &mut db, &system, annex).await?;
    let draft = forms::draft(&mut db, system.application, annex).await?;
    let (answers, news) = match showing.unsaved {
        None => (draft.answers, showing.news),
        Some(typed) => {
            let theirs = differences(visit, annex, &draft.answers, &typed);
            (drafts::merge(annex, role, &draft.answers, &typed), Some(News::Overtaken(theirs)))
        }
    };
    let files = cases::attachments::of_draft(&mut db, &paper).await?;
    let returned = returned(&mut db, &system).await?;
    let mut filled = Filled::new(answers, showing.problems);
    if system.state.stage == Stage::Returned {
        let revision = forms::count_revisions(&mut db, system.application, annex).await?;
        filled.comments = comments::of(&mut db, system.application, revision).await?;
    }
    let evidence = super::workbench::of_draft(visit, &mut db, &system, annex).await?;
    let draft_version = draft.version;
    Ok(Reply::form(filled, move |form| {
        page::page(Edit {
            system,
            annex,
            role,
            form,
            draft_version,
            editor: Uuid::new_v4(),
            files,
            prints: paper.versions(),
            evidence,
            returned,
            news,
        })
    }))
}

/// Why the open draft came back, if it did.
pub(super) async fn returned(db: &mut Db, system: &System) -> Done<Option<String>> {
    let reason = progress::return_reason(&timeline::of(db, system.id).await?);
    Ok(reason.filter(|(action, _)| *action != Action::Refuse).map(|(_, note)| note))
}

/// The labelled values of `shown` where `other` has something else.
fn differences(visit: &Visit, annex: Annex, shown: &Answers, other: &Answers) -> Vec<(String, String)> {
    let words = |value: &str| match value {
        "on" => "已勾选".to_owned(),
        value => Finding::from_key(value)
            .map(Keyed::label)
            .or(SecurityKind::from_key(value).map(Keyed::label))
            .unwrap_or(value)
            .to_owned(),
    };
    let fields = drafts::fields(annex, visit.who.staff.role).into_iter();
    fields
        .filter(|(name, _)| shown.get(name) != other.get(name))
        .map(|(name, label)| (label, words(shown.get(&name))))
        .collect()
}
