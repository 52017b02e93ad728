//! Every transition of the lifecycle: one transaction holds the change, its record, its mail and its
//! webhooks.

use app::{
    domain::{
        Keyed,
        answers::{self, Answers, Reader},
        attachment::Annex,
        audit::{self, Event},
        form_a::diff,
        lifecycle::{self, Action, Refusal, Standing, State},
        questions::transition::{self, REASON},
        records::Form,
        role::Role,
        system::System,
    },
    paths,
};
use uuid::Uuid;

use super::{Done, Failure, Who, Words, archive, changes, credentials, integration, notify, sealing};
use crate::{
    App,
    store::{Db, Tx, clients, comments, facts, forms, statistics, systems, timeline},
};

pub struct Request<'a> {
    pub action: Action,
    /// The system's version on the page that the person acted from.
    pub seen: Option<i64>,
    /// The reason and, with a return, comments on single fields.
    pub typed: &'a Answers,
}

impl<'a> Request<'a> {
    pub fn of(action: Action, typed: &'a Answers) -> Self {
        Self { action, seen: typed.get("version").parse().ok(), typed }
    }
}

/// The state that the action would lead to, if this person may take it on what they saw.
pub fn permit(who: &Who, system: &System, action: Action, seen: Option<i64>) -> Done<State> {
    let next = match lifecycle::decide(system.state, action, system.actor(&who.staff)) {
        Ok(next) if seen == Some(system.version) => next,
        Ok(_) | Err(Refusal::State) => return Err(Failure::stale(system.clone())),
        Err(Refusal::Role) => return Err(Failure::wrong_role(who.staff.role)),
        Err(refusal) => return Err(Failure::Forbidden(format!("{refusal}。"))),
    };
    match system.claimed_from(&who.staff).filter(|_| action.decides_review()) {
        Some(reviewer) => Err(Failure::Conflict(format!(
            "这份申请已由{}认领。需要代为办理的，请先在系统页面接手。",
            reviewer.name
        ))),
        None => Ok(next),
    }
}

/// Whoever has changed roles still cannot do both halves for one system (GB/T 22239 8.1.4.2).
pub async fn keep_duties_apart(db: &mut Db, who: &Who, system: &System, action: Action) -> Done<()> {
    let (is_other_half, words): (fn(Action) -> bool, _) = match action {
        Action::Approve => {
            (Action::is_issuing, "您为这个系统分配过参数，不能再审批它。请由另一位管理方人员办理。")
        }
        _ if action.is_issuing() => (
            |done| done == Action::Approve,
            "您审批过这个系统，不能再为它分配参数。请由另一位运营方人员办理。",
        ),
        _ => return Ok(()),
    };
    let done = timeline::events_by(db, system.id, who.staff.id).await?;
    match done.into_iter().any(|event| matches!(event, Event::Action(done) if is_other_half(done))) {
        true => Err(Failure::Forbidden(words.into())),
        false => Ok(()),
    }
}

/// A fact that speaks against the action. Going ahead then needs a reason.
pub async fn doubt(db: &mut Db, system: &System, action: Action) -> Done<Option<String>> {
    if action != Action::Archive {
        return Ok(None);
    }
    let revision = sealing::latest(db, system, Annex::Report).await?;
    let conclusion = match revision.form {
        Form::Report(report) if !report.passes() => {
            Some(format!("上线报告的结论是“{}”", report.conclusion()))
        }
        _ => None,
    };
    let gaps = revision.evidence.and_then(|evidence| evidence.gaps()).map(|gaps| format!("证据中，{gaps}"));
    Ok(conclusion
        .into_iter()
        .chain(gaps)
        .reduce(|a, b| a + &b)
        .map(|facts| facts + "仍要归档的，请写明原因。"))
}

pub async fn perform(app: &App, who: &Who, id: Uuid, request: Request<'_>) -> Done<System> {
    let Request { action, seen, typed } = request;
    if action == Action::SubmitReport {
        crate::traffic::flush(app).await;
    }
    let mut db = app.store.read().await?;
    let system = who.find(app, &mut db, id).await?;
    permit(who, &system, action, seen)?;
    let must_explain = action.needs_reason() || doubt(&mut db, &system, action).await?.is_some();
    let (note, field_comments) = read_words(action, typed, must_explain)?;
    drop(db);
    // PDFs take too long to make under the lock. The version check that follows shows that they still apply.
    let adds_volume = action == Action::Archive
        || matches!(action, Action::IssueChange | Action::Retire) && system.archive_number.is_some();
    let volume = if adds_volume { Some(archive::gather(app, who, &system).await?) } else { None };

    let (mut tx, mut system) = who.lock(app, id).await?;
    permit(who, &system, action, seen)?;
    if action == Action::Return {
        let revision = forms::count_revisions(&mut tx, system.application, Annex::Application).await?;
        comments::put(&mut tx, system.application, revision, &field_comments).await?;
    }
    apply(app, who, &mut tx, &mut system, action, &note).await?;
    if let Some(volume) = volume {
        archive::close(app, who, &mut tx, &system, volume).await?;
    }
    tx.commit().await?;
    Ok(system)
}

/// Takes the action on a system that the caller has locked.
pub(super) async fn apply(
    app: &App,
    who: &Who,
    tx: &mut Tx,
    system: &mut System,
    action: Action,
    note: &str,
) -> Done<()> {
    let (before, next, now) = (system.state, permit(who, system, action, Some(system.version))?, app.now());
    keep_duties_apart(tx, who, system, action).await?;
    let detail = effects(app, who, tx, system, action).await?;
    let number = system.number.clone();
    if next.standing != before.standing {
        clients::set_standing(tx, system.id, next.standing).await?;
    } else if action != Action::StartChange {
        statistics::end_stay(tx, system, action, now).await?;
    }
    systems::save_application(tx, system, next.stage, now).await?;
    system.enter(next, now);
    systems::update(tx, system).await?;

    let is_of_change = next.is_change && next.standing == before.standing;
    let detail = if is_of_change { format!("{number} {detail}") } else { detail };
    let changes = &audit::change("状态", before.label(), system.state.label());
    who.record(tx, system.id, action, Words { detail: detail.trim_end(), note, changes }, now).await?;
    integration::announce(tx, system, action, now).await?;

    let people = notify::concerned(app, tx, system, &audience(who, system.state, action), Some(who)).await?;
    let done = format!(
        "{}{}{}",
        who.staff.role.label(),
        action.done(),
        if is_of_change && !action.done().contains("变更") { "（变更）" } else { "" }
    );
    let news = notify::about(system, &done, describe(system, &number, &done, note), paths::system(system.id));
    Ok(match next.standing == before.standing {
        true => notify::tell(app, tx, &people, &news).await,
        false => notify::tell_at_once(app, tx, &people, &news).await,
    }?)
}

/// What the action does beside changing the state. Gives the detail for the timeline.
async fn effects(app: &App, who: &Who, tx: &mut Tx, system: &mut System, action: Action) -> Done<String> {
    let now = app.now();
    if let Some(annex) = action.submits() {
        if annex == Annex::Application {
            system.submitted_by = Some(who.staff.id);
        }
        return Ok(format!("第 {} 版", sealing::freeze(app, who, tx, system, annex).await?));
    }
    if let Some(environment) = action.issues() {
        return credentials::issue(tx, system, environment, now).await;
    }
    match action {
        Action::Approve => {
            let revision = sealing::latest(tx, system, Annex::Application).await?;
            if !system.state.is_change {
                changes::put_in_force(system, &revision)?;
            }
            return Ok(format!("第 {} 版", revision.number));
        }
        Action::StartChange => changes::start(tx, system, now).await?,
        Action::IssueChange => changes::issue(tx, system, now).await?,
        Action::Archive => {
            let number = facts::next_number(tx, "BA", now).await?;
            (system.archive_number, system.archived_at) = (Some(number.clone()), Some(now));
            return Ok(number);
        }
        _ => {}
    }
    Ok(String::new())
}

/// The reason, and the comments by field. Comments can stand in for a return's reason.
fn read_words(action: Action, typed: &Answers, must_explain: bool) -> Done<(String, Answers)> {
    let (mut reader, mut comments) = (Reader::new(typed), Answers::default());
    let mut labels = Vec::new();
    for (question, _) in diff::rows(&comments, None).into_iter().filter(|_| action == Action::Return) {
        let field = transition::comment_field(question.name);
        match answers::paragraphs(500)(typed.get(&field)) {
            _ if !typed.has(&field) => continue,
            Ok(comment) => comments.set(question.name, comment),
            Err(message) => reader.problems.add(&field, question.label, message),
        }
        labels.push(question.label);
    }
    let check = answers::paragraphs(1000);
    let mut note = match must_explain && labels.is_empty() {
        true => reader.required(REASON, check),
        false => reader.optional(REASON, check),
    };
    if !labels.is_empty() {
        note = format!("{note}\n以下各栏有修改意见：{}。", labels.join("、")).trim_start().into();
    }
    Ok(reader.finish((note, comments))?)
}

/// Whoever must act next, and the agency whenever the other side has acted.
fn audience(who: &Who, state: State, action: Action) -> Vec<Role> {
    let mut roles = if state.is_at_work() && !action.sets_standing() || action == Action::Resume {
        state.stage.waits_for().to_vec()
    } else {
        vec![Role::Operator]
    };
    if !who.staff.role.is_agency_side() || state.standing == Standing::Retired {
        roles.extend([Role::Accessor, Role::Vendor]);
    }
    if matches!(action, Action::Withdraw | Action::Retire) {
        roles.push(Role::Administrator);
    }
    roles
}

fn describe(system: &System, number: &str, done: &str, note: &str) -> String {
    let note = if note.is_empty() { String::new() } else { format!("说明：{note}\n") };
    format!(
        "{done}。\n\n业务系统：{}\n接入单位：{}\n申请编号：{number}\n当前状态：{}\n{note}\n{}",
        system.name,
        system.agency.name,
        system.state.label(),
        system.state.next_step(),
    )
}
