//! What administrators publish.

use crate::support::{Office, files};

#[tokio::test]
async fn a_security_notice_is_signed_for_by_each_agency_and_never_edited() {
    let office = Office::open().await;
    office.agency("示例市另一单位", "stranger@office.example").await;
    let typed = [("genre", "security"), ("title", "自查"), ("body", "<b>请自查</b>")];
    let form = office.administrator.get("/portal/notices/new").await.form("发布").fill(&typed);
    let notice = office.administrator.post(form.clone()).await.location();
    office.administrator.post(form.clone()).await.goes_to(&notice);
    office
        .administrator
        .post(form.fill(&[("version", "1"), ("body", "悄悄改")]))
        .await
        .is(409)
        .says("不能修改");
    assert_eq!(office.operator.get("/portal/inbox").await.all("td button"), ["安全公告：自查"]);

    let page = office
        .accessor
        .get(&office.accessor.get("/portal").await.says("《自查》尚未签收").link("去阅读"))
        .await;
    office.accessor.post(page.says("<b>请自查</b>").lacks("另一单位").form("已阅读")).await.is(303);
    office.accessor.get("/portal").await.lacks("尚未签收");
    let receipts = office.administrator.get(&notice).await;
    receipts.says("签收情况（1 / 2）").row("另一单位").says("未签收");
    receipts.row("服务中心").says("测人员");
}

#[tokio::test]
async fn rules_are_revised_with_one_winner_and_can_be_withdrawn() {
    let office = Office::open().await;
    let administrator = &office.administrator;
    let form = administrator.get("/portal/notices/new").await.form("发布").fill(&[
        ("genre", "rules"),
        ("title", "办法"),
        ("body", "第一版"),
    ]);
    let rules = administrator.post(form.attach("enclosure", "办法.pdf", files::PDF)).await.location();
    let edit = administrator.get(&format!("{rules}/edit")).await.form("发布");
    administrator.post(edit.clone().set("body", "第二版")).await.is(303);
    administrator.post(edit.clone().set("body", "第二版")).await.is(303);
    administrator
        .post(edit.clone().set("body", "第二版").attach("enclosure", "图.png", files::PNG))
        .await
        .is(409);
    assert_eq!(
        administrator.post(edit.set("body", "另一个第二版")).await.is(409).form("发布").get("body"),
        "另一个第二版"
    );

    let file = office.accessor.get(&rules).await.says("第二版").lacks("另一个").link("办法.pdf");
    assert_eq!(office.accessor.get(&file).await.bytes, files::PDF);
    administrator.press(&rules, "确认撤下", &[]).await.is(303);
    office.accessor.get(&rules).await.is(410);
    office.accessor.get(&file).await.is(410);
    administrator.get("/portal/notices?genre=rules").await.says("已撤下");
}
