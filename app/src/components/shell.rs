//! The document around every page: head, banner, navigation and foot.

use std::sync::Arc;

use leptos::prelude::*;

use super::{Csrf, PostForm, Section, badge};
use crate::{
    domain::{Keyed, brand::Brand, environment::Environment, records::Staff, role::Role},
    paths,
};

pub struct Page {
    pub title: String,
    pub frame: Frame,
    pub body: AnyView,
}

impl Page {
    pub fn new(title: impl Into<String>, frame: Frame, body: impl IntoView + 'static) -> Self {
        Self { title: title.into(), frame, body: body.into_any() }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Frame {
    Public,
    /// Falls back to `Public` when nobody is logged in.
    Portal(Section),
    /// Made for a phone, with no script.
    Citizen(Environment),
    /// One of the demo's business systems, under its name.
    Sample(&'static str),
}

/// What is the same for every page of one request.
#[derive(Clone)]
pub struct Surroundings {
    pub demo: bool,
    /// The folder of this build's assets, such as `/assets/1a2b`.
    pub assets: String,
    pub logo: String,
    pub brand: Arc<Brand>,
    pub has_islands: bool,
    pub viewer: Option<Staff>,
    pub unread: i64,
    pub csrf: String,
    /// The visitor has chosen 长者模式.
    pub is_large: bool,
    /// The page answers a form that has mistakes.
    pub has_mistakes: bool,
}

pub fn document(around: Surroundings, page: impl FnOnce() -> Page) -> AnyView {
    provide_context(Csrf(around.csrf.clone()));
    let (Page { title, frame, body }, assets) = (page(), &around.assets);
    let is_citizen = matches!(frame, Frame::Citizen(_) | Frame::Sample(_));
    let script = (around.has_islands && around.viewer.is_some() && !is_citizen)
        .then(|| view! { <script type="module" src=format!("{assets}/start.js")></script> });
    let banner = around.demo.then(|| {
        view! {
            <aside class="demo-banner" aria-label="演示说明">
                <strong>"演示"</strong>
                "数据均为虚构，请勿填写真实信息。"
                {(!is_citizen).then(|| view! {
                    <a href=paths::LOGIN>"切换角色"</a>
                    <a href=paths::DEMO_MAIL>"演示邮箱"</a>
                    <a href=paths::HALL>"示例办事大厅"</a>
                })}
            </aside>
        }
    });
    let framed = match (frame, &around.viewer) {
        (Frame::Citizen(environment), _) => citizen(&around, environment, body),
        (Frame::Sample(name), _) => view! {
            <div class="citizen sample"><header><strong>{name}</strong></header> <main id="main">{body}</main></div>
        }
        .into_any(),
        (Frame::Portal(section), Some(viewer)) => portal(&around, section, viewer.clone(), body),
        _ => public(&around, body),
    };
    let product = match frame {
        Frame::Citizen(_) => around.brand.citizens_name(),
        Frame::Sample(_) => "示例",
        Frame::Public | Frame::Portal(_) => around.brand.portal_name(),
    };
    // A screen reader says the title first.
    let marks = [(around.has_mistakes, "填写有误："), (around.demo, "［演示］")];
    let marks: String = marks.into_iter().filter(|(applies, _)| *applies).map(|(_, mark)| mark).collect();
    let (title, style) = (format!("{marks}{title} - {product}"), format!("{assets}/style.css"));
    let (logo, class) = (around.logo.clone(), if around.is_large && is_citizen { "large" } else { "plain" });
    view! {
        <!DOCTYPE html>
        <html lang="zh-CN" class=class>
            <head>
                <meta charset="utf-8" />
                <meta name="viewport" content="width=device-width, initial-scale=1" />
                // As a child, the text would be followed by Leptos's marker, which a title shows.
                <title inner_html=html_escape::encode_text(&title).into_owned()></title>
                <link rel="icon" href=logo />
                <link rel="stylesheet" href=style />
                {script}
            </head>
            <body>
                <a class="skip" href="#main">"跳到正文"</a>
                {banner}
                {framed}
            </body>
        </html>
    }
    .into_any()
}

fn brand(around: &Surroundings, href: &'static str) -> AnyView {
    let (logo, name) = (around.logo.clone(), around.brand.short_name().to_owned());
    let what = if around.brand.name.is_some() { "接入门户" } else { "统一身份认证接入门户" };
    view! {
        <a class="brand" href=href>
            <img src=logo alt="" width="28" height="28" />
            <strong>{name}</strong>
            <span>{what}</span>
        </a>
    }
    .into_any()
}

fn foot(brand: &Brand, remark: Option<&'static str>) -> AnyView {
    let Brand { help_contact, icp_number, police_number, site_code, .. } = brand.clone();
    // Each filing number must lead to its register.
    let filings = [(icp_number, "https://beian.miit.gov.cn/"), (police_number, "https://beian.mps.gov.cn/")];
    let filings = filings
        .map(|(number, href)| number.map(|number| view! { <a href=href rel="noreferrer">{number}</a> }));
    view! {
        <footer class="foot">
            {help_contact.map(|contact| view! { <p>{format!("咨询与帮助：{contact}")}</p> })}
            <p>{filings.collect_view()} {site_code.map(|code| view! { <span>{format!("网站标识码 {code}")}</span> })}</p>
            {remark.map(|remark| view! { <p>{remark}</p> })}
        </footer>
    }
    .into_any()
}

fn public(around: &Surroundings, body: AnyView) -> AnyView {
    view! {
        <header class="top">
            {brand(around, "/")}
            <nav class="top-end" aria-label="主导航">
                <a href="/">"接入指南"</a>
                <a href=paths::PORTAL>"进入工作台"</a>
            </nav>
        </header>
        <main id="main" class="public">{body}</main>
        {foot(&around.brand, Some("依据《公众统一身份认证子平台接入规范》（征求意见稿）独立实现"))}
    }
    .into_any()
}

fn portal(around: &Surroundings, current: Section, viewer: Staff, body: AnyView) -> AnyView {
    let (menu, unread) = (super::navigation::menu(current, viewer.role), around.unread);
    let inbox =
        (viewer.role != Role::Auditor).then(|| view! { <a href=paths::INBOX>"消息" {badge(unread)}</a> });
    let (brand, foot) = (brand(around, paths::PORTAL), foot(&around.brand, None));
    view! {
        <header class="top">
            {brand}
            <div class="top-end">
                {viewer.agency.map(|agency| view! { <span class="top-agency">{agency.name}</span> })}
                {inbox}
                <a class="top-name" href=paths::ACCOUNT title="个人设置">{viewer.name}</a>
                <span class="top-role">{viewer.role.label()}</span>
                <PostForm action=paths::LOGOUT>
                    <button class="link">"退出"</button>
                </PostForm>
            </div>
        </header>
        <div class="portal">
            {menu}
            <div><main id="main">{body}</main> {foot}</div>
        </div>
    }
    .into_any()
}

fn citizen(around: &Surroundings, environment: Environment, body: AnyView) -> AnyView {
    let (logo, name) =
        (around.logo.clone(), around.brand.name.clone().unwrap_or_else(|| "统一身份认证平台".into()));
    let (size, words) = if around.is_large {
        ("standard", "退出长者模式")
    } else {
        ("large", "长者模式（大字）")
    };
    view! {
        <div class="citizen">
            <header>
                <p class="display"><a href=format!("{}/{size}", paths::DISPLAY) rel="nofollow">{words}</a></p>
                <img src=logo alt="" width="36" height="36" />
                <strong>{name}</strong>
                {(environment == Environment::Test).then(|| view! { <span class="tag warning">"测试环境"</span> })}
            </header>
            <main id="main">{body}</main>
            {foot(&around.brand, None)}
        </div>
    }
    .into_any()
}
