//! Passwords over time, disabled accounts, and duties kept apart.

use chrono::TimeDelta;

use crate::support::{Api, Browser, Office, PASSWORD, Page};

const OPERATOR: &str = "operator@office.example";

fn twice(password: &str) -> [(&str, &str); 2] {
    [("password", password), ("password_again", password)]
}

async fn adjust(administrator: &Browser, email: &str, button: &str) -> Page {
    let path = administrator.get("/portal/staff").await.row(email).link("账号");
    administrator.click(&administrator.get(&path).await, button, &[]).await
}

#[tokio::test]
async fn the_last_five_passwords_cannot_return() {
    let office = Office::open().await;
    let change = async |from: &str, to: &str| {
        let form = office.operator.get("/portal/account").await.form("修改密码");
        office.operator.post(form.set("present_password", from).fill(&twice(to))).await
    };
    assert!(change(PASSWORD, "My-Operator-2026").await.problem("password").contains("邮箱"));
    let mut present = PASSWORD.to_owned();
    for number in 1..=5 {
        assert!(change(&present, PASSWORD).await.problem("password").contains("最近 5 个"));
        change(&present, &format!("Made-up-no-{number}")).await.is(303);
        present = format!("Made-up-no-{number}");
    }
    change(&present, PASSWORD).await.is(303);
}

#[tokio::test]
async fn an_old_password_must_be_changed_after_the_code_and_before_the_session() {
    let office = Office::with(|given| given.password_days = None).await;
    office.site.wait(TimeDelta::days(89));
    office.log_in_again().await;
    office.site.wait(TimeDelta::days(2));
    let browser = office.site.browser().unaided();
    let page = browser.follow(browser.log_in(OPERATOR, PASSWORD).await).await;
    let page = browser.click(&page, "登录", &[("code", &office.site.phones.code(OPERATOR))]).await;
    browser.get("/portal").await.goes_to("/portal/login");
    browser.click(page.says("超过 90 天"), "更换", &twice(PASSWORD)).await.is(422);
    browser.click(&page, "更换", &twice("Made-up-2027")).await.says("工作台");
    office.site.browser().log_in(OPERATOR, "Made-up-2027").await.goes_to("/portal");
}

#[tokio::test]
async fn an_unused_account_is_disabled_until_an_administrator_enables_it() {
    let office = Office::with(|given| given.dormant_days = None).await;
    for _ in 0..2 {
        office.administrator.log_in("administrator@office.example", PASSWORD).await.goes_to("/portal");
        office.site.wait(TimeDelta::days(100));
        yuejizuo::jobs::disable_dormant(&office.site.app).await.unwrap();
    }
    office.operator.log_in(OPERATOR, PASSWORD).await.is(403).says("长期未使用");
    office.administrator.log_in("administrator@office.example", PASSWORD).await.goes_to("/portal");
    adjust(&office.administrator, OPERATOR, "启用账号").await.says("已调整");
    yuejizuo::jobs::disable_dormant(&office.site.app).await.unwrap();
    office.operator.log_in(OPERATOR, PASSWORD).await.goes_to("/portal");
}

#[tokio::test]
async fn disabling_stops_sessions_and_tokens_at_once() {
    let office = Office::open().await;
    let api = Api::of(&office.site, &office.operator, "read").await;
    adjust(&office.administrator, OPERATOR, "停用账号").await.says("被管理方停用");
    office.operator.get("/portal").await.goes_to("/portal/login");
    api.get("/systems").await.is(401);
    adjust(&office.administrator, OPERATOR, "启用账号").await;
    api.get("/systems").await.is(200);

    adjust(&office.administrator, OPERATOR, "重置身份验证器").await.says("尚未绑定");
    let browser = office.site.browser().unaided();
    browser.follow(browser.log_in(OPERATOR, PASSWORD).await).await.says("绑定身份验证器");
}

#[tokio::test]
async fn a_new_role_holds_at_once_and_nobody_both_approves_and_issues() {
    let office = Office::open().await;
    let (other, email) = (office.hire("administrator", "second@office.example", &[]).await, "administrator@");
    office.hire("auditor", "auditor@office.example", &[]).await;
    let case = office.case_after(&["submit", "approve"]).await;
    let form = case.ready_to("issue_test").await.1;
    adjust(&other, email, "改为运营方").await.says("已调整");
    let moved = &office.administrator;
    moved.get("/portal/staff").await.is(403);
    moved.get("/portal/counter").await.is(200);
    moved.post(form.set("csrf", moved.forge("").await.get("csrf"))).await.is(403).says("您审批过这个系统");
    case.walk(&["issue_test"]).await;
    assert_eq!(office.site.store.count("audit_events WHERE changes = '角色：管理方 → 运营方'").await, 1);

    for (email, adjustment) in
        [("auditor@", "make_operator"), ("accessor@", "make_administrator"), ("second@", "disable")]
    {
        let path = other.get("/portal/staff").await.row(email).link("账号");
        other.post(other.forge(&path).await.set("adjustment", adjustment)).await.is(403);
    }
}

#[tokio::test]
async fn a_command_on_the_server_recovers_an_administrator() {
    let office = Office::open().await;
    let (store, email, browser) = (&office.site.store, "administrator@office.example", office.site.browser());
    store.execute("UPDATE staff SET blocked = 'guessing' WHERE role = 'administrator'").await;
    store.fails(&["staff", "recover", "nobody@office.example"], "没有使用这个邮箱").await;
    let printed = store
        .succeeds(&["staff", "recover", " Administrator@office.example", "--base-url", &office.site.address])
        .await;
    office.administrator.get("/portal").await.goes_to("/portal/login");
    browser.log_in(email, PASSWORD).await.is(422);
    browser
        .press(printed.lines().last().unwrap(), "重设密码", &twice("Made-up-2027"))
        .await
        .says("密码已重设");
    browser.log_in(email, "Made-up-2027").await.goes_to("/portal");
    let auditor = {
        let office = Office { administrator: browser, ..office };
        let auditor = office.hire("auditor", "auditor@office.example", &[]).await;
        auditor.get("/portal/audit?event=recover_staff").await
    };
    auditor.row("在服务器上恢复了门户账号").says("动态码连续输错 → 正常");
}

#[tokio::test]
async fn recovery_revives_no_token() {
    let office = Office::open().await;
    let api = Api::of(&office.site, &office.operator, "read").await;
    adjust(&office.administrator, OPERATOR, "停用账号").await;
    office.site.store.succeeds(&["staff", "recover", OPERATOR]).await;
    api.get("/systems").await.is(401);
}

#[tokio::test]
async fn a_member_can_be_removed_while_the_only_manager_is_disabled() {
    let office = Office::open().await;
    let member = office.colleague("second@office.example").await;
    let removal = office.accessor.get("/portal/team").await.row("second@").link("移除");
    adjust(&office.administrator, "accessor@office.example", "停用账号").await;
    office.administrator.post(office.administrator.forge(&removal).await).await.is(303);
    member.get("/portal").await.goes_to("/portal/login");
}
