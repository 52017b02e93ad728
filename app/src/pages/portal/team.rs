//! An agency's members, the removal of one, and the secrets that a leaver knew.

use leptos::prelude::*;
use uuid::Uuid;

use super::{admin::staff, systems::name_cell};
use crate::{
    components::{
        Card, Empty, Filled, Frame, Notice, Page, PageHead, PostForm, Section, Tag, Tone, facts, hidden,
        list, post_button, table,
    },
    domain::{
        Keyed,
        questions::invitation::EMAIL,
        records::{Invitation, Staff},
        role::{Appointment, Role},
        secrets::{IssuedSecret, SecretState},
        system::System,
    },
    paths,
};

pub fn page(
    viewer: Staff,
    members: Vec<Staff>,
    invitations: Vec<Invitation>,
    id: Uuid,
    form: Filled,
) -> Page {
    let rows = members.into_iter().map(|person| {
        let (role, actions) = (role(&person), actions(&viewer, &person));
        [person.name.into_any(), person.email.into_any(), role, actions]
    });
    let (members, summary) = (table(["姓名", "邮箱", "角色", "操作"], rows), form.summary());
    let pending = (viewer.is_manager && !invitations.is_empty())
        .then(|| view! { <h2>"尚未接受的邀请"</h2> {staff::pending(invitations)} });
    let side = match viewer.is_manager {
        true => view! {
            <PostForm action=paths::TEAM>
                {hidden("id", id)}
                {form.text(EMAIL)}
                <button class="button primary">"发出邀请"</button>
            </PostForm>
        }
        .into_any(),
        false => view! { <p class="muted">"请联系本单位的负责人。"</p> }.into_any(),
    };
    let body = view! {
        <PageHead title="本单位人员" lead="每个人都能办理本单位的全部系统。负责人还可以邀请和移除同事，单位至少要有一位负责人。" />
        {summary}
        <div class="columns">
            <Card>{members} {pending}</Card>
            <Card title="邀请同事">{side}</Card>
        </div>
    };
    Page::new("本单位人员", Frame::Portal(Section::Team), body)
}

pub(super) fn role(person: &Staff) -> AnyView {
    view! {
        <span class="nowrap">{person.role.label()} " " {person.is_manager.then(|| view! { <Tag tone=Tone::Info label="负责人" /> })}</span>
        " " {person.blocked.map(|_| view! { <Tag tone=Tone::Danger label="已停用" /> })}
    }
    .into_any()
}

pub(super) fn actions(viewer: &Staff, person: &Staff) -> AnyView {
    if !viewer.is_manager && viewer.role != Role::Administrator {
        return "—".into_any();
    }
    let appointments: &[Appointment] = match (person.role, person.is_manager) {
        (Role::Accessor, true) => &[Appointment::Demote],
        (Role::Accessor, false) if viewer.is_manager => &[Appointment::Promote, Appointment::HandOver],
        (Role::Accessor, false) => &[Appointment::Promote],
        _ => &[],
    };
    let button = |each: &Appointment| {
        post_button(
            paths::doing(paths::STAFF, person.id, &format!("appoint/{}", each.key())),
            "link",
            each.label(),
        )
    };
    view! {
        <div class="buttons">
            {appointments.iter().map(button).collect_view()}
            {(viewer.role == Role::Administrator).then(|| view! {
                <a class="nowrap" href=paths::doing(paths::STAFF, person.id, "access")>"账号"</a>
            })}
            <a class="nowrap" href=paths::doing(paths::STAFF, person.id, "remove")>"移除"</a>
        </div>
    }
    .into_any()
}

/// `exposed` has the systems with a working secret that they collected.
pub fn confirm_removal(
    person: Staff,
    exposed: Vec<System>,
    why_needed: Option<&'static str>,
    back: &'static str,
) -> Page {
    let about = facts([
        ("姓名", person.name.clone().into_any()),
        ("邮箱", person.email.clone().into_any()),
        ("角色", role(&person)),
    ]);
    let exposed = (!exposed.is_empty()).then(|| {
        let names = list(exposed.into_iter().map(|system| system.name));
        view! { <Notice tone=Tone::Warning>"以下系统有此人领取的有效密钥。移除不会使密钥失效，请接入方随后轮换：" {names}</Notice> }
    });
    let choice = match why_needed {
        Some(why) => view! { <Notice tone=Tone::Danger>{why}</Notice> }.into_any(),
        None => view! {
            <p>"移除后，此人的登录和 API 令牌立即失效，其发出而未被接受的邀请作废。办理记录保留。"</p>
            {exposed}
            <div class="buttons">
                {post_button(paths::doing(paths::STAFF, person.id, "remove"), "button danger solid", "确认移除")}
                <a class="button" href=back>"取消"</a>
            </div>
        }
        .into_any(),
    };
    let body = view! {
        <div class="sheet"><PageHead title="移除人员" back=(back.into(), "人员".into()) /> <Card>{about} {choice}</Card></div>
    };
    Page::new("移除人员", Frame::Portal(Section::Other), body)
}

pub fn exposed(secrets: Vec<(System, IssuedSecret)>, just_removed: bool) -> Page {
    let found = if secrets.is_empty() {
        view! { <Empty title="没有需要轮换的密钥">"有效的密钥都由仍在岗的人员领取。"</Empty> }.into_any()
    } else {
        let rows = secrets.into_iter().map(|(system, secret)| {
            let (href, label) = match secret.state {
                SecretState::Current => (paths::secret(system.id, secret.environment), "轮换密钥"),
                _ => (paths::revoke_secret(system.id, secret.environment, secret.id), "过渡中，换好后吊销"),
            };
            [
                name_cell(&system),
                secret.environment.label().into_any(),
                secret.collector.into_any(),
                view! { <a class="button small" href=href>{label}</a> }.into_any(),
            ]
        });
        table(["业务系统", "环境", "领取人", "操作"], rows)
    };
    let body = view! {
        <PageHead title="需要轮换的密钥" lead="这些密钥的领取人已被移除或授权已结束，但可能仍持有密钥。轮换时可以留出过渡期，登录不会中断。" />
        {just_removed.then(|| view! { <Notice tone=Tone::Success>"此人的访问已结束。请接着处理其领取过的密钥。"</Notice> })}
        <Card>{found}</Card>
    };
    Page::new("需要轮换的密钥", Frame::Portal(Section::Systems), body)
}
