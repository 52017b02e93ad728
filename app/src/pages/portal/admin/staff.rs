//! People with portal accounts, and invitations to join them.

use leptos::prelude::*;
use uuid::Uuid;

use crate::{
    components::{
        Card, Copyable, Filled, Frame, Listing, Notice, Page, PageHead, PostForm, Section, Tone, choices,
        hidden, result_page, table,
    },
    domain::{
        Keyed,
        questions::invitation::{AGENCY, EMAIL, ROLE, SYSTEM, UNTIL},
        records::{Agency, Invitation, Paged, Staff},
        role::Role,
        time,
    },
    pages::portal::team,
    paths,
};

pub fn page(viewer: Staff, listing: Listing, staff: Paged<Staff>, invitations: Vec<Invitation>) -> Page {
    let row = |person: Staff| {
        let actions = team::actions(&viewer, &person);
        let agency = person.agency.clone().map(|agency| agency.name);
        let role = view! { {team::role(&person)} <span class="under">{agency}</span> }.into_any();
        [person.name.into_any(), person.email.into_any(), role, actions]
    };
    let found = listing.results(staff, ["姓名", "邮箱", "角色", "操作"], row, ["还没有人员", ""]);
    let filters = listing.filters(
        Some("完整的邮箱，或单位名称"),
        vec![choices("role", "角色", "全部角色", Role::ALL)],
        (),
    );
    let pending = (!invitations.is_empty())
        .then(|| view! { <Card title="尚未接受的邀请">{pending(invitations)}</Card> });
    let body = view! {
        <PageHead title="人员"><a class="button primary" href=paths::INVITE>"邀请人员"</a></PageHead>
        <Card>{filters} {found}</Card>
        {pending}
    };
    Page::new("人员", Frame::Portal(Section::Staff), body)
}

pub fn pending(invitations: Vec<Invitation>) -> AnyView {
    let rows = invitations.into_iter().map(|invitation| {
        [
            invitation.email.into_any(),
            view! {
                {invitation.role.label()}
                <span class="under">{invitation.agency.map(|agency| agency.name)}</span>
            }
            .into_any(),
            view! { <time>{time::show(invitation.expires_at)}</time> }.into_any(),
            view! {
                <PostForm action=paths::cancel_invitation(invitation.id)>
                    <button class="link">"撤销邀请"</button>
                </PostForm>
            }
            .into_any(),
        ]
    });
    table(["邮箱", "角色", "链接有效期至", "操作"], rows)
}

/// `id` is chosen before the post, so that a double click sends one invitation.
pub fn invite(id: Uuid, agencies: Vec<Agency>, form: Filled) -> Page {
    let no_agency = agencies.is_empty();
    let agencies = agencies.into_iter().map(|agency| (agency.id.to_string(), agency.name)).collect();
    let body = view! {
        <div class="sheet">
            <PageHead title="邀请人员" back=(paths::STAFF.into(), "人员".into()) />
            {form.summary()}
            <Card>
                <PostForm action=paths::INVITE id="invite">
                    {hidden("id", id)}
                    {form.text(EMAIL)}
                    {form.radios::<Role>(ROLE)}
                    <div class="for-accessor">
                        {form.select(AGENCY, agencies)}
                        {no_agency.then(|| view! {
                            <Notice tone=Tone::Info>"还没有单位可选。" <a href=paths::AGENCIES>"登记单位"</a></Notice>
                        })}
                    </div>
                    <div class="for-vendor">{form.text(SYSTEM)} {form.date(UNTIL)}</div>
                    <button class="button primary">"发出邀请"</button>
                </PostForm>
            </Card>
        </div>
    };
    Page::new("邀请人员", Frame::Portal(Section::Staff), body)
}

/// How an invitation reaches its person.
pub enum Delivery {
    Mail,
    /// There is no mail server, and only an administrator may carry a link by hand.
    Waiting,
    ByHand(String),
}

pub fn invited(email: String, delivery: Delivery, back: String) -> Page {
    let advice = match delivery {
        Delivery::Mail => view! { <p>{format!("邀请邮件将发往 {email}，7 天内有效。")}</p> }.into_any(),
        Delivery::Waiting => view! {
            <p>{format!("平台尚未配置邮件服务器，发往 {email} 的邀请正在等待，7 天内有效。")}</p>
            <p>"急需开通的，可以请管理方另发邀请并转交链接。承建单位要等申请提交后，管理方才能邀请。"</p>
        }
        .into_any(),
        Delivery::ByHand(link) => view! {
            <p>{format!("平台尚未配置邮件服务器。请把下面的链接转交给 {email} 本人，7 天内有效，只能使用一次。")}</p>
            <p class="secret"><Copyable id="invitation" what="邀请链接" value=link /></p>
        }
        .into_any(),
    };
    result_page("邀请已创建", advice, (back, "完成"))
}
