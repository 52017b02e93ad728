//! One person's account, as an administrator keeps it.

use leptos::prelude::*;

use crate::{
    components::{Card, Frame, Notice, Page, PageHead, PostForm, Section, Tone, facts, hidden, moment},
    domain::{
        Keyed,
        access::{Adjustment, Safeguards},
        records::Staff,
        role::Role,
        time::Time,
    },
    pages::portal::{account, team},
    paths,
};

pub fn page(person: Staff, safeguards: Safeguards, is_own: bool, is_done: bool) -> Page {
    let when = |at: Option<Time>| at.map_or_else(|| "—".into_any(), moment);
    let about = facts([
        ("邮箱", person.email.clone().into_any()),
        ("角色", team::role(&person)),
        ("状态", person.blocked.map_or("正常".into(), |why| format!("已停用：{}", why.label())).into_any()),
        ("最近使用", when(safeguards.active_at)),
        ("密码设置于", when(safeguards.password_set_at)),
        ("身份验证器", account::authenticator(&safeguards).into_any()),
    ]);
    let change_of_role =
        "立即生效，此人的认领、API 令牌和发出的邀请随之作废。同一个系统仍不能由一个人既审批又分配参数。";
    let offers = [
        (person.blocked.is_none(), Adjustment::Disable, "登录和 API 令牌立即停止，随时可以重新启用。"),
        (person.blocked.is_some(), Adjustment::Enable, "此人可以用原来的密码和动态码登录。"),
        (
            safeguards.enrolled_at.is_some(),
            Adjustment::ResetAuthenticator,
            "用于手机和恢复码都丢失的情况。请先当面或通过电话核实是本人。",
        ),
        (person.role == Role::Administrator, Adjustment::MakeOperator, change_of_role),
        (person.role == Role::Operator, Adjustment::MakeAdministrator, change_of_role),
    ];
    let action = paths::doing(paths::STAFF, person.id, "access");
    let offer = |(_, adjustment, words): (bool, Adjustment, &'static str)| {
        let (action, class) =
            (action.clone(), if adjustment == Adjustment::Disable { "button danger" } else { "button" });
        view! {
            <div class="offer">
                <p class="muted">{words}</p>
                <PostForm action>{hidden("adjustment", adjustment.key())} <button class=class>{adjustment.label()}</button></PostForm>
            </div>
        }
    };
    let offers = match is_own {
        true => view! { <p class="muted">"自己的账号请由另一位管理方人员调整。"</p> }.into_any(),
        false => offers.into_iter().filter(|(applies, ..)| *applies).map(offer).collect_view().into_any(),
    };
    let body = view! {
        <div class="sheet">
            <PageHead title=format!("{}的账号", person.name) back=(paths::STAFF.into(), "人员".into()) />
            {is_done.then(|| view! { <Notice tone=Tone::Success>"已调整，立即生效。"</Notice> })}
            <Card>{about} {offers}</Card>
        </div>
    };
    Page::new("账号", Frame::Portal(Section::Staff), body)
}
