//! A seal stays good for as long as the printed content stands.

use reqwest::Method;
use serde_json::json;

use super::{check_code, check_page, names, print, set_remarks, submit, upload};
use crate::support::{Api, Browser, Office, STRAIGHT, files};

#[tokio::test]
async fn no_way_back_costs_a_seal_while_the_content_stands() {
    let office = Office::open().await;
    let case = office.draft(&[]).await;
    let code = check_code(&office, &case, "application").await;
    case.walk(&["submit"]).await;
    for back in ["return", "withdraw"] {
        case.walk(&[back]).await;
        let form =
            case.edit("application").await.attach("security_report", &format!("{back}.png"), files::PNG);
        office.accessor.post(form).await.is(303);
        assert_eq!(check_code(&office, &case, "application").await, code, "{back}");
        submit(&office, &case, "application").await.is(303);
        office.administrator.get(&case.path).await.says(&code).says("盖章件.png");
    }

    case.walk(&STRAIGHT[1..6]).await;
    case.walk(&["return_report"]).await;
    office
        .accessor
        .post(case.edit("report").await.set("entry_statement", "入口在首页右上角。"))
        .await
        .is(303);
    submit(&office, &case, "report").await.is(303);
}

#[tokio::test]
async fn a_content_that_comes_back_brings_its_code_and_scans_back() {
    let office = Office::open().await;
    let case = office.draft(&[]).await;
    let first = check_code(&office, &case, "application").await;
    case.walk(&["submit", "return"]).await;

    set_remarks(&office, &case, "第二稿").await;
    assert_ne!(check_code(&office, &case, "application").await, first);
    let refused = submit(&office, &case, "application").await;
    assert!(refused.is(422).problem("sealed_application").contains("备注由空改为“第二稿”"));
    upload(&office, &case, "application", &[("第二稿.jpg", files::JPEG)]).await;
    submit(&office, &case, "application").await.is(303);
    assert_eq!(
        office.administrator.get(&case.path).await.all(".facts .file a"),
        ["第二稿.jpg", "测评报告.pdf"]
    );

    case.walk(&["return"]).await;
    set_remarks(&office, &case, "").await;
    assert_eq!(check_code(&office, &case, "application").await, first);
    assert_eq!(names(&check_page(&office, &case, "application").await, "sealed_application"), ["盖章件.png"]);
}

#[tokio::test]
async fn a_printed_draft_awaits_its_seal_and_warns_before_an_edit() {
    let office = Office::open().await;
    let case = office.draft(&[]).await;
    let tags = async || office.accessor.get(&case.path).await.all(".system-head .tag");
    let form = case.at("/forms/application");
    assert_eq!(tags().await, ["草稿"]);
    office.accessor.get(&form).await.lacks("本表已打印");

    print(&office, &case, "application").await;
    assert_eq!(tags().await, ["草稿", "待盖章"]);
    office.accessor.get("/portal/systems").await.says("待盖章");
    office.accessor.get(&form).await.says("本表已打印").says("须重新打印盖章");

    set_remarks(&office, &case, "误改").await;
    assert_eq!(tags().await, ["草稿"]);
    set_remarks(&office, &case, "").await;
    upload(&office, &case, "application", &[("盖章件.png", files::PNG)]).await;
    assert_eq!(tags().await, ["草稿", "待提交"]);
    submit(&office, &case, "application").await.is(303);
    assert_eq!(tags().await, ["待审批"]);
}

#[tokio::test]
async fn the_printed_content_can_be_restored_and_the_restoration_undone() {
    let office = Office::open().await;
    let case = office.draft(&[("remarks", "打印时的备注")]).await;
    let code = check_code(&office, &case, "application").await;
    print(&office, &case, "application").await;
    // It is no longer complete, either.
    let edits = [("remarks", "误改"), ("developer", ""), ("item_mobile", "on"), ("intent", "save")];
    office.accessor.post(case.edit("application").await.fill(&edits)).await.is(303);

    let page = office.accessor.get(&case.at("/forms/application")).await;
    let restored = office.accessor.post(page.says("有 3 处不同").form("恢复为打印时的内容")).await;
    restored.is(200).says("误改");
    assert_eq!(check_code(&office, &case, "application").await, code);

    office.accessor.post(restored.form("撤销恢复")).await.is(303);
    let form = case.edit("application").await;
    assert_eq!([form.get("remarks"), form.get("developer"), form.get("item_mobile")], ["误改", "", "on"]);
    office.accessor.post(page.form("恢复为打印时的内容")).await.is(409);
}

#[tokio::test]
async fn a_print_that_an_earlier_release_did_not_record_is_known_from_its_scan() {
    let office = Office::open().await;
    let case = office.draft(&[]).await;
    upload(&office, &case, "application", &[("盖章件.png", files::PNG)]).await;
    office.site.store.execute("DELETE FROM prints").await;
    office.accessor.get(&case.at("/forms/application")).await.says("本表已打印");

    set_remarks(&office, &case, "误改").await;
    office.accessor.press(&case.at("/forms/application"), "恢复为打印时的内容", &[]).await.is(200);
    submit(&office, &case, "application").await.is(303);
}

#[tokio::test]
async fn the_way_back_says_why_and_the_second_review_what_is_new() {
    let office = Office::open().await;
    let case = office.case_after(&["submit", "withdraw"]).await;
    office.accessor.get(&case.path).await.says("盖章件已上传").lacks("打印盖章后");
    office.accessor.get(&case.at("/actions/discard")).await.says("须再次盖章");

    case.walk(&["submit", "return"]).await;
    upload(&office, &case, "application", &[("重扫.jpg", files::JPEG)])
        .await
        .says("虚构的原因")
        .lacks("可继续使用");
    submit(&office, &case, "application").await.is(303);
    let review = office.administrator.get(&case.path).await;
    assert!(review.says("上次退回原因：虚构的原因").one(".diff").contains("重扫.jpg"));
    office.administrator.get(&case.at("/actions/approve")).await.says("未能识别二维码");
}

#[tokio::test]
async fn a_change_of_name_warns_that_it_voids_a_printed_report() {
    let office = Office::open().await;
    let case = office.case_after(&STRAIGHT[..5]).await;
    office.accessor.post(case.report().await).await.is(303);
    let printed = print(&office, &case, "report").await;
    let warning = "已打印的上线报告须重新打印盖章";
    case.change(&[("remarks", "不改名")], &[]).await;
    check_page(&office, &case, "application").await.lacks(warning);
    office.accessor.get(&case.path).await.says("修改联系人");
    case.walk(&["submit", "approve", "issue_change"]).await;
    office.accessor.get(&case.path).await.says("待盖章");

    case.change(&[("system_name", "改名后的系统")], &[]).await;
    check_page(&office, &case, "application").await.says(warning);
    case.walk(&["submit", "approve", "issue_change"]).await;
    office.accessor.get(&case.path).await.lacks("待盖章");
    let page = upload(&office, &case, "report", &[("旧.pdf", &printed)]).await;
    assert!(page.is(422).says("此前打印的上线报告已失效").problem("sealed_report").contains("名称已变更"));
}

#[tokio::test]
async fn restoring_a_report_keeps_the_statements_that_are_not_printed() {
    let office = Office::open().await;
    let case = office.case_after(&STRAIGHT[..5]).await;
    office.accessor.post(case.report().await).await.is(303);
    print(&office, &case, "report").await;
    let edits = [("special_cases", "误改"), ("entry_statement", "入口在首页右上角。")];
    office.accessor.post(case.edit("report").await.fill(&edits)).await.is(303);

    office.accessor.press(&case.at("/forms/report/check"), "恢复为打印时的内容", &[]).await.is(200);
    let form = case.edit("report").await;
    assert_eq!([form.get("special_cases"), form.get("entry_statement")], ["无", "入口在首页右上角。"]);
}

#[tokio::test]
async fn the_api_names_what_changed_since_a_code_and_restores_it() {
    let office = Office::open().await;
    let case = office.draft(&[]).await;
    let (api, form) =
        (Api::of(&office.site, &office.accessor, "read write").await, case.at("/forms/application"));
    let code = check_code(&office, &case, "application").await;
    api.get(&format!("{form}/pdf")).await.is(200);
    set_remarks(&office, &case, "误改").await;
    let draft = api.get(&form).await.json();
    assert_eq!(
        (&draft["prints"][0]["check_code"], &draft["prints"][0]["changed"]),
        (&json!(code), &json!(["remarks"]))
    );

    let path = case.at(&format!("/attachments/sealed_application?name=a.png&check_code={code}"));
    let put = async || Browser::send(api.request(Method::PUT, &path).body(files::PNG)).await;
    assert!(put().await.is(422).source().contains("备注由空改为“误改”"));
    let restore = async |code: &str| {
        api.send(
            Method::POST,
            &format!("{form}/restore"),
            json!({"version": draft["version"], "check_code": code}),
        )
        .await
    };
    restore("0000-0000-0000").await.is(422);
    assert_eq!(restore(&code).await.json()["check_code"], code);
    put().await.is(200);
}
