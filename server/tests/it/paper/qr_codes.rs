//! What the QR codes of uploaded scans decide.

use image::{Rgb, RgbImage, imageops};

use super::{SEAL_A, check_page, names, print, set_remarks, submit, upload};
use crate::support::{
    Office, STRAIGHT, files,
    scans::{self, bmp, sealed},
};

const NO_RED: &str = "未检测到红色印迹";
const UNREAD: &str = "未能识别二维码";

#[tokio::test]
async fn a_missing_page_is_named_and_a_whole_set_passes_with_no_flag() {
    let office = Office::open().await;
    let case = office.draft(&[]).await;
    let pages = scans::pages(&print(&office, &case, "application").await);
    let first = bmp(&imageops::rotate90(&sealed(&pages[0], SEAL_A)));
    upload(&office, &case, "application", &[("一.bmp", &first)])
        .await
        .says("已识别第 1 页")
        .says("未识别到第 2 页");
    let refused = submit(&office, &case, "application").await;
    assert!(refused.is(422).problem("sealed_application").contains("共 2 页，缺少第 2 页"));

    upload(&office, &case, "application", &[("二.bmp", &bmp(&imageops::rotate180(&pages[1])))]).await;
    submit(&office, &case, "application").await.is(303);
    let review = office.administrator.get(&case.path).await;
    review.says("页数齐全").says("不鉴别印章真伪").lacks(NO_RED).lacks(UNREAD);
    let shown = office.administrator.get(&review.attributes(".viewer-page img", "src")[0]).await;
    assert_eq!(scans::dimensions(&shown.bytes), pages[0].dimensions(), "it is set upright");
}

#[tokio::test]
async fn a_stale_print_is_refused_with_what_changed_and_the_other_files_are_kept() {
    let office = Office::open().await;
    let case = office.draft(&[("remarks", "甲")]).await;
    let stale = print(&office, &case, "application").await;
    set_remarks(&office, &case, "乙").await;
    let fresh = print(&office, &case, "application").await;
    let mixed = scans::tiff(&[scans::pages(&fresh).remove(0), scans::pages(&stale).remove(1)]);

    for (name, scan) in [("旧.pdf", &stale), ("混.tif", &mixed)] {
        let page = upload(&office, &case, "application", &[(name, scan), ("新.pdf", &fresh)]).await;
        let problem = page.is(422).problem("sealed_application");
        assert!(problem.contains(name) && problem.contains("备注由“甲”改为“乙”"), "{problem}");
        assert_eq!(names(&page, "sealed_application"), ["新.pdf"]);
    }
}

#[tokio::test]
async fn another_records_print_and_the_other_annex_are_refused() {
    let office = Office::open().await;
    let (case, other) = (office.draft(&[]).await, office.draft(&[]).await);
    let page =
        upload(&office, &case, "application", &[("别的.pdf", &print(&office, &other, "application").await)])
            .await;
    assert!(
        page.is(422).problem("sealed_application").contains(&format!("属于申请 {}", other.number().await))
    );

    let form_a = print(&office, &case, "application").await;
    case.walk(&STRAIGHT[..5]).await;
    office.accessor.post(case.report().await).await.is(303);
    let page = upload(&office, &case, "report", &[("申请表.pdf", &form_a)]).await;
    assert!(page.is(422).problem("sealed_report").contains("该文件是接入申请表"));
}

#[tokio::test]
async fn an_unreadable_page_is_accepted_and_flagged_but_a_blank_one_stands_in_for_nothing() {
    let office = Office::open().await;
    let case = office.draft(&[]).await;
    let pages = scans::pages(&print(&office, &case, "application").await);
    let blank = RgbImage::from_pixel(800, 1100, Rgb([250; 3]));
    upload(&office, &case, "application", &[("双面.tif", &scans::tiff(&[sealed(&pages[0], SEAL_A), blank]))])
        .await;
    submit(&office, &case, "application").await.is(422).says("缺少第 2 页");

    let headless = imageops::crop_imm(&pages[1], 0, 135, pages[1].width(), 900).to_image();
    upload(&office, &case, "application", &[("缺角.bmp", &bmp(&headless))]).await.is(200);
    submit(&office, &case, "application").await.is(303);
    let flags = office.administrator.get(&case.path).await.one(".notice.warning");
    assert!(flags.contains(&format!("“缺角.bmp”：{UNREAD}")) && flags.contains("未识别到第 2 页"), "{flags}");
    assert!(!flags.contains("双面.tif") && !flags.contains(NO_RED), "{flags}");
}

#[tokio::test]
async fn scans_go_in_the_order_of_their_pages_and_half_a_page_is_flagged() {
    let office = Office::open().await;
    let case = office.draft(&[]).await;
    let pages = scans::pages(&print(&office, &case, "application").await);
    let half = imageops::crop_imm(&sealed(&pages[0], SEAL_A), 0, 0, pages[0].width(), 470).to_image();
    let page =
        upload(&office, &case, "application", &[("二.bmp", &bmp(&pages[1])), ("半.bmp", &bmp(&half))]).await;
    assert_eq!(names(&page, "sealed_application"), ["半.bmp", "二.bmp"]);
    assert_eq!(page.lacks("页数齐全").all(".file-warning"), ["页面可能未拍摄完整。"]);
}

#[tokio::test]
async fn red_counts_only_where_the_seal_belongs() {
    let office = Office::open().await;
    let case = office.draft(&[]).await;
    let pages = scans::pages(&print(&office, &case, "application").await);
    let elsewhere = scans::tiff(&[sealed(&pages[0], (300.0, 650.0)), sealed(&pages[1], SEAL_A)]);
    upload(&office, &case, "application", &[("盖错.tif", &elsewhere)]).await.says(NO_RED);
    submit(&office, &case, "application").await.is(303);
    office.administrator.get(&case.path).await.says(NO_RED).lacks("页数齐全");

    case.walk(&STRAIGHT[1..5]).await;
    office.accessor.post(case.report().await).await.is(303);
    let report = scans::pages(&print(&office, &case, "report").await).remove(0);
    upload(&office, &case, "report", &[("盖错.bmp", &bmp(&sealed(&report, SEAL_A)))]).await.says(NO_RED);
    upload(&office, &case, "report", &[("盖对.bmp", &bmp(&sealed(&report, (430.0, 720.0))))])
        .await
        .lacks(NO_RED);
}

#[tokio::test]
async fn a_submitted_reports_evidence_sheet_is_no_missing_page() {
    let office = Office::open().await;
    let case = office.case_after(&STRAIGHT[..6]).await;
    let pages = scans::pages(&print(&office, &case, "report").await);
    assert!(pages.len() > 1);
    case.walk(&["return_report"]).await;
    office.accessor.post(check_page(&office, &case, "report").await.form("删除")).await.is(303);
    upload(&office, &case, "report", &[("报告.bmp", &bmp(&pages[0]))]).await.says("已识别第 1 页");
    submit(&office, &case, "report").await.is(303);
}

#[tokio::test]
async fn a_scan_with_no_code_counts_for_the_content_that_its_page_showed() {
    let office = Office::open().await;
    let case = office.draft(&[]).await;
    let opened = check_page(&office, &case, "application").await.form("提交");
    set_remarks(&office, &case, "同事改的").await;
    office
        .accessor
        .post(opened.attach("sealed_application", "旧.png", files::PNG))
        .await
        .is(422)
        .says("有改动");
}
