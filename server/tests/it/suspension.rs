//! Mending a suspended system while its logins stay off.

use crate::support::{BusinessSystem, Office, PREFIXES, STRAIGHT};

#[tokio::test]
async fn a_suspended_system_is_mended_in_every_stage_and_returns_to_it() {
    let office = Office::open().await;
    let store = &office.site.store;
    for (steps, stage) in (3..).zip(["测试联调", "待分配正式参数", "生产联调", "待上线确认", "已归档"])
    {
        let case = office.case_after(&STRAIGHT[..steps]).await;
        case.walk(&["suspend"]).await;
        case.change(&[("item_name", "")], &["submit", "approve", "issue_change"]).await;
        assert_eq!(case.state().await, "已暂停", "{stage}");
        assert_eq!(store.count("clients WHERE standing = 'active' OR standing = 'suspended' AND registration LIKE '%\"name\"%'").await, 0, "{stage}");
        case.walk(&["resume"]).await;
        assert_eq!(case.state().await, stage);
        case.walk(&["retire"]).await;
    }
    office.administrator.get("/portal/inbox").await.says("使变更生效");
}

#[tokio::test]
async fn a_client_issued_during_a_suspension_logs_nobody_in_until_it_ends() {
    let office = Office::open().await;
    let case = office.case_after(&STRAIGHT[..4]).await;
    case.walk(&["suspend", "issue_production"]).await;
    let system = BusinessSystem {
        issuer: office.site.address.clone(),
        id: office.accessor.get(&case.path).await.one("#production-client_id"),
        secret: String::new(),
        callback: "https://rp.example/cb".into(),
        prefix: PREFIXES[0],
    };
    office.site.browser().open(&system.login_link(&[])).await.says("已暂停或注销");
    case.walk(&["resume"]).await;
    office.site.browser().open(&system.login_link(&[])).await.is(200).lacks("已暂停或注销");
}

#[tokio::test]
async fn a_suspended_systems_report_can_be_redone_but_not_archived() {
    let office = Office::open().await;
    let case = office.case_after(&STRAIGHT[..6]).await;
    case.walk(&["suspend"]).await;
    office
        .operator
        .press(&case.at("/actions/return_report"), "确认", &[("reason", "报告有误")])
        .await
        .is(303);
    office.accessor.get(&case.path).await.says("暂停原因：虚构的原因").says("退回原因：报告有误");
    office.accessor.get(&case.at("/forms/report")).await.says("报告有误").lacks("虚构的原因");
    case.walk(&["submit_report"]).await;
    office.operator.get(&case.at("/actions/archive")).await.is(409);
    case.walk(&["resume", "archive"]).await;
}
