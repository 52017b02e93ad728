//! XLSX and XLS. Hidden sheets are left out, and hidden rows are not.

use std::{
    collections::BTreeMap,
    io::{Cursor, Read, Seek},
};

use app::domain::{
    Checked,
    ledger::{Cell, Merge, Sheet, TOO_LONG},
};
use calamine::{Data, Dimensions, Reader, SheetType, SheetVisible, Xls, XlsError, Xlsx};

use super::{MOST_COLUMNS, MOST_LINES, modest_zip};

const UNPACKED: u64 = 256 << 20;
/// In all sheets. One shared string can stand in any number of cells.
const MOST_TEXT: usize = 128 << 20;
const MOST_CELLS: usize = 3_000_000;
const DAMAGED: &str = "文件不是 XLSX 或 XLS 工作簿，或者已经损坏。请用表格软件打开，另存为 XLSX";
const LOCKED: &str = "文件设有打开密码。请取消密码后另存";
const TOO_MUCH: &str = "工作簿的内容过多，或者在离表格很远的地方还有内容。请只把台账复制到新的工作簿";

pub fn xlsx(bytes: &[u8]) -> Checked<Vec<Sheet>> {
    modest_zip(bytes, UNPACKED, DAMAGED)?;
    let (mut book, mut grid) = (Xlsx::new(Cursor::new(bytes)).or(Err(DAMAGED))?, Grid::default());
    for name in visible(&book) {
        let mut cells = book.worksheet_cells_reader(&name).or(Err(DAMAGED))?;
        while let Some(cell) = cells.next_cell().or(Err(DAMAGED))? {
            grid.put(cell.get_position(), &cell.get_value().clone().into())?;
        }
        drop(cells);
        grid.end_sheet(book.merge_cells_by_sheet_name(&name).or(Err(DAMAGED))?, name);
    }
    Ok(grid.sheets)
}

pub fn xls(bytes: &[u8]) -> Checked<Vec<Sheet>> {
    check_extent(bytes)?;
    let opened = Xls::new(Cursor::new(bytes));
    let mut book =
        opened.map_err(|error| if matches!(error, XlsError::Password) { LOCKED } else { DAMAGED })?;
    let mut grid = Grid::default();
    for name in visible(&book) {
        let range = book.worksheet_range(&name).or(Err(DAMAGED))?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            grid.put((top + row as u32, left + column as u32), value)?;
        }
        grid.end_sheet(book.merge_cells_by_sheet_name(&name).or(Err(DAMAGED))?, name);
    }
    Ok(grid.sheets)
}

/// calamine lays each XLS sheet out whole, so one far cell would take gigabytes. The records are [MS-XLS] §2.3.
fn check_extent(bytes: &[u8]) -> Checked<()> {
    const BEGINS_SHEET: u16 = 0x0809;
    const CELLS: [u16; 8] = [0x0006, 0x00BD, 0x00D6, 0x00FD, 0x0203, 0x0204, 0x0205, 0x027E];
    let mut container = cfb::CompoundFile::open(Cursor::new(bytes)).or(Err(DAMAGED))?;
    if container.is_stream("/EncryptedPackage") {
        return Err(LOCKED.into());
    }
    let (name, mut stream) =
        (if container.is_stream("/Workbook") { "/Workbook" } else { "/Book" }, Vec::new());
    container.open_stream(name).and_then(|mut found| found.read_to_end(&mut stream)).or(Err(DAMAGED))?;
    let word = |at: usize| stream.get(at..at + 2).map(|pair| u16::from_le_bytes([pair[0], pair[1]]));
    let (mut at, mut earlier, mut rows, mut columns) = (0, 0, 0, 0);
    while let (Some(kind), Some(length)) = (word(at), word(at + 2)) {
        if kind == BEGINS_SHEET {
            (earlier, rows, columns) = (earlier + rows * columns, 0, 0);
        } else if kind == 0x002F {
            return Err(LOCKED.into());
        } else if CELLS.contains(&kind) {
            // A MulRk is a run of cells, and ends with its last column.
            let column_at = if kind == 0x00BD { 2 + usize::from(length) } else { 6 };
            let [row, column] = [4, column_at].map(|offset| usize::from(word(at + offset).unwrap_or(0)) + 1);
            (rows, columns) = (rows.max(row), columns.max(column));
        }
        if earlier + rows * columns > MOST_CELLS {
            return Err(TOO_MUCH.into());
        }
        at += 4 + usize::from(length);
    }
    Ok(())
}

fn visible<F: Read + Seek>(book: &impl Reader<F>) -> Vec<String> {
    let sheets = book.sheets_metadata().iter();
    let shown =
        sheets.filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible);
    shown.map(|sheet| sheet.name.clone()).collect()
}

#[derive(Default)]
struct Grid {
    sheets: Vec<Sheet>,
    rows: BTreeMap<u32, Vec<Cell>>,
    cells: usize,
    text: usize,
}

impl Grid {
    fn put(&mut self, (row, column): (u32, u32), value: &Data) -> Checked<()> {
        let cell = match value {
            Data::Empty => Cell::Empty,
            Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => {
                self.text += text.len();
                text.as_str().into()
            }
            Data::Int(number) => Cell::Number(*number as f64),
            Data::Float(number) => Cell::Number(*number),
            Data::Bool(truth) => truth.to_string().as_str().into(),
            // A number in a column that was formatted as dates is still that number.
            Data::DateTime(time) => {
                match time.as_datetime().filter(|_| time.is_datetime() && time.as_f64() < 1e5) {
                    Some(time) => Cell::Day(time.date()),
                    None => Cell::Number(time.as_f64()),
                }
            }
            Data::Error(_) => Cell::Error,
        };
        let column = column as usize;
        if cell != Cell::Empty && column < MOST_COLUMNS {
            let cells = self.rows.entry(row.saturating_add(1)).or_default();
            self.cells += (column + 1).saturating_sub(cells.len());
            cells.resize(cells.len().max(column + 1), Cell::Empty);
            cells[column] = cell;
        }
        match self.rows.len() {
            rows if rows > MOST_LINES => Err(TOO_LONG.into()),
            _ if self.cells > MOST_CELLS || self.text > MOST_TEXT => Err(TOO_MUCH.into()),
            _ => Ok(()),
        }
    }

    fn end_sheet(&mut self, merged: Vec<Dimensions>, name: String) {
        let merge = |Dimensions { start, end }| Merge {
            rows: start.0.saturating_add(1)..=end.0.saturating_add(1),
            columns: start.1.min(end.1) as usize..=end.1 as usize,
        };
        let rows = std::mem::take(&mut self.rows).into_iter().collect();
        self.sheets.push(Sheet {
            name,
            rows,
            merges: merged.into_iter().map(merge).collect(),
            is_text: false,
        });
    }
}
