//! Looks a whole file over: its faults, its first thumbnail and, for a sealed scan, each page's QR codes.

use std::time::Instant;

use image::RgbImage;

use crate::{
    Fault, Format, Inspection, ScannedPage, Size,
    child::{Answer, Picture},
    document::Document,
    limits, picture, qr, seal, truncation,
};

const MOST_PAGES_READ: u32 = 30;
/// An A4 page at about 250 dpi.
const READING_SIZE: u32 = 2900;

pub fn run(format: Format, bytes: Vec<u8>, font: &'static [u8], reads_codes: bool) -> Answer {
    let truncated = truncation::is_truncated(format, &bytes).then_some(Fault::Truncated);
    let mut answer = match Document::open(format, bytes, font).and_then(|all| read(all, reads_codes)) {
        Ok(answer) => answer,
        Err(fault) => Answer { inspection: Inspection::failed(fault), pictures: Vec::new() },
    };
    answer.inspection.fault = truncated.or(answer.inspection.fault);
    answer
}

fn read(mut document: Document, reads_codes: bool) -> Result<Answer, Fault> {
    let started = Instant::now();
    let pages = document.pages();
    let (wanted, longest) =
        if reads_codes { (MOST_PAGES_READ, READING_SIZE) } else { (1, Size::Preview.longest()) };
    let mut fault = None;
    let mut scanned = Vec::new();
    let mut pictures = Vec::new();
    for page in (1..=pages.min(wanted)).take_while(|_| limits::has_time_for_a_page(started)) {
        let drawn = match document.page(page, longest) {
            Ok(drawn) => drawn,
            Err(cause) if page == 1 => return Err(cause),
            Err(cause) => {
                fault = Some(cause);
                break;
            }
        };
        let preview = picture::reduced(&drawn, Size::Preview.longest());
        let found = if reads_codes { scan(&drawn, &preview) } else { ScannedPage::default() };
        let sizes = if page == 1 { &[Size::Preview, Size::Thumbnail][..] } else { &[Size::Preview] };
        for &size in sizes {
            pictures.extend(picture::jpeg(&preview, size, found.turns).map(|jpeg| Picture {
                page,
                size,
                jpeg,
            }));
        }
        scanned.push(found);
    }
    Ok(Answer { inspection: Inspection { pages, fault, scanned: reads_codes.then_some(scanned) }, pictures })
}

fn scan(full: &RgbImage, preview: &RgbImage) -> ScannedPage {
    let codes = qr::find(full, preview);
    ScannedPage {
        has_red_mark: codes.iter().any(|code| seal::has_red_mark(preview, code)),
        is_cropped: codes.iter().any(|code| code.is_page_cropped(preview)),
        is_blank: codes.is_empty() && picture::is_blank(preview),
        turns: codes.first().map_or(0, qr::Code::turns_to_upright),
        labels: codes.into_iter().map(|code| code.label).collect(),
    }
}
