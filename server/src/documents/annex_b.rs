//! Table B.1 as the annex draws it.

use app::domain::{
    Keyed,
    form_b::{FormB, ITEMS, PLATFORM, SPECIAL_CASES, TITLE},
};

use super::table::{Cell, Sheet, WIDTH};

const NUMBER: f32 = 34.0;
const FUNCTION: f32 = 76.0;
const RESULT: f32 = 54.0;
const REMARK: f32 = 86.0;
const LABEL: f32 = NUMBER + FUNCTION;
const VALUE: f32 = WIDTH - LABEL;
const CONTENT: f32 = VALUE - RESULT - REMARK;

pub fn sheet(form: &FormB) -> Sheet {
    let row = |label: &str, value: &str| vec![Cell::label(LABEL, label), Cell::text(VALUE, value)];
    let heads =
        [(NUMBER, "序号"), (FUNCTION, "功能"), (CONTENT, "验证内容"), (RESULT, "验证结果"), (REMARK, "备注")];
    let mut rows = vec![
        row("接入系统", PLATFORM),
        row("接入单位", &form.agency_name),
        row("业务系统", &form.system_name),
        heads.map(|(width, head)| Cell::heading(width, head)).into(),
    ];
    for (index, (item, finding)) in ITEMS.iter().zip(&form.findings).enumerate() {
        let joins = index > 0 && ITEMS[index - 1].number == item.number;
        rows.push(vec![
            Cell::label(NUMBER, item.number.to_string()).joins_above(joins),
            Cell::label(FUNCTION, item.function).joins_above(joins),
            // A seal on a page with none of the findings would fit any report.
            Cell::text(CONTENT, item.content).keeps_with_next(index + 1 == ITEMS.len()),
            Cell::label(RESULT, finding.outcome.label()),
            Cell::text(REMARK, &finding.remark),
        ]);
    }
    // The date is written by hand, with the seal.
    let signature = Cell::text(VALUE, "业务单位（盖章）\n\n年\u{3000}\u{3000}月\u{3000}\u{3000}日")
        .right(50.0)
        .at_least(110.0)
        .holds_seal();
    rows.extend([
        vec![
            Cell::label(NUMBER, "5"),
            Cell::label(FUNCTION, SPECIAL_CASES.label),
            Cell::text(VALUE, &form.special_cases).keeps_with_next(true),
        ],
        row("结论", &form.conclusion()),
        vec![Cell::label(LABEL, "结论").joins_above(true), signature.continues_above()],
    ]);
    Sheet { title: TITLE, rows }
}
