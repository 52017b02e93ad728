//! Small building blocks of a page.

use leptos::prelude::*;
use uuid::Uuid;

use super::{Frame, Icon, Page, Section};
use crate::{
    domain::{
        Keyed,
        attachment::show_size,
        lifecycle::{Stage, Standing, State},
        records::File,
        system::System,
        time::{self, Time},
    },
    islands::CopyButton,
    paths,
};

#[derive(Clone, Copy, PartialEq)]
pub enum Tone {
    Neutral,
    Info,
    Success,
    Warning,
    Danger,
}

impl Tone {
    fn class(self) -> &'static str {
        match self {
            Self::Neutral => "neutral",
            Self::Info => "info",
            Self::Success => "success",
            Self::Warning => "warning",
            Self::Danger => "danger",
        }
    }
}

/// The title of a page. Its children are the page's buttons.
#[component]
pub fn PageHead(
    #[prop(into)] title: String,
    #[prop(optional, into)] lead: Option<String>,
    /// Where "back" goes, and its words.
    #[prop(optional)]
    back: Option<(String, String)>,
    #[prop(optional)] children: Option<Children>,
) -> impl IntoView {
    view! {
        {back.map(|(href, label)| view! { <a class="back" href=href>{label}</a> })}
        <div class="page-head">
            <div>
                <h1>{title}</h1>
                {lead.map(|lead| view! { <p class="muted">{lead}</p> })}
            </div>
            {children.map(|children| view! { <div class="buttons">{children()}</div> })}
        </div>
    }
}

#[component]
pub fn Card(#[prop(optional, into)] title: Option<String>, children: Children) -> impl IntoView {
    view! {
        <section class="card">
            {title.map(|title| view! { <h2 class="card-title">{title}</h2> })}
            {children()}
        </section>
    }
}

#[component]
pub fn Notice(tone: Tone, children: Children) -> impl IntoView {
    let icon = match tone {
        Tone::Success => Icon::Tick,
        Tone::Warning | Tone::Danger => Icon::Alert,
        Tone::Info | Tone::Neutral => Icon::Info,
    };
    let role = if tone == Tone::Danger { "alert" } else { "status" };
    view! {
        <div class=format!("notice {}", tone.class()) role=role>
            {icon.view()}
            <div>{children()}</div>
        </div>
    }
}

#[component]
pub fn Tag(tone: Tone, #[prop(into)] label: String) -> impl IntoView {
    view! { <span class=format!("tag {}", tone.class())>{label}</span> }
}

pub fn state_tag(state: State) -> AnyView {
    let tone = match (state.standing, state.stage) {
        (Standing::Suspended, _) | (_, Stage::Refused) => Tone::Danger,
        (Standing::Retired, _) | (_, Stage::Draft | Stage::Discarded) => Tone::Neutral,
        (_, Stage::Archived) => Tone::Success,
        (_, Stage::Testing | Stage::GoingLive | Stage::Imported) => Tone::Info,
        _ => Tone::Warning,
    };
    view! { <Tag tone label=state.label() /> }.into_any()
}

/// Its state and, once its draft is printed, how far the paper has come.
pub fn system_tags(system: &System) -> AnyView {
    let paper = system
        .paper_status()
        .map(|(_, status)| view! { " " <Tag tone=Tone::Warning label=status.label() /> });
    view! { {state_tag(system.state)} {paper} }.into_any()
}

/// An empty state. Its children say how to begin.
#[component]
pub fn Empty(#[prop(into)] title: String, children: Children) -> impl IntoView {
    view! {
        <div class="empty">
            {Icon::Tray.view()}
            <p><strong>{title}</strong></p>
            <p>{children()}</p>
        </div>
    }
}

#[component]
pub fn Copyable(
    #[prop(into)] id: String,
    #[prop(into)] what: String,
    #[prop(into)] value: String,
) -> impl IntoView {
    let target = id.clone();
    view! {
        <span class="copyable">
            <code id=id>{value}</code>
            <CopyButton target what />
        </span>
    }
}

/// Labels with their values.
pub fn facts<L: Into<String>>(rows: impl IntoIterator<Item = (L, AnyView)>) -> AnyView {
    let rows: Vec<_> = rows
        .into_iter()
        .map(|(label, value)| {
            let label: String = label.into();
            view! { <div><dt>{label}</dt><dd>{value}</dd></div> }
        })
        .collect();
    view! { <dl class="facts">{rows}</dl> }.into_any()
}

pub fn list<T: Into<String>>(items: impl IntoIterator<Item = T>) -> AnyView {
    let items: Vec<String> = items.into_iter().map(Into::into).collect();
    view! { <ul class="bullets">{items.into_iter().map(|item| view! { <li>{item}</li> }).collect_view()}</ul> }.into_any()
}

/// Nothing, if there are none.
pub fn cautions(items: Vec<String>) -> AnyView {
    let notice =
        |items| view! { <Notice tone=Tone::Warning><strong>"请留意"</strong> {list(items)}</Notice> };
    (!items.is_empty()).then(|| notice(items)).into_any()
}

pub fn file_link(system: Uuid, file: &File) -> AnyView {
    file_at(paths::file(system, file.id), file)
}

pub fn file_at(href: String, file: &File) -> AnyView {
    view! {
        <span class="file">
            {Icon::File.view()}
            <a href=href>{file.name.clone()}</a>
            <span class="muted">{format!("{} · {}", file.kind.label(), show_size(file.size))}</span>
        </span>
    }
    .into_any()
}

/// Short facts in a row. A line breaks between them, never inside a number.
pub fn dotted(parts: impl IntoIterator<Item = String>) -> AnyView {
    let parts: Vec<_> = parts.into_iter().map(|part| view! { <span>{part}</span> }).collect();
    view! { <span class="dotted">{parts}</span> }.into_any()
}

pub fn moment(at: Time) -> AnyView {
    view! { <time>{time::show(at)}</time> }.into_any()
}

/// A count of unread things, or nothing.
pub fn badge(unread: i64) -> AnyView {
    let count = if unread > 99 { "99+".into() } else { unread.to_string() };
    (unread > 0)
        .then(|| view! { <span class="badge">{count} <span class="unseen">" 条未读"</span></span> })
        .into_any()
}

/// Says that something is done, and leads on.
pub fn result_page(
    title: &'static str,
    words: impl IntoView + 'static,
    (href, label): (String, &'static str),
) -> Page {
    let body = view! {
        <div class="sheet alone">
            <Card>
                <div class="result">
                    {Icon::Tick.view()}
                    <h1>{title}</h1>
                    {words}
                    <p class="buttons"><a class="button primary" href=href>{label}</a></p>
                </div>
            </Card>
        </div>
    };
    Page::new(title, Frame::Portal(Section::Other), body)
}
