//! Any list as CSV or XLSX. Every cell is text, so long numbers keep their digits and nothing is a formula.

use anyhow::Result;
use app::domain::{audit::Deed, text, time};

use futures_util::{Stream, StreamExt, stream};
use rust_xlsxwriter::Workbook;

use super::{Visit, call::Call, download, reply::Reply};
use crate::store::audit;

pub const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
const ROWS_IN_A_SHEET: u32 = 1_048_576;

pub type Rows = Vec<Vec<String>>;

#[derive(Clone, Copy)]
pub enum Format {
    Csv,
    Xlsx,
}

impl Format {
    pub fn of(call: &Call) -> Option<Self> {
        match call.query.get("export") {
            "csv" => Some(Self::Csv),
            "xlsx" => Some(Self::Xlsx),
            _ => None,
        }
    }
}

/// The file, if the address asks for one, of a short list that was read whole.
pub async fn list<T, const N: usize>(
    visit: &Visit,
    name: &str,
    heads: [&'static str; N],
    found: &[T],
    cells: impl Fn(&T) -> [String; N],
) -> Result<Option<Reply>> {
    let Some(format) = Format::of(visit) else { return Ok(None) };
    let rows = found.iter().map(|each| cells(each).into()).collect();
    Ok(Some(batches(visit, format, name, heads.into(), stream::iter([Ok(rows)])).await?))
}

/// CSV goes out as it is read. XLSX is a ZIP, so it is written to a temporary file first. Neither holds the
/// list in memory.
pub async fn batches(
    visit: &Visit,
    format: Format,
    name: &str,
    heads: Vec<&'static str>,
    batches: impl Stream<Item = Result<Rows>> + Send + 'static,
) -> Result<Reply> {
    let (mut tx, now) = (visit.app.store.write().await?, visit.app.now());
    audit::add(&mut tx, visit.who.entry(Deed::Export, None, name, now)).await?;
    tx.commit().await?;
    let name = format!("{name}-{}", time::day(now));
    match format {
        Format::Csv => {
            // Excel reads UTF-8 only after this mark.
            let head =
                stream::iter([Ok("\u{FEFF}".into()), csv(vec![heads.into_iter().map(Into::into).collect()])]);
            let body = download::streamed(head.chain(batches.map(|rows| csv(rows?))));
            Ok(download::attachment(&format!("{name}.csv"), "text/csv; charset=utf-8", body))
        }
        Format::Xlsx => {
            let (folder, runtime, mut batches) =
                (visit.app.settings.data.clone(), tokio::runtime::Handle::current(), batches.boxed());
            let next = move || runtime.block_on(batches.next());
            let file = tokio::task::spawn_blocking(move || xlsx(&folder, &heads, std::iter::from_fn(next)))
                .await??;
            download::spooled(&format!("{name}.xlsx"), XLSX, file).await
        }
    }
}

fn csv(rows: Rows) -> Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::new());
    for row in rows {
        writer.write_record(
            row.into_iter().map(|cell| if text::is_like_formula(&cell) { format!("'{cell}") } else { cell }),
        )?;
    }
    Ok(writer.into_inner()?)
}

fn xlsx(
    folder: &std::path::Path,
    heads: &[&str],
    batches: impl Iterator<Item = Result<Rows>>,
) -> Result<std::fs::File> {
    let mut workbook = Workbook::new();
    workbook.set_tempdir(folder)?;
    let text = rust_xlsxwriter::Format::new().set_num_format("@");
    let add_sheet = |workbook: &mut Workbook| {
        let sheet = workbook.add_worksheet_with_constant_memory()?;
        sheet.set_freeze_panes(1, 0)?.set_column_range_width(0, u16::try_from(heads.len())? - 1, 24)?;
        sheet.write_row_with_format(0, 0, heads.iter().copied(), &text.clone().set_bold())?;
        anyhow::Ok(())
    };
    add_sheet(&mut workbook)?;
    let (mut sheet, mut row) = (0, 1);
    for batch in batches {
        for cells in batch? {
            if row == ROWS_IN_A_SHEET {
                add_sheet(&mut workbook)?;
                (sheet, row) = (sheet + 1, 1);
            }
            workbook.worksheet_from_index(sheet)?.write_row_with_format(row, 0, cells, &text)?;
            row += 1;
        }
    }
    let mut file = tempfile::tempfile_in(folder)?;
    workbook.save_to_writer(&mut file)?;
    Ok(file)
}
