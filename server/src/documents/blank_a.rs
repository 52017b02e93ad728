//! Table A.1 as a Word file to fill in.

use std::io::Cursor;

use anyhow::Result;
use app::domain::{
    Keyed,
    environment::Environment,
    form_a::{Terminal, questions as q},
    privacy::Item,
};
use docx_rs::{
    AlignmentType, Docx, PageMargin, Paragraph, Run, RunFonts, Shading, Table, TableCell, TableCellMargins,
    TableLayoutType, TableRow, VAlignType, VMergeType, WidthType,
};

/// In twentieths of a point.
const GRID: [usize; 4] = [2200, 2500, 1900, 2700];
const LINE: f32 = 440.0;

pub fn blank_application() -> Result<Vec<u8>> {
    let notes: String = (1..).zip(q::NOTES).map(|(number, note)| format!("\n{number}. {note}")).collect();
    let items: Vec<String> = Item::offered().map(|item| format!("□{}", item.label())).collect();
    let items: Vec<String> = items.chunks(3).map(|some| some.join("　")).collect();
    let mut rows = vec![
        heading(q::AGENCY_SECTION),
        row(q::SYSTEM_NAME.label, "", LINE),
        row(&format!("{}\n(盖章)", q::AGENCY_NAME.label), "", 2400.0),
        pair(q::CONTACT_NAME.label, q::APPLIED_ON.label),
        pair(q::CONTACT_PHONE.label, q::CONTACT_EMAIL.label),
        heading(q::SYSTEM_SECTION),
        row("系统概述及业务\n应用场景描述", "", 1800.0),
        row("认证登录次数预估\n(万次/年)", "_____万次/年", LINE),
    ];
    rows.extend(web());
    rows.extend([
        row(q::DEVELOPER.label, "", LINE),
        pair(q::DEVELOPER_CONTACT.label, q::DEVELOPER_PHONE.label),
        row(q::REMARKS.label, "", 2.0 * LINE),
        line(vec![cell(0..4, &format!("填表说明：{notes}"))], LINE),
    ]);
    let supplement = vec![
        heading("补充信息（可以上传后在线填写）"),
        row(q::CREDIT_CODE.label, "", LINE),
        row(q::DATA_ITEMS.label, &items.join("\n"), LINE),
        row(q::DATA_PURPOSE.label, "", 3.0 * LINE),
    ];
    let table = |rows| {
        Table::new(rows)
            .set_grid(GRID.into())
            .width(GRID.iter().sum(), WidthType::Dxa)
            .layout(TableLayoutType::Fixed)
            .margins(TableCellMargins::new().margin(40, 100, 40, 100))
    };
    let title =
        Paragraph::new().align(AlignmentType::Center).add_run(Run::new().add_text(q::TITLE).bold().size(30));
    let mut bytes = Cursor::new(Vec::new());
    Docx::new()
        .default_fonts(RunFonts::new().east_asia("宋体").ascii("Times New Roman").hi_ansi("宋体"))
        .default_size(21)
        .page_margin(PageMargin::new().top(1200).bottom(1200).left(1300).right(1300))
        .add_paragraph(title)
        .add_paragraph(Paragraph::new())
        .add_table(table(rows))
        .add_paragraph(Paragraph::new().page_break_before(true))
        .add_table(table(supplement))
        .add_paragraph(Paragraph::new())
        .build()
        .pack(&mut bytes)?;
    Ok(bytes.into_inner())
}

fn web() -> Vec<TableRow> {
    let terminals: Vec<String> = Terminal::ALL.iter().map(|each| format!("□{}", each.label())).collect();
    let [test, production] =
        [Environment::Test, Environment::Production].map(|each| format!("{}: ", each.label()));
    let lines = [
        (q::TERMINALS.label, terminals.join("　")),
        (q::HOME_LABEL, test.clone()),
        ("", production.clone()),
        (q::CALLBACK_LABEL, test),
        ("", production),
    ];
    let merged = |columns, words: &str| {
        label(columns, words).vertical_merge(if words.is_empty() {
            VMergeType::Continue
        } else {
            VMergeType::Restart
        })
    };
    let row = |(index, (words, value)): (usize, (&str, String))| {
        line(
            vec![
                merged(0..1, if index == 0 { "□Web 端" } else { "" }),
                merged(1..2, words),
                cell(2..4, &value),
            ],
            LINE,
        )
    };
    lines.into_iter().enumerate().map(row).collect()
}

fn cell(columns: std::ops::Range<usize>, words: &str) -> TableCell {
    let cell = TableCell::new().grid_span(columns.len()).width(GRID[columns].iter().sum(), WidthType::Dxa);
    let paragraph = |line| Paragraph::new().add_run(Run::new().add_text(line));
    words.split('\n').map(paragraph).fold(cell.vertical_align(VAlignType::Center), TableCell::add_paragraph)
}

fn label(columns: std::ops::Range<usize>, words: &str) -> TableCell {
    cell(columns, words).shading(Shading::new().fill("F5F5F5"))
}

fn line(cells: Vec<TableCell>, height: f32) -> TableRow {
    TableRow::new(cells).row_height(height).cant_split()
}

fn heading(words: &str) -> TableRow {
    line(vec![cell(0..4, words).shading(Shading::new().fill("E3E3E3"))], LINE)
}

fn row(words: &str, value: &str, height: f32) -> TableRow {
    line(vec![label(0..1, words), cell(1..4, value)], height)
}

fn pair(left: &str, right: &str) -> TableRow {
    line(vec![label(0..1, left), cell(1..2, ""), label(2..3, right), cell(3..4, "")], LINE)
}
