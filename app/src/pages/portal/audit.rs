//! The auditor's pages.

use leptos::prelude::*;

use crate::{
    components::{
        Card, Empty, Filled, Frame, Listing, Notice, Page, PageHead, PostForm, Section, Tag, Tone, list,
        moment, table, unless_empty,
    },
    domain::{
        answers::Question,
        audit::{Event, MOST_LISTED, Verdict},
        records::{AuditEntry, Paged, Staff},
    },
    paths,
};

pub fn desk(viewer: Staff, refused: Vec<AuditEntry>, recent: Vec<AuditEntry>) -> Page {
    let refused = if refused.is_empty() {
        view! { <Empty title="没有失败的操作">"登录失败、被拒绝的访问和授权码重放会出现在这里。"</Empty> }
            .into_any()
    } else {
        entries(refused)
    };
    let body = view! {
        <PageHead title="工作台" lead=format!("{}，您好。审计员：{}。", viewer.name, viewer.role.duty())>
            <a class="button primary" href=paths::AUDIT>"查询审计记录"</a>
        </PageHead>
        <Card title="待关注：最近失败的操作">{refused}</Card>
        <Card title="最近的操作">{entries(recent)}</Card>
    };
    Page::new("工作台", Frame::Portal(Section::Desk), body)
}

pub fn page(listing: Listing, found: Paged<AuditEntry>) -> Page {
    let events = [("", "全部操作")].into_iter().chain(Event::all().map(|event| (event.key(), event.words())));
    let selects = vec![
        ("event", "操作", events.collect()),
        ("result", "结果", vec![("", "全部结果"), ("ok", "成功"), ("failed", "失败")]),
    ];
    let day = |name: &'static str, label: &'static str| {
        view! { <input type="date" name=name value=listing.query.get(name).to_owned() aria-label=label title=label /> }
    };
    let days =
        view! { <span class="days">{day("day", "日期，或起始日期")} "至" {day("until", "截止日期")}</span> };
    let filters = listing.filters(Some("邮箱、账号编号、IP、系统或详情"), selects, days);
    let cut = (found.total >= MOST_LISTED).then(|| {
view! { <p class="hint">{format!("只列出最近的 {MOST_LISTED} 条。更早的请按日期查询；导出不受此限。")}</p> }
});
    let found = listing.results(found, HEADS, row, ["还没有记录", ""]);
    let body = view! {
        <PageHead title="审计记录"><a class="button" href=paths::VERIFY_AUDIT>"校验完整性"</a></PageHead>
        <Card>{filters} {cut} {found}</Card>
    };
    Page::new("审计记录", Frame::Portal(Section::Audit), body)
}

pub const CHECKPOINTS: Question = Question::new(
    "checkpoints",
    "以前保存的检查点",
    "选填，可以粘贴多行。有了它，才能发现末尾被整段删去，或库被换成旧的备份",
);

pub fn verify(form: Filled, verdict: Option<Verdict>) -> Page {
    let verdict = verdict.map(|Verdict { facts, faults, fault_count }| {
        let (tone, title) = match fault_count {
            0 => (Tone::Success, "校验通过".into()),
            _ => (Tone::Danger, format!("校验未通过，有 {fault_count} 处不符")),
        };
        view! { <Notice tone><strong>{title}</strong> {list(faults.into_iter().chain(facts))}</Notice> }
    });
    let body = view! {
        <div class="sheet">
            <PageHead
                title="校验审计记录"
                lead="每条记录都带有校验值，并按顺序连成链。没有密钥的人改动、删除或调换记录，校验时都会指出。"
                back=(paths::AUDIT.into(), "审计记录".into())
            />
            {form.summary()}
            {verdict}
            <Card>
                <PostForm action=paths::VERIFY_AUDIT>
                    {form.textarea(CHECKPOINTS, 3)}
                    <button class="button primary">"开始校验"</button>
                </PostForm>
            </Card>
            <Card title="保存检查点">
                <p>"检查点是一行带签名的文字，记下链现在的末尾。请定期下载，保存在平台运维人员接触不到的地方。"</p>
                <a class="button" href=paths::CHECKPOINT>"下载检查点"</a>
            </Card>
        </div>
    };
    Page::new("校验审计记录", Frame::Portal(Section::Audit), body)
}

fn entries(entries: Vec<AuditEntry>) -> AnyView {
    table(HEADS, entries.into_iter().map(row))
}

const HEADS: [&str; 5] = ["时间", "操作人", "操作", "业务系统", "结果"];

fn row(entry: AuditEntry) -> [AnyView; 5] {
    let (tone, label) = if entry.succeeded { (Tone::Success, "成功") } else { (Tone::Danger, "失败") };
    [
        view! { {moment(entry.at)} <span class="under">{format!("第 {} 条", entry.id)}</span> }.into_any(),
        view! { {entry.actor} <span class="under">{entry.address}</span> }.into_any(),
        view! {
            {entry.event.words()}
            <span class="under">{entry.detail}</span>
            <span class="under">{entry.changes}</span>
        }
        .into_any(),
        unless_empty(entry.system),
        view! { <Tag tone label /> }.into_any(),
    ]
}
