//! Evidence behind a TLS proxy: the scheme of each call, a move to new addresses, and faults after the report.

use reqwest::Method;
use serde_json::json;
use yuejizuo::Mode;

use crate::support::{Api, Browser, BusinessSystem, Case, Office, PREFIXES, Page, STRAIGHT, Site};

fn behind_a_proxy(given: &mut yuejizuo::settings::Given) {
    given.base_url = Some("https://id.example".into());
    given.trusted_proxies = Some(vec!["127.0.0.1".into()]);
}

/// A call that needs no citizen.
async fn introspect(system: &BusinessSystem, scheme: &str) -> Page {
    let request = Browser::new(&system.issuer).request(Method::POST, "/oauth2/introspect");
    let form = [("client_id", system.id.as_str()), ("client_secret", &system.secret), ("token", "none")];
    Browser::send(request.header("x-forwarded-proto", scheme).form(&form)).await
}

async fn going_live(office: &Office) -> (Case<'_>, BusinessSystem) {
    let case = office.case_after(&STRAIGHT[..5]).await;
    let page = office.accessor.press(&case.at("/secrets/production"), "领取密钥", &[]).await;
    let system = BusinessSystem {
        issuer: office.site.address.clone(),
        id: page.one("#client_id"),
        secret: page.one("#client_secret"),
        callback: "https://rp.example/cb".into(),
        prefix: PREFIXES[0],
    };
    (case, system)
}

#[tokio::test]
async fn plain_http_at_one_endpoint_is_not_mended_by_https_at_another() {
    let site = Site::start(Mode::Demo, behind_a_proxy).await;
    let demo = site.fill().await;
    let system = BusinessSystem { issuer: site.address.clone(), ..demo.system("production", 0) };
    let (citizen, accessor) = (site.browser(), site.browser());
    system.log_in(&citizen, &demo.citizen("production", 4)).await;
    accessor.log_in("accessor@demo.example", &demo.staff_password("accessor")).await;
    let page = accessor.get("/portal/systems?q=不动产").await.link("不动产登记") + "/workbench/evidence";
    let verdict = async || accessor.get(&page).await.one("#production [data-topic=https] .tag");
    let redeem = async |scheme: &str, code: String| {
        let request = system.request(Method::POST, "access_token").header("x-forwarded-proto", scheme);
        Browser::send(request.form(&system.token_parameters(&code))).await
    };
    for (redeemed, read, expected) in
        [("https", "http", "与观察不符"), ("http", "https", "与观察不符"), ("https", "https", "已观察到")]
    {
        let token = redeem(redeemed, system.code(&citizen).await).await.json()["access_token"].clone();
        let request = system.request(Method::GET, "tokeninfo").header("x-forwarded-proto", read);
        Browser::send(request.query(&[("access_token", token.as_str().unwrap())])).await.is(200);
        assert_eq!(verdict().await, expected, "{redeemed} {read}");
    }
    introspect(&BusinessSystem { secret: "a guess".into(), ..system.clone() }, "http").await.is(401);
    assert_eq!(verdict().await, "已观察到", "anyone can name a client");
    redeem("http", "no such code".into()).await.is(400);
    assert_eq!(verdict().await, "与观察不符", "the secret went in the clear all the same");
}

#[tokio::test]
async fn evidence_starts_again_when_production_addresses_change_and_only_then() {
    let office = Office::with(behind_a_proxy).await;
    let (case, system) = going_live(&office).await;
    let line = async || {
        office.accessor.get(&case.at("/workbench/evidence")).await.one("#production [data-topic=https]")
    };
    introspect(&system, "https").await.is(200);
    case.change(&[("test_home", "https://other.example/")], &["submit", "approve", "issue_change"]).await;
    assert!(line().await.contains("查询令牌：1 次"));

    case.change(&[("production_callback_1", "https://new.example/cb")], &["submit", "approve"]).await;
    let (operator, issuing) = case.ready_to("issue_change").await;
    // Another node counts this call only after the change has taken effect.
    let (_app, other) = office.site.neighbour(behind_a_proxy).await;
    introspect(&BusinessSystem { issuer: other.clone(), ..system.clone() }, "https").await.is(200);
    operator.submit(issuing).await.says("上线证据重新核验");
    office.accessor.at(&other).get(&case.at("/workbench/evidence")).await.is(200);
    assert!(!line().await.contains("查询令牌"));
    introspect(&system, "https").await.is(200);
    assert!(line().await.contains("查询令牌：1 次"));
}

#[tokio::test]
async fn what_comes_up_after_the_report_is_shown_to_the_operator_and_needs_a_reason() {
    let office = Office::with(behind_a_proxy).await;
    let (case, system) = going_live(&office).await;
    introspect(&system, "http").await.is(200);
    case.walk(&["submit_report"]).await;
    office.operator.get(&case.path).await.lacks("报告提交后");
    case.change(&[("production_home", "https://new.example/")], &["submit", "approve", "issue_change"]).await;
    office.operator.get(&case.path).await.says("所附证据仅适用于原地址");

    let (operator, unaware) = case.ready_to("archive").await;
    let (fault, api) =
        ("报告提交后检测到：通过不加密的 HTTP 查询令牌", Api::of(&office.site, operator, "read write").await);
    introspect(&system, "http").await.is(200);
    introspect(&system, "https").await.is(200);
    let aware = operator.post(unaware).await.is(409).says(fault).form("确认");
    operator.get(&case.path).await.says(fault);
    let body = json!({"version": api.get(&case.path).await.json()["version"]});
    api.send(Method::POST, &case.at("/actions/archive"), body).await.is(422).says(fault);
    operator.post(aware.clone().set("reason", "")).await.is(422);
    assert!(operator.submit(aware).await.one(".timeline li").contains(fault));
}
