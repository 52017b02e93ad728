//! What the auditor sees and exports.

use chrono::TimeDelta;

use crate::support::{NUMBERS, Office, PASSWORD, Site};

#[tokio::test]
async fn the_export_opens_in_a_spreadsheet_as_text() {
    let office = Office::open().await;
    office.draft(&[("system_name", "=1+1")]).await.walk(&["submit"]).await;
    office.site.browser().log_in("nobody@office.example", "wrong").await.is(422);
    let auditor = office.hire("auditor", "auditor@office.example", &[]).await;
    auditor.get("/portal/audit?result=failed").await.says("共 1 条").lacks("nobody");

    let export = auditor.get("/portal/audit?event=submit&export=csv").await;
    let rows: Vec<csv::StringRecord> =
        csv::Reader::from_reader(export.bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap())
            .records()
            .flatten()
            .collect();
    assert_eq!(rows.len(), 1);
    assert_eq!(
        rows[0].iter().skip(2).collect::<Vec<_>>(),
        ["接入方 测人员", "127.0.0.1", "提交了接入申请", "成功", "'=1+1", "第 1 版", "状态：草稿 → 待审批"]
    );
}

#[tokio::test]
async fn refusals_and_looks_at_personal_data_are_recorded_once_in_a_while() {
    let office = Office::open().await;
    let case = office.case_after(&["submit", "approve"]).await;
    let outsider = office.agency("示例市（测试）另一中心", "other@office.example").await;
    let auditor = office.hire("auditor", "auditor@office.example", &[]).await;
    for _ in 0..3 {
        outsider.get(&case.path).await.is(404);
        office.accessor.get("/portal/audit").await.is(403);
        office.accessor.get(&case.at(&format!("/files/{}", uuid::Uuid::new_v4()))).await.is(404);
        office.operator.get(&case.path).await.is(200);
    }
    let denied = auditor.get("/portal/audit?event=denied").await;
    denied.says("共 2 条").says("GET /portal/audit").row("GET /portal/systems/{system}").says("示例办事系统");
    let looks = "/portal/audit?event=view&q=+Operator@office.example";
    auditor.get(looks).await.says("共 1 条").says("业务系统详情");
    office.site.wait(TimeDelta::minutes(11));
    office.operator.get(&case.path).await.is(200);
    auditor.get(looks).await.says("共 2 条");
    let submitted = office.draft(&[("system_name", "另一系统")]).await;
    submitted.walk(&["submit"]).await;
    office.administrator.get(&submitted.at("/actions/return")).await.is(200);
    for who in ["accessor", "administrator"] {
        auditor
            .get(&format!("/portal/audit?event=view&q={who}@office.example"))
            .await
            .says("申请表或上线报告");
    }
    auditor.get("/portal/audit?day=2001-01-01&until=2099-01-01&q=127.0.0.1").await.says("提交了接入申请");
    auditor.get("/portal/audit?day=2001-01-01").await.says("没有符合条件的记录");
}

#[tokio::test]
async fn changes_are_masked_and_outlive_a_closed_account() {
    let (site, demo) = Site::demo().await;
    let (browser, system) = (site.browser(), demo.system("production", 0));
    browser.register("/register", "person1", "16600000001").await;
    browser.verify("测本人", NUMBERS[0]).await;
    let token = system.token(&system.code(&browser).await).await;
    let reads = "audit_events WHERE event = 'read_account'";
    let before = site.store.count(reads).await;
    for _ in 0..2 {
        system.tokeninfo(&token).await.is(200);
        crate::support::BusinessSystem { secret: "wrong".into(), ..system.clone() }
            .exchange("x")
            .await
            .is(401);
    }
    assert_eq!(site.store.count(reads).await, before + 1);
    assert_eq!(site.store.count("audit_events WHERE event = 'wrong_secret' AND NOT succeeded").await, 1);

    let page = browser.private("/account/close", PASSWORD).await;
    browser.post(page.form("注销").set("understood", "on")).await.says("账号已注销");
    assert_eq!(site.store.count("accounts WHERE closed_at IS NOT NULL AND password_hash = ''").await, 1);
    let export = demo.staff("auditor").await.get("/portal/audit?export=csv").await;
    let text = export.lacks("测本人").lacks(NUMBERS[0]).lacks("16600000001").lacks("person1").source();
    assert!(text.contains("（空） → 测**") && text.contains("注销了公众账号"), "{text}");
    yuejizuo::jobs::chain(&site.app).await.unwrap();
    site.store.succeeds(&["audit", "verify"]).await;
}
