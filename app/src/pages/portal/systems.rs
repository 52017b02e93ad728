//! The list of systems, and the start of a new application.

use leptos::prelude::*;
use uuid::Uuid;

use crate::{
    components::{
        Card, Filled, Frame, Listing, Notice, Page, PageHead, PostForm, Section, Tone, dotted, hidden, list,
        moment, system_tags,
    },
    domain::{
        Keyed,
        form_a::questions,
        ledger::paper,
        lifecycle::{Stage, Standing},
        records::Paged,
        role::Role,
        system::System,
    },
    paths,
};

pub fn page(role: Role, listing: Listing, systems: Paged<System>) -> Page {
    let is_listed = |stage: &&Stage| {
        **stage != Stage::Applied && (role != Role::Operator || stage.step() >= Stage::AwaitingTest.step())
    };
    let states = [("", "全部状态"), ("mine", "待我办理")]
        .into_iter()
        .chain(Stage::ALL.iter().filter(is_listed).map(|stage| (stage.key(), stage.label())))
        .chain([Standing::Suspended, Standing::Retired].map(|standing| (standing.key(), standing.label())));
    let sorts = vec![("", "最近更新在前"), ("oldest", "等待最久在前"), ("number", "按申请编号")];
    let filters = listing.filters(
        Some("系统名称、单位或编号"),
        vec![("state", "状态", states.collect()), ("sort", "排序", sorts)],
        (),
    );
    let advice = match role {
        Role::Accessor => "请点“新建接入申请”开始。",
        Role::Vendor => "请联系接入方，在其系统页面授权给您。",
        Role::Operator => "管理方批准申请后，系统会出现在这里。",
        _ => "接入方提交申请后，系统会出现在这里。已有系统清单的，可以“导入台账”。",
    };
    let row = |system: System| {
        [
            view! { <a href=paths::system(system.id)>{system.name.clone()}</a> }.into_any(),
            system.agency.name.clone().into_any(),
            view! { <span class="nowrap">{system.number.clone()}</span> }.into_any(),
            system_tags(&system),
            moment(system.changed_at),
        ]
    };
    let found = listing.results(
        systems,
        ["业务系统", "接入单位", "申请编号", "状态", "更新时间"],
        row,
        ["还没有业务系统", advice],
    );
    let returned = (role == Role::Operator && listing.query.has("returned")).then(|| {
        view! { <Notice tone=Tone::Success>"申请已退回重审。管理方再次批准后，将重新列入待办。"</Notice> }
    });
    let body = view! {
        {returned}
        <PageHead title="业务系统">
            {(role == Role::Accessor).then(|| view! { <a class="button primary" href=paths::NEW_SYSTEM>"新建接入申请"</a> })}
        </PageHead>
        <Card>{filters} {found}</Card>
    };
    Page::new("业务系统", Frame::Portal(Section::Systems), body)
}

pub(super) fn name_cell(system: &System) -> AnyView {
    view! {
        <a href=paths::system(system.id)>{system.name.clone()}</a>
        <span class="under">{dotted([system.agency.name.clone(), system.number.clone()])}</span>
    }
    .into_any()
}

/// `id` is chosen before the post, so that a double click makes one draft.
pub fn start(id: Uuid, form: Filled) -> Page {
    let body = view! {
        <div class="sheet">
            <PageHead title="新建接入申请" back=(paths::SYSTEMS.into(), "业务系统".into()) />
            {form.summary()}
            <Card>
                {list([
                    "每个业务系统填一份申请，可以随时保存草稿，以后接着填。",
                    "技术信息可以邀请承建单位填写。",
                    "填完后下载申请表，盖章扫描，连同安全测评报告一起提交。",
                ])}
                <PostForm action=paths::NEW_SYSTEM>
                    {hidden("id", id)}
                    {form.text(questions::SYSTEM_NAME)}
                    <button class="button primary">"开始填写"</button>
                </PostForm>
            </Card>
            <p class="centre">"已经填好 Word 申请表的，可以" <a href=paths::FROM_WORD>"从 Word 文件读入"</a> "。"</p>
        </div>
    };
    Page::new("新建接入申请", Frame::Portal(Section::Systems), body)
}

pub fn from_word(id: Uuid, form: Filled) -> Page {
    let body = view! {
        <div class="sheet">
            <PageHead title="从 Word 文件读入" back=(paths::NEW_SYSTEM.into(), "新建接入申请".into())>
                <a class="button" href=paths::BLANK_APPLICATION>"下载空白申请表"</a>
            </PageHead>
            {form.summary()}
            <Card>
                <p>"文件本身不会保存。核对补全后，仍须下载平台生成的申请表盖章。"</p>
                <PostForm action=paths::FROM_WORD uploads=true>
                    {hidden("id", id)}
                    {form.file(paper::FILE, ".docx", paper::LARGEST_FILE, paper::TOO_LARGE)}
                    <button class="button primary">"读入草稿"</button>
                </PostForm>
            </Card>
        </div>
    };
    Page::new("从 Word 文件读入", Frame::Portal(Section::Systems), body)
}
