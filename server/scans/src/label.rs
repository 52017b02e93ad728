//! What the QR code of a printed page says, and where on the page it is.

use std::fmt;

use serde::{Deserialize, Serialize};

/// In points from the page's top left corner. Paper that is already printed depends on these.
pub const QR_LEFT: f32 = 479.0;
pub const QR_TOP: f32 = 24.0;
pub const QR_SIDE: f32 = 66.0;

const VERSION: &str = "YJZ1";

/// Written as `YJZ1/SQ-20260101-0001/A/1A2B-3C4D-5E6F/1/2/1/340/215`. QR's alphanumeric mode has all of these
/// characters, which keeps the modules large.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PageLabel {
    /// The application's number.
    pub record: String,
    /// `A` or `B`.
    pub annex: char,
    pub check_code: String,
    /// From 1.
    pub page: u16,
    pub pages: u16,
    pub seal: SealPlace,
}

/// The page on which the seal belongs, and its centre there in points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SealPlace {
    pub page: u16,
    pub x: u16,
    pub y: u16,
}

impl PageLabel {
    /// Anyone can make a QR code, and its record and code are quoted in messages, so each part is checked.
    pub fn parse(text: &str) -> Option<Self> {
        let parts: Vec<&str> = text.split('/').collect();
        let [VERSION, record, annex @ ("A" | "B"), check_code, page, pages, seal_page, x, y] = parts[..]
        else {
            return None;
        };
        let label = Self {
            record: identifier(record)?,
            annex: annex.chars().next()?,
            check_code: identifier(check_code)?,
            page: page.parse().ok()?,
            pages: pages.parse().ok().filter(|&pages| pages <= 99)?,
            seal: SealPlace { page: seal_page.parse().ok()?, x: x.parse().ok()?, y: y.parse().ok()? },
        };
        let pages = 1..=label.pages;
        (pages.contains(&label.page) && pages.contains(&label.seal.page)).then_some(label)
    }

    /// The pages that a scan must hold. Annex B ends with its seal; the evidence sheet after it is ours.
    pub fn required_pages(&self) -> u16 {
        if self.annex == 'B' { self.seal.page } else { self.pages }
    }
}

fn identifier(text: &str) -> Option<String> {
    let is_plain = text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'A'..=b'Z' | b'-'));
    (is_plain && (1..=24).contains(&text.len())).then(|| text.into())
}

impl fmt::Display for PageLabel {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { record, annex, check_code, page, pages, seal } = self;
        write!(
            f,
            "{VERSION}/{record}/{annex}/{check_code}/{page}/{pages}/{}/{}/{}",
            seal.page, seal.x, seal.y
        )
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    const PRINTED: &str = "YJZ1/SQ-20260101-0001/A/1A2B-3C4D-5E6F/1/2/1/340/215";

    #[test]
    fn a_label_that_is_on_paper_is_read_and_written_alike() {
        let label = PageLabel::parse(PRINTED).unwrap();
        assert_eq!((label.record.as_str(), label.page, label.required_pages()), ("SQ-20260101-0001", 1, 2));
        assert_eq!(label.to_string(), PRINTED);
    }

    #[test]
    fn other_codes_are_no_labels() {
        for (part, other) in
            [("YJZ1", "YJZ2"), ("/A/", "/C/"), ("SQ", "<b>"), ("/1/2/", "/3/2/"), ("/2/", "/999/")]
        {
            assert_eq!(PageLabel::parse(&PRINTED.replace(part, other)), None, "{other}");
        }
        assert_eq!(PageLabel::parse("https://a.example/"), None);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..Default::default() })]

        #[test]
        fn whatever_is_read_names_one_of_its_pages_and_reads_again(at in 0..PRINTED.len(), other in "[0-9A-Z/+ 章-]{0,2}") {
            let text = format!("{}{other}{}", &PRINTED[..at], &PRINTED[at + 1..]);
            if let Some(label) = PageLabel::parse(&text) {
                prop_assert!((1..=label.pages).contains(&label.page) && label.record.is_ascii());
                prop_assert_eq!(PageLabel::parse(&label.to_string()), Some(label));
            }
        }
    }
}
