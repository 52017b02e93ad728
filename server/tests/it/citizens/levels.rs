use super::{empty, info, newcomer, property};
use crate::support::{NUMBERS, PASSWORD, STATE, Site, parameter};

#[tokio::test]
async fn each_level_rests_on_its_own_check_and_on_the_one_before() {
    let (site, demo) = Site::demo().await;
    let (browser, system) = (newcomer(&site, 1).await, demo.system("production", 0));
    let forged = browser.get("/account").await.form("退出登录");
    let start = async |method| {
        browser
            .post(
                crate::support::Form { action: "/account/level".into(), ..forged.clone() }
                    .set("method", method),
            )
            .await
    };
    start("face").await.is(409).says("前一个等级");
    let refused = browser.verify("测不符", NUMBERS[0]).await;
    assert_eq!(refused.is(409).says("核验未通过").form("提交").get("document_number"), NUMBERS[0]);
    let page = browser.verify("阿依测•买买试", NUMBERS[0]).await;
    assert_eq!(page.says("尚未绑定").link("邮箱验证"), "/account/email");
    assert_eq!(page.one("#level"), "三级");
    for method in ["card_reader", "business_licence", "counter", "sms"] {
        start(method).await.is(409);
    }
    for act in ["换了别人", "未通过", "中途放弃"] {
        assert_eq!(browser.simulate(&page, "人脸核验", act).await.says("没有变化").one("#level"), "三级");
    }
    let page = browser.simulate(&page, "人脸核验", "本人").await;
    assert_eq!(browser.simulate(&page, "实证核验", "本人").await.one("#level"), "五级");

    let user = &info(&system, &browser).await["userobj"];
    assert_eq!(
        [&user["cn"], &user["creditable_level_of_account"], &user["realtype"]],
        ["阿依测·买买试", "L3", "PLV"]
    );
    let properties = ["birthday", "sex", "document_valid_from", "document_valid_until", "uversion"]
        .map(|key| property(user, key));
    assert_eq!(properties, ["1920-02-02", "1", "1999-03-15", "长期", "4.0"]);
    browser.verify("阿依测·买买试", NUMBERS[1]).await.is(422).says("与本账号已核验的证件不同");
}

#[tokio::test]
async fn every_kind_of_document_and_social_security_reach_level_three() {
    let (site, demo) = Site::demo().await;
    let system = demo.system("production", 0);
    for (number, (name, document)) in (1..).zip([
        ("测䶮", ("residence_permit", "830000192001019998")),
        ("测𬱖", ("hk_macao_travel_permit", "H00000001")),
        ("𠮷测", ("taiwan_travel_permit", "00000001")),
        ("Made Up", ("foreign_permanent_resident", "KAZ110090123105")),
    ]) {
        let browser = newcomer(&site, number).await;
        assert_eq!(browser.claim("population_register", name, document).await.one("#level"), "三级");
        let user = &info(&system, &browser).await["userobj"];
        assert_eq!([&user["cn"], &user["idcardtype"], &user["idcardnumber"]], [name, "40", document.1]);
        assert_eq!(property(user, "document_kind"), document.0);
    }
    let browser = newcomer(&site, 5).await;
    browser.claim("population_register", "Made Up", ("passport", "E00000001")).await.is(422).says("窗口核验");
    let lapsed = browser.verify("测不符", NUMBERS[0]).await.form("提交").set("valid_until", "2020-01-01");
    browser.post(lapsed).await.is(422).says("证件已过期");
    let typed = [
        ("name", "测社保"),
        ("document_number", NUMBERS[0]),
        ("card_issuer", "440100"),
        ("social_security_number", NUMBERS[0]),
    ];
    browser.press("/account/level/social_security", "提交", &typed).await.is(303);
    let user = &info(&system, &browser).await["userobj"];
    assert_eq!([user["realtype"].as_str().unwrap(), &property(user, "card_issuer")], ["SI", "440100"]);
}

#[tokio::test]
async fn a_document_stays_with_one_account_until_its_bearer_shows_their_face() {
    let site = empty().await;
    let (squatter, owner) = (newcomer(&site, 1).await, newcomer(&site, 2).await);
    squatter.verify("测本人", NUMBERS[0]).await;
    let contested = owner.verify("测本人", NUMBERS[0]).await;
    assert_eq!(contested.says("已用于另一个账号").one("#level"), "二级");
    owner.simulate(&contested, "人脸核验", "换了别人").await.is(409);
    assert_eq!(squatter.level().await, "三级");

    assert_eq!(owner.simulate(&contested, "人脸核验", "本人").await.one("#level"), "四级");
    squatter.enter("/account", &("person1".into(), PASSWORD.into())).await;
    assert_eq!(squatter.level().await, "二级");
    squatter.private("/account/details", PASSWORD).await.lacks("测本人").lacks("1920");
}

#[tokio::test]
async fn at_the_counter_the_original_must_match_and_the_operator_sees_it_masked() {
    let (site, demo) = Site::demo().await;
    let (browser, operator) = (newcomer(&site, 1).await, demo.staff("operator").await);
    let reference =
        browser.claim("counter", "Made Up", ("passport", "E00000001")).await.one("#counter-reference");
    operator.press("/portal/counter", "查找", &[("reference", "0")]).await.is(422).says("没有找到");
    let case = operator.press("/portal/counter", "查找", &[("reference", &reference)]).await;
    case.says("E*******1").lacks("E00000001").lacks("Made Up").lacks("1999");
    operator.post(case.form("查看").set("present_password", "wrong")).await.is(422).lacks("E00000001");
    let password = demo.staff_password("operator");
    operator.post(case.form("查看").set("present_password", &password)).await.says("E00000001");
    assert_eq!(
        site.store.count("audit_events WHERE event = 'reveal' AND succeeded AND role = 'operator'").await,
        1
    );

    let form = case.form("确认通过").fill(&[
        ("name", "Made Up"),
        ("number", "e00000002"),
        ("valid_until", "2099.1.1"),
    ]);
    let refused = operator.post(form.clone()).await;
    assert!(refused.problem("number").contains("不一致") && refused.problem("seen").contains("勾选"));
    assert!(refused.problem("valid_until").contains("不一致"));
    assert_eq!(browser.level().await, "二级");
    let form = form.fill(&[("number", "e00000001"), ("valid_until", "长期"), ("seen", "on")]);
    operator.submit(form.clone()).await.says("已完成核验");
    operator.post(form).await.is(422);
    let user = &info(&demo.system("production", 0), &browser).await["userobj"];
    assert_eq!(
        [&user["idcardtype"], &user["realtype"], &user["creditable_level_of_account"]],
        ["20", "COUNTER", "L2"]
    );
    browser.claim("counter", "Someone Else", ("passport", "E00000002")).await.is(422);

    let renewal =
        browser.claim("counter", "Made Up", ("resident_id", NUMBERS[0])).await.one("#counter-reference");
    let form = operator.press("/portal/counter", "查找", &[("reference", &renewal)]).await.form("确认通过");
    let form =
        form.fill(&[("name", "Made Up"), ("number", NUMBERS[0]), ("valid_until", "长期"), ("seen", "on")]);
    operator.post(form.clone().set("old_number", "E00000009")).await.is(422).says("不能办理");
    operator.post(form.set("old_number", "E00000001")).await.is(303);
    browser.claim("counter", "Made Up", ("resident_id", NUMBERS[1])).await.is(422).says("不是同一个人");
}

#[tokio::test]
async fn a_person_below_the_level_that_a_system_asks_for_is_led_up_and_back() {
    let (site, demo) = Site::demo().await;
    let (browser, system) = (site.browser(), demo.system("production", 0));
    let link = system.login_link(&[("acr_values", "urn:yuejizuo:level:4"), ("state", STATE)]);
    let page = browser.enter(&link, &demo.citizen("production", 3)).await;
    assert_eq!(parameter(&page.says("要求四级，您现在是三级").link("取消"), "error"), "access_denied");
    let page = browser.simulate(&page, "人脸核验", "未通过").await;
    let consent = browser.simulate(page.says("要求四级"), "人脸核验", "本人").await;
    assert_eq!(parameter(&browser.leave(consent).await, "state"), STATE);
}
