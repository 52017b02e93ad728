//! What was printed of a draft: the warning before an edit, and the way back after one.

use leptos::prelude::*;
use uuid::Uuid;

use crate::{
    components::{Card, Frame, Notice, Page, PageHead, PostForm, Section, Tone, hidden},
    domain::{
        Keyed, answers::Answers, attachment::Annex, form_a::diff::Difference, paper::PrintedVersion,
        system::System, time,
    },
    pages::portal::review::differences,
    paths,
};

/// The draft that a button would restore.
#[derive(Clone, Copy)]
pub struct Target {
    pub system: Uuid,
    pub annex: Annex,
    pub draft_version: i64,
    /// See `edit::Edit`.
    pub editor: Option<Uuid>,
}

pub fn edit_warning(versions: &[PrintedVersion]) -> AnyView {
    let warning = |printed: &PrintedVersion| {
        let head = format!("本表已打印（校验码 {}），修改表中内容后须重新打印盖章。", printed.check_code);
        view! {
            <Notice tone=Tone::Warning>
                <strong>{head}</strong>
                <p>"仅增删附件的，无需重新盖章。如误改，可恢复为打印时的内容，原盖章件继续有效。"</p>
            </Notice>
        }
    };
    versions.iter().find(|version| version.is_current).map(warning).into_any()
}

/// The prints that the draft differs from. `target` is for whoever may restore one. They are folded away once the
/// present content is printed too, unless `is_seal_at_stake`.
pub fn earlier(versions: &[PrintedVersion], target: Option<Target>, is_seal_at_stake: bool) -> AnyView {
    let is_printed = versions.iter().any(|each| each.is_current);
    if !is_printed && versions.first().is_some_and(|latest| latest.is_renamed) {
        let words = "单位名称或系统名称已变更，此前打印的上线报告已失效，请重新打印盖章。";
        return view! { <Notice tone=Tone::Warning>{words}</Notice> }.into_any();
    }
    let version = |(index, printed): (usize, &PrintedVersion)| {
        let (at, code, count) =
            (time::show(printed.at), printed.check_code.clone(), printed.differences.len());
        let heading = format!("与 {at} 的版本（校验码 {code}）有 {count} 处不同");
        let restore = target.map(|target| {
            view! {
                <PostForm action=paths::restore(target.system, target.annex)>
                    {hidden("check_code", code)}
                    {hidden("draft_version", target.draft_version)}
                    {target.editor.map(|editor| hidden("editor", editor))}
                    <button class="button small">"恢复为打印时的内容"</button>
                </PostForm>
            }
        });
        view! {
            <details class="print diff" open=index == 0>
                <summary>{heading}</summary>
                {differences(printed.differences.clone(), ["打印时", "现在"])}
                {restore}
            </details>
        }
    };
    let others =
        versions.iter().filter(|each| !each.is_current && !each.is_renamed && !each.differences.is_empty());
    let others: Vec<_> = others.enumerate().map(version).collect();
    if others.is_empty() {
        return ().into_any();
    }
    if is_printed && !is_seal_at_stake {
        return view! { <details class="optional"><summary>"此前打印的版本"</summary> {others}</details> }
            .into_any();
    }
    view! {
        <Notice tone=Tone::Warning>
            <strong>"内容在打印后有改动，须重新打印盖章。"</strong>
            <p>"如已在原打印件上盖章，可恢复为打印时的内容，无需再次用印。"</p>
            {others}
        </Notice>
    }
    .into_any()
}

/// `former` is the draft before it was restored, which the page's form saves again.
pub fn restored(system: System, target: Target, undone: Vec<Difference>, former: Answers) -> Page {
    let Target { system: id, annex, draft_version, .. } = target;
    let title = "已恢复为打印时的内容";
    let fields = former.iter().map(|(name, value)| hidden(name, value)).collect_view();
    let reversed = |each: Difference| Difference { before: each.after, after: each.before, ..each };
    let undone: Vec<_> = undone.into_iter().map(reversed).collect();
    let undone = (!undone.is_empty()).then(|| differences(undone, ["恢复前", "恢复后"]));
    let body = view! {
        <div class="sheet">
            <PageHead title lead=format!("{} · {}", system.number, annex.label()) back=(paths::system(id), system.name) />
            <Card>
                <p>"原打印件及其盖章件继续有效。"</p>
                <section class="diff">{undone}</section>
                <PostForm action=paths::edit(id, annex)>
                    {hidden("draft_version", draft_version)}
                    {fields}
                    <div class="buttons">
                        <a class="button primary" href=paths::check(id, annex)>"上传盖章件并提交"</a>
                        <button class="button" name="intent" value="save">"撤销恢复"</button>
                    </div>
                </PostForm>
            </Card>
        </div>
    };
    Page::new(title, Frame::Portal(Section::Systems), body)
}
