//! A forgotten password.

use leptos::prelude::*;

use crate::{
    components::{Card, Filled, Frame, Page, PostForm, result_page},
    domain::questions::account::EMAIL,
    paths,
};

pub fn ask(form: Filled) -> Page {
    let fields = form.input(EMAIL, "text", Some("username"));
    sheet(
        "忘记密码",
        "我们会向这个邮箱发送重设密码的链接。".into(),
        paths::FORGOT.into(),
        &form,
        fields,
        "发送链接",
    )
}

pub fn asked(has_mail_server: bool) -> Page {
    let words = match has_mail_server {
        true => "如果这个邮箱有门户账号，几分钟内会收到重设链接，30 分钟内有效。",
        false => {
            "如果这个邮箱有门户账号，重设链接已进入发件箱。平台尚未配置邮件服务器，请联系管理方，由部署人员在服务器上运行 yuejizuo staff recover。"
        }
    };
    result_page("已收到申请", view! { <p>{words}</p> }, (paths::LOGIN.into(), "返回登录"))
}

pub fn reset(email: String, action: String, form: Filled) -> Page {
    let lead = format!("重设后，{email} 现有的登录和 API 令牌全部失效。");
    sheet("重设密码", lead, action, &form, form.new_password(), "重设密码")
}

pub fn done() -> Page {
    result_page("密码已重设", (), (paths::LOGIN.into(), "用新密码登录"))
}

fn sheet(
    title: &'static str,
    lead: String,
    action: String,
    form: &Filled,
    fields: AnyView,
    button: &'static str,
) -> Page {
    let summary = form.summary();
    let body = view! {
        <div class="entry narrow">
            <Card>
                <h1>{title}</h1>
                {summary}
                <p class="muted">{lead}</p>
                <PostForm action>{fields} <button class="button primary wide">{button}</button></PostForm>
            </Card>
        </div>
    };
    Page::new(title, Frame::Public, body)
}
