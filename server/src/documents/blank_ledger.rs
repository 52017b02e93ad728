//! The ledger's template.

use anyhow::Result;
use app::domain::{
    Keyed,
    ledger::{Column, MOST_ROWS, RULES},
    privacy::Item,
};
use rust_xlsxwriter::{Color, DataValidation, Format, FormatAlign, Workbook};

/// Shown while a cell of callbacks is selected.
const CALLBACKS: &str = "https://a.example/cb\nhttps://a.example/sso（允许附加查询参数）\nhttps://a.example/app/#/login（使用 # 路由）";

pub fn blank_ledger() -> Result<Vec<u8>> {
    // As text, long numbers and leading zeros stay as they are typed.
    let (mut book, text) = (Workbook::new(), Format::new().set_num_format("@"));
    let sheet = book.add_worksheet().set_name("台账")?.set_freeze_panes(1, 1)?;
    for (place, column) in (0..).zip(Column::ALL) {
        let fill = Color::RGB(if *column <= Column::Remarks { 0xDCE8FC } else { 0xEEEEEE });
        let label = format!("{}{}", if column.is_required() { "*" } else { "" }, column.label());
        sheet.set_column_format(place, &text)?.set_column_width(place, 28)?;
        sheet.write_with_format(0, place, label, &text.clone().set_bold().set_background_color(fill))?;
        if matches!(column, Column::TestCallbacks | Column::ProductionCallbacks) {
            let hint =
                DataValidation::new().set_input_title("每行一个地址，例如")?.set_input_message(CALLBACKS)?;
            sheet.add_data_validation(1, place, MOST_ROWS.try_into()?, place, &hint)?;
        }
    }
    let items: Vec<&str> = Item::offered().map(Item::short_label).collect();
    let items = format!("“需要的用户数据”可以填写：{}。", items.join("、"));
    let sheet = book.add_worksheet().set_name("填写说明")?.set_column_width(0, 130)?;
    let wrapped = Format::new().set_text_wrap().set_align(FormatAlign::Top);
    sheet.write_column_with_format(0, 0, RULES.into_iter().chain([&*items]), &wrapped)?;
    // Not every program fits a row to its wrapped text.
    sheet.set_row_height(2, 36)?.set_row_height(RULES.len().try_into()?, 64)?;
    Ok(book.save_to_buffer()?)
}
