//! What counts as evidence for Annex B, and how it is frozen.

use reqwest::Method;
use yuejizuo::Mode;

use super::Bench;
use crate::support::{Browser, Office, RelyingParty, STRAIGHT, Site, files};

/// The demo is on plain HTTP, so it must never show `https`.
const OBSERVABLE: [&str; 5] = ["user_data", "single_sign_on", "https", "profile", "logout"];

#[tokio::test]
async fn each_item_is_seen_only_once_it_happens_and_only_in_its_environment() {
    let bench = Bench::open("test").await;
    let (system, citizen) = (&bench.system, bench.site.browser());
    let seen = async |list: &str| {
        let page = bench.accessor.get(&bench.at("evidence")).await;
        let is_seen = |topic: &&str| page.one(&format!("#{list} [data-topic={topic}] .tag")) == "已观察到";
        OBSERVABLE.into_iter().filter(is_seen).collect::<Vec<_>>().join(" ")
    };
    let doors = ["pscp/sso/static/manage/info", "_tif_sso_logout_/"]
        .map(|door| format!("/test/{door}?client_id={}", system.id));
    // Anyone can name a client. That counts only for someone who has logged in to it.
    for door in &doors {
        bench.citizen.get(door).await;
    }
    assert_eq!(seen("readiness").await, "");
    let token = system.token(&system.log_in(&citizen, &bench.demo.citizen("test", 3)).await).await;
    assert_eq!(seen("readiness").await, "");
    assert!(bench.verdict("readiness", "https").await.contains("看不到 HTTPS"));
    system.tokeninfo(&token).await.is(200);
    assert_eq!(seen("readiness").await, "user_data");
    system.token(&system.code(&citizen).await).await;
    citizen.get(&doors[0]).await;
    assert_eq!(seen("readiness").await, "user_data single_sign_on profile");
    citizen.get(&doors[1]).await;
    assert_eq!(seen("readiness").await, "user_data single_sign_on profile logout");
    assert_eq!(seen("production").await, "");
    assert!(!bench.verdict("readiness", "logout").await.contains("弱关联"));
}

#[tokio::test]
async fn a_logout_counts_only_for_the_system_that_sent_it() {
    let bench = Bench::open("production").await;
    let (own, other) = (&bench.system, bench.demo.system("production", 1));
    let log_out = async |address: &str, referrer: &str| {
        let citizen = bench.site.browser();
        own.token(&own.log_in(&citizen, &bench.demo.citizen("production", 4)).await).await;
        other.token(&other.code(&citizen).await).await;
        let page = Browser::send(citizen.request(Method::GET, address).header("referer", referrer)).await;
        if page.text().contains("要退出登录吗") {
            citizen.click(&page, "退出登录", &[]).await;
        }
        bench.verdict("production", "logout").await
    };
    for (address, referrer) in [
        ("/_tif_sso_logout_/".into(), ""),
        ("/logout".into(), "https://a.example/"),
        ("/_tif_sso_logout_/?redirect_uri=https://b.example/".into(), ""),
        ("/_tif_sso_logout_/?redirect_uri=https://a.example/".into(), "https://b.example/"),
        (format!("/_tif_sso_logout_/?client_id={}&redirect_uri=https://a.example/", other.id), ""),
    ] {
        assert!(log_out(&address, referrer).await.starts_with("尚未见到"), "{address}");
    }
    let weak = log_out("/_tif_sso_logout_/?redirect_uri=https://a.example/", "").await;
    assert!(
        weak.starts_with("已观察到") && weak.contains("弱关联") && !weak.contains("指明了本系统"),
        "{weak}"
    );
    let confirmed = RelyingParty(own.clone()).url("logout", &[("client_id", &own.id)]);
    assert!(log_out(&confirmed, "").await.contains("指明了本系统，用户的会话随之结束：1 次"));
}

#[tokio::test]
async fn a_secret_from_a_browser_alerts_once_and_contradicts_until_it_is_replaced() {
    let mut bench = Bench::open("production").await;
    let from_browser = async |secret: &str| {
        let system = crate::support::BusinessSystem { secret: secret.into(), ..bench.system.clone() };
        let request = system.request(Method::POST, "access_token").header("origin", "https://a.example");
        Browser::send(request.form(&system.token_parameters(&bench.code().await))).await
    };
    from_browser("a guess").await.is(401);
    assert!(bench.verdict("production", "https").await.starts_with("尚未见到"));
    assert!(bench.cause(from_browser(&bench.system.secret).await.is(200)).await.contains("浏览器"));
    bench.citizen.get(&bench.system.login_link(&[("client_secret", &bench.system.secret)])).await.is(302);
    bench.system.token(&bench.code().await).await;
    let verdict = bench.verdict("production", "https").await;
    assert!(verdict.starts_with("与观察不符") && verdict.contains("密钥由浏览器发出：2 次"), "{verdict}");
    assert_eq!(bench.accessor.get("/portal/inbox").await.text().matches("密钥出现在浏览器里").count(), 1);

    let rotate = bench.accessor.get(&format!("{}/secrets/production", bench.path)).await;
    bench.system.secret =
        bench.accessor.post(rotate.form("生成新密钥").set("overlap", "none")).await.one("#client_secret");
    assert!(bench.verdict("production", "https").await.starts_with("尚未见到"));
}

#[tokio::test]
async fn the_scheme_is_what_a_trusted_proxy_says() {
    let site = Site::start(Mode::Demo, |given| {
        given.base_url = Some("https://id.example".into());
        given.trusted_proxies = Some(vec!["127.0.0.1".into()]);
    })
    .await;
    let demo = site.fill().await;
    site.store.execute("DELETE FROM sightings").await;
    let system =
        crate::support::BusinessSystem { issuer: site.address.clone(), ..demo.system("production", 0) };
    let (citizen, accessor) = (site.browser(), site.browser());
    system.log_in(&citizen, &demo.citizen("production", 4)).await;
    accessor.log_in("accessor@demo.example", &demo.staff_password("accessor")).await;
    let page = accessor.get("/portal/systems?q=不动产").await.link("不动产登记") + "/workbench/evidence";
    for (scheme, verdict, words) in
        [("http", "与观察不符", "不加密的 HTTP"), ("https", "已观察到", "服务端通过 HTTPS")]
    {
        let request = system.request(Method::POST, "access_token").header("x-forwarded-proto", scheme);
        Browser::send(request.form(&system.token_parameters(&system.code(&citizen).await))).await.is(200);
        let line = accessor.get(&page).await.one("#production [data-topic=https]");
        assert!(line.starts_with(verdict) && line.contains(words) && !line.contains("未能核实"), "{line}");
    }
}

#[tokio::test]
async fn evidence_is_frozen_at_submission_and_a_gap_needs_the_operators_reason() {
    let (site, demo) = Site::demo().await;
    let (accessor, operator, citizen) =
        (demo.staff("accessor").await, demo.staff("operator").await, site.browser());
    let path = accessor.get("/portal/systems?q=借书证").await.link("借书证");
    let page = citizen.enter("/demo/hall/library/login", &demo.citizen("production", 4)).await;
    let home = citizen.click(&page, "同意", &[]).await;

    let mut form = accessor.get(&format!("{path}/forms/report")).await.form("下一步");
    for item in ["entry", "user_data", "single_sign_on", "https", "profile", "logout"] {
        form = form.set(&format!("{item}_result"), "normal");
    }
    let typed = [
        ("binding_result", "not_applicable"),
        ("binding_remark", "没有自有账号。"),
        ("entry_statement", "首页右上角。"),
        ("display_statement", "显示脱敏的姓名，如𠮷*。"),
        ("special_cases", "无"),
    ];
    let form = form.fill(&typed).attach("entry_screenshot", "首页.png", files::PNG);
    accessor.submit(form.attach("display_screenshot", "传错了.png", files::PNG)).await.says("传错了.png");
    let again = accessor.get(&format!("{path}/forms/report")).await.form("下一步");
    let check = accessor.submit(again.set("remove_display_screenshot", "on")).await;
    check.says("字体缺少 𠮷");
    accessor.post(check.form("提交").attach("sealed_report", "盖章件.png", files::PNG)).await.is(303);
    citizen.click(&home, "退出", &[]).await;

    let report = operator.get(&format!("{path}?tab=report")).await;
    let verdicts = "已声明 已观察到 尚未见到 尚未见到 尚未见到 已声明 尚未见到 尚未见到 已声明";
    assert_eq!(report.all(".evidence .tag").join(" "), verdicts);
    assert_eq!(operator.get(&report.link("首页.png")).await.bytes, files::PNG);
    assert!(
        operator
            .get(&format!("{path}/workbench/evidence"))
            .await
            .one("#production [data-topic=logout]")
            .starts_with("已观察到")
    );

    let confirm = operator.get(&format!("{path}/actions/archive")).await;
    confirm.says("尚未见到的有：“用户信息的显示”“单点登录”");
    operator.post(confirm.form("确认")).await.is(422);
    operator
        .submit(confirm.form("确认").set("reason", "已现场核实。"))
        .await
        .says("登录入口的截图")
        .says("已现场核实");
}

#[tokio::test]
async fn the_operator_sees_readiness_before_issuing_production_parameters() {
    let office = Office::open().await;
    let case = office.case_after(&STRAIGHT[..2]).await;
    office.accessor.get(&case.at("/workbench/guide")).await.is(409).says("分配测试参数之后");
    case.walk(&STRAIGHT[2..4]).await;
    let page = office.operator.get(&case.at("/actions/issue_production")).await;
    assert_eq!(page.all(".evidence .tag"), ["尚未见到"; 5]);
}

#[tokio::test]
async fn a_sighting_outlasts_a_write_that_fails() {
    let bench = Bench::open("test").await;
    let (system, store) = (&bench.system, &bench.site.store);
    store.execute("ALTER TABLE sightings RENAME TO away").await;
    let code = system.log_in(&bench.site.browser(), &bench.demo.citizen("test", 3)).await;
    system.tokeninfo(&system.token(&code).await).await.is(200);
    bench.accessor.get(&bench.at("evidence")).await.is(500);
    store.execute("ALTER TABLE away RENAME TO sightings").await;
    assert!(bench.verdict("readiness", "user_data").await.contains("已观察到"));
}
