//! A form on paper: what was printed, how the draft has moved from it, and the files that came back.

use super::{
    Keyed,
    answers::{Answers, Question},
    attachment::Slot,
    form_a::{
        diff::{self, Difference},
        questions as q,
    },
    form_b::{ITEMS, Outcome, SPECIAL_CASES},
    keyed_enum,
    records::{File, Form},
    role::Role,
    time::Time,
};

keyed_enum! {
    /// Of a draft whose content is one that was printed.
    PaperStatus {
        Printed = "printed" "待盖章",
        Scanned = "scanned" "待提交",
    }
}

/// A content of a form that was printed.
#[derive(Clone)]
pub struct Print {
    pub check_code: String,
    pub form: Form,
    pub at: Time,
}

/// A print beside the draft as it is now.
#[derive(Clone)]
pub struct PrintedVersion {
    pub check_code: String,
    pub at: Time,
    pub is_current: bool,
    /// A report's agency or system has been renamed since, which no restoring undoes.
    pub is_renamed: bool,
    pub differences: Vec<Difference>,
}

/// The files of a draft or a revision.
#[derive(Clone, Default)]
pub struct AttachedFiles {
    pub files: Vec<AttachedFile>,
    /// Of the sealed scans together.
    pub scan_warnings: Vec<String>,
    /// What was checked, if nothing was found wrong.
    pub scan_result: Option<String>,
}

/// An attachment, with what decoding it found.
#[derive(Clone, Debug)]
pub struct AttachedFile {
    pub slot: Slot,
    pub file: File,
    /// How many pages can be shown as pictures.
    pub pages: u32,
    /// It is not decoded yet.
    pub is_pending: bool,
    /// For a sealed scan: the pages of the form whose QR codes were read.
    pub form_pages: Vec<u16>,
    /// Each is a sentence about this file.
    pub warnings: Vec<String>,
    /// What whoever uploaded it can do about them.
    pub advice: Option<&'static str>,
}

impl PaperStatus {
    pub fn next_step(self) -> &'static str {
        match self {
            Self::Printed => "已打印，待接入单位加盖公章后上传盖章件并提交。",
            Self::Scanned => "盖章件已上传，待接入单位核对并提交。",
        }
    }
}

impl AttachedFiles {
    pub fn in_slot(&self, slot: Slot) -> impl Iterator<Item = &AttachedFile> {
        self.files.iter().filter(move |each| each.slot == slot)
    }

    pub fn has_scan_warnings(&self) -> bool {
        let of_files = self.files.iter().any(|each| each.slot.is_sealed() && !each.warnings.is_empty());
        of_files || !self.scan_warnings.is_empty()
    }

    /// All warnings, for the reviewer.
    pub fn flags(&self) -> Vec<String> {
        self.scan_warnings.iter().cloned().chain(self.files.iter().flat_map(AttachedFile::flags)).collect()
    }
}

impl AttachedFile {
    /// Its warnings, each with its name.
    pub fn flags(&self) -> impl Iterator<Item = String> {
        self.warnings.iter().map(|words| format!("{}“{}”：{words}", self.slot.label(), self.file.name))
    }
}

impl Print {
    /// What `draft` says otherwise, in the fields that are printed.
    pub fn differences(&self, draft: &Answers) -> Vec<Difference> {
        let rows = |answers: &Answers| match self.form {
            Form::Application(_) => diff::rows(answers, None),
            Form::Report(_) => report_rows(answers),
        };
        diff::between(rows(&self.form.answers()), rows(draft))
    }

    /// `draft`, with the fields that are printed as they were.
    pub fn restored(&self, draft: &Answers) -> Answers {
        let names: Vec<String> = match self.form {
            Form::Application(_) => q::fields(Role::Accessor).into_iter().map(|(name, _)| name).collect(),
            Form::Report(_) => {
                report_rows(draft).into_iter().map(|(question, _)| question.name.into()).collect()
            }
        };
        draft.updated(&names, &self.form.answers())
    }
}

fn report_rows(answers: &Answers) -> Vec<(Question, String)> {
    let text = |question: Question| (question, answers.get(question.name).to_owned());
    let result = |question: Question| {
        (question, Outcome::from_key(answers.get(question.name)).map_or("", Keyed::label).to_owned())
    };
    ITEMS
        .iter()
        .flat_map(|item| [result(item.result), text(item.remark)])
        .chain([text(SPECIAL_CASES)])
        .collect()
}

/// Such as `第 1、3 页`.
pub fn name_pages(pages: &[u16]) -> String {
    format!("第 {} 页", pages.iter().map(u16::to_string).collect::<Vec<_>>().join("、"))
}
