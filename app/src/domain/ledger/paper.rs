//! Annex A as a filled-in table, in which each value follows its label.

use super::{
    Column, Row,
    column::{Names, squeezed},
    lists,
};
use crate::domain::{
    Checked, Keyed,
    answers::{Answers, Question},
    environment::Environment,
    form_a::questions as q,
    text,
};

pub const LARGEST_FILE: u32 = 10 * 1024 * 1024;
pub const TOO_LARGE: &str = "文件超过 10 MB 的上限。请删去其中的图片后再上传";
pub const FILE: Question = Question::new(
    "word",
    "填好的申请表",
    "规范附录 A 格式的 DOCX，不超过 10 MB。读出的内容存为草稿，由您核对",
);

/// With fewer, it is some other document.
const LEAST_LABELS: usize = 5;
/// What the annex prints in its empty cells.
const PROMPTS: [&str; 3] = [
    "填写业务系统名称（移动端填写 APP/小程序名称）",
    "业务单位填写盖章处",
    "业务系统应用省统一身份认证的业务场景",
];

#[derive(Clone, Copy)]
enum Label {
    Field(Column),
    /// Its cells name the environments.
    Addresses([Column; 2]),
}

/// `rows` has the text of each table row's cells. What fails its check is kept as typed, for the person to mend.
pub fn read(rows: &[Vec<String>]) -> Checked<Answers> {
    let (names, mut typed) = (Names::new(), Vec::<(Column, String)>::new());
    let (mut open, mut labels) = (None, 0);
    for cells in rows {
        // An address row may go on below, under a merged label.
        open = open.filter(|label| matches!(label, Label::Addresses(_)));
        for cell in cells.iter().map(|cell| text::trim(cell)).filter(|cell| !cell.is_empty()) {
            match (label(&names, cell), open) {
                (Some(label), _) => (open, labels) = (Some(label), labels + 1),
                (None, Some(Label::Field(column))) => typed.push((column, cell.into())),
                (None, Some(Label::Addresses(columns))) => addresses(cell, columns, &mut typed),
                (None, None) => {}
            }
        }
    }
    if labels < LEAST_LABELS {
        return Err("文件中没有找到接入申请表的表格。请使用本页的空白申请表；扫描件和图片无法读取".into());
    }
    let mut row = Row::default();
    for &column in Column::ALL.iter().filter(|&&column| column < Column::TestClientId) {
        let parts =
            typed.iter().filter(|(each, _)| *each == column).map(|(_, part)| without_prompts(column, part));
        let mut parts: Vec<String> = parts.filter(|part| !part.is_empty()).collect();
        parts.dedup();
        let value = parts.join("\n");
        let as_typed = || if column.is_list() { lists::split(&value).join("\n") } else { value.clone() };
        row.set(column, column.clean(&value.as_str().into()).unwrap_or_else(|_| as_typed()));
    }
    Ok(row.answers())
}

fn label(names: &Names, cell: &str) -> Option<Label> {
    let bare = Some(cell).filter(|cell| cell.len() < 200).map(squeezed)?;
    match &*bare {
        _ if bare == squeezed(q::HOME_LABEL) => {
            Some(Label::Addresses([Column::TestHome, Column::ProductionHome]))
        }
        _ if bare == squeezed(q::CALLBACK_LABEL) => {
            Some(Label::Addresses([Column::TestCallbacks, Column::ProductionCallbacks]))
        }
        _ => names.find(cell).map(Label::Field),
    }
}

/// Text before any environment's name goes on from the last one, if it is an address.
fn addresses(cell: &str, columns: [Column; 2], typed: &mut Vec<(Column, String)>) {
    let marked = cell.replace("正式环境", Environment::Production.label());
    let names = [Environment::Test, Environment::Production].map(Keyed::label);
    let mut starts: Vec<(usize, usize)> =
        (0..2).flat_map(|which| marked.match_indices(names[which]).map(move |(at, _)| (at, which))).collect();
    starts.sort_unstable();
    let head = &marked[..starts.first().map_or(marked.len(), |&(at, _)| at)];
    if head.contains("://") {
        let last = typed.last().map(|(column, _)| *column).filter(|column| columns.contains(column));
        typed.push((last.unwrap_or(columns[1]), head.into()));
    }
    for (index, &(at, which)) in starts.iter().enumerate() {
        let value =
            &marked[at + names[which].len()..starts.get(index + 1).map_or(marked.len(), |&(at, _)| at)];
        typed.push((columns[which], value.trim_start().trim_start_matches([':', '：']).into()));
    }
}

fn without_prompts(column: Column, typed: &str) -> String {
    let typed = match column {
        _ if PROMPTS.iter().any(|prompt| text::fold(prompt) == text::fold(typed)) => String::new(),
        Column::AgencyName => typed.replace(PROMPTS[1], "").replace("（盖章）", "").replace("(盖章)", ""),
        Column::YearlyLogins => text::fold(typed).replace('_', "").replace("万次/年", ""),
        _ => typed.into(),
    };
    text::trim(&typed).into()
}
