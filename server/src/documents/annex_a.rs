//! Table A.1 as the annex draws it, followed by what this platform asks besides.

use app::domain::{
    Keyed,
    environment::Environment,
    form_a::{FormA, Terminal, questions as q},
    privacy::Item,
    time,
};

use super::{
    fonts::{TICKED, UNTICKED},
    table::{Cell, Sheet, WIDTH},
};

const LABEL: f32 = 105.0;
const VALUE: f32 = WIDTH - LABEL;
const INNER_LABEL: f32 = 90.0;
const HALF: f32 = 135.0;

pub fn sheet(form: &FormA) -> Sheet {
    let notes: String = (1..).zip(q::NOTES).map(|(number, note)| format!("\n{number}. {note}")).collect();
    let mut rows = vec![
        vec![Cell::heading(WIDTH, q::AGENCY_SECTION)],
        row(q::SYSTEM_NAME.label, &form.system_name),
        // An official seal is 42 mm across.
        vec![
            Cell::label(LABEL, format!("{}\n(盖章)", q::AGENCY_NAME.label)),
            Cell::text(VALUE, &form.agency_name).centred().at_least(124.0).holds_seal(),
        ],
        pair(
            (q::CONTACT_NAME.label, &form.contact_name),
            (q::APPLIED_ON.label, &time::show_on_paper(form.applied_on)),
        ),
        pair((q::CONTACT_PHONE.label, &form.contact_phone), (q::CONTACT_EMAIL.label, &form.contact_email)),
        vec![Cell::heading(WIDTH, q::SYSTEM_SECTION)],
        row("系统概述及业务\n应用场景描述", &form.description),
        row("认证登录次数预估\n(万次/年)", &format!("{} 万次/年", form.yearly_logins)),
    ];
    rows.extend(web(form));
    rows.extend([
        row(q::DEVELOPER.label, &form.developer),
        pair(
            (q::DEVELOPER_CONTACT.label, &form.developer_contact),
            (q::DEVELOPER_PHONE.label, &form.developer_phone),
        ),
        row(q::REMARKS.label, &form.remarks),
        vec![Cell::text(WIDTH, format!("填表说明：{notes}"))],
    ]);
    rows.extend(supplement(form));
    Sheet { title: q::TITLE, rows }
}

fn web(form: &FormA) -> Vec<Vec<Cell>> {
    let terminal = |each: &Terminal| {
        format!("{} {}", if form.terminals.contains(each) { TICKED } else { UNTICKED }, each.label())
    };
    let terminals = Terminal::ALL.iter().map(terminal).collect::<Vec<_>>().join("　　");
    let home = |environment: Environment| format!("{}: {}", environment.label(), form.site(environment).home);
    let callbacks = |environment: Environment| {
        let each = form.site(environment).callbacks.iter().map(|callback| callback.clone().worded());
        format!("{}: {}", environment.label(), each.collect::<Vec<_>>().join("\n"))
    };
    let lines = [
        (q::TERMINALS.label, false, terminals),
        (q::HOME_LABEL, false, home(Environment::Test)),
        (q::HOME_LABEL, true, home(Environment::Production)),
        (q::CALLBACK_LABEL, false, callbacks(Environment::Test)),
        (q::CALLBACK_LABEL, true, callbacks(Environment::Production)),
    ];
    let row = |(index, (label, joins, value)): (usize, (&str, bool, String))| {
        vec![
            Cell::label(LABEL, format!("{TICKED} Web 端")).joins_above(index > 0),
            Cell::label(INNER_LABEL + 2.0, label).joins_above(joins),
            Cell::text(VALUE - INNER_LABEL - 2.0, value),
        ]
    };
    lines.into_iter().enumerate().map(row).collect()
}

fn supplement(form: &FormA) -> Vec<Vec<Cell>> {
    let items = Item::ALWAYS
        .iter()
        .chain(&form.data_items)
        .map(|item| format!("{}（{}）", item.label(), item.level_label()));
    let mut rows = vec![
        vec![Cell::heading(WIDTH, "补充信息（与上表一并盖章，多页的请加盖骑缝章）")],
        row(q::CREDIT_CODE.label, &form.credit_code),
        row(q::DATA_ITEMS.label, &items.collect::<Vec<_>>().join("、")),
        row(q::DATA_PURPOSE.label, &form.data_purpose),
        row(
            "安全测评报告",
            &format!("{}，有效期至 {}", form.security_kind.label(), time::show_on_paper(form.security_until)),
        ),
    ];
    rows.extend(form.least_level.map(|level| row("最低实名等级", level.label())));
    for &environment in Environment::ALL {
        let answers = form.site(environment).answers(environment);
        let given = q::logout(environment).into_iter().filter(|each| answers.has(each.name));
        rows.extend(given.map(|each| row(&each.label.replace('（', "\n（"), answers.get(each.name))));
    }
    rows.extend(q::STATEMENTS.map(|statement| row(statement.label, &format!("{TICKED} {}", statement.hint))));
    rows
}

fn row(label: &str, value: &str) -> Vec<Cell> {
    vec![Cell::label(LABEL, label), Cell::text(VALUE, value)]
}

fn pair(left: (&str, &str), right: (&str, &str)) -> Vec<Cell> {
    vec![
        Cell::label(LABEL, left.0),
        Cell::text(HALF, left.1),
        Cell::label(INNER_LABEL, right.0),
        Cell::text(VALUE - HALF - INNER_LABEL, right.1),
    ]
}
