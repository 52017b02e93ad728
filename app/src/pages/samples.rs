//! The demo's service hall, and its two sample business systems.

use leptos::prelude::*;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::{
    components::{Frame, Notice, Page, Tone, list, post_button},
    domain::{
        Keyed,
        citizen::level_name,
        keyed_enum,
        workbench::{Tool, snippets::BUTTON_LABEL},
    },
    paths,
};

keyed_enum! {
    Sample {
        Library = "library" "借书证申领系统",
        Subsidy = "subsidy" "高龄津贴申请系统",
    }
}

/// What a sample system knows of its user. It is masked already (§7.3.4).
pub struct Seen {
    pub name: Option<String>,
    pub number: Option<String>,
    pub level: u8,
    pub profile: String,
    pub raise: String,
}

/// How far the user's application has come. Submitting it takes a 二次校验.
#[derive(Clone, Default, Serialize, Deserialize)]
pub enum Application {
    #[default]
    Open,
    Submitted,
    /// With the words to show.
    Refused(String),
}

impl Sample {
    pub fn path(self, rest: &str) -> String {
        format!("{}/{}/{rest}", paths::HALL, self.key())
    }

    pub fn needs_second_check(self) -> bool {
        self == Self::Subsidy
    }

    fn least_level(self) -> u8 {
        match self {
            Self::Library => 2,
            Self::Subsidy => 4,
        }
    }
}

pub fn hall() -> Page {
    let service = |sample: &Sample| {
        view! {
            <li>
                <a href=sample.path("login")>
                    <span>{sample.label()}</span> <span class="muted">"在线办理"</span>
                </a>
            </li>
        }
    };
    let body = view! {
        <h1>"选择要办的事"</h1>
        <ul class="rows links">{Sample::ALL.iter().map(service).collect_view()}</ul>
        <h2>"可以这样试"</h2>
        {list([
            "进入一个系统，在登录页选择“四级用户”，一键登录。",
            "回到大厅，进入另一个系统：不必再登录，这就是单点登录。",
            "在高龄津贴申请系统提交申请，体验刷脸二次校验。",
            "在任一系统点“退出”，另一个也随之退出。",
            "以接入方身份登录门户，在该系统的联调工作台查看刚才的调用和上线证据。",
        ])}
        <p class="way-back"><a href="/">"回到接入门户"</a></p>
    };
    Page::new("示例办事大厅", Frame::Sample("示例办事大厅"), body)
}

pub fn system(sample: Sample, id: Uuid, seen: Option<Seen>, problem: Option<String>) -> Page {
    let content = match seen {
        Some(seen) => logged_in(sample, seen, Application::Open),
        None => view! {
            <h1>"请先登录"</h1>
            {problem.map(|words| view! { <Notice tone=Tone::Danger>{words}</Notice> })}
            <a class="button primary wide" href=sample.path("login")>{BUTTON_LABEL}</a>
        }
        .into_any(),
    };
    framed(sample, id, content)
}

pub fn home(sample: Sample, id: Uuid, seen: Seen, application: Application) -> Page {
    framed(sample, id, logged_in(sample, seen, application))
}

fn framed(sample: Sample, id: Uuid, content: AnyView) -> Page {
    let body = view! {
        {content}
        <p class="way-back pair">
            <a href=paths::HALL>"回到办事大厅"</a>
            <a href=paths::workbench(id, Tool::Evidence)>"以接入方身份查看证据"</a>
        </p>
    };
    Page::new(sample.label(), Frame::Sample(sample.label()), body)
}

fn logged_in(
    sample: Sample,
    Seen { name, number, level, profile, raise }: Seen,
    application: Application,
) -> AnyView {
    let row = |label: &'static str, value: Option<String>| {
        view! { <div><dt>{label}</dt><dd>{value.unwrap_or("未提供".into())}</dd></div> }
    };
    let least = level_name(sample.least_level());
    let verdict = match level >= sample.least_level() {
        true if sample.needs_second_check() => applying(sample, application),
        true => view! { <Notice tone=Tone::Success>{format!("已达到{least}实名，可以办理。")}</Notice> }.into_any(),
        false => view! {
            <Notice tone=Tone::Warning>{format!("办理需要{least}实名，请先")} <a href=raise>"提升等级"</a> "。"</Notice>
        }
        .into_any(),
    };
    view! {
        <h1>"已登录"</h1>
        <dl class="values">
            {row("姓名", name)} {row("证件号码", number)} {row("实名等级", Some(level_name(level).into()))}
        </dl>
        {verdict}
        <a class="button wide" href=profile>"修改个人信息"</a>
        {post_button(sample.path("logout"), "button wide", "退出")}
    }
    .into_any()
}

fn applying(sample: Sample, application: Application) -> AnyView {
    let (tone, words, label) = match application {
        Application::Open => (Tone::Info, "实名等级符合要求。提交申请须刷脸核验。".into(), "提交申请"),
        Application::Submitted => (Tone::Success, "二次校验通过，申请已提交。".into(), "再次申请"),
        Application::Refused(words) => (Tone::Danger, words, "提交申请"),
    };
    view! { <Notice tone>{words}</Notice> {post_button(sample.path("apply"), "button primary wide", label)} }
        .into_any()
}
