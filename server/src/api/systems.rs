//! Systems and their lifecycle.

use std::{collections::BTreeMap, num::NonZeroU32};

use app::domain::{
    answers::{Answers, Problems},
    form_a::diff,
    lifecycle::{self, Action, Stage},
    questions::transition,
    records::{PAGE_SIZE, TimelineEntry},
    role::Role,
    system::System,
    text,
    time::Time,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::{
    bodies::{self, Nothing, key_list, keys},
    operation::Caller,
};
use crate::{
    cases::{
        self, Done, Who, downloads, drafts,
        transitions::{self, Request},
    },
    http::{download, reply::Reply},
    store::{
        Range,
        systems::{self, Order, Search},
        timeline,
    },
};

#[derive(Serialize, JsonSchema)]
pub struct Me {
    name: String,
    #[schemars(schema_with = "keys::<Role>")]
    role: Role,
    agency: Option<String>,
}

pub async fn me(Caller { who, .. }: Caller, _: Nothing) -> Done<Me> {
    Ok(Me { name: who.staff.name, role: who.staff.role, agency: who.staff.agency.map(|agency| agency.name) })
}

#[derive(Deserialize, JsonSchema)]
pub struct Filter {
    /// Part of a name or number.
    q: Option<String>,
    #[serde(default)]
    #[schemars(schema_with = "keys::<Stage>")]
    stage: Option<Stage>,
    /// From 1. Pages follow the first application's number, so new systems come last.
    page: Option<NonZeroU32>,
}

#[derive(Serialize, JsonSchema)]
pub struct SystemList {
    items: Vec<bodies::System>,
    total: i64,
    next_page: Option<i64>,
}

pub async fn list(Caller { call, who, .. }: Caller, filter: Filter) -> Done<SystemList> {
    let (words, page) = (
        text::line(&filter.q.unwrap_or_default()).chars().take(100).collect(),
        filter.page.map_or(1, |page| page.get().into()),
    );
    let search = Search {
        words,
        stages: filter.stage.map(|stage| vec![stage]),
        order: Order::Number,
        ..Search::default()
    };
    let found = systems::search(
        &mut call.app.store.read().await?,
        &who.staff,
        &search,
        Range::Page(page),
        call.app.now(),
    )
    .await?;
    // The store shows a person the last page for one past the end. A program must see the end.
    let items =
        if found.page == page { found.rows.into_iter().map(Into::into).collect() } else { Vec::new() };
    Ok(SystemList {
        items,
        total: found.total,
        next_page: (page * PAGE_SIZE < found.total).then_some(page + 1),
    })
}

#[derive(Serialize, JsonSchema)]
pub struct SystemWithActions {
    #[serde(flatten)]
    system: bodies::System,
    #[schemars(schema_with = "key_list::<Action>")]
    actions: Vec<Action>,
}

fn with_actions(who: &Who, system: System) -> SystemWithActions {
    let mut actions = lifecycle::actions(system.state, system.actor(&who.staff));
    actions.retain(|&action| transitions::permit(who, &system, action, Some(system.version)).is_ok());
    SystemWithActions { system: system.into(), actions }
}

pub(super) async fn addressed(Caller { call, who, .. }: &Caller) -> Done<System> {
    who.find(&call.app, &mut call.app.store.read().await?, call.id("system")?).await
}

pub async fn show(caller: Caller, _: Nothing) -> Done<SystemWithActions> {
    Ok(with_actions(&caller.who, addressed(&caller).await?))
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct NewSystem {
    system_name: String,
}

pub async fn create(Caller { call, who, key, .. }: Caller, new: NewSystem) -> Done<SystemWithActions> {
    // From the key, so that a retry after a crash between the two commits still makes one system.
    let id =
        key.map_or_else(Uuid::new_v4, |key| call.app.derive_id(&format!("system {key} {}", new.system_name)));
    drafts::start(&call.app, &who, id, &Answers::from_iter([("system_name", new.system_name)])).await?;
    Ok(with_actions(&who, who.find(&call.app, &mut call.app.store.read().await?, id).await?))
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Decision {
    /// The system's version as you last read it.
    version: i64,
    #[serde(default)]
    reason: String,
    /// With `return` only: a comment for each field of form A that needs one.
    #[serde(default)]
    comments: BTreeMap<String, String>,
}

pub async fn act(Caller { call, who, .. }: Caller, decision: Decision) -> Done<SystemWithActions> {
    let action = call.keyed("action")?;
    let (mut typed, mut problems) =
        (Answers::from_iter([(transition::REASON.name, decision.reason)]), Problems::default());
    let fields = diff::rows(&Answers::default(), None);
    for (name, comment) in decision.comments {
        if action != Action::Return || fields.iter().all(|(question, _)| question.name != name) {
            problems.add("comments", &name, "只能在退回时，对申请表中的栏目写意见");
        }
        typed.set(transition::comment_field(&name), comment);
    }
    if !problems.is_empty() {
        return Err(problems.into());
    }
    let request = Request { action, seen: Some(decision.version), typed: &typed };
    Ok(with_actions(&who, transitions::perform(&call.app, &who, call.id("system")?, request).await?))
}

#[derive(Serialize, JsonSchema)]
pub struct Happening {
    at: Time,
    /// An action's key, or that of a lesser event such as `collect_secret`.
    event: &'static str,
    by: String,
    #[schemars(schema_with = "keys::<Role>")]
    role: Role,
    detail: String,
    note: String,
}

pub async fn timeline(caller: Caller, _: Nothing) -> Done<Vec<Happening>> {
    let id = addressed(&caller).await?.id;
    let happening = |TimelineEntry { at, actor_name, actor_role, event, detail, note }| Happening {
        at,
        event: event.key(),
        by: actor_name,
        role: actor_role,
        detail,
        note,
    };
    Ok(timeline::of(&mut caller.call.app.store.read().await?, id).await?.into_iter().map(happening).collect())
}

pub async fn archive(Caller { call, who, .. }: Caller, _: Nothing) -> Done<Reply> {
    let (name, zip) = downloads::archive(&call.app, &who, call.id("system")?).await?;
    Ok(download::zip(&name, zip).await?)
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Correction {
    /// The system's version as you last read it.
    version: i64,
    #[serde(default)]
    reason: String,
    /// What is wrong in the record, and what is right.
    #[serde(default)]
    content: String,
}

pub async fn correct_archive(
    Caller { call, who, .. }: Caller,
    correction: Correction,
) -> Done<SystemWithActions> {
    let Correction { version, reason, content } = correction;
    let typed =
        Answers::from_iter([("version", version.to_string()), ("reason", reason), ("content", content)]);
    Ok(with_actions(&who, cases::archive::correct(&call.app, &who, call.id("system")?, &typed, None).await?))
}
