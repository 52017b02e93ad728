//! The tabs that show paperwork: either annex, and the archive.

use leptos::prelude::*;
use uuid::Uuid;

use super::viewer::{self, Position};
use crate::{
    components::{Empty, Tag, Tone, cautions, dotted, facts, file_link, moment, table},
    domain::{
        Keyed,
        answers::Answers,
        attachment::Annex,
        form_a::diff::{self, Difference},
        lifecycle::Stage,
        paper::AttachedFiles,
        records::{Archive, Attachment, Revision},
        role::Role,
        system::{Filing, InForce, System},
        time,
    },
    pages::portal::{
        forms::{contacts, summary},
        review,
        workbench::evidence,
    },
    paths,
};

pub struct AnnexPanel {
    pub annex: Annex,
    /// The application that is shown.
    pub filing: Filing,
    pub shown: Shown,
    pub attachments: Vec<Attachment>,
    pub files: AttachedFiles,
    pub viewing: Position,
    /// Every application of the system, with its count of this annex's revisions.
    pub filings: Vec<Filing>,
    pub flags: Vec<String>,
    pub comparisons: Vec<(String, Vec<Difference>)>,
    /// A revision's number, and the reviewer's comments on it.
    pub comments: Vec<(i64, Answers)>,
    /// Today's, where they differ from the revision in force.
    pub contacts: Option<Answers>,
    /// A submitted report's, or a draft's as it stands.
    pub evidence: Option<evidence::Shown>,
}

pub enum Shown {
    Nothing,
    Draft(Answers),
    Revision(Revision),
    /// What a ledger said.
    Imported(Answers),
}

const IMPORTED: &str = "这个系统由台账导入，原有的材料不在本平台。";

pub fn annex(system: &System, role: Role, panel: AnnexPanel) -> AnyView {
    let AnnexPanel {
        annex,
        filing,
        shown,
        attachments,
        files,
        viewing,
        filings,
        flags,
        comparisons,
        comments,
        contacts: newer,
        evidence,
    } = panel;
    let id = system.id;
    let (number, heading, content) = match shown {
        Shown::Nothing => {
            let (title, advice) = match (annex, system.first_stage) {
                (Annex::Application, _) => ("还没有提交申请表", "接入方填写并提交后，会显示在这里。"),
                (_, Stage::Imported) => ("没有上线报告", IMPORTED),
                (_, Stage::GoingLive) if system.state.is_change => {
                    ("还没有提交上线报告", "变更办结后可继续填写，已填写的内容和附件均已保留。")
                }
                _ => ("还没有提交上线报告", "生产环境联调完成后，由接入方填写并提交。"),
            };
            return view! { <Empty title>{advice}</Empty> }.into_any();
        }
        Shown::Imported(answers) => {
            (None, "台账中的内容，未经本平台审批".into(), summary::application(&answers))
        }
        Shown::Draft(answers) => (
            None,
            "草稿，尚未提交".to_owned(),
            match annex {
                Annex::Application => summary::application(&answers),
                Annex::Report => summary::report(&answers, None, evidence.as_ref()),
            },
        ),
        Shown::Revision(revision) => {
            let at = revision.submitted_at.map(time::show).unwrap_or_default();
            let heading = format!(
                "{} 第 {} 版 · {at} 提交 · 校验码 {}",
                filing.number, revision.number, revision.check_code
            );
            (Some(revision.number), heading, summary::form(&revision.form, evidence.as_ref()))
        }
    };
    let is_in_force = |application: Uuid, number: i64| {
        annex == Annex::Application
            && system.in_force.is_some_and(|form| (form.application, form.revision) == (application, number))
    };
    let all: Vec<_> =
        filings.iter().flat_map(|each| (1..=each.revisions).map(move |number| (each, number))).collect();
    let link = |&(each, number): &(&Filing, i64)| {
        let mark = match each.stage {
            _ if is_in_force(each.id, number) => "（现行）".into(),
            _ if number < each.revisions => "（已被后一版取代）".into(),
            Stage::Draft => "（已撤回）".into(),
            Stage::Applied => "（曾经生效）".into(),
            stage if each.id != id => format!("（{}）", stage.label()),
            _ => String::new(),
        };
        view! {
            <li><a href=paths::revision(id, annex, each.id, number)>{format!("{} 第 {number} 版{mark}", each.number)}</a></li>
        }
    };
    let history = (all.len() > usize::from(number.is_some())).then(|| {
        view! {
            <details class="field"><summary>{format!("历次版本（{}）", all.len())}</summary> <ul class="bullets">{all.iter().map(link).collect_view()}</ul></details>
        }
    });
    let frozen = evidence.filter(|_| number.is_some()).map(|shown| {
        let words = format!(
            "各项下方是提交时（{}）冻结的证据，只计生产环境的调用。",
            time::show(shown.evidence.taken_at)
        );
        view! { <p class="muted">{words}</p> }
    });
    let in_force = is_in_force(filing.id, number.unwrap_or(InForce::IMPORTED));
    // Editing them in a printed change would cost a new seal.
    let edit_contacts = ((in_force || annex == Annex::Application && system.state.is_change)
        && role == Role::Accessor)
        .then(|| view! { <a class="button small" href=contacts::address(id)>"修改联系人"</a> });
    let newer = newer
        .filter(|_| in_force)
        .map(|newer| view! { <h3>"现在的联系人（提交本版后有更新）"</h3> {contacts::rows(&newer)} });
    let comments = comments.into_iter().map(|(number, comments)| {
        let rows = diff::rows(&Answers::default(), None)
            .into_iter()
            .filter(|(question, _)| comments.has(question.name));
        let rows: Vec<_> =
            rows.map(|(question, _)| (question.label, summary::typed(comments.get(question.name)))).collect();
        (!rows.is_empty()).then(|| view! { <h3>{format!("对第 {number} 版的逐栏意见")}</h3> {facts(rows)} })
    });
    let listed = summary::attachments_as(&attachments, annex.slots(), |file| {
        view! { {file_link(id, file)} {viewer::link(&files, &viewing, file.id)} }.into_any()
    });
    view! {
        <div class="panel-head">
            <p class="muted">{in_force.then(|| view! { <Tag tone=Tone::Success label="现行" /> " " })} {dotted(heading.split(" · ").map(String::from))}</p>
            <p class="buttons">
                {edit_contacts}
                {number.map(|number| view! {
                    <a class="button small" href=paths::pdf(id, annex, filing.id, number)>
                        {format!("下载{}（PDF）", annex.label())}
                    </a>
                })}
            </p>
        </div>
        {history}
        {cautions(flags)}
        {comments.collect_view()}
        {review::comparisons(comparisons)}
        {newer}
        <h3>"附件"</h3>
        {files.scan_result.map(|words| view! { <p class="muted">{words}</p> })}
        {listed}
        {(annex == Annex::Report).then(|| view! { <h3>"报告内容"</h3> {frozen} })}
        {content}
    }
    .into_any()
}

pub fn archive(system: &System, volumes: Vec<Archive>) -> AnyView {
    let Some(first) = volumes.first() else {
        let (title, advice) = match system.first_stage {
            Stage::Imported => ("没有档案", IMPORTED),
            _ => ("尚未归档", "运营方确认上线报告后，全部材料在这里封存。"),
        };
        return view! { <Empty title>{advice}</Empty> }.into_any();
    };
    let about = facts([
        ("备案编号", view! { <strong id="archive-number">{first.number.clone()}</strong> }.into_any()),
        ("归档时间", moment(first.at)),
    ]);
    let volume = |(index, volume): (usize, Archive)| {
        let rows = volume.documents.into_iter().map(|(title, file)| {
            [
                title.into_any(),
                view! { {file_link(system.id, &file)} <code class="under hash">{file.sha256}</code> }
                    .into_any(),
            ]
        });
        let heading = (index > 0)
            .then(|| view! { <h3>{format!("补卷 {}（{}）", volume.number, time::show(volume.at))}</h3> });
        view! { {heading} {table(["材料", "文件及其 SHA-256"], rows)} }
    };
    view! {
        {about}
        <div class="panel-head">
            <p class="muted">"档案只读。以后的变更和注销另立补卷，已有的材料不会改动。"</p>
            <a class="button small" href=paths::doing(paths::SYSTEMS, system.id, "archive.zip")>"下载档案包（ZIP）"</a>
        </div>
        {volumes.into_iter().enumerate().map(volume).collect_view()}
    }
    .into_any()
}
