//! The queue, claims, flags, comments and comparisons.

use crate::support::{Office, files};

#[tokio::test]
async fn the_wait_counts_working_days_by_the_calendar() {
    let office = Office::with(|given| given.review_days = Some(2)).await;
    office.travel_to("2030-01-04T02:00:00Z").await;
    let case = office.case_after(&["submit"]).await;
    office.accessor.get(&case.path).await.says("审批时限 2 个工作日，至 2030-01-08。");
    office.travel_to("2030-01-09T02:00:00Z").await;
    let administrator = &office.administrator;
    administrator
        .get("/portal/review?show=overdue")
        .await
        .says("3 个工作日")
        .row("示例办事系统")
        .says("已超期");

    let holiday = [("from", "2030/1/7"), ("until", "2030年1月8日"), ("kind", "holiday"), ("name", "假日")];
    administrator.press("/portal/calendar", "添加", &holiday).await.goes_to("/portal/calendar?year=2030");
    administrator
        .press("/portal/calendar", "添加", &[("from", "2030-01-05"), ("kind", "make_up"), ("name", "调休")])
        .await
        .is(303);
    administrator.get("/portal/review").await.row("2 个工作日").says("时限 2030-01-09").lacks("已超期");
    administrator.get("/portal/review?show=overdue").await.says("没有符合条件的记录");
    let backwards = administrator
        .press("/portal/calendar", "添加", &[holiday[0], ("until", "2030-01-01"), holiday[2], holiday[3]])
        .await;
    assert!(backwards.is(422).problem("until").contains("不能早于"));

    case.walk(&["approve"]).await;
    office.accessor.get(&office.case_after(&["submit"]).await.path).await.says("一般 2 个工作日办结");
    administrator.post(administrator.get("/portal/calendar").await.row("调休").form("删除")).await.is(303);
    administrator.get("/portal/calendar").await.lacks("2030-01-05");
}

#[tokio::test]
async fn two_claims_at_once_have_one_winner_and_the_other_must_take_over_to_decide() {
    let office = Office::open().await;
    let case = office.case_after(&["submit"]).await;
    let people =
        [office.administrator.clone(), office.hire("administrator", "second@office.example", &[]).await];
    let refusal = async |index: usize| {
        people[index].get(&case.at("/actions/refuse")).await.form("确认").set("reason", "写好的原因")
    };
    let refusals = [refusal(0).await, refusal(1).await];
    let forms = [
        people[0].get("/portal/review").await.form("认领"),
        people[1].get("/portal/review").await.form("认领"),
    ];
    let replies = tokio::join!(people[0].post(forms[0].clone()), people[1].post(forms[1].clone()));
    let (winner, loser, lost) = if replies.0.status == 303 { (0, 1, replies.1) } else { (1, 0, replies.0) };
    lost.is(409).says("刚被");
    people[winner].get("/portal/review?show=mine").await.says("示例办事系统");
    people[loser].get("/portal/review?show=unclaimed").await.says("没有符合条件的记录");

    let blocked = people[loser].post(refusals[loser].clone()).await;
    assert_eq!(blocked.is(409).says("认领").form("确认").get("reason"), "写好的原因");
    people[loser].press(&case.path, "由我接手", &[]).await.is(303);
    people[loser].post(refusals[loser].clone()).await.is(303);
}

#[tokio::test]
async fn the_reviewer_is_shown_each_flag_and_the_agency_learns_nothing_of_another() {
    let office = Office::open().await;
    office.travel_to("2030-01-04T02:00:00Z").await;
    let plain = office
        .draft(&[("system_name", "先来的系统"), ("production_callback_2", "https://OTHER.example:443/cb")])
        .await;
    let case = office.draft(&[]).await;
    crate::paper::submit_on_paper(&office, &case).await;
    office.administrator.get(&case.path).await.lacks("请留意");
    plain.walk(&["submit"]).await;
    let odd = [
        ("agency_name", "示例中心"),
        ("security_until", "2030-01-05"),
        ("production_callback_1", "https://other.example/cb"),
        ("production_callback_1_extra_query", "on"),
        ("item_document_number", "on"),
    ];
    let case = office.draft(&odd).await;
    case.walk(&["submit"]).await;
    office.travel_to("2030-01-07T02:00:00Z").await;
    let flags = office.administrator.get(&case.path).await.one(".notice.warning");
    for expected in [
        "与平台登记的",
        "已于 2030-01-05 到期",
        "不在同一个域名下",
        "https://other.example/cb 也被其他系统登记过：先来的系统",
        "允许附加查询参数",
        "三级隐私数据",
    ] {
        assert!(flags.contains(expected), "{expected} in {flags}");
    }
    office.accessor.get(&case.path).await.lacks("先来的系统");
}

#[tokio::test]
async fn comments_show_at_their_fields_and_the_next_revision_shows_what_changed() {
    let office = Office::open().await;
    let (administrator, case) = (&office.administrator, office.case_after(&["submit"]).await);
    administrator
        .press("/portal/templates", "保存模板", &[("title", "公章"), ("body", "请重新扫描。")])
        .await
        .is(303);
    let typed = [
        ("reason", "有两处。"),
        ("comment_data_purpose", "太笼统</p>"),
        ("comment_production_callback_1", "请核对"),
    ];
    let inserted = administrator.press(&case.at("/actions/return"), "公章", &typed).await;
    let form = inserted.is(200).form("确认");
    assert_eq!(
        (form.get("reason"), form.get("comment_data_purpose")),
        ("有两处。\n请重新扫描。", "太笼统</p>")
    );
    assert_eq!(case.state().await, "待审批");
    administrator.post(form.set("reason", "")).await.is(303);

    let page = office.accessor.get(&case.at("/forms/application")).await;
    assert_eq!(page.one("#data_purpose-help .comment"), "审批意见：太笼统</p>");
    assert_eq!(
        (page.one("#production_callback_1-help .comment").as_str(), page.all(".comment").len()),
        ("审批意见：请核对", 2)
    );
    let mended = page.form("下一步").fill(&[("data_purpose", "显示姓名。"), ("item_mobile", "on")]);
    office.accessor.post(mended.attach("security_report", "新报告.png", files::PNG)).await.is(303);
    case.walk(&["submit"]).await;

    let page = administrator.get(&case.path).await;
    assert_eq!(
        page.says("与第 1 版相比：3 处改动").says("太笼统</p>").all(".diff ins")[..2],
        ["自然人手机号", "显示姓名。"]
    );
    assert_eq!(page.all(".diff del")[0], "核对申请人身份。");
}
