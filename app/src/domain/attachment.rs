//! The two annexes, and the files that go with them.

use super::{Keyed, answers::Question, keyed_enum, text};

pub const LARGEST_FILE: u32 = 50 * 1024 * 1024;
pub const TOO_LARGE: &str = "文件超过 50 MB 的上限。请降低扫描分辨率或压缩后再上传";
pub const ACCEPTED: &str = "PDF、OFD、DOC、DOCX、JPEG、PNG、TIFF、BMP 或 WebP";
/// For a file chooser. It makes an iPhone convert its HEIC photos.
pub const ENDINGS: &str = ".pdf,.ofd,.doc,.docx,.wps,.jpg,.jpeg,.png,.tif,.tiff,.bmp,.webp";
/// In one slot of a form.
pub const MOST_FILES: usize = 20;
pub const TOO_MANY: &str = "每项最多上传 20 个文件。请删除多余的文件，或合并为一个 PDF 后上传";

keyed_enum! {
    Annex {
        Application = "application" "接入申请表",
        Report = "report" "上线报告",
    }
}

keyed_enum! {
    Slot {
        SealedApplication = "sealed_application" "盖章的接入申请表",
        SecurityReport = "security_report" "安全测评报告",
        SealedReport = "sealed_report" "盖章的上线报告",
        Authority = "authority" "盖章的授权书",
        Enclosure = "enclosure" "附件",
        EntryShot = "entry_screenshot" "登录入口的截图",
        DisplayShot = "display_screenshot" "用户信息显示的截图",
        BindingShot = "binding_screenshot" "账号绑定的截图",
        SpecialShot = "special_cases_screenshot" "特殊情况的截图",
        OtherApplication = "other_application" "其他附件",
        OtherReport = "other_report" "其他附件",
    }
}

keyed_enum! {
    /// Found from a file's content, never from its name or declared type.
    FileKind {
        Pdf = "pdf" "PDF",
        Ofd = "ofd" "OFD",
        Doc = "doc" "DOC",
        Docx = "docx" "DOCX",
        Jpeg = "jpg" "JPEG",
        Png = "png" "PNG",
        Tiff = "tif" "TIFF",
        Bmp = "bmp" "BMP",
        WebP = "webp" "WebP",
        /// Only the portal makes these.
        Text = "txt" "文本",
    }
}

impl Annex {
    /// All of its slots, the sealed one first.
    pub fn slots(self) -> &'static [Slot] {
        use Slot::*;
        match self {
            Self::Application => &[SealedApplication, SecurityReport, OtherApplication],
            Self::Report => &[SealedReport, EntryShot, DisplayShot, BindingShot, SpecialShot, OtherReport],
        }
    }

    pub fn sealed_slot(self) -> Slot {
        match self {
            Self::Application => Slot::SealedApplication,
            Self::Report => Slot::SealedReport,
        }
    }
}

impl Slot {
    pub const SCREENSHOTS: &[Self] =
        &[Self::EntryShot, Self::DisplayShot, Self::BindingShot, Self::SpecialShot];

    /// The slots of both annexes.
    pub const OF_FORMS: &[Self] = &[
        Self::SecurityReport,
        Self::SealedApplication,
        Self::SealedReport,
        Self::EntryShot,
        Self::DisplayShot,
        Self::BindingShot,
        Self::SpecialShot,
        Self::OtherApplication,
        Self::OtherReport,
    ];

    pub fn annex(self) -> Option<Annex> {
        Annex::ALL.iter().copied().find(|annex| annex.slots().contains(&self))
    }

    pub fn is_sealed(self) -> bool {
        matches!(self, Self::SealedApplication | Self::SealedReport)
    }

    pub fn is_optional(self) -> bool {
        !self.is_sealed() && !matches!(self, Self::SecurityReport | Self::Authority)
    }

    pub fn question(self) -> Question {
        Question::new(self.key(), self.label(), if self.is_optional() { "选填" } else { "" })
    }

    /// The name of the buttons that move or remove one of its files.
    pub fn arranging_field(self) -> String {
        format!("arrange_{}", self.key())
    }

    /// A field that takes all of its files off the draft.
    pub fn removal_field(self) -> String {
        format!("remove_{}", self.key())
    }

    /// The hidden field that carries the ids of stored uploads, parted by spaces.
    pub fn kept_field(self) -> String {
        format!("kept_{}", self.key())
    }
}

impl FileKind {
    /// Whether its pages can be drawn.
    pub fn has_pictures(self) -> bool {
        !matches!(self, Self::Ofd | Self::Doc | Self::Docx | Self::Text)
    }

    pub fn media_type(self) -> &'static str {
        match self {
            Self::Pdf => "application/pdf",
            Self::Ofd => "application/ofd",
            Self::Doc => "application/msword",
            Self::Docx => "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
            Self::Jpeg => "image/jpeg",
            Self::Png => "image/png",
            Self::Tiff => "image/tiff",
            Self::Bmp => "image/bmp",
            Self::WebP => "image/webp",
            Self::Text => "text/plain; charset=utf-8",
        }
    }

    /// The uploaded name without any folder. It gains this kind's ending unless it has a
    /// document's, so that a download is never saved as a page or a program.
    pub fn file_name(self, uploaded: &str) -> String {
        let name = text::line(uploaded.rsplit(['/', '\\']).next().unwrap_or_default());
        let ending = name.rsplit_once('.').map(|(_, ending)| ending.to_lowercase());
        let is_document = ending
            .is_some_and(|e| Self::from_key(&e).is_some() || ["jpeg", "tiff", "wps"].contains(&e.as_str()));
        match name.chars().count() {
            0 => format!("附件.{}", self.key()),
            1..=150 if is_document => name,
            _ => format!("{}.{}", name.chars().take(146).collect::<String>(), self.key()),
        }
    }
}

pub fn show_size(bytes: i64) -> String {
    match bytes {
        ..1_048_576 => format!("{} KB", (bytes + 1023) / 1024),
        _ => format!("{:.1} MB", bytes as f64 / 1_048_576.0),
    }
}

#[cfg(test)]
mod tests {
    use super::FileKind;

    #[test]
    fn a_name_is_kept_unless_it_could_do_harm() {
        for (uploaded, kept) in [
            ("等保 报告(终版).pdf", "等保 报告(终版).pdf"),
            ("扫描.JPG", "扫描.JPG"),
            ("C:\\Users\\测\\报告.pdf", "报告.pdf"),
            ("a\r\nb.pdf", "a b.pdf"),
            ("page.html", "page.html.pdf"),
            ("", "附件.pdf"),
        ] {
            assert_eq!(FileKind::Pdf.file_name(uploaded), kept);
        }
    }
}
