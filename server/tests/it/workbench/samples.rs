//! The two business systems that the demo serves itself.

use yuejizuo::Mode;

use crate::support::{Form, Site, parameter};

#[tokio::test]
async fn the_hall_shows_single_sign_on_masking_a_level_check_and_one_logout() {
    let (site, demo) = Site::demo().await;
    let citizen = site.browser();
    let hall = citizen.get("/demo/hall").await;
    let consent = citizen.enter(&hall.link("借书证"), &demo.citizen("production", 3)).await;
    let callback = citizen.get(&citizen.post(consent.form("同意")).await.location()).await.location();
    citizen.open(&callback).await.says("可以办理").says("4****************X").lacks("测三");
    citizen.open(&callback).await.says("已登录");
    site.browser().open(&callback).await.says("登录没有完成");

    let second = citizen.click(&citizen.open(&hall.link("高龄津贴")).await, "同意", &[]).await;
    citizen.click(second.says("需要四级实名"), "退出", &[]).await.says("请先登录");
    citizen.open("/demo/hall/library/").await.says("请先登录");
}

#[tokio::test]
async fn the_subsidy_takes_an_application_only_after_a_second_check() {
    let (site, demo) = Site::demo().await;
    let citizen = site.browser();
    let consent = citizen.enter("/demo/hall/subsidy/login", &demo.citizen("production", 4)).await;
    let check = citizen.click(&citizen.click(&consent, "同意", &[]).await, "提交申请", &[]).await;
    let home = citizen.simulate(check.says("申请高龄津贴"), "开始", "未通过").await;
    home.says("二次校验未通过").lacks("申请已提交");
    citizen.open("/demo/hall/subsidy/checked?check_id=made-up").await.lacks("申请已提交");
    let check = citizen.click(&home, "提交申请", &[]).await;
    citizen.simulate(&check, "开始", "本人通过").await.says("申请已提交");
}

#[tokio::test]
async fn the_demos_reports_show_what_its_own_calls_gave() {
    let (_site, demo) = Site::demo().await;
    let operator = demo.staff("operator").await;
    // Only HTTPS stays unseen, as it must on plain HTTP. The first system never logs out, which a finding names.
    for (name, logout) in
        [("不动产登记", "尚未见到"), ("公积金服务平台", "已观察到"), ("人才补贴", "已观察到")]
    {
        let path = operator.get(&format!("/portal/systems?q={name}")).await.link(name);
        let verdicts = format!("已声明 已观察到 已声明 已观察到 尚未见到 已声明 已观察到 {logout} 已声明");
        assert_eq!(
            operator.get(&format!("{path}?tab=report")).await.all(".evidence .tag").join(" "),
            verdicts
        );
        let log = operator.get(&format!("{path}/workbench/log")).await;
        assert!(log.says("已签发访问令牌").says("已返回用户信息").all(".cause").is_empty());
    }
}

#[tokio::test]
async fn each_demo_citizen_logs_in_with_one_click_and_no_page_has_a_password() {
    let (site, demo) = Site::demo().await;
    let buttons = ["一级用户", "二级用户", "三级用户", "四级用户", "五级用户", "法人", "经办人"];
    for environment in ["production", "test"] {
        let system = demo.system(environment, 0);
        for (number, button) in (1..).zip(buttons) {
            let (browser, (login, password)) = (site.browser(), demo.citizen(environment, number));
            let mut page =
                browser.click(browser.get(&system.login_link(&[])).await.lacks(&password), button, &[]).await;
            if button == "经办人" {
                page = browser.click(&page, "本人", &[]).await;
            }
            let token = system.token(&parameter(&browser.leave(page).await, "code")).await;
            assert_eq!(system.tokeninfo(&token).await.json()["userobj"]["uid"], login);
        }
    }
    let browser = site.browser();
    let form = browser.get("/login").await.form("四级用户");
    browser.post(form.clone().set("csrf", "guess")).await.is(403);
    browser.post(form.clone().set("citizen", "demo_level4")).await.is(404);
    browser.go_on(form).await.says("账号管理");
    browser.open("/account/details").await.says("440106192001019956");
}

#[tokio::test]
async fn serve_has_no_hall_and_no_one_click_citizens() {
    let site = Site::start(Mode::Serve, |_| {}).await;
    let browser = site.browser();
    browser.get("/demo/hall").await.is(404);
    for environment in ["", "/test"] {
        let form = browser.get(&format!("{environment}/login")).await.lacks("一键").form("登录");
        let form = Form { action: format!("{environment}/login/demo"), ..form.set("citizen", "level4") };
        browser.post(form).await.is(404);
    }
}
