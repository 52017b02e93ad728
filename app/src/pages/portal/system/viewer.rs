//! A form's attachments, one page at a time, to read beside the form. Each control is a link, so it needs no script.

use leptos::prelude::*;
use uuid::Uuid;

use crate::{
    components::Empty,
    domain::{
        Keyed,
        answers::Answers,
        paper::{AttachedFile, AttachedFiles},
    },
    islands::InPlace,
    pages::portal::forms::files::thumbnail,
    paths,
};

/// In per cent of the frame's width. `style/files.css` has a class for each.
const ZOOMS: [u16; 4] = [100, 150, 200, 300];

/// What is on show.
#[derive(Clone, Default)]
pub struct Position {
    /// The page's address without the rest.
    base: String,
    file: Option<Uuid>,
    page: u32,
    /// An index in `ZOOMS`.
    zoom: usize,
    /// Quarter turns, clockwise.
    turns: u8,
}

impl Position {
    /// `tab` is the address of the tab, and `query` the request's.
    pub fn of(tab: &str, query: &Answers) -> Self {
        Self {
            base: paths::with_query(tab, &["application", "revision"].map(|name| (name, query.get(name)))),
            file: query.get("file").parse().ok(),
            page: query.get("page").parse().unwrap_or(1),
            zoom: ZOOMS.iter().position(|zoom| zoom.to_string() == query.get("zoom")).unwrap_or(0),
            turns: query.get("turns").parse::<u8>().unwrap_or(0) % 4,
        }
    }

    fn at(&self, file: &AttachedFile, page: u32) -> Self {
        let turns = if self.file == Some(file.file.id) { self.turns } else { 0 };
        Self { file: Some(file.file.id), page, turns, ..self.clone() }
    }

    fn address(&self) -> String {
        let Self { base, page, turns, .. } = self;
        let (file, zoom) = (self.file.unwrap_or_default(), ZOOMS[self.zoom]);
        format!("{base}&file={file}&page={page}&zoom={zoom}&turns={turns}#viewer")
    }
}

/// `None` if the form has no files.
pub fn view(system: Uuid, attached: &AttachedFiles, asked: &Position) -> Option<AnyView> {
    let files = &attached.files;
    let index = files.iter().position(|each| Some(each.file.id) == asked.file).unwrap_or(0);
    let shown = files.get(index)?;
    let here = asked.at(shown, asked.page.clamp(1, shown.pages.max(1)));
    let count = if shown.pages > 1 {
        format!("第 {} 页，共 {} 页", here.page, shown.pages)
    } else {
        String::new()
    };
    let caption = format!("{}：{}", shown.slot.label(), shown.file.name);
    let picture = picture(system, shown, &here, format!("{caption} {count}"));
    let (strip, tools) = (strip(system, files, index, &here), tools(files, index, &here));
    let view = view! {
        <section class="card viewer" aria-label="附件预览">
            <div id="viewer" tabindex="-1">
                {strip}
                <p><strong>{caption}</strong> " " <span class="muted nowrap">{count}</span></p>
                {tools}
                {picture}
            </div>
            <InPlace target="viewer".into() />
        </section>
    };
    Some(view.into_any())
}

/// Shows this file in the viewer.
pub fn link(attached: &AttachedFiles, asked: &Position, file: Uuid) -> AnyView {
    let link = |shown: &AttachedFile| {
        let address = Position { turns: 0, ..asked.at(shown, 1) }.address();
        view! { " " <a class="nowrap" href=address data-in-place="" aria-label=format!("预览 {}", shown.file.name)>"预览"</a> }
    };
    attached.files.iter().find(|each| each.file.id == file && each.pages > 0).map(link).into_any()
}

fn strip(system: Uuid, files: &[AttachedFile], shown: usize, here: &Position) -> AnyView {
    let link = |(index, each): (usize, &AttachedFile)| {
        let label = format!("{}：{}", each.slot.label(), each.file.name);
        view! {
            <a class="thumbnail" id=format!("viewer-{index}") href=here.at(each, 1).address() data-in-place=""
                title=label.clone() aria-label=label aria-current=(index == shown).then_some("true")>
                {thumbnail(system, each)}
            </a>
        }
    };
    view! { <nav class="viewer-files" aria-label="全部附件">{files.iter().enumerate().map(link).collect_view()}</nav> }.into_any()
}

/// Paging goes on from one file to the next.
fn tools(files: &[AttachedFile], index: usize, here: &Position) -> AnyView {
    let shown = &files[index];
    let previous = match here.page {
        1 => files[..index].last().map(|file| here.at(file, file.pages.max(1))),
        page => Some(here.at(shown, page - 1)),
    };
    let next = match here.page {
        page if page < shown.pages => Some(here.at(shown, page + 1)),
        _ => files.get(index + 1).map(|file| here.at(file, 1)),
    };
    let has_picture = shown.pages > 0;
    let zoomed = |zoom: Option<usize>| {
        zoom.filter(|&zoom| has_picture && zoom < ZOOMS.len()).map(|zoom| Position { zoom, ..here.clone() })
    };
    let turned = |by: u8| has_picture.then(|| Position { turns: (here.turns + by) % 4, ..here.clone() });
    let tools = [
        ("previous", "上一页", previous),
        ("next", "下一页", next),
        ("smaller", "缩小", zoomed(here.zoom.checked_sub(1))),
        ("larger", "放大", zoomed(Some(here.zoom + 1))),
        ("left", "左转", turned(3)),
        ("right", "右转", turned(1)),
    ];
    let tool = |(name, label, to): (&str, &'static str, Option<Position>)| {
        let is_off = to.is_none().then_some("true");
        view! {
            <a class="button small" id=format!("viewer-{name}") href=to.map(|to| to.address()) data-in-place=""
                role=is_off.and(Some("link")) aria-disabled=is_off tabindex=is_off.and(Some("-1"))>{label}</a>
        }
    };
    view! { <p class="buttons">{tools.map(tool).collect_view()}</p> }.into_any()
}

fn picture(system: Uuid, shown: &AttachedFile, here: &Position, alt: String) -> AnyView {
    if shown.pages == 0 {
        let cause = match shown.warnings.first() {
            _ if shown.is_pending => "预览尚未生成，请稍后刷新页面。".into(),
            Some(warning) if shown.file.kind.has_pictures() => warning.clone(),
            _ => format!("{} 文件暂不支持在线预览。", shown.file.kind.label()),
        };
        let href = paths::file(system, shown.file.id);
        return view! { <Empty title="无法预览">{cause} <a href=href>"下载原件"</a></Empty> }.into_any();
    }
    let turns = if here.turns == 0 { String::new() } else { here.turns.to_string() };
    let source = paths::with_query(&paths::preview(system, shown.file.id, here.page), &[("turns", &turns)]);
    view! {
        <div class=format!("viewer-page zoom-{}", ZOOMS[here.zoom]) tabindex="0" role="group" aria-label="页面图像，可滚动">
            <img src=source alt=alt />
        </div>
    }
    .into_any()
}
