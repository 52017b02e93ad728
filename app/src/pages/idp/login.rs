//! The login page of §7.1.1, with a tab for each way in.

use leptos::prelude::*;

use super::{
    Way,
    certificate::Signing,
    coded::Coded,
    parts,
    paths::{self, LOGIN, LOGIN_BY_CERTIFICATE, LOGIN_BY_SMS},
};
use crate::{
    components::{Filled, Page, PostForm},
    domain::{
        Keyed,
        citizen::{
            demo::DemoCitizen,
            forms::{PASSWORD, USERNAME},
        },
        environment::Environment,
    },
};

/// What this environment offers.
#[derive(Clone, Copy)]
pub struct Doors {
    pub sms: bool,
    pub mail: bool,
    pub certificate: bool,
    pub demo: bool,
}

pub fn by_password(way: &Way, doors: Doors, form: Filled) -> Page {
    let (summary, action) = (form.summary(), way.to(LOGIN));
    let body = view! {
        {summary}
        <PostForm action>
            {form.input(USERNAME, "text", Some("username"))}
            {form.input(PASSWORD, "password", Some("current-password"))}
            {parts::submit("登录")}
        </PostForm>
    };
    page(way, doors, LOGIN, body.into_any())
}

pub fn by_sms(way: &Way, doors: Doors, coded: Coded) -> Page {
    page(way, doors, LOGIN_BY_SMS, coded.view(().into_any(), "登录"))
}

pub fn by_certificate(way: &Way, doors: Doors, signing: Signing, form: Filled) -> Page {
    page(way, doors, LOGIN_BY_CERTIFICATE, view! { {form.summary()} {signing.view(form, "登录")} }.into_any())
}

fn page(way: &Way, doors: Doors, current: &str, form: AnyView) -> Page {
    let tabs = [
        (LOGIN, "密码", true),
        (LOGIN_BY_SMS, "短信验证码", doors.sms),
        (LOGIN_BY_CERTIFICATE, "数字证书", doors.certificate),
    ];
    let tabs =
        tabs.into_iter().filter(|tab| tab.2).map(|(path, label, _)| (way.to(path), label, path == current));
    let others = match doors.sms || doors.mail {
        true => view! {
            <p class="pair"><a href=way.to(paths::REGISTER)>"注册账号"</a> <a href=way.to(paths::RECOVER)>"找回账号"</a></p>
        }
        .into_any(),
        false => view! { <p class="hint">"本平台尚未开通注册和找回账号。需要帮助，请联系平台运营方。"</p> }.into_any(),
    };
    let body = view! {
        {way.asker("登录后前往")}
        {parts::tabs(tabs.collect())}
        {form}
        {others}
        {(way.environment == Environment::Test).then(|| view! { <p class="hint">"联调请使用门户“联调工作台”中的测试用户。"</p> })}
        {doors.demo.then(|| demo_citizens(way))}
    };
    way.page("登录", body)
}

fn demo_citizens(way: &Way) -> AnyView {
    let button = |citizen: &DemoCitizen| {
        view! {
            <button type="submit" class="role" name="citizen" value=citizen.key()>
                <strong>{citizen.label()}</strong> <span>{citizen.about()}</span>
            </button>
        }
    };
    let (action, buttons) =
        (way.to(paths::LOGIN_BY_DEMO), DemoCitizen::ALL.iter().map(button).collect_view());
    view! {
        <p class="demo-caption">"演示：选择用户，一键登录"</p>
        <PostForm action><div class="demo-citizens">{buttons}</div></PostForm>
        <p class="hint">"体验短信登录请填写 19900000004。演示账号的密码见数据目录中的 demo.json。"</p>
    }
    .into_any()
}
