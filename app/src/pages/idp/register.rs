//! Opening an account, and getting back into one.

use leptos::prelude::*;

use super::{Way, coded::Coded, login::Doors, parts, paths};
use crate::{
    components::Page,
    domain::citizen::{Kind, forms},
};

const UP: (&str, &str) = (paths::LOGIN, "登录");

pub fn page(way: &Way, doors: Doors, kind: Kind, coded: Coded) -> Page {
    let (is_company, by_mail) = (kind == Kind::LegalPerson, coded.question.name == forms::EMAIL.name);
    let tabs = [
        (paths::REGISTER, "个人·手机号", !is_company && !by_mail, doors.sms),
        (paths::REGISTER_BY_MAIL, "个人·邮箱", !is_company && by_mail, doors.mail),
        (paths::REGISTER_COMPANY, "法人", is_company, true),
    ];
    let tabs = tabs
        .into_iter()
        .filter(|tab| tab.3)
        .map(|(path, label, is_current, _)| (way.to(path), label, is_current));
    let lead = (is_company && coded.sent.is_none()).then(
        || view! { <p class="muted">"先验证联系人的联系方式，再填写法人信息。经办人请注册个人账号。"</p> },
    );
    let rest = view! {
        {is_company.then(|| parts::company(&coded.form))}
        {coded.form.input(forms::LOGIN, "text", Some("username"))}
        {coded.form.new_password()}
    };
    let body = view! {
        {parts::tabs(tabs.collect())}
        {lead}
        {coded.view(rest.into_any(), "注册")}
        <p class="hint">"您填写的信息加密保存，只用于身份认证。每个业务系统都要先经您同意，才能获得这些信息。"</p>
    };
    way.below(UP, "注册账号", body)
}

pub fn recover(way: &Way, coded: Coded) -> Page {
    let rest = coded.form.new_password();
    let body = view! {
        {coded.view(rest, "重设密码并登录")}
        <p class="hint">"手机号和邮箱都已不能使用的，请重新注册，再通过实名核验取回您的证件。"</p>
    };
    way.below(UP, "找回账号", body)
}
