//! The PDFs, read back by the library's parser. The browser tests read them with Poppler too.

use printpdf::{PdfDocument, PdfParseOptions};

use crate::support::{Office, Page, STRAIGHT};

/// The text of each page, without its spaces and line breaks.
fn pages(pdf: &Page) -> Vec<String> {
    assert!(pdf.is(200).bytes.len() < 300_000, "{} bytes", pdf.bytes.len());
    let document = PdfDocument::parse(&pdf.bytes, &PdfParseOptions::default(), &mut Vec::new()).unwrap();
    document.extract_text().iter().map(|page| page.concat().split_whitespace().collect()).collect()
}

#[tokio::test]
async fn long_text_continues_on_the_next_page_and_nothing_is_clipped() {
    let office = Office::open().await;
    let description: String = ('\u{4E00}'..).take(1000).cycle().take(2000).collect();
    let callback = format!("https://rp.example/{}", "Abcdefghi/".repeat(20));
    let case = office.draft(&[("description", &description), ("production_callback_1", &callback)]).await;
    let pages = pages(&office.accessor.get(&case.at("/forms/application/pdf")).await);

    let (number, all) = (case.number().await, pages.concat());
    for (index, page) in pages.iter().enumerate() {
        assert!(
            page.contains(&format!("{number}第1版")) && page.contains(&format!("第{}页", index + 1)),
            "{page}"
        );
    }
    assert!(pages.len() > 1 && all.contains(&callback) && all.contains("(盖章)"));
    assert!(description.chars().all(|c| all.contains(c)));
}

#[tokio::test]
async fn the_report_prints_each_check_item_and_the_conclusion() {
    let office = Office::open().await;
    let case = office.case_after(&STRAIGHT[..6]).await;
    let text = pages(&office.operator.get(&case.at("/forms/report/pdf")).await).concat();
    for item in &app::domain::form_b::ITEMS {
        assert!(text.contains(&item.content.replace(' ', "")), "{}", item.content);
    }
    assert!(text.contains("各项功能正常，系统已完成对接及上线。") && text.contains("业务单位（盖章）"));
}

#[tokio::test]
async fn a_character_that_no_font_draws_is_named_before_printing() {
    let office = Office::open().await;
    let case = office.draft(&[("contact_name", "𠮷测"), ("developer_contact", "测䶮")]).await;
    office.accessor.get(&case.at("/forms/application/check")).await.says("缺少 𠮷（U+20BB7），将印成空方框");
    assert!(pages(&office.accessor.get(&case.at("/forms/application/pdf")).await).concat().contains("测䶮"));
}

#[tokio::test]
async fn the_reports_seal_always_shares_its_page_with_what_it_attests() {
    let office = Office::open().await;
    let case = office.case_after(&STRAIGHT[..5]).await;
    let lines = |count: usize| format!("{}末行", "说明\n".repeat(count));
    let mut spilled = 0;
    for (remark, special) in [(0, 0), (30, 1), (60, 1), (290, 0), (30, 8), (0, 12), (0, 40), (0, 52)] {
        let (remark, special) = ("备".repeat(remark), lines(special));
        let typed = [("entry_remark", &remark), ("logout_remark", &remark), ("special_cases", &special)];
        office
            .accessor
            .post(case.report().await.fill(&typed.map(|(name, text)| (name, text.as_str()))))
            .await
            .is(303);
        let pages = pages(&office.accessor.get(&case.at("/forms/report/pdf")).await);
        let last = pages.last().unwrap();
        let has_content = last.contains("退出") || last.contains("说明说明末行");
        assert!(last.contains("业务单位（盖章）") && last.contains("末行") && has_content, "{last}");
        assert_eq!(pages.concat().matches('备').count() - 1, 2 * remark.chars().count());
        spilled += usize::from(pages.len() > 1);
    }
    assert!((6..8).contains(&spilled), "a plain report has one page, and these have more: {spilled}");
}

#[tokio::test]
async fn pages_are_numbered_through_all_sheets_and_dates_are_in_chinese() {
    let office = Office::open().await;
    let case = office.draft(&[("applied_on", "2026-01-05")]).await;
    case.walk(&STRAIGHT[..6]).await;
    let application = pages(&office.operator.get(&case.at("/forms/application/pdf")).await).concat();
    assert!(application.contains("2026年1月5日") && application.contains("2099年12月31日"));

    let report = pages(&office.operator.get(&case.at("/forms/report/pdf")).await);
    assert!(report.len() > 1);
    for (index, page) in report.iter().enumerate() {
        assert!(page.contains(&format!("第{}页，共{}页", index + 1, report.len())), "{page}");
    }
    let today = app::domain::time::day(office.site.app.clock.now());
    assert!(
        !report.concat().contains(&today.to_string())
            && report[1].contains(&today.format("%Y年").to_string())
    );
}
