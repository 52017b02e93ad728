//! A HEAD or a prefetch is nobody's decision, so it spends and ends nothing.

use chrono::TimeDelta;
use reqwest::Method;

use crate::support::{Browser, RelyingParty, Site};

const PREFETCHES: [(&str, &str); 5] = [
    ("sec-purpose", "prefetch"),
    ("sec-purpose", "prefetch;prerender"),
    ("purpose", "prefetch"),
    ("x-purpose", "preview"),
    ("x-moz", "prefetch"),
];

async fn probe(browser: &Browser, address: &str) {
    let head = Browser::send(browser.request(Method::HEAD, address)).await;
    assert!(head.status < 500 && !head.header("location").contains("code="), "{address}: {head}");
    assert_eq!(head.header("set-cookie"), "", "{address}");
    for (name, value) in PREFETCHES {
        // A browser would show a successful prefetch in place of the real answer.
        let refused = Browser::send(browser.request(Method::GET, address).header(name, value)).await;
        assert_eq!((refused.status, refused.header("cache-control")), (403, "no-store"), "{address}");
    }
}

#[tokio::test]
async fn a_probe_issues_no_code_spends_none_and_logs_nobody_out() {
    let (site, demo) = Site::demo().await;
    let (system, browser) = (demo.system("production", 0), site.browser());
    let code = system.log_in(&browser, &demo.citizen("production", 4)).await;
    let (party, codes) = (RelyingParty(system.clone()), site.store.count("codes").await);
    let redeem =
        url::Url::parse_with_params(&system.endpoint("access_token"), system.token_parameters(&code));
    let redeem = redeem.unwrap().to_string();
    for address in [&redeem, &system.login_link(&[]), &party.link(&[])] {
        probe(&browser, address).await;
    }
    assert_eq!(site.store.count("codes").await, codes);
    let token = system.token(&code).await;

    let logout = party.url("logout", &[("id_token_hint", &party.tokens(&browser, &[]).await.id)]);
    // By now a replay would revoke the token.
    site.wait(TimeDelta::seconds(20));
    for address in [&redeem, &logout, "/_tif_sso_logout_/", "/am/oauth2/logout", "/display/large"] {
        probe(&browser, address).await;
        probe(&site.browser(), address).await;
    }
    system.tokeninfo(&token).await.is(200);
    for (token, status) in [(&*token, 200), ("unknown", 401)] {
        Browser::send(system.request(Method::HEAD, "tokeninfo").bearer_auth(token)).await.is(status);
    }
}

#[tokio::test]
async fn a_probe_leaves_a_gateways_ticket_and_a_samples_code_for_the_person() {
    let (site, demo) = Site::demo().await;
    let browser = site.browser();
    let consent = browser.enter("/demo/hall/subsidy/login", &demo.citizen("production", 4)).await;
    let callback = browser.get(&browser.post(consent.form("同意")).await.location()).await.location();
    probe(&browser, &callback).await;
    let home = browser.open(&callback).await;
    probe(&browser, "/demo/hall/subsidy/login").await;

    let simulator = browser.click(&browser.click(&home, "提交申请", &[]).await, "开始", &[]).await;
    let mut address = browser.post(simulator.form("模拟：本人通过")).await.location();
    while !address.ends_with("/subsidy/") {
        probe(&browser, &address).await;
        address = browser.get(&address).await.location();
    }
    browser.get(&address).await.says("申请已提交");
}

#[tokio::test]
async fn a_probe_takes_no_held_form_and_marks_no_message_read() {
    let (site, demo) = Site::demo().await;
    let accessor = demo.staff("accessor").await;
    let thread = accessor.get("/portal/systems?q=义务教育").await.link("义务教育") + "/messages";
    let marks = site.store.count("read_marks").await;
    probe(&accessor, &thread).await;
    assert_eq!(site.store.count("read_marks").await, marks);
    let form = accessor.get(&thread).await.form("发送").set("body", "会话过期前写的内容");
    assert_eq!(site.store.count("read_marks").await, marks + 1);

    site.wait(TimeDelta::minutes(20));
    probe(&accessor, &thread).await;
    site.wait(TimeDelta::minutes(20));
    assert!(accessor.post(form).await.location().contains("held=1"));
    let accessor = demo.staff("accessor").await;
    probe(&accessor, &thread).await;
    accessor.get(&thread).await.says("会话过期前写的内容");
}

#[tokio::test]
async fn head_still_says_whether_an_address_is_there_and_for_whom() {
    let (site, demo) = Site::demo().await;
    let (stranger, accessor) = (site.browser(), demo.staff("accessor").await);
    let foreign = demo.staff("accessor2").await.get("/portal/systems").await.link("公积金服务平台");
    for (browser, path, status) in [
        (&stranger, "/", 200),
        (&stranger, "/readyz", 200),
        (&stranger, "/login", 200),
        (&stranger, "/nothing", 404),
        (&stranger, "/portal", 303),
        (&stranger, "/api/v1/me", 401),
        (&accessor, "/portal", 200),
        (&accessor, "/portal/audit", 403),
        (&accessor, &foreign, 404),
    ] {
        assert_eq!(Browser::send(browser.request(Method::HEAD, path)).await.status, status, "{path}");
    }
}
