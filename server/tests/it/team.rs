//! Agencies that register themselves, their managers, leavers and passwords.

use chrono::TimeDelta;
use yuejizuo::settings::Security;

use crate::support::{Api, Form, Office, PASSWORD, Postman, STRAIGHT, files, smtp::Received};

const APPLICANT: [(&str, &str); 5] = [
    ("name", "示例市图书馆"),
    ("credit_code", "91440000000000019U"),
    ("contact", "测馆长"),
    ("phone", "020-00000000"),
    ("email", "library@office.example"),
];

fn link(mail: &Received) -> &str {
    mail.body.lines().find(|line| line.starts_with("http")).unwrap()
}

#[tokio::test]
async fn an_agency_registers_itself_and_its_contact_becomes_its_manager() {
    let office = Office::open().await;
    let (postman, stranger) = (Postman::new(&office, Security::Tls, true).await, office.site.browser());
    postman.deliver().await;
    let form = stranger.get("/portal/register").await.form("提交").fill(&APPLICANT);
    assert_eq!(stranger.post(form.clone()).await.is(422).problem("authority"), "请上传");
    let mistaken = stranger.post(form.set("phone", "12").attach("authority", "授权书.pdf", files::PDF)).await;
    let mended = mistaken.is(422).says("授权书.pdf").form("提交").fill(&APPLICANT);
    let thief = office.site.browser();
    thief
        .press(
            "/portal/register",
            "提交",
            &[&APPLICANT[..], &[("kept_authority", mended.get("kept_authority"))]].concat(),
        )
        .await
        .is(422);
    for _ in 0..2 {
        stranger.submit(mended.clone()).await.says("登记申请已提交");
    }
    assert_eq!(
        postman.deliver().await.iter().map(|mail| &mail.to).collect::<Vec<_>>(),
        ["administrator@office.example"]
    );

    let page =
        office.administrator.get(&office.administrator.get("/portal/agencies").await.link("去核对")).await;
    assert_eq!(office.administrator.get(&page.link("授权书.pdf")).await.bytes, files::PDF);
    office.administrator.post(page.form("确认登记")).await.is(200);
    office.administrator.post(page.form("拒绝").set("reason", "晚了一步")).await.is(409).says("晚了一步");
    let joining = [("name", "测馆长"), ("password", PASSWORD), ("password_again", PASSWORD)];
    stranger.press(link(&postman.deliver().await[0]), "开通", &joining).await.is(303);
    stranger.get("/portal/team").await.says("示例市图书馆").row("测馆长").says("负责人");
}

#[tokio::test]
async fn a_request_in_a_registered_agencys_name_cannot_be_confirmed_and_a_flood_is_stopped() {
    let office = Office::open().await;
    let (postman, stranger) = (Postman::new(&office, Security::Tls, true).await, office.site.browser());
    let form = stranger
        .get("/portal/register")
        .await
        .form("提交")
        .fill(&APPLICANT)
        .set("name", "示例市（测试）服务中心");
    stranger.post(form.clone().attach("authority", "a.pdf", files::PDF)).await.is(303);
    let page =
        office.administrator.get(&office.administrator.get("/portal/agencies").await.link("去核对")).await;
    office.administrator.post(page.says("与已登记的").form("确认登记")).await.is(409).says("已有同名单位");
    office.administrator.post(page.form("拒绝").set("reason", "单位已登记")).await.is(303);
    assert!(postman.deliver().await.pop().unwrap().body.contains("原因：单位已登记"));

    for number in 2..=21 {
        assert_eq!(stranger.post(form.clone()).await.status, if number <= 20 { 422 } else { 429 });
    }
}

#[tokio::test]
async fn an_imported_agency_with_no_members_is_taken_over_by_its_own_request() {
    let office = Office::open().await;
    std::fs::write(office.site.store.file("ledger.csv"), include_str!("../samples/ledger.csv")).unwrap();
    office.site.store.succeeds(&["import", "ledger", "ledger.csv"]).await;
    let (stranger, administrator) = (office.site.browser(), &office.administrator);
    let form =
        stranger.get("/portal/register").await.form("提交").fill(&APPLICANT).set("name", "示例县海洋局");
    stranger.post(form.attach("authority", "a.pdf", files::PDF)).await.is(303);
    let page = administrator.get(&administrator.get("/portal/agencies").await.link("去核对")).await;
    let invited = administrator.post(page.says("接管它名下的全部系统").form("确认登记")).await;
    let manager = office.accept(invited, "library@office.example").await;
    manager.get("/portal/systems").await.says("渔船登记系统").lacks("场馆预约系统");
    administrator.get("/portal/agencies").await.row("海洋局").says("91440000000000019U");
}

#[tokio::test]
async fn an_agency_never_loses_its_last_manager() {
    let office = Office::open().await;
    let (first, second) = (&office.accessor, office.colleague("second@office.example").await);
    let team = first.get("/portal/team").await;
    let (own, other) = (team.row("accessor@"), team.row("second@"));
    first.post(own.form("免去负责人")).await.is(409).says("唯一的负责人");
    for person in [first, &office.administrator] {
        person.get(&own.link("移除")).await.says("唯一的负责人");
        person.post(person.forge(&own.link("移除")).await).await.is(409);
    }
    second.post(second.forge(&other.form("设为负责人").action).await).await.is(403);
    second
        .post(
            second
                .forge("/portal/team")
                .await
                .fill(&[("id", &uuid::Uuid::new_v4().to_string()), ("email", "x@office.example")]),
        )
        .await
        .is(403);
    let stranger = office.agency("示例市另一单位", "stranger@office.example").await;
    stranger.post(stranger.forge(&other.link("移除")).await).await.is(404);

    first.post(other.form("移交给此人")).await.is(303);
    first.get("/portal/team").await.lacks("发出邀请");
    second
        .press("/portal/team", "发出邀请", &[("email", "third@office.example")])
        .await
        .says("邀请已创建")
        .lacks("/portal/join/");
    second.press("/portal/team", "撤销邀请", &[]).await.goes_to("/portal/team");
    second.post(second.get("/portal/team").await.row("accessor@").form("设为负责人")).await.is(303);

    let forms = (first.forge(&other.link("移除")).await, second.forge(&own.link("移除")).await);
    tokio::join!(first.post(forms.0), second.post(forms.1));
    assert_eq!(
        office.site.store.count("staff WHERE removed_at IS NOT NULL").await,
        1,
        "they removed each other at once"
    );

    let alone = office.administrator.get("/portal/staff?q=Administrator@office.example").await.link("移除");
    office.administrator.post(office.administrator.forge(&alone).await).await.is(409).says("唯一的管理方");
}

#[tokio::test]
async fn a_leaver_is_out_at_once_and_their_secrets_are_offered_for_rotation() {
    let office = Office::open().await;
    let (case, leaver) =
        (office.case_after(&STRAIGHT[..3]).await, office.colleague("leaver@office.example").await);
    leaver.press(&case.at("/secrets/test"), "领取", &[]).await.is(200);
    let api = Api::of(&office.site, &leaver, "read").await;

    let confirm =
        office.accessor.get(&office.accessor.get("/portal/team").await.row("leaver@").link("移除")).await;
    let exposed = office.accessor.submit(confirm.says("示例办事系统").form("确认移除")).await;
    leaver.get("/portal").await.goes_to("/portal/login");
    leaver.log_in("leaver@office.example", PASSWORD).await.is(422);
    api.get("/me").await.is(401);

    office.accessor.get("/portal").await.says("1 个系统的密钥由已离开的人员领取");
    office
        .accessor
        .press(&exposed.row("示例办事系统").link("轮换密钥"), "生成新密钥", &[("overlap", "day")])
        .await
        .is(200);
    office
        .accessor
        .press(&office.accessor.get("/portal/exposed-secrets").await.link("过渡中"), "确认吊销", &[])
        .await
        .is(303);
    office.accessor.get("/portal/exposed-secrets").await.says("没有需要轮换的密钥");
    office.colleague("leaver@office.example").await.get(&case.path).await.is(200);

    let vendor = office.vendor(&case).await;
    vendor.press(&case.at("/secrets/test"), "生成新密钥", &[("overlap", "none")]).await.is(200);
    office.administrator.press(&case.at("?tab=vendors"), "立即取消授权", &[]).await.is(303);
    office.accessor.get("/portal/inbox").await.says("示例办事系统：请轮换密钥");
    office.accessor.get(&case.path).await.row("现用").says("已离开");
}

#[tokio::test]
async fn a_reset_link_works_once_for_half_an_hour_and_tells_nobody_who_has_an_account() {
    const NEW: [(&str, &str); 2] = [("password", "Another-2027"), ("password_again", "Another-2027")];
    let office = Office::open().await;
    let (postman, browser) = (Postman::new(&office, Security::Tls, true).await, office.site.browser());
    postman.deliver().await;
    let ask = async |email: &str| {
        browser.press("/portal/forgot", "发送链接", &[("email", email)]).await.is(200).text()
    };
    assert_eq!(ask("nobody@office.example").await, ask("accessor@office.example").await);
    let old = postman.deliver().await;
    office.site.wait(TimeDelta::minutes(31));
    browser.get(link(&old[0])).await.is(410);

    office.log_in_again().await;
    let api = Api::of(&office.site, &office.accessor, "read").await;
    ask("accessor@office.example").await;
    let form: Form = browser.get(link(&postman.deliver().await[0])).await.form("重设").fill(&NEW);
    browser.post(form.clone()).await.says("密码已重设");
    browser.post(form).await.is(410);
    office.accessor.get("/portal").await.goes_to("/portal/login");
    api.get("/me").await.is(401);
    browser.log_in("accessor@office.example", PASSWORD).await.is(422);
    browser.log_in("accessor@office.example", NEW[0].1).await.is(303);

    office.accessor.log_in("accessor@office.example", NEW[0].1).await.is(303);
    let change = browser
        .get("/portal/account")
        .await
        .form("修改密码")
        .fill(&[("password", "Made-up-third"), ("password_again", "Made-up-third")]);
    assert!(
        browser
            .post(change.clone().set("present_password", "wrong"))
            .await
            .is(422)
            .problem("present_password")
            .contains("不正确")
    );
    browser.submit(change.set("present_password", NEW[0].1)).await.says("密码已修改");
    office.accessor.get("/portal").await.goes_to("/portal/login");
}
