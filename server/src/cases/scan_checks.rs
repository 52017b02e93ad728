//! Judges decoded files: whether scans are of this form, whole and marked in red, and what to say of it.

use app::domain::{
    Keyed,
    attachment::Annex,
    form_a::diff::Difference,
    paper::{AttachedFile, AttachedFiles, name_pages},
    records::Attachment,
};
use scans::{Fault, Inspection, PageLabel};

use crate::documents::annex_letter;

/// What the QR codes of a form's scans must say.
pub struct Expected<'a> {
    pub record: &'a str,
    pub annex: Annex,
    pub check_codes: &'a [String],
}

pub enum Mismatch<'a> {
    Record { found: &'a str, expected: &'a str },
    Annex { expected: Annex },
    Content { check_code: &'a str },
}

impl<'a> Expected<'a> {
    pub fn mismatch<'b>(&self, inspection: &'b Inspection) -> Option<Mismatch<'b>>
    where
        'a: 'b,
    {
        inspection.labels().find_map(|label| {
            if label.record != self.record {
                Some(Mismatch::Record { found: &label.record, expected: self.record })
            } else if label.annex != annex_letter(self.annex) {
                Some(Mismatch::Annex { expected: self.annex })
            } else if !self.check_codes.contains(&label.check_code) {
                Some(Mismatch::Content { check_code: &label.check_code })
            } else {
                None
            }
        })
    }

    /// A form's files for the clerk and the reviewer. `None` stands for a file that is not decoded yet.
    pub fn describe(&self, all: Vec<(Attachment, Option<Inspection>)>) -> AttachedFiles {
        let sealed = all.iter().filter(|(each, _)| each.slot.is_sealed());
        let scans: Vec<Inspection> = sealed.map(|(_, found)| found.clone().unwrap_or_default()).collect();
        let mut scan_warnings = Vec::new();
        if let Some((missing, pages)) = missing_pages(&scans) {
            scan_warnings.push(format!("盖章件应有 {pages} 页，未识别到{}。", name_pages(&missing)));
        }
        let pages = || scans.iter().flat_map(Inspection::scanned_pages);
        let has_seal_page = pages().flat_map(|page| &page.labels).any(|label| label.page == label.seal.page);
        if has_seal_page && !pages().any(|page| page.has_red_mark) {
            scan_warnings.push("盖章处未检测到红色印迹，可能未盖章或为黑白扫描件。".into());
        }
        let files = all.into_iter().map(|(each, found)| self.describe_file(each, found)).collect();
        let mut described = AttachedFiles { files, scan_warnings, scan_result: None };
        if has_seal_page && !described.has_scan_warnings() {
            described.scan_result =
                Some("盖章件的二维码与本表内容一致，页数齐全，盖章处有红色印迹。平台不鉴别印章真伪。".into());
        }
        described
    }

    fn describe_file(&self, attachment: Attachment, inspection: Option<Inspection>) -> AttachedFile {
        let Attachment { slot, file, check_code } = attachment;
        let is_pending = inspection.is_none();
        let inspection = inspection.unwrap_or_default();
        let fault = inspection.fault.map(explain_fault);
        let mut warnings: Vec<String> = fault.map(|(warning, _)| warning.into()).into_iter().collect();
        let mut advice = fault.map(|(_, advice)| advice);
        let mut form_pages = Vec::new();
        if slot.is_sealed() {
            warnings.extend(self.mismatch(&inspection).map(|mismatch| mismatch.explain(|_| None) + "。"));
            form_pages = inspection.labels().map(|label| label.page).collect();
            form_pages.sort_unstable();
            if inspection.scanned_pages().iter().any(|page| page.is_cropped) {
                warnings.push("页面可能未拍摄完整。".into());
                advice = advice.or(Some("请将整页拍入画面。"));
            }
            if inspection.has_unread_pages() {
                advice = advice.or(Some("可直接提交，或重新拍摄，确保右上角的二维码清晰完整。"));
                let which = if form_pages.is_empty() { "" } else { "部分页面" };
                let code = check_code.unwrap_or_default();
                warnings.push(format!("{which}未能识别二维码，需人工核对页脚的校验码是否为 {code}。"));
            }
        }
        AttachedFile { slot, file, pages: inspection.pages, is_pending, form_pages, warnings, advice }
    }
}

impl Mismatch<'_> {
    /// `changes` names what has changed since a check code was printed, if that is known.
    pub fn explain(&self, changes: impl Fn(&str) -> Option<String>) -> String {
        match *self {
            Self::Record { found, expected } => {
                format!("该文件属于申请 {found}，不是本申请 {expected} 的盖章件")
            }
            Self::Annex { expected } => {
                let found = if expected == Annex::Report { Annex::Application } else { Annex::Report };
                format!("该文件是{}，此处应上传{}", found.label(), expected.label())
            }
            Self::Content { check_code } => match changes(check_code) {
                Some(changes) => format!(
                    "该文件是此前打印的版本（校验码 {check_code}），打印后有以下修改：{changes}。\
                     请重新打印盖章；如系误改，可恢复为打印时的内容后再上传"
                ),
                None => format!("该文件的校验码 {check_code} 与本表现在的内容不符，请重新打印盖章"),
            },
        }
    }
}

pub fn name_change(change: &Difference) -> String {
    let is_short = |text: &str| text.chars().count() <= 40 && !text.contains('\n');
    let quoted = |text: &str| if text.is_empty() { "空".into() } else { format!("“{text}”") };
    if is_short(&change.before) && is_short(&change.after) {
        format!("{}由{}改为{}", change.label, quoted(&change.before), quoted(&change.after))
    } else {
        format!("{}有修改", change.label)
    }
}

/// A warning for anyone, and advice for whoever uploaded the file.
fn explain_fault(fault: Fault) -> (&'static str, &'static str) {
    match fault {
        Fault::Truncated => ("文件不完整，可能是传输中断所致。", "请核对原文件后重新上传。"),
        Fault::Password => ("文件设有打开密码，无法查看。", "请删除此文件，取消密码后重新上传，以免被退回。"),
        Fault::Undecodable => {
            ("文件已损坏或使用了不支持的编码，无法预览。", "建议另存为 PDF 或 JPEG 后重新上传。")
        }
        Fault::OverLimit => ("文件的像素过多或内容过于复杂，无法预览。", "建议降低分辨率后重新上传。"),
    }
}

/// The pages that no QR code names, and how many the form has. `None` if all are there, or none was read.
fn missing_pages(scans: &[Inspection]) -> Option<(Vec<u16>, u16)> {
    let labels = || scans.iter().flat_map(Inspection::labels);
    let pages = labels().map(PageLabel::required_pages).max()?;
    let missing: Vec<u16> = (1..=pages).filter(|&page| labels().all(|label| label.page != page)).collect();
    (!missing.is_empty()).then_some((missing, pages))
}

/// Says which pages are missing, unless a page that could not be read may be one of them.
pub fn surely_missing(scans: &[Inspection]) -> Option<String> {
    let (missing, pages) =
        missing_pages(scans).filter(|_| !scans.iter().any(Inspection::has_unread_pages))?;
    Some(format!("本表共 {pages} 页，缺少{}，请补充上传", name_pages(&missing)))
}
