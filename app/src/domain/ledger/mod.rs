//! The ledger (台账): an office's spreadsheet of systems, with Annex A's fields as its columns.

mod callbacks;
mod cell;
mod column;
mod header;
mod lists;
pub mod paper;
mod row;
mod sheet;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

pub use self::{
    cell::Cell,
    column::Column,
    header::{HEADER_WITHIN, count_labels},
    row::Row,
    sheet::{Merge, Sheet, read},
};
use super::{Keyed, answers::Question, keyed_enum};

pub const LARGEST_FILE: u32 = 50 * 1024 * 1024;
pub const MOST_ROWS: usize = 50_000;
pub const TOO_LARGE: &str = "文件超过 50 MB 的上限，请分成几个文件导入";
pub const TOO_LONG: &str = "超过 50,000 行的上限，请分成几个文件导入";
/// An imported system's number begins with this.
pub const SERIES: &str = "DR";

pub const FILE: Question = Question::new(
    "ledger",
    "台账文件",
    "CSV、XLSX 或 XLS，不超过 50 MB、50,000 行。上传后先预览，确认后才导入",
);
pub const RULES: [&str; 6] = [
    "每个系统一行。系统名称、单位名称、生产环境的首页地址和回调地址必填，其余可以留空。",
    "从“业务系统名称”到“联系电话”的各列都要有，顺序不限。“备注”及其后的各列可以没有。",
    "一格中有几个回调地址的，用换行或分号隔开。生产环境的地址须以 https:// 开头。回调时附带业务参数的系统，请在地址后注明“（允许附加查询参数）”。含“#”的地址请填写完整，导入后即为“使用 # 路由”。",
    "填上系统现用的 client_id 和 client_secret，它只需改平台的域名。密钥只保存散列值。留空的，由平台生成。",
    "已接入的系统只能取得“需要的用户数据”中列出的项，以及登录账号、实名等级和用户类型。",
    "同一单位已有同名系统的行会跳过，所以重复导入不会产生重复的记录。平台中没有的单位会自动登记。",
];
pub const OUTCOME: Question = Question::new("outcome", "导入为", "");

keyed_enum! {
    /// What the rows become.
    Outcome {
        Drafts = "drafts" "申请草稿：由各单位补全、盖章后提交审批",
        Connected = "connected" "已接入的系统：标记为“历史导入”，不经审批即可登录",
    }
}

/// A problem, or a note that stops nothing. It never quotes a secret.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Remark {
    /// Such as `第 3 行“单位联系人电话”，单元格 E3`, or empty for the whole file.
    pub place: String,
    pub message: String,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Ledger {
    pub rows: Vec<Row>,
    /// With any, nothing is imported.
    pub problems: Vec<Remark>,
    pub notes: Vec<Remark>,
    /// Where each column is in the sheet, from 0.
    places: Vec<(Column, usize)>,
}

/// What an import does with a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fate {
    New,
    /// It was imported as a draft that nobody has touched, and now becomes a connected system.
    Connects,
    Present,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Tally {
    pub imported: usize,
    pub skipped: usize,
    pub new_agencies: usize,
}

impl Outcome {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Drafts => "申请草稿",
            Self::Connected => "已接入的系统",
        }
    }
}

impl Remark {
    pub fn general(message: impl Into<String>) -> Self {
        Self { place: String::new(), message: message.into() }
    }

    fn on_row(number: u32, message: impl Into<String>) -> Self {
        Self { place: format!("第 {number} 行"), message: message.into() }
    }
}

impl std::fmt::Display for Remark {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}{}{}", self.place, if self.place.is_empty() { "" } else { "：" }, self.message)
    }
}

impl Ledger {
    pub fn refused(message: impl Into<String>) -> Self {
        Self { problems: vec![Remark::general(message)], ..Self::default() }
    }

    pub fn remark(&self, row: u32, column: Column, message: impl Into<String>) -> Remark {
        let found = self.places.iter().find(|(each, _)| *each == column);
        let cell = found.map(|&(_, index)| format!("，单元格 {}{row}", letters(index))).unwrap_or_default();
        Remark { place: format!("第 {row} 行“{}”{cell}", column.label()), message: message.into() }
    }
}

/// A column as a spreadsheet names it.
fn letters(index: usize) -> String {
    let last = char::from(b'A' + (index % 26) as u8);
    if index < 26 { last.into() } else { format!("{}{last}", letters(index / 26 - 1)) }
}
