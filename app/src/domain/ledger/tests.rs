use proptest::prelude::*;

use super::*;
use crate::domain::seeded;

const GOOD: [&str; 17] = [
    "不动产登记系统",
    "示例市自然资源局（高新区）",
    "测䶮",
    "2024-03-15",
    "19900000001",
    "a@agency.example",
    "在线申报。",
    "120",
    "PC端、公众号",
    "https://test.s.example/",
    "https://s.example/",
    "https://test.s.example/cb",
    "https://s.example/cb",
    "示例软件有限公司",
    "测乙",
    "020-00000000转801",
    "",
];

fn cells(texts: &[&str]) -> Vec<Cell> {
    texts.iter().map(|&text| text.into()).collect()
}

fn header() -> Vec<Cell> {
    Column::ALL.iter().map(|column| column.label().into()).collect()
}

fn with(changes: &[(Column, &str)]) -> Vec<Cell> {
    let mut row = cells(&GOOD);
    row.resize(Column::ALL.len(), Cell::Empty);
    changes.iter().for_each(|&(column, text)| row[column as usize] = text.into());
    row
}

fn merged(rows: Vec<Vec<Cell>>, merges: Vec<Merge>) -> Ledger {
    read(vec![Sheet { rows: (1..).zip(rows).collect(), merges, ..Sheet::default() }], |secret| {
        format!("#{}", secret.len())
    })
}

fn ledger(rows: Vec<Vec<Cell>>) -> Ledger {
    merged(rows, Vec::new())
}

fn said(remarks: &[Remark]) -> String {
    remarks.iter().map(Remark::to_string).collect::<Vec<_>>().join("\n")
}

#[test]
fn values_as_people_save_them_get_one_spelling() {
    use Column::*;
    let day = chrono::NaiveDate::from_ymd_opt(2024, 3, 15).unwrap();
    let days =
        ["2024/3/15", "2024.3.15", "2024年3月15日", "2024/3/15 0:00", "2024-03-15T08:00:00"].map(Cell::from);
    let phones = [
        "19,900,000,001",
        "19900000001.0",
        "1.9900000001E+10",
        "'19900000001",
        "=\"19900000001\"",
        "'+86 199 0000 0001",
    ];
    let cases = [
        (AppliedOn, [&days[..], &[Cell::Day(day), Cell::Number(20240315.0)]].concat(), "2024-03-15"),
        (ContactPhone, [cells(&phones), vec![Cell::Number(19900000001.0)]].concat(), "19900000001"),
        (YearlyLogins, [cells(&["0.3", "3E-01", "０.３万"]), vec![Cell::Number(0.1 + 0.2)]].concat(), "0.3"),
        (
            Terminals,
            cells(&["公众号/PC", "☑PC 端 ☑公众号", "PC端和微信公众号", "☑ PC端☑ 公众号"]),
            "PC 端\n公众号",
        ),
        (
            Terminals,
            cells(&["☑PC端 □公众号", "√PC端 公众号", "□√PC端 □公众号", "□PC端√ □公众号", "PC端√ 公众号"]),
            "PC 端",
        ),
        (Terminals, cells(&["PC端☑ 公众号☐", "[x] PC 端 [ ] 公众号", "■PC端□公众号"]), "PC 端"),
        (
            Terminals,
            cells(&["□PC端 ☑公众号", "□PC端☑公众号", "□ PC端☑ 公众号", "□PC端 □公众号(√)", "PC端 √公众号"]),
            "公众号",
        ),
        (TestHome, cells(&["无", "/", "—"]), ""),
        (DataItems, cells(&["手机号，姓名、第二手机号"]), "自然人姓名\n自然人手机号\n用户第二手机号"),
        (LeastLevel, cells(&["4", "四级", "4级"]), "4"),
        (Remarks, cells(&["'=1+1"]), "=1+1"),
        (
            ProductionCallbacks,
            cells(&["https://a.example/?to=https://b.example/；https://a.example/#/in\n"]),
            "https://a.example/?to=https://b.example/\nhttps://a.example/#/in（使用 # 路由）",
        ),
    ];
    for (column, typed, expected) in cases {
        for cell in typed {
            assert_eq!(column.clean(&cell).as_deref(), Ok(expected), "{cell:?}");
        }
    }
}

#[test]
fn what_is_damaged_or_ambiguous_is_named_with_its_cause() {
    use Column::*;
    let cases = [
        (CreditCode, "9.14E+17".into(), "“9.14E+17”被表格软件改成了科学计数法"),
        (CreditCode, Cell::Number(914400001234567890.0), "第 15 位之后"),
        (ContactPhone, "1.99E+10".into(), "科学计数法"),
        (ContactPhone, Cell::Number(2000000000.0), "开头的 0"),
        (ProductionSecret, "1.2E+31".into(), "科学计数法"),
        (ProductionSecret, "ab****yz".into(), "星号"),
        (AppliedOn, "3/4/2024".into(), "顺序"),
        (AppliedOn, Cell::Number(45366.0), "序列号"),
        (YearlyLogins, "1,2".into(), "千分位"),
        (YearlyLogins, "#REF!".into(), "错误值"),
        (ContactName, "测?".into(), "生僻字"),
        (Description, "在线\u{FFFD}".into(), "乱码"),
        (Terminals, "APP".into(), "PC 端、公众号"),
        (ProductionCallbacks, "http://a.example/".into(), "https://"),
        (AgencyName, "/".into(), "是空的"),
    ];
    for (column, cell, expected) in cases {
        let message = column.clean(&cell).unwrap_err();
        assert!(message.contains(expected), "{cell:?}: {message}");
    }
    let found = ledger(vec![cells(&["标题"]), header(), with(&[(ProductionClientId, "a b")])]);
    assert!(said(&found.problems).starts_with("第 3 行“生产环境client_id”，单元格 AB3："));
}

#[test]
fn titles_marks_groups_and_footers_change_nothing() {
    let clean = ledger(vec![header(), with(&[])]).rows[0].answers();
    let starred = Column::ALL
        .iter()
        .map(|each| format!(" ＊{}（必填）", each.label().replace('(', "\n（")).as_str().into());
    let (mut upper, mut lower) = (header(), vec![Cell::Empty; 13]);
    upper.splice(9..13, cells(&["业务系统首页地址", "", "业务系统回调地址", ""]));
    lower.splice(9..13, cells(&["测试环境", "生产环境", "测试环境", "生产环境"]));
    let layouts = [
        vec![
            cells(&["2024 年台账"]),
            starred.collect(),
            with(&[]),
            cells(&["合计", "", "", "", "", "", "", "120"]),
        ],
        vec![upper, lower, with(&[]), cells(&["填表人：测甲", "审核人：测乙"])],
        vec![header().into_iter().rev().collect(), with(&[]).into_iter().rev().collect()],
        vec![header(), with(&[]), header(), with(&[])],
    ];
    for rows in layouts {
        let found = ledger(rows);
        assert_eq!(said(&found.problems), "");
        assert_eq!(found.rows.iter().map(Row::answers).collect::<Vec<_>>(), std::slice::from_ref(&clean));
    }
}

#[test]
fn a_merged_agency_counts_for_each_row_and_a_merged_system_gathers_its_callbacks() {
    let mut more = vec![Cell::Empty; 13];
    more[12] = "https://s.example/other".into();
    let rows =
        vec![header(), with(&[]), more, with(&[(Column::SystemName, "另一个"), (Column::AgencyName, "")])];
    let merge = |last, column| Merge { rows: 2..=last, columns: column..=column };
    let found = merged(rows, vec![merge(3, 0), merge(4, 1), merge(3, 10)]);
    assert_eq!(said(&found.problems), "");
    assert_eq!(
        found.rows[0].get(Column::ProductionCallbacks),
        "https://s.example/cb\nhttps://s.example/other"
    );
    assert_eq!(found.rows[1].get(Column::AgencyName), GOOD[1]);
}

#[test]
fn a_faulty_header_or_a_contradiction_stops_the_import() {
    use Column::*;
    let (mut renamed, mut doubled) = (header(), header());
    (renamed[7], doubled[17]) = ("认证登录次数预估(次/年)".into(), "联系电话".into());
    let id = |name| with(&[(SystemName, name), (ProductionClientId, "same")]);
    let cases = [
        (vec![renamed, with(&[])], "表头缺少“认证登录次数预估(万次/年)”"),
        (vec![doubled, with(&[])], "P、R 列都是“联系电话”"),
        (vec![header()], "没有数据"),
        (vec![with(&[])], "没有找到表头"),
        (vec![header(), with(&[]), with(&[(Developer, "别家")])], "与第 2 行是同一单位的同名系统"),
        (vec![header(), id("甲"), id("乙")], "与第 2 行的 client_id 相同"),
        (vec![header(), with(&[(TestSecret, "made-up")])], "有密钥却没有 client_id"),
        (vec![header(), with(&[]), cells(&["注册登记系统", "示例局"])], "第 3 行“生产环境首页地址”"),
    ];
    for (rows, expected) in cases {
        let problems = said(&ledger(rows).problems);
        assert!(problems.contains(expected), "{expected}: {problems}");
    }
}

#[test]
fn a_secret_is_kept_only_as_its_hash_and_never_reaches_the_form() {
    let found = ledger(vec![
        header(),
        with(&[(Column::ProductionClientId, "old"), (Column::ProductionSecret, "made-up")]),
    ]);
    assert_eq!(found.rows[0].get(Column::ProductionSecret), "#7");
    assert_eq!(found.rows[0].answers(), ledger(vec![header(), with(&[])]).rows[0].answers());
    assert!(said(&found.notes).contains("1 个密钥不足 20 个字符"));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_cleaned_value_is_clean_and_survives_the_form(
        column in prop::sample::select(&Column::ALL[..Column::TestClientId as usize]),
        typed in "(https://a\\.example/|[0-9]{1,11}|PC端|公众号|姓名|☑|□|√|[ -/:;E\n测（）、]){0,6}",
    ) {
        if let Ok(clean) = column.clean(&typed.as_str().into()) {
            let mut row = Row::default();
            row.set(column, clean.clone());
            prop_assert_eq!(Row::of(&row.answers()), row);
            if column.is_list() {
                prop_assert_eq!(column.clean(&clean.as_str().into()).unwrap_or_default(), clean);
            }
        }
    }

    #[test]
    fn each_row_with_an_address_is_read_or_named(changes in prop::collection::vec((0..29_usize, "\\PC{0,8}"), 0..4)) {
        let changes: Vec<_> = changes.iter().map(|(index, text)| (Column::ALL[*index], text.as_str())).collect();
        let found = ledger(vec![header(), with(&changes)]);
        prop_assert!(found.rows.len() == 1 || said(&found.problems).starts_with("第 2 行"));
    }
}
