//! Small pieces that the citizens' pages share.

use leptos::prelude::*;

use crate::{
    components::{Filled, Notice, PostForm, Tone, dotted},
    domain::{
        citizen::{Account, Kind, document::DocumentKind, forms},
        privacy::Item,
    },
};

pub fn system(words: &'static str, name: String, agency: String) -> AnyView {
    view! { <p class="asker">{words} <strong>{name}</strong> <span class="muted">{agency}</span></p> }
        .into_any()
}

pub fn submit(label: &'static str) -> AnyView {
    view! { <button type="submit" class="button primary wide">{label}</button> }.into_any()
}

/// A form that is one small button with a value.
pub fn action(address: String, name: &'static str, value: impl ToString, label: &'static str) -> AnyView {
    let value = value.to_string();
    view! { <PostForm action=address><button class="button" name=name value=value>{label}</button></PostForm> }.into_any()
}

pub fn tabs(all: Vec<(String, &'static str, bool)>) -> AnyView {
    let tab = |(href, label, is_current): (String, &'static str, bool)| {
        view! { <a href=href aria-current=is_current.then_some("page")>{label}</a> }
    };
    (all.len() > 1)
        .then(|| view! { <nav class="tabs">{all.into_iter().map(tab).collect_view()}</nav> })
        .into_any()
}

/// One line of a list: a title, a remark under it, and something at its end.
pub fn row(title: impl IntoView + 'static, under: String, end: impl IntoView + 'static) -> AnyView {
    view! { <li><div>{title} {self::under(&under)}</div> {end}</li> }.into_any()
}

/// A second line, which wraps only at " · ".
pub fn under(words: &str) -> AnyView {
    let line = || view! { <span class="under">{dotted(words.split(" · ").map(String::from))}</span> };
    (!words.is_empty()).then(line).into_any()
}

pub fn rows(all: impl IntoIterator<Item = AnyView>, empty: &'static str) -> AnyView {
    match all.into_iter().collect::<Vec<_>>() {
        all if all.is_empty() => view! { <p class="muted">{empty}</p> }.into_any(),
        all => view! { <ul class="rows">{all}</ul> }.into_any(),
    }
}

pub fn simulated(words: impl IntoView + 'static) -> AnyView {
    view! { <Notice tone=Tone::Warning><strong>"模拟器："</strong> {words}</Notice> }.into_any()
}

pub fn document(form: &Filled) -> AnyView {
    view! { {form.pick::<DocumentKind>(forms::DOCUMENT_KIND, "请选择")} {form.text(forms::DOCUMENT_NUMBER)} }
        .into_any()
}

pub fn company(form: &Filled) -> AnyView {
    view! {
        {form.text(forms::COMPANY_NAME)}
        {form.credit_code(forms::CREDIT_CODE)}
        {form.text(forms::REPRESENTATIVE)}
        <fieldset class="within"><legend>"法定代表人的证件"</legend> {document(form)}</fieldset>
        {form.text(forms::CONTACT)}
    }
    .into_any()
}

/// §7.3.3.
pub fn changed(is_changed: bool) -> AnyView {
    is_changed
        .then(|| view! { <Notice tone=Tone::Success>"已更新。已登录的业务系统，可能要退出后重新登录才会看到变化。"</Notice> })
        .into_any()
}

/// Annex C's labels are for natural persons.
pub fn label(account: &Account, item: Item) -> &'static str {
    match (item, account.profile.kind()) {
        (Item::Name, Kind::LegalPerson) => "名称",
        (Item::Address, Kind::LegalPerson) => "地址",
        _ => item.short_label(),
    }
}
