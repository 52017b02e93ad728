//! From an empty store to an archived record.

use crate::support::{Office, STRAIGHT, files};

#[tokio::test]
async fn serve_on_an_empty_store_reaches_an_archived_record_whose_hashes_hold() {
    let office = Office::open().await;
    let case = office.case_after(&STRAIGHT).await;

    let page = office.accessor.get(&case.path).await;
    assert!(page.one("#archive-number").starts_with("BA-"));
    let (links, hashes) = (page.attributes(".table .file a", "href"), page.all(".hash"));
    assert_eq!(links.len(), 6, "two forms, two scans, the security report and the timeline");
    for (link, hash) in links.iter().zip(&hashes) {
        assert_eq!(&files::sha256(&office.operator.get(link).await.is(200).bytes), hash);
    }
    assert!(hashes.contains(&files::sha256(files::PDF)) && hashes.contains(&files::sha256(files::PNG)));
    assert_eq!(page.all(".timeline li").len(), 1 + STRAIGHT.len());

    for annex in ["application", "report"] {
        let form = office.accessor.forge(&case.at(&format!("/forms/{annex}"))).await;
        office.accessor.post(form.set("remarks", "归档后修改")).await.is(409);
    }
}

#[tokio::test]
async fn numbers_and_times_follow_the_day_in_beijing() {
    let office = Office::open().await;
    office.travel_to("2025-12-31T16:30:00Z").await;
    let case = office.case_after(&STRAIGHT).await;

    assert_eq!(case.number().await, "SQ-20260101-0001");
    let page = office.accessor.get(&case.path).await;
    assert_eq!(page.one("#archive-number"), "BA-20260101-0001");
    assert!(page.all("time").iter().all(|time| time.starts_with("2026-01-01 00:")), "{page}");
    let auditor = office.hire("auditor", "auditor@office.example", &[]).await;
    auditor.get("/portal/audit?event=archive&day=2026-01-01").await.says("共 1 条");
    auditor.get("/portal/audit?event=archive&day=2025-12-31").await.says("没有符合条件的记录");
}

#[tokio::test]
async fn a_returned_application_that_is_edited_comes_back_as_a_new_revision_with_a_new_scan() {
    let office = Office::open().await;
    let case = office.case_after(&["submit", "return"]).await;
    office.accessor.get(&case.at("/forms/application")).await.says("虚构的原因");
    office.accessor.post(case.edit("application").await.set("remarks", "已补充")).await.is(303);

    let unsealed = office.accessor.press(&case.at("/forms/application/check"), "提交", &[]).await;
    assert!(unsealed.is(422).problem("sealed_application").contains("请上传"));
    office.administrator.get(&case.path).await.lacks("已补充");

    case.walk(&["submit"]).await;
    office.administrator.get(&case.path).await.says("第 2 版").says("已补充");
    office.administrator.get(&case.at("?tab=application&revision=1")).await.lacks("已补充");
}

#[tokio::test]
async fn the_report_starts_blank_and_its_conclusion_follows_its_results() {
    let office = Office::open().await;
    let case = office.case_after(&STRAIGHT[..5]).await;
    let blank = office.accessor.post(case.edit("report").await).await;
    assert_eq!(blank.is(422).all(".error-summary li").len(), 8);
    assert!(blank.all("input[checked]").is_empty());

    let failing = case.report().await.set("logout_result", "abnormal");
    assert!(
        office.accessor.post(failing.clone()).await.is(422).problem("logout_remark").contains("请说明原因")
    );
    let failing = case.edit("report").await.set("logout_remark", "尚未调用登出接口");
    office.accessor.submit(failing).await.says("有 1 项功能异常，系统尚未完成对接。");
    office.accessor.post(case.sealed("report").await).await.is(303);

    let (operator, archive) = case.ready_to("archive").await;
    operator.post(archive.clone().set("reason", "")).await.is(422);
    operator.post(archive).await.is(303);
}

#[tokio::test]
async fn a_secret_is_shown_once_and_kept_nowhere() {
    let office = Office::open().await;
    let case = office.case_after(&STRAIGHT[..3]).await;
    let form = office.accessor.get(&case.at("/secrets/test")).await.form("领取");
    let shown = office.accessor.post(form.clone()).await;
    let secret = shown.one("#client_secret");
    assert_eq!(shown.source().matches(&secret).count(), 1, "not in an island's props");
    assert_eq!(shown.header("cache-control"), "no-store");

    assert!(office.accessor.post(form).await.is(409).all("#client_secret").is_empty());
    office.accessor.get(&case.path).await.says("不再显示").lacks(&secret);
    assert!(office.site.store.reveals(&shown.one("#client_id")).await);
    for hidden in [&secret, "19200000009", "测开发", "accessor@office.example"] {
        assert!(!office.site.store.reveals(hidden).await, "{hidden}");
    }
}

#[tokio::test]
async fn lists_search_filter_and_page_by_their_address() {
    let office = Office::open().await;
    for number in 1..=21 {
        office.empty_draft(&format!("Sys_{number:02} 系统")).await;
    }
    office.empty_draft("100% 在线").await;
    office.case_after(&["submit"]).await;
    let names =
        async |query: &str| office.accessor.get(&format!("/portal/systems?{query}")).await.all("td a");

    assert_eq!(names("q=%25").await, ["100% 在线"]);
    assert_eq!(names("q=%E3%80%80sys_07").await, ["Sys_07 系统"]);
    assert_eq!(names("state=in_review").await, ["示例办事系统"]);
    assert_eq!(names("q=sys&sort=number&page=2").await, ["Sys_21 系统"]);
    assert_eq!(names("q=sys&sort=number&page=99999999999").await, ["Sys_21 系统"]);
    assert_eq!(names("q=%00&page=-1").await.len(), 20);
    assert_eq!(office.administrator.get("/portal/systems").await.all("td a"), ["示例办事系统"]);
}
