//! The page on which either annex is filled in.

use leptos::prelude::*;
use uuid::Uuid;

use super::{application, files, prints, report};
use crate::{
    components::{Filled, Frame, Notice, Page, PageHead, PostForm, Section, Tag, Tone, facts, hidden},
    domain::{
        Keyed,
        answers::Answers,
        attachment::Annex,
        form_a::diff,
        paper::{AttachedFiles, PrintedVersion},
        role::Role,
        system::System,
    },
    islands::Autosave,
    pages::portal::workbench::evidence::Shown,
    paths,
};

pub struct Edit {
    pub system: System,
    pub annex: Annex,
    pub role: Role,
    pub form: Filled,
    pub draft_version: i64,
    /// Names this opening of the page, so that its own autosaves never count as a conflict.
    pub editor: Uuid,
    pub files: AttachedFiles,
    pub prints: Vec<PrintedVersion>,
    /// For the report.
    pub evidence: Option<Shown>,
    /// Why the form was returned.
    pub returned: Option<String>,
    pub news: Option<News>,
}

pub enum News {
    Saved,
    /// A vendor's part is complete.
    Checked,
    Restored,
    /// It was read from a Word file.
    Read,
    /// Someone else saved first. These are their values, where they differ.
    Overtaken(Vec<(String, String)>),
}

pub fn page(edit: Edit) -> Page {
    let Edit { system, annex, role, form, .. } = &edit;
    let (id, annex, role) = (system.id, *annex, *role);
    let title = format!("填写{}{}", annex.label(), if system.state.is_change { "（变更）" } else { "" });
    let fields = match &edit.evidence {
        None => application::fields(&edit),
        Some(evidence) => view! { {report::fields(form, evidence)} {report::attachments(&edit)} }.into_any(),
    };
    let onward = if role == Role::Accessor { "下一步：核对并盖章" } else { "检查并完成" };
    let lead = format!("{} · 除注明选填的以外均为必填。", system.number);
    let commented = diff::rows(&Answers::default(), None)
        .into_iter()
        .filter(|(question, _)| form.comments.has(question.name));
    let commented = commented
        .map(|(question, _)| view! { <a href=format!("#{}", question.name)>{question.label}</a> })
        .collect_view();
    let (back, summary) = ((paths::system(id), system.name.clone()), form.summary());
    let head = view! { <PageHead title=title.clone() lead back /> }.into_any();
    let has_comments = form.comments.iter().next().is_some();
    let target =
        prints::Target { system: id, annex, draft_version: edit.draft_version, editor: Some(edit.editor) };
    let (warning, earlier) = (
        prints::edit_warning(&edit.prints),
        prints::earlier(&edit.prints, (role == Role::Accessor).then_some(target), false),
    );
    let is_printed = edit.prints.iter().any(|print| print.is_current);
    let body = view! {
        <div class="sheet">
            {head}
            {edit.news.map(news)}
            {edit.returned.map(|reason| returned(reason, has_comments.then(|| view! { "跳到：" {commented} }.into_any())))}
            {summary}
            {warning}
            {earlier}
            <PostForm action=paths::edit(id, annex) id="draft" uploads=true>
                {hidden("draft_version", edit.draft_version)}
                {hidden("editor", edit.editor)}
                {files::default_button("save")}
                {fields}
                <div class="form-bar">
                    <button class="button" name="intent" value="save">"保存草稿"</button>
                    <button class="button primary" name="intent" value="check">{onward}</button>
                    {is_printed.then(|| view! { <Tag tone=Tone::Warning label="已打印，修改后须重新盖章" /> })}
                    <Autosave form="draft".into() system=id.to_string() annex=annex.key().into() />
                </div>
            </PostForm>
        </div>
    };
    Page::new(title, Frame::Portal(Section::Systems), body)
}

/// `links` lead to the fields with comments.
pub(super) fn returned(reason: String, links: Option<AnyView>) -> AnyView {
    view! {
        <Notice tone=Tone::Warning>
            <strong>"退回意见"</strong>
            <p class="typed">{reason}</p>
            <p class="buttons">{links}</p>
        </Notice>
    }
    .into_any()
}

fn news(news: News) -> AnyView {
    match news {
        News::Saved => view! { <Notice tone=Tone::Success>"草稿已保存。"</Notice> }.into_any(),
        News::Checked => view! { <Notice tone=Tone::Success>"已保存，您填写的部分没有问题。请通知接入方核对、盖章并提交。"</Notice> }.into_any(),
        News::Read => view! { <Notice tone=Tone::Success>"已把 Word 申请表的内容存为草稿。请逐项对照原件核对，并补全其余各项。"</Notice> }.into_any(),
        News::Restored => {
            view! { <Notice tone=Tone::Success>"登录过期前填写和上传的内容已恢复，并存入草稿。"</Notice> }
                .into_any()
        }
        News::Overtaken(theirs) => view! {
            <Notice tone=Tone::Danger>
                <strong>"草稿已在别处修改，您这次的内容还没有保存。"</strong>
                <p>"表单里仍是您填写的内容，下面是已保存的不同之处。请核对后再次保存，届时以表单为准。"</p>
                {facts(theirs.into_iter().map(|(label, value)| (label, super::summary::typed(&value))))}
            </Notice>
        }
        .into_any(),
    }
}
