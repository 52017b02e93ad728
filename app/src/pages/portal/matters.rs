//! Tickets and findings: their lists, a new one, and one with its messages.

use chrono::NaiveDate;
use leptos::prelude::*;
use uuid::Uuid;

use super::thread::{self, Thread};
use super::workbench::call::trip;
use crate::domain::workbench::log::Logged;
use crate::{
    components::{
        Card, Empty, Filled, Frame, Listing, Notice, Page, PageHead, PostForm, Section, Tag, Tone, badge,
        choices, facts, hidden, moment, state_tag, table,
    },
    domain::{
        Keyed,
        answers::Question,
        attachment::Slot,
        lifecycle::{Action, Standing},
        matter::{BODY, DUE, Matter, MatterKind, Progress, Step, TITLE},
        records::{Paged, Staff},
        role::Role,
        system::System,
    },
    paths::{self, Tab},
};

const HEADS: [&str; 5] = ["标题", "业务系统", "状态", "受理人或期限", "更新时间"];

pub fn list(kind: MatterKind, role: Role, today: NaiveDate, listing: Listing, found: Paged<Matter>) -> Page {
    let (title, lead, empty) = match kind {
        MatterKind::Ticket => {
            ("工单", "联调和运行中需要运营方解决的问题。接入方在系统页面的“工单与检查”中提交。", "还没有工单")
        }
        MatterKind::Finding => (
            "安全检查",
            "检查发现的问题及整改情况（规范 8.5 c）。管理方在系统页面的“工单与检查”中登记。",
            "还没有检查问题",
        ),
    };
    let mut selects = vec![choices("state", "状态", "全部状态", kind.progresses())];
    if (kind, role) == (MatterKind::Ticket, Role::Operator) {
        selects.push(("owner", "受理人", vec![("", "全部受理人"), ("me", "我受理的")]));
    }
    let filters = listing.filters(Some("标题、编号、系统或单位"), selects, ());

    let advice = if kind.openers().contains(&role) {
        "请先在“业务系统”中打开相应的系统。"
    } else {
        "有人提交或登记后，会出现在这里。"
    };
    let found = listing.results(found, heads(kind), |matter| row(matter, today), [empty, advice]);
    Page::new(
        title,
        Frame::Portal(section(kind)),
        view! { <PageHead title lead /> <Card>{filters} {found}</Card> },
    )
}

fn heads(kind: MatterKind) -> [&'static str; 5] {
    [HEADS[0], HEADS[1], HEADS[2], if kind == MatterKind::Ticket { "受理人" } else { "整改期限" }, HEADS[4]]
}

/// They are all of one kind.
pub(super) fn rows(matters: Vec<Matter>, today: NaiveDate) -> AnyView {
    table(
        matters.first().map_or(HEADS, |first| heads(first.kind)),
        matters.into_iter().map(|matter| row(matter, today)),
    )
}

/// The tab on a system's page.
pub(super) fn panel(system: &System, role: Role, matters: Vec<Matter>, today: NaiveDate) -> AnyView {
    let open =
        MatterKind::ALL.iter().filter(|kind| kind.openers().contains(&role) && kind.applies_to(system));
    let open = open.map(
        |&kind| view! { <a class="button small" href=paths::new_matter(system.id, kind)>{verb(kind)}</a> },
    );
    let found = if matters.is_empty() {
        let advice = match MatterKind::Ticket.applies_to(system) {
            true => "联调或运行中遇到问题，接入方和承建单位可以向运营方提交工单。",
            false => "申请获批后，接入方可以向运营方提交工单。",
        };
        view! { <Empty title="没有工单和检查问题">{advice}</Empty> }.into_any()
    } else {
        let row = |matter| {
            let [title, _, state, who, _] = row(matter, today);
            [title, state, who]
        };
        table([HEADS[0], HEADS[2], HEADS[3]], matters.into_iter().map(row))
    };
    view! { <div class="panel-head"><p class="muted">"最近有进展的在前。"</p> {open.collect_view()}</div> {found} }.into_any()
}

pub fn open(system: System, kind: MatterKind, id: Uuid, form: Filled) -> Page {
    let (system_id, summary) = (system.id, form.summary());
    let body = view! {
        <div class="sheet">
            <PageHead title=verb(kind) back=(paths::tab(system_id, Tab::Matters), system.name) />
            {summary}
            <Card>
                <PostForm action=paths::new_matter(system_id, kind) uploads=true>
                    {hidden("id", id)}
                    {form.text(TITLE)}
                    {form.textarea(BODY, 6)}
                    {(kind == MatterKind::Finding).then(|| form.date(DUE))}
                    {form.enclosure(Slot::Enclosure)}
                    <button class="button primary">{verb(kind)}</button>
                </PostForm>
            </Card>
        </div>
    };
    Page::new(verb(kind), Frame::Portal(section(kind)), body)
}

pub fn page(
    system: System,
    matter: Matter,
    viewer: Staff,
    today: NaiveDate,
    call: Option<Logged>,
    Thread { messages, id, form }: Thread,
) -> Page {
    let (kind, role, steps) = (matter.kind, viewer.role, matter.steps(&viewer, system.state.standing));
    let about = facts([
        (
            "业务系统",
            view! {
                <a href=paths::system(system.id)>{system.name.clone()}</a> " " {state_tag(system.state)}
            }
            .into_any(),
        ),
        ("状态", tag(&matter, today)),
        (if kind == MatterKind::Ticket { "受理人" } else { "整改期限" }, owner_or_due(&matter).into_any()),
    ]);
    let resume = (matter.progress == Progress::Closed && system.state.standing == Standing::Suspended && role == Role::Administrator).then(|| {
        let href = paths::confirm(&system, Action::Resume);
        view! { <Notice tone=Tone::Info>"问题已关闭，该系统仍处于暂停状态。" <a href=href>"恢复接入"</a></Notice> }
    });
    let (summary, messages) = (form.summary(), thread::messages(system.id, messages));
    let (action, version) = (paths::matter(system.id, matter.id), matter.version);
    // After a conflict with the closing step, the form still shows what was typed.
    let write = (!steps.is_empty() || form.answers.has(BODY.name)).then(|| {
        let buttons = steps.iter().enumerate().map(|(index, &step)| {
            let class = match step {
                Step::Suspend => "button danger",
                _ if index == 0 => "button primary",
                _ => "button",
            };
            view! { <button class=class name="step" value=step.key()>{step.label()}</button> }
        });
        let buttons = buttons.collect_view();
        let due = steps.contains(&Step::Reject).then(|| {
            form.date(Question { label: "新的整改期限", hint: "退回继续整改时填写", ..DUE })
        });
        let warning = steps.contains(&Step::Suspend).then(|| {
            view! {
                <p class="hint">{format!("暂停后，{}", Action::Suspend.consequence())}</p>
            }
        });
        let evidence = steps
            .contains(&Step::Reply)
            .then(|| view! { <p class="hint">"提交整改情况时，须附上证明材料。"</p> });
        let fields = thread::fields(&form, role, id);
        view! {
            <Card title="办理">
                <PostForm action id="write" uploads=true>
                    {hidden("version", version)}
                    {fields}
                    {evidence}
                    {due}
                    {warning}
                    <div class="buttons">{buttons}</div>
                </PostForm>
            </Card>
        }
    });
    let call = call.map(|call| view! { <Card title="附带的调用记录">{trip(vec![call], None, None)}</Card> });
    let title = matter.title.clone();
    let lead = format!("{} {} · {}", kind.label(), matter.number, matter.agency_name);
    let body = view! {
        <div class="sheet">
            <PageHead title=matter.title lead back=(paths::tab(system.id, Tab::Matters), system.name) />
            {summary}
            {resume}
            <Card>{about} {messages}</Card>
            {call}
            {write}
        </div>
    };
    Page::new(title, Frame::Portal(section(kind)), body)
}

fn row(matter: Matter, today: NaiveDate) -> [AnyView; 5] {
    let (state, who) = (tag(&matter, today), owner_or_due(&matter));
    [
        view! {
            <a href=paths::matter(matter.system.id, matter.id)>{matter.title}</a>
            {badge(matter.unread)}
            <span class="under">{format!("{} {}", matter.kind.label(), matter.number)}</span>
        }
        .into_any(),
        view! { {matter.system.name} <span class="under">{matter.agency_name}</span> }.into_any(),
        state,
        view! { <span class="nowrap">{who}</span> }.into_any(),
        moment(matter.changed_at),
    ]
}

pub fn owner_or_due(matter: &Matter) -> String {
    let owner = matter.owner.as_ref().map(|owner| owner.name.clone());
    matter.due_on.map(|due| due.to_string()).or(owner).unwrap_or("暂无".into())
}

fn tag(matter: &Matter, today: NaiveDate) -> AnyView {
    let tone = match matter.progress {
        Progress::Solved | Progress::Closed => Tone::Success,
        Progress::InHand | Progress::Replied => Tone::Info,
        Progress::New | Progress::Open => Tone::Warning,
        Progress::Suspended => Tone::Danger,
    };
    let overdue = matter.is_overdue(today).then(|| view! { <Tag tone=Tone::Danger label="已超期" /> });
    view! { <Tag tone label=matter.progress.label() /> " " {overdue} }.into_any()
}

fn verb(kind: MatterKind) -> &'static str {
    if kind == MatterKind::Ticket { "提交工单" } else { "登记检查问题" }
}

fn section(kind: MatterKind) -> Section {
    if kind == MatterKind::Ticket { Section::Tickets } else { Section::Findings }
}
