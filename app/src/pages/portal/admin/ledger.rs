//! Importing a ledger: upload, preview, result.

use leptos::prelude::*;

use crate::{
    components::{
        Card, Filled, Frame, Listing, Notice, Page, PageHead, PostForm, Section, Tag, Tone, cautions, facts,
        list, pager, post_button, result_page, table,
    },
    domain::{
        Keyed,
        ledger::{self, Column, Fate, Outcome, Remark, Row, Tally},
        records::Paged,
    },
    paths,
};

const SHOWN: usize = 20;

pub struct Preview {
    pub listing: Listing,
    pub outcome: Outcome,
    pub tally: Tally,
    pub rows: Paged<(Row, Fate)>,
    pub new_agencies: Vec<String>,
    pub problems: Paged<Remark>,
    pub notes: Vec<Remark>,
}

pub fn upload(form: Filled) -> Page {
    let exports = Listing { path: paths::LEDGER.into(), query: Default::default() }.exports();
    let body = view! {
        <div class="sheet">
            <PageHead title="导入台账" lead="把已有的系统清单一次录入平台。有任何问题的，一行也不会导入。">
                <a class="button" href=paths::LEDGER_TEMPLATE>"下载模板"</a>
            </PageHead>
            {form.summary()}
            <Card>
                <PostForm action=paths::LEDGER uploads=true>
                    {form.radios::<Outcome>(ledger::OUTCOME)}
                    {form.file(ledger::FILE, ".csv,.tsv,.txt,.xlsx,.xls,.et", ledger::LARGEST_FILE, ledger::TOO_LARGE)}
                    <button class="button primary">"上传并预览"</button>
                </PostForm>
            </Card>
            <Card title="填写说明">{list(ledger::RULES)}</Card>
            <Card title="导出台账">
                <p>"按同样的列导出平台上的系统，可以再次导入。不含密钥，也不含已暂停、注销、驳回或作废的系统。"</p>
                {exports}
            </Card>
        </div>
    };
    Page::new("导入台账", Frame::Portal(Section::Ledger), body)
}

pub fn preview(
    Preview { listing, outcome, tally, rows, new_agencies, problems, mut notes }: Preview,
) -> Page {
    // Those about the whole file say what would be lost, so they are never among the ones cut off.
    notes.sort_by_key(|note| !note.place.is_empty());
    let more = (notes.len() > SHOWN).then(|| format!("另有 {} 条", notes.len() - SHOWN));
    let notes = cautions(notes.iter().take(SHOWN).map(Remark::to_string).chain(more).collect());
    let content = match problems.total {
        0 => view! { {notes} {summary(&listing, outcome, tally, new_agencies)} {systems(&listing, rows)} }
            .into_any(),
        total => {
            let row = |Remark { place, message }| {
                [if place.is_empty() { "整个文件".into() } else { place }.into_any(), message.into_any()]
            };
            view! {
                <Notice tone=Tone::Danger>
                    <strong>{format!("有 {total} 处问题，没有导入任何内容。")}</strong>
                    "请在原文件中改正后" <a href=paths::LEDGER>"重新上传"</a> "。"
                </Notice>
                {notes}
                <Card>{listing.results(problems, ["位置", "问题"], row, ["", ""])}</Card>
            }
            .into_any()
        }
    };
    let body =
        view! { <PageHead title="台账预览" back=(paths::LEDGER.into(), "导入台账".into()) /> {content} };
    Page::new("台账预览", Frame::Portal(Section::Ledger), body)
}

fn summary(listing: &Listing, outcome: Outcome, tally: Tally, new_agencies: Vec<String>) -> AnyView {
    let agencies = match new_agencies.len() {
        0 => "无".into(),
        count => {
            let names = new_agencies[..count.min(SHOWN)].join("、");
            format!(
                "{count} 个：{names}{}。请核对名称，以免同一单位登记两次。",
                if count > SHOWN { "等" } else { "" }
            )
        }
    };
    let about = facts([
        ("导入为", outcome.label().into_any()),
        ("将导入", format!("{} 个系统", tally.imported).into_any()),
        ("已在平台上，将跳过", format!("{} 个系统", tally.skipped).into_any()),
        ("将新登记的单位", agencies.into_any()),
    ]);
    let confirm =
        (tally.imported > 0).then(|| post_button(listing.path.clone(), "button primary", "确认导入"));
    view! {
        <Card>{about} <div class="buttons">{confirm} <a class="button" href=paths::LEDGER>"重新上传"</a></div></Card>
    }
    .into_any()
}

fn systems(listing: &Listing, rows: Paged<(Row, Fate)>) -> AnyView {
    let row = |(row, fate): (Row, Fate)| {
        let (tone, label) = match fate {
            Fate::New => (Tone::Success, "新增"),
            Fate::Connects => (Tone::Info, "草稿转为已接入"),
            Fate::Present => (Tone::Neutral, "已存在，跳过"),
        };
        let text = |column| row.get(column).to_owned();
        let secret = (!row.get(Column::ProductionSecret).is_empty()).then_some("附有密钥");
        [
            view! { <span class="nowrap">{row.number}</span> }.into_any(),
            view! { {text(Column::SystemName)} <span class="under">{text(Column::AgencyName)}</span> }
                .into_any(),
            view! { {text(Column::ContactName)} <span class="under">{text(Column::ContactPhone)}</span> }
                .into_any(),
            view! { <code class="typed">{text(Column::ProductionCallbacks)}</code> }.into_any(),
            match text(Column::ProductionClientId) {
                id if id.is_empty() => view! { <span class="muted">"由平台生成"</span> }.into_any(),
                id => view! { <code>{id}</code> <span class="under">{secret}</span> }.into_any(),
            },
            view! { <Tag tone label /> }.into_any(),
        ]
    };
    let pager = pager(&listing.address(), rows.page, rows.total);
    let rows = table(
        ["行", "业务系统", "联系人", "生产环境回调地址", "client_id", "结果"],
        rows.rows.into_iter().map(row),
    );
    view! { <Card title="各行的内容">{rows} {pager}</Card> }.into_any()
}

pub fn done(outcome: Outcome, Tally { imported, skipped, new_agencies }: Tally) -> Page {
    let state = if outcome == Outcome::Drafts { "draft" } else { "imported" };
    let words = view! {
        <p>{format!("导入了 {imported} 个系统，跳过 {skipped} 个，新登记 {new_agencies} 个单位。")}</p>
        <p>"还没有人员的单位，请到" <a href=paths::AGENCIES>"接入单位"</a> "邀请经办人。平台不会给台账中的联系人发邮件。"</p>
    };
    result_page(
        "台账已导入",
        words,
        (paths::with_query(paths::SYSTEMS, &[("state", state)]), "查看导入的系统"),
    )
}
