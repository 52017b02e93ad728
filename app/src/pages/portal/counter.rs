//! 窗口核验 for an operator. What the person typed stays masked unless the operator asks to see it.

use leptos::prelude::*;

use crate::{
    components::{Card, Filled, Frame, Notice, Page, PageHead, PostForm, Section, Tone, facts, hidden},
    domain::{
        Keyed,
        citizen::{
            Account,
            forms::{Claim, VALID_UNTIL},
            level_name,
        },
        environment::Environment,
        privacy::Item,
        questions::counter as q,
    },
    paths,
};

pub const REVEAL: &str = "reveal";

pub struct Case {
    pub environment: Environment,
    pub account: Account,
    pub bearer: Claim,
    pub is_revealed: bool,
}

pub fn search(is_done: bool, form: Filled) -> Page {
    let body = view! {
        <div class="sheet">
            <PageHead title="窗口核验" lead="当面查验证件原件和持证人。通过后，账号达到四级。" />
            {is_done.then(|| view! { <Notice tone=Tone::Success>"已完成核验。请告知办事人重新登录业务系统。"</Notice> })}
            {form.summary()}
            <Card>
                <PostForm action=paths::COUNTER>
                    {form.input(q::REFERENCE, "text", Some("off"))}
                    <button class="button primary">"查找"</button>
                </PostForm>
            </Card>
        </div>
    };
    Page::new("窗口核验", Frame::Portal(Section::Counter), body)
}

pub fn case(case: Case, form: Filled) -> Page {
    let Case { environment, account, bearer, is_revealed } = case;
    let shown = |item: Item, value: &str| if is_revealed { value.to_owned() } else { item.masked(value) };
    let (profile, is_company, version) =
        (&account.profile, account.profile.company.is_some(), account.version);
    let mut rows = vec![
        ("环境", environment.label().into()),
        ("账号", format!("{}，{}", profile.kind().label(), level_name(profile.level()))),
    ];
    if let Some(company) = &profile.company {
        rows.extend([
            ("法人名称", profile.name.clone().unwrap_or_default()),
            ("统一社会信用代码", company.credit_code.clone()),
        ]);
    }
    rows.extend([
        (if is_company { "法定代表人" } else { "姓名" }, shown(Item::Name, &bearer.name)),
        ("证件类型", bearer.document.kind.label().into()),
        ("证件号码", shown(Item::DocumentNumber, &bearer.document.number)),
    ]);
    rows.extend(bearer.document.validity.map(|validity| {
        (
            "有效期",
            shown(Item::DocumentValidUntil, &format!("{} 至 {}", validity.from, validity.end_in_words())),
        )
    }));
    let stated = facts(rows.into_iter().map(|(label, value)| (label, value.into_any())));
    let is_new_document = profile.document.as_ref().is_some_and(|held| held.number != bearer.document.number);
    let (summary, reveal) = (form.summary(), (!is_revealed).then(|| reveal(form.clone())));
    let body = view! {
        <div class="sheet">
            <PageHead title="窗口核验" back=(paths::COUNTER.into(), "换一个受理码".into()) />
            {summary}
            <Card title="办事人填写的信息">{stated} {reveal}</Card>
            <Card title="对照原件">
                <PostForm action=paths::COUNTER>
                    {hidden(q::REFERENCE.name, form.answers.get(q::REFERENCE.name))}
                    {hidden("version", version)}
                    {is_company.then(|| form.input(q::CREDIT_CODE, "text", Some("off")))}
                    {form.input(q::NAME, "text", Some("off"))}
                    {form.input(q::NUMBER, "text", Some("off"))}
                    {(!is_company).then(|| form.input(VALID_UNTIL, "text", Some("off")))}
                    {is_new_document.then(|| form.input(q::OLD_NUMBER, "text", Some("off")))}
                    {form.group(q::SEEN, form.checkbox(q::SEEN.name, q::SEEN_WORDS))}
                    <button class="button primary">"确认通过"</button>
                </PostForm>
            </Card>
        </div>
    };
    Page::new("窗口核验", Frame::Portal(Section::Counter), body)
}

/// A form of its own, so that Enter in it confirms nothing. It carries along what was copied so far.
fn reveal(form: Filled) -> AnyView {
    let is_open = form.problems.at(q::PASSWORD.name).is_some();
    let kept = [q::REFERENCE, q::CREDIT_CODE, q::NAME, q::NUMBER, VALID_UNTIL, q::OLD_NUMBER]
        .map(|each| hidden(each.name, form.answers.get(each.name)));
    view! {
        <details class="optional" open=is_open>
            <summary>"对不上？查看完整信息"</summary>
            <PostForm action=paths::COUNTER>
                {kept.collect_view()}
                {form.input(q::PASSWORD, "password", Some("off"))}
                <button class="button" name=REVEAL value="1">"查看"</button>
            </PostForm>
        </details>
    }
    .into_any()
}
