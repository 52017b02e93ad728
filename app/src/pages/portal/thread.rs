//! Messages, and the form that adds one.

use leptos::prelude::*;
use uuid::Uuid;

use crate::{
    components::{Filled, PostForm, Tag, Tone, file_link, hidden, moment},
    domain::{
        Keyed,
        attachment::Slot,
        matter::{BODY, Message, Step},
        role::Role,
        system::System,
    },
    paths,
};

pub struct Thread {
    pub messages: Vec<Message>,
    /// For the next message, so that a repeated post is one.
    pub id: Uuid,
    pub form: Filled,
}

pub fn panel(system: &System, role: Role, Thread { messages: all, id, form }: Thread) -> AnyView {
    let readers = match (system.is_filed(), system.in_force) {
        (false, _) => "申请提交前，只有本单位和承建单位能看到这里的留言。提交后管理方也能看到。",
        (_, None) => "本单位、承建单位和管理方都能看到这里的留言。获批后运营方也能看到。",
        _ => "参与这个系统的各方都能看到这里的留言。需要运营方跟进解决的问题，请提交工单。",
    };
    let (all, summary) = (messages(system.id, all), form.summary());
    view! {
        {summary}
        <p class="muted">{readers}</p>
        {all}
        <PostForm action=paths::doing(paths::SYSTEMS, system.id, "messages") id="write" uploads=true>
            {fields(&form, role, id)}
            <button class="button primary">"发送留言"</button>
        </PostForm>
    }
    .into_any()
}

pub(super) fn messages(system: Uuid, messages: Vec<Message>) -> AnyView {
    let message = |message: Message| {
        view! {
            <li class=if message.is_internal { "internal" } else if message.role.is_agency_side() { "agency" } else { "platform" }>
                <p class="message-head">
                    <strong>{format!("{} {}", message.role.label(), message.author)}</strong>
                    {(message.step != Step::Say).then(|| view! { <Tag tone=Tone::Info label=message.step.done() /> })}
                    {message.is_internal.then(|| view! { <Tag tone=Tone::Warning label="内部备注，接入方不可见" /> })}
                    {message.is_unread.then(|| view! { <Tag tone=Tone::Danger label="未读" /> })}
                    {moment(message.at)}
                </p>
                <p class="typed">{message.body}</p>
                {message.file.map(|file| view! { <p>{file_link(system, &file)}</p> })}
            </li>
        }
    };
    view! { <ol class="messages">{messages.into_iter().map(message).collect_view()}</ol> }.into_any()
}

pub(super) fn fields(form: &Filled, role: Role, id: Uuid) -> AnyView {
    let internal = (!role.is_agency_side()).then(|| {
        view! {
            <div class="field">{form.checkbox("internal", "内部备注：只有管理方和运营方能看到")}</div>
        }
    });
    view! { {hidden("id", id)} {form.textarea(BODY, 4)} {internal} {form.enclosure(Slot::Enclosure)} }
        .into_any()
}
