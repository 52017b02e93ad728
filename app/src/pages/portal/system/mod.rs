//! A system's page: the step bar, who must do what next, that action, then tabs and the timeline.

pub mod confirm;
pub mod correction;
pub mod parameters;
pub mod record;
pub mod secret;
pub mod vendors;
pub mod viewer;

use chrono::NaiveDate;
use leptos::prelude::*;
use uuid::Uuid;

use super::{matters, review, thread};
pub use crate::domain::progress::standing_reason;
use crate::{
    components::{
        Card, Frame, Notice, Page, PostForm, Section, Tone, badge, cautions, dotted, hidden, step_bar,
        system_tags, timeline,
    },
    domain::{
        Keyed,
        audit::{Deed, Event},
        environment::Environment,
        lifecycle::{self, Action, Stage, Standing},
        matter::Matter,
        paper::PaperStatus,
        progress::{return_reason, stop_reason},
        records::{Archive, Client, Staff, TimelineEntry},
        role::Role,
        secrets::IssuedSecret,
        system::System,
        workbench::Tool,
    },
    paths::{self, Tab},
};

pub struct SystemPage {
    pub system: System,
    pub viewer: Staff,
    pub tabs: Vec<Tab>,
    pub panel: Panel,
    pub timeline: Vec<TimelineEntry>,
    /// The newest client, if its secret waits to be collected.
    pub uncollected: Option<Environment>,
    /// The viewer has just come from doing something here.
    pub just_acted: bool,
    /// The review's deadline and the usual wait.
    pub wait: Option<String>,
    /// In the thread, and in tickets and findings.
    pub unread: [i64; 2],
    /// The id that a copy of this application would get.
    pub copy_id: Uuid,
}

pub enum Panel {
    Annex(Box<record::AnnexPanel>),
    Parameters(Vec<(parameters::Endpoints, Client)>, Vec<IssuedSecret>),
    Archive(Vec<Archive>),
    Thread(Box<thread::Thread>),
    Matters(Vec<Matter>, NaiveDate),
    Vendors(vendors::Vendors),
}

pub fn page(data: SystemPage) -> Page {
    page_with_warnings(data, Vec::new())
}

/// `warnings` are what has come up against the report since it was submitted.
pub fn page_with_warnings(data: SystemPage, warnings: Vec<String>) -> Page {
    let (buttons, asides) = (buttons(&data), asides(&data));
    let SystemPage { system, viewer, tabs, panel, timeline: entries, just_acted, wait, unread, .. } = data;
    let tags = system_tags(&system);
    let paper = system.paper_status().filter(|_| system.state.is_at_work());
    let next_step = paper.map_or(system.state.next_step(), |(_, status)| status.next_step());
    let beside = match &panel {
        Panel::Annex(panel) => viewer::view(system.id, &panel.files, &panel.viewing),
        _ => None,
    };
    let columns = if beside.is_some() { "columns with-viewer" } else { "columns" };
    let (current, panel) = match panel {
        Panel::Annex(panel) => (panel.annex.into(), record::annex(&system, viewer.role, *panel)),
        Panel::Parameters(clients, secrets) => {
            (Tab::Parameters, parameters::panel(&system, viewer.role, clients, &secrets))
        }
        Panel::Thread(panel) => (Tab::Thread, thread::panel(&system, viewer.role, *panel)),
        Panel::Matters(all, today) => (Tab::Matters, matters::panel(&system, viewer.role, all, today)),
        Panel::Archive(archive) => {
            let corrections = correction::notice(&system, viewer.role, &archive);
            (Tab::Archive, view! { {corrections} {record::archive(&system, archive)} }.into_any())
        }
        Panel::Vendors(panel) => (Tab::Vendors, vendors::panel(&system, panel)),
    };
    let id = system.id;
    let tabs = tabs.into_iter().map(move |tab| {
        let unread = match tab { Tab::Thread => unread[0], Tab::Matters => unread[1], _ => 0 };
        view! {
            <a href=paths::tab(id, tab) aria-current=(tab == current).then_some("page")>{tab.label()} {badge(unread)}</a>
        }
    });
    let workbench = (system.state.has_parameters() && Tool::Guide.is_for(viewer.role)).then(|| {
        let tool = if viewer.role.is_agency_side() { Tool::Guide } else { Tool::Log };
        view! { <a href=paths::workbench(id, tool)>"联调工作台"</a> }
    });
    let done = entries.first().filter(|_| just_acted).map(|entry| {
        let words = match entry.event {
            Event::Action(Action::RevokeApproval) => "审批已撤销。".into(),
            Event::Action(Action::ReturnApproval) => "申请已退回重审。".into(),
            Event::Action(Action::WithdrawRequest) => "生产环境参数申请已撤回。".into(),
            Event::Action(Action::WithdrawReport) => "上线报告已撤回。".into(),
            Event::Deed(Deed::CorrectArchive) => "档案已更正。".into(),
            event => format!("您{}。", event.words()),
        };
        view! { <Notice tone=Tone::Success>{words}</Notice> }
    });
    let reasons = reasons(&entries, &system);
    let reviewer =
        system.reviewer.as_ref().map(|reviewer| format!("{}正在审批。", reviewer.name)).unwrap_or_default();
    let wait = wait.map(|wait| view! { <p class="muted">{reviewer} {wait}</p> });
    let archive_number = system.archive_number.map(|number| format!("备案编号 {number}"));
    let origin = (system.first_stage == Stage::Imported && system.state.label() != Stage::Imported.label())
        .then(|| Stage::Imported.label().into());
    let about = dotted(
        [system.agency.name, format!("申请编号 {}", system.number)]
            .into_iter()
            .chain(archive_number)
            .chain(origin),
    );
    let (title, state) = (system.name.clone(), system.state);
    let body = view! {
        <a class="back" href=paths::SYSTEMS>"业务系统"</a>
        {done}
        <Card>
            <div class="system-head">
                <h1>{system.name}</h1>
                {tags}
                {asides}
            </div>
            <p class="muted">{about}</p>
            {step_bar(state)}
            <div class="next">
                <div><p><strong>{next_step}</strong></p> {wait} {reasons}</div>
                <div class="buttons">{buttons}</div>
            </div>
        </Card>
        {cautions(warnings)}
        <div class=columns>
            <Card>
                <nav class="tabs" aria-label="系统资料">{tabs.collect_view()} {workbench}</nav>
                <h2 class="unseen">{current.label()}</h2>
                {panel}
            </Card>
            {beside}
            <Card title="办理记录">{timeline(entries)}</Card>
        </div>
    };
    Page::new(title, Frame::Portal(Section::Systems), body)
}

/// Why it is stopped, and why the application in hand came back.
fn reasons(timeline: &[TimelineEntry], system: &System) -> AnyView {
    let state = system.state;
    let returned = return_reason(timeline).filter(|_| state.standing != Standing::Retired);
    let quote = |(action, note)| {
        let lead = match action {
            Action::Refuse if state.stage != Stage::Refused => "变更申请被驳回",
            Action::RevokeApproval => "撤销审批原因",
            Action::ReturnApproval => "退回重审原因",
            Action::Suspend => "暂停原因",
            Action::Return | Action::SendBack | Action::ReturnReport => "退回原因",
            _ => "原因",
        };
        view! { <blockquote class="typed">{format!("{lead}：{note}")}</blockquote> }
    };
    // Whoever reviews it again needs to know what it was returned for.
    let answered = timeline.iter().position(|entry| entry.event == Action::Submit.into());
    let answered =
        answered.filter(|_| state.stage == Stage::InReview).and_then(|at| return_reason(&timeline[at + 1..]));
    let answered = answered.filter(|(action, _)| *action == Action::Return).map(|(_, note)| {
        view! { <blockquote class="typed">{format!("上次退回原因：{note}")}</blockquote> }
    });
    let standing = stop_reason(timeline, state).into_iter().chain(returned).map(quote).collect_view();
    view! { {standing} {answered} }.into_any()
}

fn buttons(data: &SystemPage) -> AnyView {
    let (system, role) = (&data.system, data.viewer.role);
    let (id, state) = (system.id, system.state);
    // Address, words, and the class if it is not a candidate for the primary button.
    let mut links: Vec<(String, String, Option<&str>)> = Vec::new();
    if role.is_agency_side() && state.standing != Standing::Retired {
        if let Some(environment) = data.uncollected {
            links.push((paths::secret(id, environment), format!("领取{}密钥", environment.label()), None));
        }
        if state.stage == Stage::Testing && state.is_at_work() {
            links.push((paths::workbench(id, Tool::Guide), "开始联调".into(), None));
        }
        if let Some(annex) = state.open_annex() {
            // Once it is printed, the next step is to submit it, and an edit is the exception.
            let is_printed = system.paper.is_some();
            let label = format!("{}{}", if is_printed { "修改" } else { "填写" }, annex.label());
            links.push((paths::edit(id, annex), label, is_printed.then_some("button")));
        }
    }
    let is_theirs = |action: &Action| !action.decides_review() || system.claimed_from(&data.viewer).is_none();
    for action in lifecycle::actions(state, system.actor(&data.viewer))
        .into_iter()
        .filter(|action| !action.is_aside())
        .filter(is_theirs)
    {
        links.push(match action.submits() {
            Some(annex) if system.paper == Some(PaperStatus::Printed) => {
                (paths::check(id, annex), "上传盖章件并提交".into(), None)
            }
            Some(annex) => (paths::check(id, annex), "核对并提交".into(), None),
            None => (paths::confirm(system, action), action.label().into(), lesser_class(action)),
        });
    }
    links.sort_by_key(|(.., class)| class.is_some());
    let links = links.into_iter().enumerate().map(|(index, (href, label, class))| {
        // What a suspended system waits for is its resumption.
        let class =
            class.unwrap_or(if index == 0 && state.is_at_work() { "button primary" } else { "button" });
        view! { <a class=class href=href>{label}</a> }
    });
    let copy_id = data.copy_id;
    let copy =
        (role == Role::Accessor && matches!(state.stage, Stage::Refused | Stage::Discarded)).then(|| {
            view! {
                <PostForm action=paths::copy(id)>
                    {hidden("id", copy_id)}
                    <button class="button primary">"复制为新草稿"</button>
                </PostForm>
            }
        });
    let claim = (role == Role::Administrator && state.stage == Stage::InReview && state.is_at_work())
        .then(|| review::claim_button(system, &data.viewer, "button"));
    view! { {links.collect_view()} {copy} {claim} }.into_any()
}

fn asides(data: &SystemPage) -> AnyView {
    let actions = lifecycle::actions(data.system.state, data.system.actor(&data.viewer))
        .into_iter()
        .filter(|action| action.is_aside());
    let links = actions.map(|action| {
        view! {
            <a class="button small" href=paths::confirm(&data.system, action)>{action.label()}</a>
        }
    });
    view! { <div class="buttons">{links.collect_view()}</div> }.into_any()
}

fn lesser_class(action: Action) -> Option<&'static str> {
    match (action.advances(), action.is_dangerous()) {
        (true, _) => None,
        (_, true) => Some("button danger"),
        _ => Some("button"),
    }
}
