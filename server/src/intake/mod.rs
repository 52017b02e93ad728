//! Reads the files in which offices keep their records. Each is judged by its content, and none is kept.

mod text;
mod word;
mod workbook;

use std::io::{self, Cursor, Read};

use app::domain::{
    Checked,
    ledger::{self, HEADER_WITHIN, Ledger, MOST_ROWS},
};
pub use word::application;
use zip::ZipArchive;

use crate::{secret::Digest, uploads::detect};

/// With room for titles and footers. The exact limit is checked once those are known.
const MOST_LINES: usize = MOST_ROWS + 2 * HEADER_WITHIN;
const MOST_COLUMNS: usize = 256;
const MOST_ENTRIES: usize = 2000;
const OLD_OFFICE: &[u8] = b"\xD0\xCF\x11\xE0";

/// It blocks.
pub fn ledger(bytes: &[u8]) -> Ledger {
    let sheets = match bytes {
        [] => Err("文件是空的，请确认它已保存完毕".into()),
        _ if bytes.len() > ledger::LARGEST_FILE as usize => Err(ledger::TOO_LARGE.into()),
        _ if infer::archive::is_zip(bytes) => workbook::xlsx(bytes),
        _ if bytes.starts_with(OLD_OFFICE) => workbook::xls(bytes),
        _ => text::sheet(bytes).map(|sheet| vec![sheet]),
    };
    sheets.map_or_else(Ledger::refused, |sheets| {
        ledger::read(sheets, |secret| hex::encode(Digest::of(secret).bytes()))
    })
}

/// Opens a ZIP that unpacks to at most `most` bytes. It counts them, since a header may lie.
fn modest_zip<'a>(bytes: &'a [u8], most: u64, damaged: &str) -> Checked<ZipArchive<Cursor<&'a [u8]>>> {
    // Opening reads the whole directory into memory, so a rationed look comes first.
    detect::listing(Cursor::new(bytes)).filter(|zip| zip.len() <= MOST_ENTRIES).ok_or(damaged)?;
    let mut zip = ZipArchive::new(Cursor::new(bytes)).or(Err(damaged))?;
    let mut left = most;
    for index in 0..zip.len() {
        let entry = zip.by_index(index).or(Err(damaged))?;
        let size = io::copy(&mut entry.take(left + 1), &mut io::sink()).or(Err(damaged))?;
        left = left
            .checked_sub(size)
            .ok_or_else(|| format!("文件解压后超过 {} MB 的上限，请删去无关的内容", most >> 20))?;
    }
    Ok(zip)
}

#[cfg(test)]
mod tests {
    use zip::{ZipWriter, write::SimpleFileOptions};

    use super::*;

    #[test]
    fn a_zip_with_too_many_entries_or_a_huge_directory_is_refused() {
        let opens = |entries: usize, name_length: usize| {
            let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
            for number in 0..entries {
                zip.start_file(format!("{number:0name_length$}"), SimpleFileOptions::default()).unwrap();
            }
            modest_zip(&zip.finish().unwrap().into_inner(), 0, "damaged").is_ok()
        };
        assert!(opens(MOST_ENTRIES, 100));
        assert!(!opens(MOST_ENTRIES + 1, 100));
        assert!(!opens(100, 30_000));
    }
}
