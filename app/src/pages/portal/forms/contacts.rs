//! The contacts of a connected system, which change without review.

use leptos::prelude::*;
use uuid::Uuid;

use crate::{
    components::{Card, Filled, Frame, Page, PageHead, PostForm, Section, facts, hidden},
    domain::{answers::Answers, form_a::contacts::QUESTIONS, system::System},
    paths::{self, Tab},
};

/// `seen` marks the contacts as they are stored now.
pub fn page(system: System, present: Answers, seen: String, form: Filled) -> Page {
    let id = system.id;
    let theirs =
        form.conflict.is_some().then(|| view! { <Card title="现在保存的联系人">{rows(&present)}</Card> });
    let body = view! {
        <div class="sheet">
            <PageHead title="修改联系人" lead="保存后立即生效，无需审批。申请表（含办理中的变更）和档案保持原样。" back=(paths::tab(id, Tab::Application), system.name) />
            {form.summary()}
            {theirs}
            <Card>
                <PostForm action=address(id)>
                    {hidden("seen", seen)}
                    {QUESTIONS.map(|question| form.text(question)).collect_view()}
                    <button class="button primary">"保存联系人"</button>
                </PostForm>
            </Card>
        </div>
    };
    Page::new("修改联系人", Frame::Portal(Section::Systems), body)
}

pub fn rows(contacts: &Answers) -> AnyView {
    facts(QUESTIONS.map(|question| (question.label, super::summary::typed(contacts.get(question.name)))))
}

/// For a draft change that turns out to need no review.
pub(super) fn shortcut(system: Uuid, draft_version: i64, answers: &Answers) -> AnyView {
    let fields = QUESTIONS.map(|question| hidden(question.name, answers.get(question.name)));
    view! {
        <Card title="只改了联系人，无需盖章和审批">
            <PostForm action=address(system)>
                {hidden("draft_version", draft_version)}
                {fields.collect_view()}
                <button class="button primary">"直接更新联系人，结束本次变更"</button>
            </PostForm>
        </Card>
    }
    .into_any()
}

pub fn address(system: Uuid) -> String {
    paths::doing(paths::SYSTEMS, system, "contacts")
}
