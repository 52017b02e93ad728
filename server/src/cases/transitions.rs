//! Every transition of the lifecycle: one transaction holds the change, its record, its mail and its
//! webhooks.

use app::{
    domain::{
        Keyed,
        answers::{self, Answers, Problems, Reader},
        attachment::Annex,
        audit::{self, Event},
        form_a::diff,
        lifecycle::{self, Action, Refusal, Standing, State},
        mail::Notification,
        questions::transition::{self, REASON, WARNINGS_SEEN},
        records::Form,
        role::Role,
        system::System,
    },
    paths,
};
use uuid::Uuid;

use super::{
    Done, Failure, Who, Words, approvals, archive, changes, credentials, direct_edits, integration, notify,
    sealing, workbench,
};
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

/// Facts that speak against an action. Going ahead then needs a reason.
#[derive(Default)]
pub struct Doubts {
    pub in_report: Vec<String>,
    pub since_submission: Vec<String>,
}

impl Doubts {
    pub fn words(&self) -> Option<String> {
        let facts = [&self.since_submission[..], &self.in_report].concat();
        (!facts.is_empty()).then(|| format!("{}\n仍要归档的，请写明原因。", facts.join("\n")))
    }

    /// A reason must answer what came up later too. A program has no page, so the refusal itself tells it.
    fn must_be_answered(&self, typed: &Answers) -> Done<()> {
        let later = &self.since_submission;
        if typed.get(WARNINGS_SEEN).parse().is_ok_and(|seen: usize| seen < later.len()) {
            return Err(Failure::Conflict(
                "页面打开后检测到新的异常，尚未归档。请查看下方提示后再确认。".into(),
            ));
        }
        match later.is_empty() || typed.has(REASON.name) {
            true => Ok(()),
            false => Err(Problems::one(REASON, format!("{}仍要归档的，请写明原因", later.concat())).into()),
        }
    }
}

pub async fn doubts(app: &App, db: &mut Db, system: &System, action: Action) -> Done<Doubts> {
    if action != Action::Archive {
        return Ok(Doubts::default());
    }
    let revision = sealing::latest(db, system, Annex::Report).await?;
    let conclusion = match revision.form {
        Form::Report(report) if !report.passes() => {
            Some(format!("上线报告的结论是“{}”", report.conclusion()))
        }
        _ => None,
    };
    let gaps = revision.evidence.and_then(|evidence| evidence.gaps()).map(|gaps| format!("证据中，{gaps}"));
    Ok(Doubts {
        in_report: conclusion.into_iter().chain(gaps).collect(),
        since_submission: workbench::since_submission(app, db, system).await?,
    })
}

pub async fn perform(app: &App, who: &Who, id: Uuid, request: Request<'_>) -> Done<System> {
    let Request { action, seen, typed } = request;
    // These freeze the evidence, judge it, or may start it again.
    if matches!(action, Action::SubmitReport | Action::Archive | Action::IssueChange) {
        crate::traffic::flush(app).await;
    }
    let mut db = app.store.read().await?;
    let system = who.find(app, &mut db, id).await?;
    permit(who, &system, action, seen)?;
    let known = doubts(app, &mut db, &system, action).await?;
    known.must_be_answered(typed)?;
    let must_explain = action.needs_reason() || known.words().is_some();
    let (mut note, field_comments) = read_words(action, typed, must_explain)?;
    drop(db);
    // PDFs take too long to make under the lock. The version check that follows shows that they still apply.
    let adds_volume = action == Action::Archive
        || matches!(action, Action::IssueChange | Action::Retire) && system.archive_number.is_some();
    let volume = if adds_volume { Some(archive::gather(app, who, &system).await?) } else { None };

    let (mut tx, mut system) = who.lock(app, id).await?;
    permit(who, &system, action, seen)?;
    // Calls do not change the version. The frozen evidence lacks these, so the timeline keeps them.
    let latest = doubts(app, &mut tx, &system, action).await?;
    latest.must_be_answered(typed)?;
    for warning in latest.since_submission {
        note = format!("{note}\n平台提示：{warning}");
    }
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
    let mut waits_since = None;
    if next.standing != before.standing {
        clients::set_standing(tx, system.id, next.standing).await?;
    } else if action.reopens_review() {
        waits_since = Some(approvals::resume_review(tx, system).await?);
    } else if action != Action::StartChange {
        statistics::end_stay(tx, system, action, now).await?;
    }
    systems::save_application(tx, system, next.stage, now).await?;
    system.enter(next, now);
    system.wait_since(waits_since.unwrap_or(system.since));
    systems::update(tx, system).await?;
    // A draft that opens again may still have its seal, or have lost it to a change of name. A returned one
    // has the reviewer's comments to meet first.
    if let Some(annex) = system.state.open_annex().filter(|_| !action.needs_reason()) {
        sealing::save_paper(app, tx, system, annex).await?;
    }

    let is_of_change = next.is_change && next.standing == before.standing;
    let detail = if is_of_change { format!("{number} {detail}") } else { detail };
    let changes = &audit::change("状态", before.label(), system.state.label());
    who.record(tx, system.id, action, Words { detail: detail.trim_end(), note, changes }, now).await?;
    integration::announce(tx, system, action.into(), now).await?;

    let roles = audience(who, before, system.state, action);
    let people = notify::concerned(app, tx, system, &roles, Some(who)).await?;
    let done = format!(
        "{}{}{}",
        who.staff.role.label(),
        action.done(),
        if is_of_change && !action.done().contains("变更") { "（变更）" } else { "" }
    );
    let news = notify::about(system, &done, describe(system, &number, &done, note), paths::system(system.id));
    // The link would lead nowhere for operators, once an approval is taken back.
    let (unsighted, people): (Vec<_>, Vec<_>) =
        people.into_iter().partition(|person| person.role == Role::Operator && system.in_force.is_none());
    notify::tell(app, tx, &unsighted, &Notification { path: paths::SYSTEMS.into(), ..news.clone() }).await?;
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
        Action::Approve => return Ok(format!("第 {} 版", approvals::grant(tx, system).await?)),
        Action::RevokeApproval | Action::ReturnApproval | Action::Withdraw
            if system.state.stage.is_approved_only() =>
        {
            return Ok(format!("第 {} 版", approvals::take_back(tx, system).await?));
        }
        Action::Withdraw | Action::Return => direct_edits::reopen(tx, system).await?,
        Action::StartChange => changes::start(tx, system, now).await?,
        Action::IssueChange => changes::issue(who, tx, system, now).await?,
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

/// Whoever must act next, whoever no longer must, and the agency whenever the other side has acted.
fn audience(who: &Who, before: State, state: State, action: Action) -> Vec<Role> {
    let mut roles = match action {
        Action::Suspend | Action::Retire => vec![Role::Operator],
        _ => state.stage.waits_for().to_vec(),
    };
    if action.reopens_review()
        || matches!(action, Action::Withdraw | Action::WithdrawRequest | Action::WithdrawReport)
    {
        roles.extend(before.stage.waits_for());
    }
    // It is for an administrator to resume a system, once its change has taken effect.
    if action == Action::IssueChange && state.standing == Standing::Suspended {
        roles.push(Role::Administrator);
    }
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
