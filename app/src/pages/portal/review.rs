//! The administrators' queue of applications (§6.5).

use leptos::prelude::*;

use super::systems::name_cell;
use crate::{
    components::{Card, Frame, Listing, Page, PageHead, PostForm, Section, Tag, Tone, hidden, table},
    domain::{
        calendar::Wait,
        form_a::diff::Difference,
        records::{Paged, Staff},
        system::System,
    },
    paths,
};

pub fn page(viewer: Staff, allowed: u16, listing: Listing, queue: Paged<(System, Wait)>) -> Page {
    let shown = vec![
        ("", "全部申请"),
        ("unclaimed", "无人认领"),
        ("mine", "我认领的"),
        ("overdue", "已超期"),
        ("change", "变更申请"),
    ];
    let filters = listing.filters(Some("系统名称、单位或编号"), vec![("show", "范围", shown)], ());
    let row = |(system, wait): (System, Wait)| {
        let overdue = wait.is_overdue.then(|| view! { <Tag tone=Tone::Danger label="已超期" /> });
        [
            name_cell(&system),
            if system.state.is_change { "变更" } else { "首次接入" }.into_any(),
            view! {
                <span class="nowrap">{format!("{} 个工作日 ", wait.days)} {overdue}</span>
                <span class="under">{format!("时限 {}", wait.deadline)}</span>
            }
            .into_any(),
            system.reviewer.as_ref().map_or("无人认领".into(), |reviewer| reviewer.name.clone()).into_any(),
            view! {
                <div class="buttons">
                    {system.reviewer.is_none().then(|| claim_button(&system, &viewer, "button small"))}
                    <a class="button small" href=paths::system(system.id)>"查看"</a>
                </div>
            }
            .into_any(),
        ]
    };
    let empty = ["没有待审批的申请", "接入方提交申请后，会出现在这里。"];
    let found = listing.results(queue, ["业务系统", "类型", "已等待", "审批人", "操作"], row, empty);
    let body = view! {
        <PageHead title="审批队列" lead=format!("等待最久的在前。审批时限为 {allowed} 个工作日；认领后，同事不会重复办理。") />
        <Card>{filters} {found}</Card>
    };
    Page::new("审批队列", Frame::Portal(Section::Review), body)
}

pub(super) fn claim_button(system: &System, viewer: &Staff, class: &'static str) -> AnyView {
    let (intent, label) = match &system.reviewer {
        None => ("take", "认领"),
        Some(reviewer) if reviewer.id == viewer.id => ("release", "放弃认领"),
        Some(_) => ("take", "由我接手"),
    };
    let seen = system.reviewer.as_ref().map(|reviewer| hidden("reviewer", reviewer.id));
    view! {
        <PostForm action=paths::doing(paths::SYSTEMS, system.id, "claim")>
            {seen}
            <button class=class name="intent" value=intent>{label}</button>
        </PostForm>
    }
    .into_any()
}

/// What changed, field by field.
pub(super) fn comparisons(all: Vec<(String, Vec<Difference>)>) -> AnyView {
    let comparison = |(title, all): (String, Vec<Difference>)| {
        let heading = format!("{title}：{} 处改动", all.len());
        let rows = (!all.is_empty()).then(|| differences(all, ["原来", "现在"]));
        view! { <section class="diff"><h3>{heading}</h3> {rows}</section> }
    };
    all.into_iter().map(comparison).collect_view().into_any()
}

pub(super) fn differences(all: Vec<Difference>, [before, after]: [&'static str; 2]) -> AnyView {
    let row = |each: Difference| {
        [
            each.label.into_any(),
            lines(&each.before, &each.after, false),
            lines(&each.after, &each.before, true),
        ]
    };
    table(["栏目", before, after], all.into_iter().map(row))
}

/// Marks the lines, or the items of a list, that the other side lacks.
fn lines(text: &str, other: &str, is_new: bool) -> AnyView {
    let separators = ['\n', '、'];
    let part = |part: &str| {
        let words = part.to_owned();
        match (other.split(separators).any(|each| each == part.trim_end_matches(separators)), is_new) {
            (true, _) => words.into_any(),
            (false, true) => view! { <ins>{words}</ins> }.into_any(),
            (false, false) => view! { <del>{words}</del> }.into_any(),
        }
    };
    match text {
        "" => view! { <span class="muted">"（空）"</span> }.into_any(),
        text => {
            view! { <span class="typed">{text.split_inclusive(separators).map(part).collect_view()}</span> }
                .into_any()
        }
    }
}
