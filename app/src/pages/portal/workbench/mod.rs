//! The integration workbench: its frame, and what its pages share.

pub mod call;
pub mod evidence;
pub mod guide;
pub mod log;
pub mod people;
mod second_check;
mod sequence;
pub mod trial;

use leptos::prelude::*;

use crate::{
    components::{self, Page, PageHead, Section},
    domain::{Keyed, role::Role, system::System, workbench::Tool},
    islands::CopyButton,
    paths,
};

pub struct Frame {
    pub system: System,
    pub role: Role,
}

impl Frame {
    fn page(self, current: Tool, body: impl IntoView + 'static) -> Page {
        let (id, title) = (self.system.id, format!("{} - {}", current.label(), self.system.name));
        let tab = |&tool: &Tool| {
            view! { <a href=paths::workbench(id, tool) aria-current=(tool == current).then_some("page")>{tool.label()}</a> }
        };
        let tabs = Tool::ALL.iter().filter(|tool| tool.is_for(self.role)).map(tab).collect_view();
        let body = view! {
            <PageHead title="联调工作台" back=(paths::system(id), self.system.name) />
            <nav class="tabs tools" aria-label="联调工作台">{tabs}</nav>
            {body.into_any()}
        };
        Page::new(title, components::Frame::Portal(Section::Systems), body)
    }
}

/// Code to read and copy.
fn code(id: String, title: impl Into<String>, text: &str) -> AnyView {
    let (title, target, text): (String, _, String) = (title.into(), id.clone(), text.trim_end().into());
    let what = title.clone();
    view! {
        <figure class="code">
            <figcaption><span>{title}</span> <CopyButton target what /></figcaption>
            <pre id=id>{text}</pre>
        </figure>
    }
    .into_any()
}
