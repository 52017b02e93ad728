//! A slot of a draft: its files as thumbnails, each with its buttons, and the chooser for more.

use leptos::prelude::*;
use uuid::Uuid;

use crate::{
    components::{Filled, Frame, Icon, Notice, Page, Section, Tag, Tone, file_link},
    domain::{
        Keyed,
        attachment::{ACCEPTED, ENDINGS, LARGEST_FILE, MOST_FILES, Slot, TOO_LARGE},
        paper::{AttachedFile, AttachedFiles, name_pages},
    },
    islands::Uploader,
    paths,
};

/// A button's value is one of these, a space and the file's id.
pub const EARLIER: &str = "earlier";
pub const LATER: &str = "later";
pub const REMOVE: &str = "remove";

pub fn slot(system: Uuid, slot: Slot, attached: &AttachedFiles, form: &Filled) -> AnyView {
    let files: Vec<&AttachedFile> = attached.in_slot(slot).collect();
    let items =
        files.iter().enumerate().map(|(index, each)| item(system, each, index, files.len())).collect_view();
    let list = (!files.is_empty()).then(|| view! { <ol class="files">{items}</ol> });
    let findings = slot.is_sealed().then(|| scan_findings(attached));
    let (key, has_problem) = (slot.key(), form.problems.at(slot.key()).is_some());
    let control = view! {
        <div id=format!("{key}-files")>{list} {findings}</div>
        <input
            type="file"
            multiple
            id=key
            name=key
            accept=ENDINGS
            aria-invalid=has_problem.then_some("true")
            aria-describedby=format!("{key}-help")
        />
        <Uploader input=key.into() action=paths::attachments(system, slot) largest=LARGEST_FILE too_large=TOO_LARGE.into() />
        <p class="hint">{format!("支持 {ACCEPTED}。最多 {MOST_FILES} 个文件，每个不超过 50 MB")}</p>
    };
    form.labelled(slot.question(), control.into_any())
}

/// The slot alone, for the island to take its list from.
pub fn page(system: Uuid, which: Slot, attached: &AttachedFiles, form: &Filled) -> Page {
    Page::new(which.label(), Frame::Portal(Section::Systems), slot(system, which, attached, form))
}

/// Enter presses a form's first button, which must not be one that removes a file.
pub fn default_button(intent: &'static str) -> AnyView {
    view! { <button class="unseen" name="intent" value=intent tabindex="-1" aria-hidden="true"></button> }
        .into_any()
}

pub fn thumbnail(system: Uuid, file: &AttachedFile) -> AnyView {
    match file.pages {
        0 => Icon::File.view(),
        _ => view! { <img src=paths::thumbnail(system, file.file.id) alt="" loading="lazy" /> }.into_any(),
    }
}

fn scan_findings(attached: &AttachedFiles) -> AnyView {
    let notice = |tone: Tone, words: &String| {
        let words = words.clone();
        view! { <Notice tone>{words}</Notice> }
    };
    let warnings = attached.scan_warnings.iter().map(|words| notice(Tone::Warning, words));
    warnings
        .chain(attached.scan_result.iter().map(|words| notice(Tone::Success, words)))
        .collect_view()
        .into_any()
}

fn item(system: Uuid, each: &AttachedFile, index: usize, count: usize) -> AnyView {
    let name = &each.file.name;
    let button = |what: &str, label: &'static str| {
        let value = format!("{what} {}", each.file.id);
        view! { <button class="link" name=each.slot.arranging_field() value=value aria-label=format!("{label} {name}")>{label}</button> }
    };
    let picture = match each.pages {
        0 => view! { <span class="thumbnail">{thumbnail(system, each)}</span> }.into_any(),
        _ => view! {
            <a class="thumbnail" href=paths::preview(system, each.file.id, 1) target="_blank" aria-label=format!("在新窗口中查看 {name}")>
                {thumbnail(system, each)}
            </a>
        }
        .into_any(),
    };
    let read = (!each.form_pages.is_empty()).then(|| format!("已识别{}", name_pages(&each.form_pages)));
    let warnings = each.warnings.iter().map(|words| view! { <p class="file-warning">{words.clone()}</p> });
    view! {
        <li>
            {picture}
            <div>
                <p>{file_link(system, &each.file)} " " {read.map(|label| view! { <Tag tone=Tone::Success label /> })}</p>
                {warnings.collect_view()}
                {each.advice.map(|words| view! { <p class="hint">{words}</p> })}
                <p class="buttons">
                    {(index > 0).then(|| button(EARLIER, "上移"))}
                    {(index + 1 < count).then(|| button(LATER, "下移"))}
                    {button(REMOVE, "删除")}
                </p>
            </div>
        </li>
    }
    .into_any()
}
