//! The 工作台: first what waits for this person, oldest first.

use leptos::prelude::*;

use super::systems::name_cell;
use crate::{
    components::{Card, Empty, Frame, Notice, Page, PageHead, Section, Tone, moment, system_tags, table},
    domain::{
        Keyed,
        lifecycle::Stage,
        matter::Matter,
        records::{Paged, Staff},
        role::Role,
        system::System,
        time::{self, Time},
    },
    paths,
};

pub struct Desk {
    pub viewer: Staff,
    pub now: Time,
    /// The oldest of what waits.
    pub waiting: Vec<System>,
    /// Systems whose application can move, by stage.
    pub counts: Vec<(Stage, i64)>,
    pub recent: Vec<System>,
    /// Tickets or findings that wait for the viewer's role, oldest first.
    pub matters: Paged<Matter>,
    /// What else needs the viewer, where to deal with it, and that link's label.
    pub warnings: Vec<(String, String, &'static str)>,
}

pub fn page(desk: Desk) -> Page {
    let Desk { viewer, now, waiting, counts, recent, matters, warnings } = desk;
    let role = viewer.role;
    let total: i64 =
        counts.iter().filter(|(stage, _)| stage.waits_for().contains(&role)).map(|(_, count)| count).sum();
    let more = (total > waiting.len() as i64).then(|| {
        let href = paths::with_query(paths::SYSTEMS, &[("state", "mine"), ("sort", "oldest")]);
        view! { <p class="centre"><a href=href>{format!("查看全部 {total} 项")}</a></p> }
    });
    let matters = (matters.total > 0).then(|| {
        let title = format!(
            "待我办理的{}（{}）",
            if role == Role::Operator { "工单" } else { "检查问题" },
            matters.total
        );
        let rows = super::matters::rows(matters.rows, time::day(now));
        view! { <Card title>{rows}</Card> }
    });
    let warnings = warnings.into_iter().map(|(message, href, label)| {
        view! { <Notice tone=Tone::Warning>{message} <a href=href>{label}</a></Notice> }
    });
    let body = view! {
        <PageHead title="工作台" lead=format!("{}，您好。{}：{}。", viewer.name, role.label(), role.duty())>
            {(role == Role::Accessor).then(|| view! { <a class="button primary" href=paths::NEW_SYSTEM>"新建接入申请"</a> })}
        </PageHead>
        <Card title=format!("待我办理（{total}）")>{waiting_table(waiting, role, now)} {more}</Card>
        {matters}
        {warnings.collect_view()}
        {tiles(&counts, role)}
        {(!recent.is_empty()).then(|| view! { <Card title="最近进展">{recent_table(recent)}</Card> })}
    };
    Page::new("工作台", Frame::Portal(Section::Desk), body)
}

fn waiting_table(systems: Vec<System>, role: Role, now: Time) -> AnyView {
    if systems.is_empty() {
        let advice = match role {
            Role::Accessor => "有业务系统要接入的，请点“新建接入申请”。",
            Role::Vendor => "接入方授权的系统需要填写或联调时，会出现在这里。",
            Role::Administrator => "接入方提交申请后，会出现在这里。已有系统清单的，可以先“导入台账”。",
            _ => "申请获批或上线报告提交后，会出现在这里。",
        };
        return view! { <Empty title="没有待办事项">{advice}</Empty> }.into_any();
    }
    let rows = systems.into_iter().map(|system| {
        [
            name_cell(&system),
            system_tags(&system),
            system.state.next_step().into_any(),
            view! { <span class="nowrap">{time::waited(system.since, now)}</span> }.into_any(),
            view! { <a class="button small" href=paths::system(system.id)>"去办理"</a> }.into_any(),
        ]
    });
    table(["业务系统", "状态", "下一步", "已等待", "操作"], rows)
}

fn tiles(counts: &[(Stage, i64)], role: Role) -> AnyView {
    use Stage::*;
    let first = if role == Role::Operator { None } else { Some(InReview) };
    let stages = first.into_iter().chain([
        AwaitingTest,
        Testing,
        AwaitingProduction,
        GoingLive,
        AwaitingConfirmation,
        Archived,
    ]);
    let stages = stages.chain(counts.iter().map(|&(stage, _)| stage).filter(|&stage| stage == Imported));
    let tile = |stage: Stage| {
        let count = counts.iter().find(|(each, _)| *each == stage).map_or(0, |(_, count)| *count);
        let href = paths::with_query(paths::SYSTEMS, &[("state", stage.key())]);
        view! { <a class="tile" href=href><span>{stage.label()}</span> <strong>{count}</strong></a> }
    };
    view! { <nav class="tiles" aria-label="各阶段的系统数">{stages.map(tile).collect_view()}</nav> }
        .into_any()
}

fn recent_table(systems: Vec<System>) -> AnyView {
    let rows = systems
        .into_iter()
        .map(|system| [name_cell(&system), system_tags(&system), moment(system.changed_at)]);
    table(["业务系统", "状态", "更新时间"], rows)
}
