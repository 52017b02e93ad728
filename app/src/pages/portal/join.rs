//! Accepting an invitation, or the first administrator's link.

use leptos::prelude::*;

use crate::{
    components::{Card, Filled, Frame, Page, PostForm, facts},
    domain::{
        Keyed,
        questions::joining::{EMAIL, NAME},
        records::Invitation,
    },
};

pub fn page(invitation: Invitation, action: String, form: Filled) -> Page {
    let is_first = invitation.email.is_empty();
    let title = if is_first { "创建第一个管理员" } else { "开通门户账号" };
    let mut known = vec![("角色", invitation.role.label().into_any())];
    known.extend(invitation.agency.map(|agency| ("单位", agency.name.into_any())));
    known.extend((!is_first).then(|| ("登录邮箱", invitation.email.into_any())));
    let body = view! {
        <div class="entry narrow">
            <Card>
                <h1>{title}</h1>
                {form.summary()}
                {facts(known)}
                <PostForm action>
                    {form.input(NAME, "text", Some("name"))}
                    {is_first.then(|| form.input(EMAIL, "text", Some("username")))}
                    {form.new_password()}
                    <button type="submit" class="button primary wide">"开通并登录"</button>
                </PostForm>
            </Card>
        </div>
    };
    Page::new(title, Frame::Public, body)
}
