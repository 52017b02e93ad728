//! A person's own settings.

use leptos::prelude::*;

use crate::{
    components::{Card, Filled, Frame, Notice, Page, PageHead, PostForm, Section, Tone, facts, post_button},
    domain::{
        access::Safeguards,
        answers::{Answers, Problems},
        questions::account::PRESENT,
        records::Staff,
        role::Role,
        time,
    },
    paths,
};

pub fn page(viewer: Staff, safeguards: Safeguards, saved: Option<&'static str>, form: Filled) -> Page {
    let about = facts([
        ("姓名", viewer.name.clone().into_any()),
        ("登录邮箱", viewer.email.clone().into_any()),
        ("角色", super::team::role(&viewer)),
    ]);
    let choice = Filled::new(
        Answers::from_iter([("digest", if viewer.wants_digest { "on" } else { "" })]),
        Problems::default(),
    );
    let more = (viewer.role != Role::Auditor).then(|| {
        view! {
            <Card title="邮件">
                <PostForm action=paths::DIGEST>
                    <div class="field">
                        {choice.checkbox("digest", "合并为每日摘要，每天 8:00 发送一封")}
                        <p class="hint">"站内消息不受影响。安全公告、暂停和注销、密钥轮换提醒仍会立即发送。"</p>
                    </div>
                    <button class="button">"保存邮件设置"</button>
                </PostForm>
            </Card>
            <Card title="API 令牌">
                <p>"让本单位的程序以您的身份查看和办理。"</p>
                <a class="button" href=paths::TOKENS>"管理 API 令牌"</a>
            </Card>
        }
    });
    let running_out = (safeguards.enrolled_at.is_some() && safeguards.recovery_codes < 3).then(
        || view! { <Notice tone=Tone::Warning>"恢复码快用完了。重新绑定即可得到 10 个新的。"</Notice> },
    );
    let (state, verb) =
        (authenticator(&safeguards), if safeguards.enrolled_at.is_some() { "重新绑定" } else { "绑定" });
    let body = view! {
        <div class="sheet">
            <PageHead title="个人设置" />
            {saved.map(|words| view! { <Notice tone=Tone::Success>{words}</Notice> })}
            {form.summary()}
            <Card>{about}</Card>
            {more}
            <Card title="身份验证器">
                {running_out}
                <p>{state} "。" {safeguards.enrolled_at.map(|_| "更换手机前请重新绑定，原来的动态码和恢复码随即失效。")}</p>
                {post_button(paths::AUTHENTICATOR.into(), "button", verb)}
            </Card>
            <Card title="修改密码">
                <PostForm action=paths::ACCOUNT>
                    {form.input(PRESENT, "password", Some("current-password"))}
                    {form.new_password()}
                    <button class="button">"修改密码"</button>
                </PostForm>
            </Card>
        </div>
    };
    Page::new("个人设置", Frame::Portal(Section::Other), body)
}

pub(super) fn authenticator(safeguards: &Safeguards) -> String {
    let set_up = |at| format!("绑定于 {}，还有 {} 个恢复码", time::show(at), safeguards.recovery_codes);
    safeguards.enrolled_at.map_or("尚未绑定".into(), set_up)
}
