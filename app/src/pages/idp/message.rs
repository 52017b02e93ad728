//! Pages that only say something.

use leptos::prelude::*;

use super::{Way, parts, paths};
use crate::{
    components::{Frame, Icon, Notice, Page, PostForm, Tone},
    domain::environment::Environment,
};

fn result(
    environment: Environment,
    is_problem: bool,
    title: &'static str,
    body: impl IntoView + 'static,
) -> Page {
    let (class, icon) = if is_problem { ("result problem", Icon::Alert) } else { ("result", Icon::Tick) };
    Page::new(
        title,
        Frame::Citizen(environment),
        view! { <div class=class>{icon.view()} <h1>{title}</h1> {body}</div> },
    )
}

/// It shows no registered value: anyone can open it.
pub fn refused(environment: Environment, message: String, code: u32, reference: String) -> Page {
    let body = view! {
        <p>{format!("{message}。")}</p>
        <p class="muted">"请返回办事页面重试。仍然不行的，请把参考编号告诉该业务系统的服务单位。"</p>
        <p>"参考编号 " <strong id="reference" class="nowrap">{reference}</strong></p>
        <p>"错误代码 " <a href=crate::paths::error_code(code)><code>{code}</code></a></p>
    };
    result(environment, true, "暂时无法登录", body)
}

pub fn problem(way: &Way, title: &'static str, advice: String) -> Page {
    let body = view! { <p>{advice}</p> <p><a class="button" href=way.to(paths::ACCOUNT)>"账号管理"</a></p> };
    result(way.environment, true, title, body)
}

pub fn signed_out(environment: Environment) -> Page {
    let body = view! {
        <p class="muted">"如果使用的是公共电脑，请关闭浏览器。"</p>
        <p><a href=format!("{}{}", environment.path(), paths::LOGIN)>"重新登录"</a></p>
    };
    result(environment, false, "您已退出登录", body)
}

pub fn closed(environment: Environment) -> Page {
    let body = view! {
        <p class="muted">"您的资料已删除。需要时，可以重新注册。"</p>
        <p><a href=format!("{}{}", environment.path(), paths::LOGIN)>"前往登录或注册"</a></p>
    };
    result(environment, false, "账号已注销", body)
}

pub fn confirm_logout(way: &Way, problem: Option<String>) -> Page {
    let (action, stay) = (way.to(paths::LOG_OUT), format!("{}{}", way.environment.path(), paths::ACCOUNT));
    let body = view! {
        {problem.map(|words| view! { <Notice tone=Tone::Danger>{words}</Notice> })}
        <p>"退出后，您在这个浏览器中登录的各个业务系统都需要重新登录。"</p>
        <PostForm action>{parts::submit("退出登录")}</PostForm>
        <p class="centre"><a href=stay>"暂不退出"</a></p>
    };
    way.page("要退出登录吗", body)
}
