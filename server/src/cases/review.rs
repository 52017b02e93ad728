//! What a reviewer is shown before deciding, and who has claimed the review (§6.5).

use app::domain::{
    answers::Question,
    attachment::{Annex, Slot},
    audit::Deed,
    form_a::diff::{self, Difference},
    lifecycle::Stage,
    records::{Form, Named, Revision},
    role::Role,
    system::System,
    time,
};
use uuid::Uuid;

use super::{Done, Failure, Who, Words, changes, direct_edits, paper, sealing};
use crate::{
    App,
    store::{Db, attachments, calendar, callbacks, forms, statistics, systems},
};

/// Claims the review, or lets it go. `seen` is the reviewer whom the page showed.
pub async fn claim(app: &App, who: &Who, id: Uuid, seen: Option<Uuid>, takes: bool) -> Done<()> {
    who.must_be(&[Role::Administrator])?;
    let (mut tx, mut system) = who.lock(app, id).await?;
    if system.state.stage != Stage::InReview {
        return Err(Failure::stale(system));
    }
    match system.claimed_from(&who.staff) {
        Some(other) if !takes || seen != Some(other.id) => {
            return Err(Failure::Conflict(format!("这份申请刚被{}认领，这次操作没有生效。", other.name)));
        }
        None if system.reviewer.is_some() == takes => return Ok(()),
        _ => {}
    }
    system.reviewer = takes.then(|| Named { id: who.staff.id, name: who.staff.name.clone() });
    systems::update(&mut tx, &system).await?;
    who.record(&mut tx, id, if takes { Deed::Claim } else { Deed::Release }, Words::default(), app.now())
        .await?;
    Ok(tx.commit().await?)
}

/// The form's own flags and, for an administrator alone, callbacks that other systems have too.
pub async fn flags(app: &App, db: &mut Db, who: &Who, system: &System, form: &Form) -> Done<Vec<String>> {
    let mut flags = form.flags(&system.agency, time::day(app.now()));
    if let (Form::Application(form), Role::Administrator) = (form, who.staff.role) {
        for callback in form.test.callbacks.iter().chain(&form.production.callbacks) {
            let others = callbacks::others(db, system.id, &callback.url).await?;
            let flag = format!("回调地址 {} 也被其他系统登记过：{}。", callback.url, others.join("、"));
            if !others.is_empty() && !flags.contains(&flag) {
                flags.push(flag);
            }
        }
    }
    flags.extend(paper::report_at_risk(db, system, form).await?);
    Ok(flags)
}

/// How a revision of form A differs from what is in force if it is of an open change, from the one before
/// it, and from the direct edits that will outlast it.
pub async fn comparisons(
    db: &mut Db,
    system: &System,
    application: Uuid,
    revision: &Revision,
) -> Done<Vec<(String, Vec<Difference>)>> {
    let Form::Application(form) = &revision.form else { return Ok(Vec::new()) };
    let (answers, number, mut all) = (form.answers(), revision.number, Vec::new());
    let stored_as = if revision.submitted_at.is_some() { number } else { attachments::DRAFT };
    if system.state.is_change && application == system.application {
        all.push(("与现行内容相比".into(), changes::differences(db, system, &answers, stored_as).await?));
    }
    if let Some(last) = forms::revision(db, application, Annex::Application, number - 1).await? {
        let old_files = attachments::unsealed(db, application, last.number).await?;
        let files = attachments::unsealed(db, application, stored_as).await?;
        let before = diff::rows_with_files(&sealing::form_a(&last)?.answers(), &old_files);
        let mut changed = diff::between(before, diff::rows_with_files(&answers, &files));
        if revision.submitted_at.is_some() {
            let before = scans(db, application, last.number).await?;
            changed.extend(diff::between(before, scans(db, application, number).await?));
        }
        all.push((format!("与第 {} 版相比", last.number), changed));
    }
    if application == system.application && (system.state.is_change || system.in_force.is_none()) {
        let newest = direct_edits::outcome(db, system, &answers).await?.put_into(&answers);
        let kept = diff::between(diff::rows(&answers, None), diff::rows(&newest, None));
        if !kept.is_empty() {
            all.push(("填表后已直接修改，本表生效后继续保留".into(), kept));
        }
    }
    Ok(all)
}

async fn scans(db: &mut Db, application: Uuid, revision: i64) -> Done<Vec<(Question, String)>> {
    let attached = attachments::of(db, application, Annex::Application, revision).await?;
    Ok(vec![diff::files_row(Slot::SealedApplication, &attached)])
}

/// For the applicant: the deadline, and the median of recent reviews.
pub async fn usual_wait(app: &App, db: &mut Db, system: &System) -> Done<Option<String>> {
    if system.state.stage != Stage::InReview || !system.state.is_at_work() {
        return Ok(None);
    }
    let (calendar, allowed) = (calendar::all(db).await?, app.settings.review_days);
    let mut waits: Vec<usize> = statistics::recent_reviews(db)
        .await?
        .into_iter()
        .map(|(from, to)| calendar.waited(from, to))
        .collect();
    waits.sort_unstable();
    let usual = match waits.get(waits.len() / 2) {
        None => String::new(),
        Some(0) => "近期的申请一般当天办结。".into(),
        Some(days) => format!("近期的申请一般 {days} 个工作日办结。"),
    };
    Ok(Some(format!("审批时限 {allowed} 个工作日，至 {}。{usual}", calendar.deadline(system.since, allowed))))
}
