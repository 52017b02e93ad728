//! CSV in any of the encodings and with any of the separators that spreadsheets write.

use app::domain::{
    Checked,
    ledger::{Cell, HEADER_WITHIN, Sheet, TOO_LONG, count_labels},
};
use encoding_rs::{Encoding, GB18030, UTF_8, UTF_16BE, UTF_16LE};

use super::{MOST_COLUMNS, MOST_LINES};

const SAMPLE: usize = 32 * 1024;
/// A last line of our own. It goes missing if a quotation is never closed.
const END: &str = "\u{FFFF}";

pub fn sheet(bytes: &[u8]) -> Checked<Sheet> {
    let (encoding, separator) = dialect(bytes)?;
    let text = decode(encoding, bytes) + "\n" + END;
    let (mut sheet, mut number) = (Sheet { is_text: true, ..Sheet::default() }, 0);
    for record in reader(&text, separator).records() {
        let record = record.or(Err("文件无法按 CSV 读取，请另存为 XLSX"))?;
        // The reader passes over empty lines, and a spreadsheet numbers them.
        let start = record.position().map_or(0, |position| position.byte() as usize);
        number += 1 + text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count() as u32;
        if record.iter().eq([END]) {
            return Ok(sheet);
        }
        let mut cells: Vec<Cell> = record.iter().take(MOST_COLUMNS).map(Cell::from).collect();
        cells.truncate(cells.iter().rposition(|cell| *cell != Cell::Empty).map_or(0, |last| last + 1));
        if !cells.is_empty() {
            cells.shrink_to_fit();
            sheet.rows.push((number, cells));
        }
        if sheet.rows.len() > MOST_LINES {
            return Err(TOO_LONG.into());
        }
    }
    Err(format!("第 {number} 行有一个引号没有闭合，后面的内容都被算进了这一格。请改正，或另存为 XLSX"))
}

/// The encoding and the separator that show the most names of columns.
fn dialect(bytes: &[u8]) -> Checked<(&'static Encoding, u8)> {
    let mut best = (0, UTF_8, b',');
    for encoding in [UTF_8, GB18030, UTF_16LE, UTF_16BE] {
        let sample = decode(encoding, &bytes[..bytes.len().min(SAMPLE)]);
        if sample.trim_start().starts_with('<') && sample.contains("</") {
            return Err("这是网页或 XML 文件，只是用了表格的扩展名。请用表格软件打开，另存为 XLSX".into());
        }
        for separator in *b",\t;|" {
            let mut reader = reader(&sample, separator);
            let filled = reader.records().flatten().filter(|record| !record.as_slice().trim().is_empty());
            let counts =
                filled.take(HEADER_WITHIN).map(|record| count_labels(record.iter().take(MOST_COLUMNS)));
            if let Some(count) = counts.max().filter(|&count| count > best.0) {
                best = (count, encoding, separator);
            }
        }
    }
    match best {
        (0, ..) if infer::get(bytes).is_some() => Err("文件内容不是 CSV、XLSX 或 XLS。只改扩展名无效".into()),
        (_, encoding, separator) => Ok((encoding, separator)),
    }
}

/// A byte-order mark wins over `encoding`. What cannot be read becomes U+FFFD, which its cell then reports.
fn decode(encoding: &'static Encoding, bytes: &[u8]) -> String {
    encoding.decode(bytes).0.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes())
}
