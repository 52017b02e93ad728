//! The portal's side menu.

use leptos::prelude::*;

use super::Icon;
use crate::{
    domain::{Keyed, role::Role, workbench::DEVELOPERS_AND_SUPPORT},
    paths,
};

#[derive(Clone, Copy, PartialEq)]
pub enum Section {
    Desk,
    Review,
    Systems,
    Tickets,
    Calls,
    Findings,
    Register,
    Statistics,
    Articles,
    Team,
    Agencies,
    Ledger,
    Staff,
    Mail,
    Calendar,
    Templates,
    Webhooks,
    Counter,
    Trust,
    Audit,
    Guide,
    Other,
}

pub(super) fn menu(current: Section, role: Role) -> AnyView {
    use Role::*;
    const WORKERS: &[Role] = &[Accessor, Vendor, Administrator, Operator];
    let links = |entries: &[(Section, &'static str, Icon, &'static str, &[Role])]| {
        let link = |&(section, href, icon, label, _): &(
            Section,
            &'static str,
            Icon,
            &'static str,
            &[Role],
        )| {
            view! { <a href=href aria-current=(section == current).then_some("page")>{icon.view()} {label}</a> }
        };
        entries.iter().filter(|entry| entry.4.contains(&role)).map(link).collect_view()
    };
    let work = links(&[
        (Section::Desk, paths::PORTAL, Icon::Desk, "工作台", Role::ALL),
        (Section::Review, paths::REVIEW, Icon::Stamp, "审批队列", &[Administrator]),
        (Section::Systems, paths::SYSTEMS, Icon::List, "业务系统", WORKERS),
        (Section::Tickets, paths::TICKETS, Icon::Chat, "工单", WORKERS),
        (Section::Calls, paths::CALLS, Icon::Plug, "调用查询", DEVELOPERS_AND_SUPPORT),
        (Section::Counter, paths::COUNTER, Icon::Stamp, "窗口核验", &[Operator]),
        (Section::Findings, paths::FINDINGS, Icon::Search, "安全检查", WORKERS),
        (Section::Register, paths::REGISTER, Icon::Box, "档案台账", WORKERS),
        (Section::Statistics, paths::STATISTICS, Icon::Chart, "统计", &[Administrator]),
        (Section::Articles, paths::ARTICLES, Icon::Horn, "公告与制度", WORKERS),
        (Section::Team, paths::TEAM, Icon::People, "本单位人员", &[Accessor]),
        (Section::Audit, paths::AUDIT, Icon::Shield, "审计记录", &[Auditor]),
        (Section::Guide, paths::GUIDE, Icon::Book, "使用指南", Role::ALL),
    ]);
    let upkeep = links(&[
        (Section::Agencies, paths::AGENCIES, Icon::Building, "接入单位", &[Administrator]),
        (Section::Staff, paths::STAFF, Icon::People, "人员", &[Administrator]),
        (Section::Ledger, paths::LEDGER, Icon::Tray, "导入台账", &[Administrator]),
        (Section::Calendar, paths::CALENDAR, Icon::Calendar, "工作日历", &[Administrator]),
        (Section::Templates, paths::TEMPLATES, Icon::File, "意见模板", &[Administrator]),
        (Section::Trust, paths::TRUST, Icon::Shield, "认证设置", &[Administrator]),
        (Section::Mail, paths::MAIL, Icon::Mail, "邮件", &[Administrator]),
        (Section::Webhooks, paths::WEBHOOKS, Icon::Plug, "事件推送", &[Administrator]),
    ]);
    let heading = (role == Administrator).then(|| view! { <p>"平台管理"</p> });
    view! { <nav class="side" aria-label="主导航">{work} {heading} {upkeep}</nav> }.into_any()
}
