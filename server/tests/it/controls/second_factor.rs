//! Codes at login, and again before what is sensitive.

use chrono::TimeDelta;

use crate::support::{Browser, Office, PASSWORD, Page, STRAIGHT};

const ACCESSOR: &str = "accessor@office.example";

/// A browser that has given the password, and the page that follows.
async fn halfway(office: &Office, email: &str) -> (Browser, Page) {
    let browser = office.site.browser().unaided();
    let page = browser.follow(browser.log_in(email, PASSWORD).await).await;
    (browser, page)
}

async fn log_in_with(office: &Office, code: &str) -> Page {
    let (browser, page) = halfway(office, ACCESSOR).await;
    browser.click(&page, "登录", &[("code", code)]).await
}

/// Sets up another authenticator, and gives its recovery codes.
async fn replace(office: &Office) -> Vec<String> {
    let (browser, phones) = (office.accessor.unaided(), &office.site.phones);
    let page = browser.click(&browser.get("/portal/account").await, "重新绑定", &[]).await;
    phones.scan(&page);
    assert!(
        browser.click(&page, "绑定", &[("code", "000000")]).await.is(422).problem("code").contains("不正确")
    );
    let form = page.form("绑定").set("code", &phones.code(ACCESSOR));
    browser.post(form.clone()).await.is(303);
    // A double click.
    let codes = browser.go_on(form).await;
    browser.click(&codes, "继续", &[]).await.is(422).says("请保存后勾选");
    browser.click(&codes, "继续", &[("saved", "on")]).await.says("身份验证器已绑定").says("还有 10 个恢复码");
    codes.one("#recovery-codes").lines().map(Into::into).collect()
}

#[tokio::test]
async fn a_password_alone_opens_nothing_and_a_code_works_once() {
    let office = Office::open().await;
    let (browser, page) = halfway(&office, ACCESSOR).await;
    browser.get("/portal").await.goes_to("/portal/login");
    for step in ["done", "renew", "enrol", "save", ""] {
        let skipping =
            [("step", step), ("saved", "on"), ("password", "Other-2026x"), ("password_again", "Other-2026x")];
        browser.click(&page, "登录", &skipping).await.says("输入动态码");
    }
    assert!(browser.click(&page, "登录", &[("code", "12345")]).await.problem("code").contains("6 位数字"));
    let code = office.site.phones.code(ACCESSOR);
    let wide: String = code.chars().map(|digit| char::from_u32(digit as u32 + 0xFEE0).unwrap()).collect();
    browser
        .click(&page, "登录", &[("code", &format!(" {} {}", &wide[..9], &wide[9..]))])
        .await
        .says("工作台");
    assert!(log_in_with(&office, &code).await.problem("code").contains("已经用过"));
}

#[tokio::test]
async fn a_recovery_code_works_once_and_a_new_authenticator_ends_the_old() {
    let office = Office::open().await;
    let old = replace(&office).await;
    let (old_code, (waiting, page)) = (office.site.phones.code(ACCESSOR), halfway(&office, ACCESSOR).await);
    let codes = replace(&office).await;
    waiting.click(&page, "登录", &[("code", &old_code)]).await.says("请重新登录");
    log_in_with(&office, &old_code).await.is(422);
    log_in_with(&office, &old[0]).await.is(422);
    log_in_with(&office, &codes[0]).await.says("工作台");
    assert!(log_in_with(&office, &codes[0]).await.problem("code").contains("已经用过"));
    office.accessor.get("/portal/account").await.says("还有 9 个恢复码");
    assert!(!office.site.store.reveals(&codes[1].replace('-', "")).await);
    assert_eq!(office.site.store.count("audit_events WHERE event = 'use_recovery_code'").await, 1);
}

#[tokio::test]
async fn of_two_logins_with_one_code_one_gets_in() {
    let office = Office::open().await;
    let logins = [halfway(&office, ACCESSOR).await, halfway(&office, ACCESSOR).await];
    let code = office.site.phones.code(ACCESSOR);
    let posts = logins.iter().map(|(browser, page)| browser.post(page.form("登录").set("code", &code)));
    let mut statuses: Vec<u16> =
        futures_util::future::join_all(posts).await.iter().map(|page| page.status).collect();
    statuses.sort_unstable();
    assert_eq!(statuses, [303, 422]);
}

#[tokio::test]
async fn guessing_pauses_the_login_and_then_disables_the_account() {
    let office = Office::open().await;
    for round in 1..=4 {
        let (browser, page) = halfway(&office, ACCESSOR).await;
        for guess in 1..=5 {
            let status = browser.click(&page, "登录", &[("code", "0000-0000-0000")]).await.status;
            assert_eq!(status, if (round, guess) == (4, 5) { 403 } else { 422 });
        }
        if round < 4 {
            browser
                .click(&page, "登录", &[("code", &office.site.phones.code(ACCESSOR))])
                .await
                .says("15 分钟后再试");
        }
        office.site.wait(TimeDelta::minutes(16));
    }
    office.site.browser().log_in(ACCESSOR, PASSWORD).await.is(403).says("动态码连续输错");
    office.site.browser().log_in(ACCESSOR, "wrong").await.is(422).lacks("停用");
    assert_eq!(office.site.store.count("audit_events WHERE event = 'lock_out'").await, 4);
}

#[tokio::test]
async fn issuing_revealing_and_exporting_need_a_recent_code() {
    let office = Office::open().await;
    let (live, approved) = (office.case_after(&STRAIGHT).await, office.empty_draft("示例草稿").await);
    let [accessor, operator, administrator] =
        [&office.accessor, &office.operator, &office.administrator].map(Browser::unaided);
    let other = administrator.get("/portal/staff").await.row("operator@").link("账号");
    office.site.wait(TimeDelta::minutes(11));
    for (browser, path) in [
        (&operator, live.at("/actions/issue_test")),
        (&operator, live.at("/actions/issue_production")),
        (&operator, live.at("/actions/issue_change")),
        (&accessor, live.at("/secrets/production")),
        (&administrator, other),
    ] {
        assert!(browser.get(&path).await.location().starts_with("/portal/confirm?"), "{path}");
        assert!(
            browser.post(browser.forge(&path).await).await.location().starts_with("/portal/confirm?"),
            "{path}"
        );
    }
    for path in [
        "/portal/tokens",
        "/portal/webhooks",
        "/portal/trust",
        "/portal/signing-keys/test",
        "/portal/account/authenticator",
    ] {
        assert!(
            administrator
                .post(administrator.forge(path).await)
                .await
                .location()
                .starts_with("/portal/confirm?"),
            "{path}"
        );
    }
    accessor.get(&approved.path).await.is(200);
    accessor.open(&live.at("/archive.zip")).await.says("请确认是您本人");

    let asked = accessor.open("/portal/systems?export=csv").await;
    accessor.click(&asked, "确认", &[("code", "000000")]).await.is(422);
    let form = asked.form("确认").set("code", &office.site.phones.code(ACCESSOR));
    accessor.post(form.clone()).await.is(200);
    let download = accessor.post(form).await.link("下载文件");
    assert!(accessor.get(&download).await.is(200).source().contains("示例办事系统"));
    office.site.wait(TimeDelta::minutes(6));
    accessor.get(&download).await.is(303);
}

#[tokio::test]
async fn a_post_that_lacks_a_code_changes_nothing_and_loses_nothing() {
    let office = Office::open().await;
    let case = office.case_after(&["submit", "approve"]).await;
    let (operator, form) = (office.operator.unaided(), case.ready_to("issue_test").await.1);
    office.site.wait(TimeDelta::minutes(11));
    let asked = operator.go_on(form).await;
    assert_eq!(office.site.store.count("clients").await, 0);
    let page = operator
        .click(asked.says("已暂存"), "确认", &[("code", &office.site.phones.code("operator@office.example"))])
        .await;
    operator.post(page.form("确认")).await.is(303);
    assert_eq!(office.site.store.count("clients").await, 1);
}
