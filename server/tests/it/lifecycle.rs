//! Every state × action × role, posted to the server, and people who act at the same moment.

use app::domain::{Keyed, lifecycle::Action};
use futures_util::future::join_all;

use crate::support::{Browser, Case, Form, Office, STRAIGHT};

/// From, action, by whom, to. Anything else must be refused and change nothing.
const TABLE: &[(&str, &str, &str, &str)] = &[
    ("草稿 已退回", "submit", "accessor", "待审批"),
    ("草稿 已退回", "discard", "accessor", "已作废"),
    ("待审批 待分配参数", "withdraw", "accessor", "草稿"),
    ("待审批", "return", "administrator", "已退回"),
    ("待审批", "refuse", "administrator", "已驳回"),
    ("待审批", "approve", "administrator", "待分配参数"),
    ("待分配参数", "revoke_approval", "administrator", "待审批"),
    ("待分配参数", "return_approval", "operator", "待审批"),
    ("待分配正式参数", "withdraw_request", "accessor vendor", "测试联调"),
    ("待上线确认", "withdraw_report", "accessor", "生产联调"),
    ("变更待生效", "revoke_approval", "administrator", "变更待审批"),
    ("变更待生效", "return_approval", "operator", "变更待审批"),
    ("已暂停", "request_production", "accessor vendor", "已暂停"),
    ("待分配参数", "issue_test", "operator", "测试联调"),
    ("测试联调", "request_production", "accessor vendor", "待分配正式参数"),
    ("待分配正式参数", "issue_production", "operator", "生产联调"),
    ("待分配正式参数", "send_back", "operator", "测试联调"),
    ("生产联调", "submit_report", "accessor", "待上线确认"),
    ("待上线确认", "return_report", "operator", "生产联调"),
    ("待上线确认", "archive", "operator", "已归档"),
    ("测试联调 待分配正式参数 生产联调 待上线确认 已归档", "start_change", "accessor", "变更草稿"),
    ("变更草稿 变更已退回", "submit", "accessor", "变更待审批"),
    ("变更草稿 变更已退回", "discard", "accessor", "测试联调"),
    ("变更待审批 变更待生效", "withdraw", "accessor", "变更草稿"),
    ("变更待审批", "return", "administrator", "变更已退回"),
    ("变更待审批", "refuse", "administrator", "测试联调"),
    ("变更待审批", "approve", "administrator", "变更待生效"),
    ("变更待生效", "issue_change", "operator", "测试联调"),
    ("变更草稿 变更待审批 变更已退回 变更待生效", "suspend", "administrator", "已暂停"),
    ("变更草稿 变更待审批 变更已退回 变更待生效", "retire", "accessor administrator", "已注销"),
    ("测试联调 待分配正式参数 生产联调 待上线确认 已归档", "suspend", "administrator", "已暂停"),
    ("已暂停", "start_change", "accessor", "已暂停"),
    ("已暂停", "resume", "administrator", "测试联调"),
    (
        "测试联调 待分配正式参数 生产联调 待上线确认 已归档 已暂停",
        "retire",
        "accessor administrator",
        "已注销",
    ),
];

const STATES: &[(&str, usize, &[&str])] = &[
    ("草稿", 0, &[]),
    ("已作废", 0, &["discard"]),
    ("待审批", 1, &[]),
    ("已退回", 1, &["return"]),
    ("已驳回", 1, &["refuse"]),
    ("待分配参数", 2, &[]),
    ("测试联调", 3, &[]),
    ("已暂停", 3, &["suspend"]),
    ("已注销", 3, &["retire"]),
    ("待分配正式参数", 4, &[]),
    ("生产联调", 5, &[]),
    ("待上线确认", 6, &[]),
    ("已归档", 7, &[]),
    ("变更草稿", 3, &["start_change"]),
    ("变更待审批", 3, &["start_change", "submit"]),
    ("变更已退回", 3, &["start_change", "submit", "return"]),
    ("变更待生效", 3, &["start_change", "submit", "approve"]),
];

/// A system in that state with its vendor, and all that a submission needs already uploaded.
async fn reach<'a>(office: &'a Office, steps: usize, then: &[&str]) -> Case<'a> {
    let case = office.draft(&[]).await;
    let vendor = [("email", "vendor@office.example"), ("until", "2099-12-31")];
    office.accessor.press(&case.at("/vendors"), "发出邀请", &vendor).await.is(303);
    case.walk(&STRAIGHT[..steps]).await;
    match then {
        ["start_change", rest @ ..] => case.change(&[("remarks", "变更")], rest).await,
        _ => case.walk(then).await,
    }
    let submission = match case.state().await.as_str() {
        "草稿" | "已退回" | "变更草稿" | "变更已退回" => "submit",
        "生产联调" => "submit_report",
        _ => return case,
    };
    office.accessor.post(case.ready_to(submission).await.1.set("intent", "upload")).await.is(303);
    case
}

#[tokio::test]
async fn every_state_action_and_role_gives_what_the_table_says() {
    let office = Office::open().await;
    let vendor = office.vendor(&office.case_after(&["submit"]).await).await;
    let auditor = office.hire("auditor", "auditor@office.example", &[]).await;
    let stranger = office.agency("示例市另一单位", "stranger@office.example").await;
    let mut people: Vec<(&str, &Browser, Form)> = Vec::new();
    for (role, browser) in [
        ("accessor", &office.accessor),
        ("vendor", &vendor),
        ("administrator", &office.administrator),
        ("operator", &office.operator),
        ("auditor", &auditor),
        ("stranger", &stranger),
    ] {
        people.push((role, browser, browser.forge("").await.set("reason", "虚构的原因")));
    }

    let mut allowed = 0;
    for &(state, steps, then) in STATES {
        let untouched = reach(&office, steps, then).await;
        let version = (1 + steps + then.len()).to_string();
        let before = office.accessor.get(&untouched.path).await.all(".timeline li");
        for action in Action::ALL.iter().map(|action| action.key()) {
            for (role, browser, form) in &people {
                let post = async |case: &Case<'_>| {
                    let form = Form { action: case.at(&format!("/actions/{action}")), ..form.clone() };
                    browser.post(form.set("version", &version)).await.status
                };
                let among = |list: &str, word: &str| list.split(' ').any(|each| each == word);
                let row =
                    TABLE.iter().find(|row| among(row.0, state) && row.1 == action && among(row.2, role));
                if let Some(&(.., to)) = row {
                    let case = reach(&office, steps, then).await;
                    assert_eq!(
                        (post(&case).await, case.state().await),
                        (303, to.into()),
                        "{state} {action} {role}"
                    );
                    let is_out_of_sight = (state, action) == ("待分配参数", "return_approval");
                    assert_eq!(
                        post(&case).await,
                        if is_out_of_sight { 404 } else { 409 },
                        "repeated: {state} {action} {role}"
                    );
                    allowed += 1;
                } else {
                    let refusals: &[u16] = if *role == "stranger" { &[404] } else { &[403, 404, 409] };
                    assert!(refusals.contains(&post(&untouched).await), "{state} {action} {role}");
                }
            }
        }
        assert_eq!(untouched.state().await, state);
        assert_eq!(office.accessor.get(&untouched.path).await.all(".timeline li"), before);
    }
    assert_eq!(
        allowed,
        TABLE.iter().map(|row| row.0.split(' ').count() * row.2.split(' ').count()).sum::<usize>()
    );
}

#[tokio::test]
async fn each_step_posted_four_times_at_once_happens_once() {
    let office = Office::open().await;
    let (case, store) = (office.draft(&[]).await, &office.site.store);
    // The accessor always hears of what others do, and so does whoever acts next.
    for (action, mails) in STRAIGHT.into_iter().zip([1, 2, 1, 1, 1, 1, 1]) {
        let (browser, form) = case.ready_to(action).await;
        let before = store.count("outbox").await;
        let replies = join_all((0..4).map(|_| browser.post(form.clone()))).await;
        let mut statuses: Vec<u16> = replies.iter().map(|reply| reply.status).collect();
        statuses.sort_unstable();
        assert_eq!(statuses, [303, 409, 409, 409], "{action}");
        assert_eq!(store.count("outbox").await - before, mails, "{action}");
        assert_eq!(store.count(&format!("audit_events WHERE event = '{action}'")).await, 1);
    }
    assert_eq!((store.count("clients").await, store.count("revisions").await), (2, 2));
}

#[tokio::test]
async fn a_new_application_posted_twice_is_one_record() {
    let office = Office::open().await;
    let form =
        office.accessor.get("/portal/systems/new").await.form("开始填写").set("system_name", "示例系统");
    let (first, second) = tokio::join!(office.accessor.post(form.clone()), office.accessor.post(form));
    assert_eq!(first.location(), second.location());
    assert_eq!(office.site.store.count("systems").await, 1);
}

#[tokio::test]
async fn a_refusal_after_an_approval_in_another_tab_shows_the_present_state_and_keeps_its_text() {
    let office = Office::open().await;
    let case = office.case_after(&["submit"]).await;
    let (administrator, refusal) = case.ready_to("refuse").await;
    case.walk(&["approve"]).await;
    administrator.post(refusal).await.is(409).says("待分配参数").says("虚构的原因");
}

#[tokio::test]
async fn an_approval_of_a_revision_that_was_replaced_changes_nothing() {
    let office = Office::open().await;
    let case = office.case_after(&["submit"]).await;
    let (administrator, approval) = case.ready_to("approve").await;
    case.walk(&["withdraw", "submit"]).await;
    administrator.post(approval).await.is(409);
    assert_eq!(case.state().await, "待审批");
}

#[tokio::test]
async fn a_return_needs_its_reason() {
    let office = Office::open().await;
    let case = office.case_after(&["submit"]).await;
    let (administrator, form) = case.ready_to("return").await;
    assert_eq!(
        administrator.post(form.set("reason", "\u{3000}")).await.is(422).problem("reason"),
        "请填写此项"
    );
}

#[tokio::test]
async fn a_refused_application_stays_refused_and_can_be_copied() {
    let office = Office::open().await;
    let case = office.draft(&[("remarks", "原申请的备注")]).await;
    let old_form = case.edit("application").await.set("remarks", "驳回后修改");
    case.walk(&["submit", "refuse"]).await;
    office.accessor.post(old_form).await.is(409).says("已驳回").says("驳回后修改");

    let copy = office.accessor.submit(office.accessor.get(&case.path).await.form("复制为新草稿")).await;
    assert_eq!(copy.says("测评报告.pdf").form("保存草稿").get("remarks"), "原申请的备注");
    assert_eq!((case.state().await.as_str(), office.site.store.count("clients").await), ("已驳回", 0));
}

#[tokio::test]
async fn an_action_whose_audit_event_cannot_be_written_does_not_happen() {
    let office = Office::open().await;
    let (case, store) = (office.case_after(&["submit"]).await, &office.site.store);
    let (administrator, approval) = case.ready_to("approve").await;
    let mails = store.count("outbox").await;
    store.execute("ALTER TABLE audit_events RENAME TO elsewhere").await;
    administrator.post(approval).await.is(500).says("服务暂时不可用");
    assert_eq!((case.state().await.as_str(), store.count("outbox").await), ("待审批", mails));
}
