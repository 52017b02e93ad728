//! What deployed systems do that no specification describes.

use reqwest::Method;
use url::Url;

use super::logged_in;
use crate::support::{Browser, BusinessSystem, Demo, RelyingParty, Site, parameter};

const ROUTED: &str = "https://a.example/app/#/login";
const QUERIED: &str = "https://a.example/sso";
const STRICT: &str = "https://a.example/cb";

/// A test client with a callback of each kind, and a citizen who has agreed to it.
async fn with_options() -> (Site, Demo, BusinessSystem, Browser) {
    let (site, demo) = Site::demo().await;
    let callbacks = [
        ("test_callback_2", ROUTED),
        ("test_callback_2_hash_route", "on"),
        ("test_callback_3", QUERIED),
        ("test_callback_3_extra_query", "on"),
    ];
    demo.edit_test_site(0, &callbacks).await.is(303);
    let (system, browser) = (demo.system("test", 0), site.browser());
    system.log_in(&browser, &demo.citizen("test", 4)).await;
    (site, demo, system, browser)
}

fn code_in(address: &str) -> String {
    parameter(&address.replace('#', ""), "code")
}

#[tokio::test]
async fn redeeming_ignores_only_the_part_that_the_callbacks_option_frees() {
    let (_site, _, system, browser) = with_options().await;
    for (authorized, redeemed, status) in [
        (ROUTED, "https://a.example/app/#/", 200),
        (ROUTED, "https://a.example/app/", 200),
        (ROUTED, "https://a.example/app/#/login?code=x", 200),
        (ROUTED, "https://a.example/app/?a=1#/login", 400),
        (ROUTED, "https://a.example/other/#/login", 400),
        (ROUTED, QUERIED, 400),
        (QUERIED, "https://a.example/sso?type=&ywlx=path", 200),
        (QUERIED, "https://a.example/sso?code=x&state=y", 200),
        ("https://a.example/sso?item=7", QUERIED, 200),
        (QUERIED, "https://a.example/sso#/", 400),
        (QUERIED, "http://a.example/sso?type=", 400),
        (QUERIED, "https://b.example/sso?type=", 400),
        (QUERIED, "https://a.example:8443/sso?type=", 400),
        (QUERIED, "https://a.example/sso/?type=", 400),
        (STRICT, "https://a.example/cb?type=", 400),
        (STRICT, "https://a.example/cb#/", 400),
        (STRICT, QUERIED, 400),
    ] {
        let code = code_in(&browser.get(&system.calling_back(authorized).login_link(&[])).await.location());
        let reply = system.calling_back(redeemed).exchange(&code).await;
        assert_eq!(reply.status, status, "{authorized} then {redeemed}");
        assert!(status == 200 || reply.json()["errcode"] == 3005);
    }
}

#[tokio::test]
async fn a_code_of_openid_connect_needs_its_exact_callback_at_either_endpoint() {
    let (_site, _, system, browser) = with_options().await;
    let code = RelyingParty(system.calling_back(QUERIED)).code(&browser, &[]).await;
    let other = system.calling_back("https://a.example/sso?type=");
    assert_eq!(other.exchange(&code).await.json()["errcode"], 3005);
    assert_eq!(RelyingParty(other).exchange(&code, &[]).await.json()["errcode"], 3005);
    browser.get(&RelyingParty(system.calling_back("https://a.example/app/")).link(&[])).await.is(400);
}

#[tokio::test]
async fn a_route_that_the_browser_kept_to_itself_is_put_back() {
    let (_site, _, system, browser) = with_options().await;
    let location =
        browser.get(&system.calling_back("https://a.example/app/").login_link(&[])).await.location();
    assert!(location.starts_with(&format!("{ROUTED}?code=")), "{location}");
    system.calling_back("https://a.example/app/#/").token(&code_in(&location)).await;
    for sent in ["https://a.example/app", "https://a.example/app/?a=1", "https://a.example/app/#/other"] {
        browser.get(&system.calling_back(sent).login_link(&[])).await.is(400);
    }
}

#[tokio::test]
async fn a_link_to_the_login_page_with_only_a_client_and_a_callback_logs_in() {
    let (site, demo) = Site::demo().await;
    for environment in ["production", "test"] {
        let system = demo.system(environment, 0);
        for path in ["/pscp/sso/static/", "/tif/sso/static/", "/pscp/sso/static"] {
            let link = |callback: &str| {
                let sent = [("client_id", &*system.id), ("redirect_uri", callback)];
                Url::parse_with_params(&format!("{}{path}", system.issuer), sent).unwrap().to_string()
            };
            let browser = site.browser();
            let back = browser.leave(browser.enter(&link(STRICT), &demo.citizen(environment, 4)).await).await;
            system.token(&parameter(&back, "code")).await;
            browser.get(&link("https://other.example/cb")).await.is(400).says("2004");
        }
    }
}

#[tokio::test]
async fn a_doubled_slash_reaches_the_endpoint_wherever_it_is() {
    let (site, demo) = Site::demo().await;
    for environment in ["production", "test"] {
        let (plain, browser) = (demo.system(environment, 0), site.browser());
        let issuer = format!("{}/", plain.issuer.replace("/test", "//test"));
        let system = BusinessSystem { issuer, prefix: "/am//oauth2/", ..plain.clone() };
        let token = system.token(&system.log_in(&browser, &demo.citizen(environment, 4)).await).await;
        system.tokeninfo(&token).await.is(200);
        let discovery = browser.get(&format!("{}/.well-known/openid-configuration", system.issuer)).await;
        assert_eq!(discovery.json()["issuer"], plain.issuer);
        browser.get(&format!("{}/_tif_sso_logout_//", system.issuer)).await.says("您已退出登录");
        assert_eq!(system.tokeninfo(&token).await.json()["errcode"], 4002);
    }
    site.browser().get("//portal/login").await.is(404);
}

#[tokio::test]
async fn a_good_hint_ends_its_session_without_a_cookie() {
    let (site, demo, system, browser) = logged_in().await;
    let (party, account) = (RelyingParty(system), demo.citizen("production", 4));
    let elsewhere = site.browser();
    elsewhere.enter("/login", &account).await;
    let spared = party.tokens(&elsewhere, &[]).await;

    let tokens = party.tokens(&browser, &[]).await;
    site.browser().get(&party.url("logout", &[("id_token_hint", &tokens.id[1..])])).await.is(400);
    party.userinfo(&tokens.access).await.is(200);
    site.browser().get(&party.url("logout", &[("id_token_hint", &tokens.id)])).await.says("您已退出登录");
    party.userinfo(&tokens.access).await.is(401);

    browser.enter("/login", &account).await;
    let (tokens, stranger) = (party.tokens(&browser, &[]).await, site.browser());
    let faulty = [("id_token_hint", &*tokens.id), ("post_logout_redirect_uri", "https://other.example/")];
    let asked = stranger.get(&party.url("logout", &faulty)).await;
    stranger.click(asked.is(400), "退出登录", &[]).await.says("您已退出登录");
    party.userinfo(&tokens.access).await.is(401);
    party.userinfo(&spared.access).await.is(200);
}

#[tokio::test]
async fn a_citizen_who_goes_astray_gets_a_citizens_page() {
    let (site, _) = Site::demo().await;
    let browser = site.browser();
    for path in
        ["/pscp/sso/static/nothing", "/account/nothing", "/nothing", "/demo/hall/nothing/", "/display/x"]
    {
        let page = browser.get(path).await;
        assert_eq!(page.is(404).lacks("工作台").says("办事页面").link("账号管理"), "/account", "{path}");
    }
    assert_eq!(browser.get("/test/nothing").await.is(404).link("账号管理"), "/test/account");
    Browser::send(browser.request(Method::POST, "/am/oauth2/authorize")).await.is(405).lacks("工作台");
    browser.get("/portal/nothing").await.is(404).says("回到工作台");
}
