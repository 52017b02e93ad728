//! The figures that administrators supervise by.

use app::domain::{
    Keyed,
    lifecycle::{Stage, Standing},
    role::Role,
    statistics::Figure,
    time,
};

use super::{Done, Who};
use crate::{
    App,
    store::{
        calendar,
        statistics::{self, Counts},
    },
};

const SECONDS_IN_A_DAY: f64 = 86_400.0;

/// The page shows the first `most` rows of the long figures; an export takes all.
pub async fn figures(app: &App, who: &Who, most: usize) -> Done<Vec<Figure>> {
    who.must_be(&[Role::Administrator])?;
    let (db, now, allowed) = (&mut app.store.read().await?, app.now(), app.settings.review_days);
    let overdue = time::start_of(calendar::all(db).await?.overdue_before(now, allowed));
    let stages = |keep: fn(Stage) -> bool| {
        Stage::ALL.iter().filter(move |&&stage| keep(stage)).map(|stage| (stage.key(), stage.label()))
    };
    let stopped = [Standing::Suspended, Standing::Retired].map(|standing| (standing.key(), standing.label()));

    let mut by_agency = as_they_are(statistics::by_agency(db).await?);
    by_agency.truncate(most);
    let mut times =
        in_order(statistics::time_in_stage(db).await?, stages(|stage| !stage.waits_for().is_empty()), 2);
    times.iter_mut().for_each(|(_, values)| values[0] /= values[1].max(1.0) * SECONDS_IN_A_DAY);
    let mut returns = as_they_are(statistics::returns(db).await?);
    returns.reverse();
    let mut logins = as_they_are(statistics::logins(db, now, i64::try_from(most).unwrap_or(i64::MAX)).await?);
    logins.iter_mut().for_each(|(_, values)| values.insert(0, 100.0 * values[0] / values[1]));

    let is_first = |stage| !matches!(stage, Stage::AwaitingChange | Stage::Applied);
    let is_ours = |stage: Stage| stage.waits_for().first().is_some_and(|role| !role.is_agency_side());
    let figure = |key, title, method: &str, heads: &[&'static str], rows| Figure {
        key,
        title,
        method: method.into(),
        heads: heads.into(),
        rows,
    };
    Ok(vec![
        figure(
            "stages",
            "各阶段的系统",
            "提交过申请的和历史导入的系统，按首次接入所处的阶段。",
            &["阶段", "系统数"],
            in_order(statistics::by_stage(db).await?, stages(is_first).chain(stopped), 1),
        ),
        figure(
            "agencies",
            "各单位的系统",
            "系统最多的单位在前，导出可得全部。",
            &["单位", "系统数", "其中已归档"],
            by_agency,
        ),
        figure(
            "backlog",
            "待办积压",
            &format!("等待管理方或运营方办理的系统。超期指已等待 {allowed} 个工作日以上。"),
            &["阶段", "待办", "其中超期"],
            in_order(statistics::backlog(db, overdue).await?, stages(is_ours), 2),
        ),
        figure(
            "times",
            "各阶段平均用时",
            "已结束的每次停留，按自然日计，含变更。",
            &["阶段", "平均天数", "次数"],
            times,
        ),
        figure(
            "returns",
            "审批与退回",
            "最近有审批的 12 个月。",
            &["月份", "审批次数", "其中退回", "其中驳回"],
            returns,
        ),
        figure(
            "logins",
            "登录量与年度预估",
            "今年生产环境签发的访问令牌数，占比最高的在前，不含没有预估的系统。导出可得全部。",
            &["业务系统", "占预估（%）", "今年登录次数", "预估次数"],
            logins,
        ),
    ])
}

fn as_they_are(counts: Counts) -> Vec<(String, Vec<f64>)> {
    counts
        .into_iter()
        .map(|(label, values)| (label, values.into_iter().map(|value| value as f64).collect()))
        .collect()
}

/// A row for each key, under its label, with zeros where nothing was counted.
fn in_order<'a>(
    counts: Counts,
    keys: impl Iterator<Item = (&'a str, &'a str)>,
    width: usize,
) -> Vec<(String, Vec<f64>)> {
    let counts = as_they_are(counts);
    let values = |key: &str| {
        counts.iter().find(|(each, _)| each == key).map_or(vec![0.0; width], |(_, values)| values.clone())
    };
    keys.map(|(key, label)| (label.into(), values(key))).collect()
}
