//! Taking an approval back, and the other waits that can be ended.

use crate::support::{Api, Office, STRAIGHT};

const WAYS_BACK: [(&str, &[&str]); 3] =
    [("revoke_approval", &[]), ("return_approval", &[]), ("withdraw", &["submit"])];

#[tokio::test]
async fn an_approval_that_is_taken_back_leaves_nothing_in_force_and_can_be_given_again() {
    let office = Office::open().await;
    let api = Api::of(&office.site, &office.accessor, "read").await;
    for (action, again) in WAYS_BACK {
        let case = office.case_after(&["submit", "approve"]).await;
        let (operator, issuing) = case.ready_to("issue_test").await;
        case.walk(&[action]).await;

        operator.post(issuing).await.is(404);
        operator.get(&case.path).await.is(404);
        operator.get("/portal/systems").await.lacks(&case.path);
        assert_eq!(api.get(&case.at("/revisions")).await.json()[0]["in_force"], false, "{action}");
        office.accessor.get(&case.at("/new/ticket")).await.is(409);
        assert_eq!(
            office.site.store.count("systems WHERE security_until IS NOT NULL AND stage <> 'testing'").await,
            0
        );

        case.walk(again).await;
        case.walk(&["approve", "issue_test"]).await;
        assert_eq!(case.state().await, "测试联调");
    }
    assert_eq!(office.site.store.count("clients").await, 3);
}

#[tokio::test]
async fn a_wrongly_approved_change_never_reaches_production() {
    let office = Office::open().await;
    let case = office.case_after(&STRAIGHT).await;
    let clients =
        async || office.site.store.texts("SELECT standing || registration FROM clients ORDER BY id").await;
    let before = clients().await;
    for (action, end) in
        [("revoke_approval", "refuse"), ("return_approval", "refuse"), ("withdraw", "discard")]
    {
        let wrong = [("production_callback_1", "https://wrong.example/cb"), ("system_name", "错名")];
        case.change(&wrong, &["submit", "approve"]).await;
        let (operator, issuing) = case.ready_to("issue_change").await;
        case.walk(&[action]).await;
        operator.post(issuing).await.is(409);
        case.walk(&[end]).await;
        assert_eq!(
            operator.get(&case.path).await.all(".system-head > :is(h1, .tag)"),
            ["示例办事系统", "已归档"]
        );
        assert_eq!(clients().await, before, "{action}");
    }
}

#[tokio::test]
async fn a_reopened_review_needs_a_reason_keeps_its_deadline_and_counts_once() {
    let office = Office::open().await;
    office.travel_to("2030-01-01T02:00:00Z").await;
    let (case, store) = (office.case_after(&["submit"]).await, &office.site.store);
    office.administrator.press(&case.path, "认领", &[]).await.is(303);
    office.travel_to("2030-01-04T03:00:00Z").await;
    for (action, lead) in [("revoke_approval", "撤销审批原因"), ("return_approval", "退回重审原因")]
    {
        case.walk(&["approve"]).await;
        let (browser, form) = case.ready_to(action).await;
        browser.post(form.clone().set("reason", "")).await.is(422);
        browser.submit(form).await.is(200).says(if action == "revoke_approval" {
            "审批已撤销"
        } else {
            "已退回重审"
        });

        office.accessor.get(&case.path).await.says(&format!("{lead}：虚构的原因")).says("至 2030-01-08");
        office
            .administrator
            .get("/portal/review?show=unclaimed")
            .await
            .row("示例办事系统")
            .says("3 个工作日");
        assert_eq!(
            [store.count("decided_reviews").await, store.count("stays WHERE stage <> 'draft'").await],
            [0, 0]
        );
    }
    case.walk(&["approve"]).await;
    assert_eq!(
        store.count("stays WHERE action = 'approve' AND times = 1 AND seconds / 3600 IN (72, 73)").await,
        1
    );
}

#[tokio::test]
async fn whoever_was_waited_for_hears_that_the_wait_is_over() {
    let office = Office::open().await;
    let case = office.case_after(&["submit", "approve", "revoke_approval"]).await;
    let inbox = office.operator.get("/portal/inbox").await;
    let button =
        inbox.all("form button").into_iter().find(|words| words.contains("管理方撤销了审批")).unwrap();
    office.operator.submit(inbox.form(&button)).await.is(200);
    office.accessor.get("/portal/inbox").await.says("管理方撤销了审批");

    case.walk(&["approve", "return_approval", "approve", "withdraw"]).await;
    office.administrator.get("/portal/inbox").await.says("运营方将申请退回重审").says("接入方撤回了申请");
    case.walk(&STRAIGHT[..4]).await;
    case.walk(&["withdraw_request"]).await;
    case.walk(&STRAIGHT[3..6]).await;
    case.walk(&["withdraw_report"]).await;
    let inbox = office.operator.get("/portal/inbox").await;
    inbox.says("撤回了申请").says("撤回了生产环境参数申请").says("撤回了上线报告");
    office.operator.get("/portal").await.says("没有待办事项");
    case.walk(&STRAIGHT[5..]).await;
}
