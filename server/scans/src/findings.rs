//! What decoding a file finds out. The server stores it as JSON, so a new field needs `#[serde(default)]`.

use serde::{Deserialize, Serialize};

use crate::PageLabel;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Format {
    Pdf,
    Jpeg,
    Png,
    Tiff,
    Bmp,
    WebP,
    /// It has no pictures, but can say that it has a password.
    Doc,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Fault {
    /// It lacks the end that its format requires. Some of it may still show.
    Truncated,
    Password,
    Undecodable,
    /// It needs more memory or time than a file is given.
    OverLimit,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Inspection {
    /// How many pages can be shown.
    pub pages: u32,
    pub fault: Option<Fault>,
    /// The first pages, if their QR codes were asked for.
    pub scanned: Option<Vec<ScannedPage>>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ScannedPage {
    /// A photo may show several sheets.
    pub labels: Vec<PageLabel>,
    /// One of them is the seal's page, and has red where the seal belongs.
    pub has_red_mark: bool,
    /// Much of one of them lies outside the picture.
    #[serde(default)]
    pub is_cropped: bool,
    /// Such as the back of a sheet in a duplex scan.
    pub is_blank: bool,
    /// The quarter turns, clockwise, that set it upright.
    pub turns: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Size {
    Thumbnail,
    Preview,
}

impl Inspection {
    pub fn failed(fault: Fault) -> Self {
        Self { pages: 0, fault: Some(fault), scanned: Some(Vec::new()) }
    }

    pub fn scanned_pages(&self) -> &[ScannedPage] {
        self.scanned.as_deref().unwrap_or_default()
    }

    pub fn labels(&self) -> impl Iterator<Item = &PageLabel> {
        self.scanned_pages().iter().flat_map(|page| &page.labels)
    }

    /// Whether it may hold a page of the form whose QR code was not read.
    pub fn has_unread_pages(&self) -> bool {
        let known = self.scanned_pages().iter().filter(|page| page.is_blank || !page.labels.is_empty());
        self.labels().next().is_none() || known.count() < self.pages as usize
    }
}
