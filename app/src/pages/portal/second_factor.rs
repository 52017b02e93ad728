//! What follows a password: setting up an authenticator, its codes, and a password that is too old.

use leptos::prelude::*;

use crate::{
    components::{Card, Copyable, Filled, Frame, Notice, Page, PostForm, Section, Tone, hidden, result_page},
    domain::access::{CODE, FIRST_CODE, SAVED},
    paths,
};

/// A seed, in the three ways that an app can take it.
pub struct Setup {
    pub key: String,
    pub link: String,
    /// The QR code's side, and its modules row by row.
    pub width: usize,
    pub dark: Vec<bool>,
}

/// The step's name, whose login it is, and what was typed.
pub struct Asked {
    pub step: &'static str,
    pub email: String,
    pub form: Filled,
}

pub fn enrol(asked: Asked, setup: Setup) -> Page {
    let grouped = setup.key.as_bytes().chunks(4).map(String::from_utf8_lossy).collect::<Vec<_>>().join(" ");
    let (code, field) = (qr_code(&setup), asked.form.input(FIRST_CODE, "text", Some("one-time-code")));
    let content = view! {
        <p>"登录门户除了密码，还需要手机上的动态码。请打开任意一款身份验证器（TOTP）应用或小程序，扫描二维码添加账号。"</p>
        {code}
        <details class="by-hand">
            <summary>"无法扫码？"</summary>
            <p class="hint">"在应用中选择手动输入，类型为“基于时间”。正在用手机的，可以" <a href=setup.link>"直接打开应用"</a> "。"</p>
            <p class="secret"><Copyable id="seed" what="密钥" value=grouped /></p>
        </details>
        {field}
    };
    sheet("绑定身份验证器", asked, content.into_any(), "绑定", "")
}

fn qr_code(Setup { width, dark, .. }: &Setup) -> AnyView {
    let modules = dark.iter().enumerate().filter(|(_, is_dark)| **is_dark);
    let path: String =
        modules.map(|(index, _)| format!("M{} {}h1v1h-1z", index % width, index / width)).collect();
    // Scanners need four clear modules around it.
    let frame = format!("-4 -4 {0} {0}", width + 8);
    view! { <svg class="qr" viewBox=frame role="img" aria-label="供身份验证器扫描的二维码"><path d=path /></svg> }.into_any()
}

pub fn save_codes(asked: Asked, codes: Vec<String>) -> Page {
    let dashed =
        |code: &String| code.as_bytes().chunks(4).map(String::from_utf8_lossy).collect::<Vec<_>>().join("-");
    let codes = codes.iter().map(dashed).collect::<Vec<_>>().join("\n");
    let saved = asked.form.group(SAVED, asked.form.checkbox(SAVED.name, "我已抄写或打印，并与手机分开存放"));
    let content = view! {
        <Notice tone=Tone::Warning>"手机丢失时，可以用恢复码代替动态码，每个只能用一次。它们只显示这一次。"</Notice>
        <p class="secret recovery-codes"><code id="recovery-codes">{codes}</code></p>
        {saved}
    };
    sheet("保存恢复码", asked, content.into_any(), "继续", "")
}

pub fn code(asked: Asked) -> Page {
    let field = asked.form.input(CODE, "text", Some("one-time-code"));
    sheet("输入动态码", asked, field, "登录", "手机和恢复码都找不到的，请联系管理方重置。")
}

pub fn renew(asked: Asked, days: i64) -> Page {
    let fields = asked.form.new_password();
    let content = view! { <p>{format!("您的密码已使用超过 {days} 天，请设置一个新的。")}</p> {fields} };
    sheet("更换密码", asked, content.into_any(), "更换并登录", "")
}

fn sheet(
    title: &'static str,
    asked: Asked,
    content: AnyView,
    button: &'static str,
    hint: &'static str,
) -> Page {
    let Asked { step, email, form } = asked;
    let body = view! {
        <div class="entry narrow">
            <Card>
                <h1>{title} <span class="under">{email}</span></h1>
                {form.summary()}
                <PostForm action=paths::LOGIN_STEP>
                    {hidden("step", step)}
                    {content}
                    <button class="button primary wide">{button}</button>
                </PostForm>
                <p class="hint">{hint} <a href=paths::LOGIN>"返回登录"</a></p>
            </Card>
        </div>
    };
    Page::new(title, Frame::Public, body)
}

pub fn confirm(form: Filled) -> Page {
    let [next, held] = ["next", "held"].map(|name| form.answers.get(name).to_owned());
    let unsent = (!held.is_empty())
        .then(|| view! { <Notice tone=Tone::Info>"刚才的操作还没有生效，填写的内容已暂存。确认后请再提交一次。"</Notice> });
    let body = view! {
        <div class="entry narrow">
            <Card>
                <h1>"请确认是您本人"</h1>
                {form.summary()}
                {unsent}
                <p>"分配参数、领取密钥、导出数据和修改安全设置之前，需要再输入一次动态码，之后 5 分钟内不再询问。"</p>
                <PostForm action=paths::CONFIRM>
                    {hidden("next", next)}
                    {hidden("held", held)}
                    {form.input(CODE, "text", Some("one-time-code"))}
                    <button class="button primary wide">"确认"</button>
                </PostForm>
            </Card>
        </div>
    };
    Page::new("请确认是您本人", Frame::Portal(Section::Other), body)
}

/// A redirect to a download would leave the form on the screen.
pub fn confirmed(download: String) -> Page {
    result_page("已确认", view! { <p>"5 分钟内可以下载和导出。"</p> }, (download, "下载文件"))
}
