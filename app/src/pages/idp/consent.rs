//! Who gets what and why (§8.5 e), and whom the person acts for.

use leptos::prelude::*;

use super::{Way, parts, paths};
use crate::{
    components::{Filled, Page, PostForm, Tag, Tone, hidden},
    domain::{
        citizen::{Account, Kind, records::Mandate},
        privacy::Item,
    },
};

pub struct Asking {
    pub account: Account,
    /// The name of the legal person that they act for.
    pub company: Option<String>,
    pub purpose: String,
    pub items: Vec<Item>,
    /// What they agreed to before.
    pub agreed: Option<Vec<Item>>,
    /// Comes back with the answer, which counts only for what was on the page.
    pub shown: String,
}

pub fn consent(way: &Way, asking: Asking, form: Filled) -> Page {
    let Asking { account, company, purpose, items, agreed, shown } = asking;
    let is_new =
        |item: &Item| items.contains(item) && agreed.as_ref().is_some_and(|agreed| !agreed.contains(item));
    let value = |item: Item| match item {
        Item::DocumentHash => account.profile.real_name().map(|_| "由证件号码算出".into()),
        _ => account.masked(item),
    };
    let all = Item::ALWAYS.iter().chain(&items);
    let (listed, others): (Vec<Item>, Vec<Item>) =
        all.partition(|&item| value(*item).is_some() || is_new(item));
    let line = |item: Item| {
        view! {
            <div>
                <dt>
                    {parts::label(&account, item)}
                    {(item.level() == 3).then(|| view! { " " <Tag tone=Tone::Warning label="敏感" /> })}
                    {is_new(&item).then(|| view! { " " <Tag tone=Tone::Info label="新增" /> })}
                </dt>
                <dd>{value(item).unwrap_or_else(|| "未填写".into())}</dd>
            </div>
        }
    };
    let others = others.iter().map(|&item| parts::label(&account, item)).collect::<Vec<_>>().join("、");
    let corporate = match (company, account.profile.kind()) {
        (Some(name), _) => {
            Some(format!("您正代表“{name}”办事，该法人及其法定代表人、联系人的同类信息会一并提供。"))
        }
        (None, Kind::LegalPerson) => Some("法定代表人、联系人的同类信息会一并提供。".into()),
        (None, Kind::Person) => None,
    };
    let (action, other) = (way.to(paths::CONSENT), way.to(paths::LOGIN));
    let body = view! {
        {form.summary()}
        {way.asker("这个系统申请获得您的信息")}
        // A ledger need not give one.
        {(!purpose.is_empty()).then(|| view! { <h2>"用途"</h2> <p class="typed">{purpose}</p> })}
        <h2>"将完整提供"</h2>
        <dl class="values">{listed.into_iter().map(line).collect_view()}</dl>
        {(!others.is_empty()).then(|| view! { <p class="hint">{format!("您还没有填写、填写后也会提供的：{others}。")}</p> })}
        {corporate.map(|words| view! { <p class="hint">{words}</p> })}
        <PostForm action>
            {hidden("shown", shown)}
            <div class="stack">
                <button type="submit" class="button primary wide" name="answer" value="agree">"同意并继续"</button>
                <button type="submit" class="button wide" name="answer" value="refuse">"不同意"</button>
            </div>
        </PostForm>
        <p class="hint">"同意后，可以随时在“账号管理”中撤回。" <a href=other>"换一个账号"</a></p>
    };
    Way { asker: None, ..way.clone() }.page("授权确认", body)
}

pub fn choose(way: &Way, account: &Account, held: Vec<Mandate>, form: Filled) -> Page {
    let choice = |value: String, name: String, under: String| {
        view! { <button type="submit" class="role" name="choice" value=value><strong>{name}</strong> {under}</button> }
    };
    let companies = held.into_iter().map(|mandate| {
        choice(
            mandate.id.to_string(),
            mandate.company_name(),
            format!("作为经办人，授权至 {}", mandate.last_day),
        )
    });
    let choices: Vec<_> =
        companies.chain([choice(account.id.to_string(), "本人".into(), account.greeting())]).collect();
    let action = way.to(paths::CHOOSE);
    let body = view! {
        {form.summary()}
        {way.asker("选择后前往")}
        <p class="muted">"这次登录期间，各业务系统都使用这个身份。可以在“账号管理”中切换。"</p>
        <PostForm action>{choices}</PostForm>
        <p class="centre"><a href=way.to(paths::LOGIN)>"换一个账号"</a></p>
    };
    way.page("选择办事身份", body)
}
