//! Check your answers, print, upload the sealed scan and submit; then the result.

use leptos::prelude::*;

use super::{edit, files, prints, summary};
use crate::{
    components::{Card, Filled, Frame, Icon, Notice, Page, PageHead, PostForm, Section, Tone, hidden, list},
    domain::{
        Keyed,
        attachment::Annex,
        form_a::diff::Difference,
        lifecycle::Action,
        paper::{AttachedFiles, PrintedVersion},
        records::{Attachment, Form, Revision},
        system::System,
    },
    pages::portal::workbench::evidence::Shown,
    paths,
};

pub struct Check {
    pub system: System,
    pub revision: Revision,
    pub attachments: Vec<Attachment>,
    pub files: AttachedFiles,
    pub prints: Vec<PrintedVersion>,
    /// Scans were uploaded, but for another content.
    pub has_outdated_scans: bool,
    /// Why the form was returned.
    pub returned: Option<String>,
    pub flags: Vec<String>,
    /// Characters that no font of the PDF can draw.
    pub unprintable: Vec<char>,
    pub comparisons: Vec<(String, Vec<Difference>)>,
    pub draft_version: i64,
    /// For the report: what would be frozen with it.
    pub evidence: Option<Shown>,
    pub form: Filled,
}

pub fn page(check: Check) -> Page {
    let Check {
        system,
        revision,
        attachments,
        files: attached,
        prints: versions,
        has_outdated_scans,
        returned,
        flags,
        unprintable,
        comparisons,
        draft_version,
        evidence,
        form,
    } = check;
    let (id, annex) = (system.id, revision.annex());
    let application = system.application;
    let only_contacts = system.state.is_change
        && comparisons
            .first()
            .is_some_and(|(_, differences)| crate::domain::form_a::contacts::are_all_of(differences));
    let shortcut = match &revision.form {
        Form::Application(form) if only_contacts => {
            Some(super::contacts::shortcut(id, draft_version, &form.answers()))
        }
        _ => None,
    };
    let (action, slot) = (Action::submitting(annex), annex.sealed_slot());
    let has_scans = attached.in_slot(slot).next().is_some();
    let outdated = (has_outdated_scans && !has_scans).then(|| {
        view! { <Notice tone=Tone::Warning>"上传盖章件之后内容有改动。请重新打印盖章并上传，或在第二步恢复为打印时的内容。"</Notice> }
    });
    let upload = files::slot(id, slot, &attached, &form);
    let target = prints::Target { system: id, annex, draft_version, editor: None };
    let earlier = prints::earlier(&versions, Some(target), has_outdated_scans && !has_scans);
    let advice = if !has_scans {
        "请下载打印，在指定位置加盖公章，多页的加盖骑缝章。盖章后逐页彩色扫描或拍照，确保右上角的二维码清晰完整。打印后修改内容的，须重新盖章。"
    } else if attached.has_scan_warnings() {
        "内容与打印时一致，无需重新打印。已上传的盖章件有待核对之处，请查看第三步的提示。"
    } else {
        "内容与打印时一致，无需重新打印，已上传的盖章件可继续使用。"
    };
    let glyphs = (!unprintable.is_empty()).then(|| {
        let characters = unprintable.iter().map(|&c| format!("{c}（U+{:04X}）", u32::from(c))).collect::<Vec<_>>().join("、");
        view! {
            <Notice tone=Tone::Warning>
                {format!("PDF 的字体缺少 {characters}，将印成空方框。请在盖章前手写补上，或请平台部署人员添加字体。")}
            </Notice>
        }
    });
    let report = attachments
        .iter()
        .any(|each| each.slot != slot)
        .then(|| summary::attachments(id, &attachments, &annex.slots()[1..]));
    let title = format!("核对并提交{}", annex.label());
    let lead = format!("{} · 第 {} 版 · 校验码 {}", system.number, revision.number, revision.check_code);
    let head =
        view! { <PageHead title=title.clone() lead back=(paths::system(id), system.name) /> }.into_any();
    let answers = summary::form(&revision.form, evidence.as_ref());
    let body = view! {
        <div class="sheet">
            {head}
            {form.summary()}
            {returned.map(|reason| edit::returned(reason, None))}
            {shortcut}
            <Card title="第一步：核对内容">
                {(!flags.is_empty()).then(|| view! {
                    <Notice tone=Tone::Info><strong>"审批人会看到以下提示"</strong> {list(flags)}</Notice>
                })}
                {crate::pages::portal::review::comparisons(comparisons)}
                {answers}
                {report}
                <a class="button" href=paths::edit(id, annex)>"返回修改"</a>
            </Card>
            <Card title="第二步：打印盖章">
                {earlier}
                <p>{advice}</p>
                {glyphs}
                <a class="button" href=paths::pdf(id, annex, application, revision.number)>
                    {Icon::File.view()}
                    {format!("下载{}（PDF）", annex.label())}
                </a>
            </Card>
            <Card title="第三步：上传盖章件并提交">
                {outdated}
                <PostForm action=paths::check(id, annex) uploads=true>
                    {hidden("version", system.version)}
                    {hidden("check_code", revision.check_code)}
                    {files::default_button("upload")}
                    {upload}
                    <p>{action.consequence()}</p>
                    <div class="buttons">
                        <button class="button primary" name="intent" value="submit">{action.label()}</button>
                        <button class="button" name="intent" value="upload">"仅上传，稍后提交"</button>
                    </div>
                </PostForm>
            </Card>
        </div>
    };
    Page::new(title, Frame::Portal(Section::Systems), body)
}

pub fn submitted(system: System, annex: Annex, revision: i64, wait: Option<String>) -> Page {
    let next = match annex {
        Annex::Application => [
            "管理方审核申请表和附件，结果会通过邮件通知本单位。",
            if system.state.is_change {
                "批准后由运营方使变更生效。生效前以现行内容为准。"
            } else {
                "批准后由运营方分配测试参数，您即可领取密钥开始联调。"
            },
            "如需修改，可在运营方办理前撤回；内容未改动的，无需重新盖章。",
        ],
        Annex::Report => [
            "运营方审核上线报告，结果会通过邮件通知本单位。",
            "确认后生成备案编号，接入完成。",
            "审核期间，业务系统的登录不受影响。",
        ],
    };
    let title = format!("{}已提交", annex.label());
    let heading = title.clone();
    let body = view! {
        <div class="sheet">
            <Card>
                <div class="result">
                    {Icon::Tick.view()}
                    <h1>{heading}</h1>
                    <p>
                        "申请编号 " <strong class="number">{system.number}</strong>
                        <span class="nowrap">{format!("（第 {revision} 版）")}</span>
                    </p>
                </div>
                <h2>"接下来"</h2>
                {list(next.into_iter().map(String::from).chain(wait))}
                <p class="buttons">
                    <a class="button primary" href=paths::system(system.id)>"查看进度"</a>
                    <a class="button" href=paths::PORTAL>"回到工作台"</a>
                </p>
            </Card>
        </div>
    };
    Page::new(title, Frame::Portal(Section::Systems), body)
}
