//! What the portal decides holds at the identity provider on the next request.

use crate::support::{Browser, BusinessSystem, Demo, PREFIXES, RelyingParty, Site, parameter};

/// The demo's system in 测试联调, with a newly collected secret, and a citizen logged in to it.
struct Venue {
    site: Site,
    demo: Demo,
    accessor: Browser,
    path: String,
    system: BusinessSystem,
    citizen: Browser,
}

impl Venue {
    async fn open() -> Self {
        let (site, demo) = Site::demo().await;
        let accessor = demo.staff("accessor").await;
        let path = accessor.get("/portal/systems").await.link("公共场馆");
        let page = accessor.press(&format!("{path}/secrets/test"), "领取", &[]).await;
        let system = BusinessSystem {
            issuer: format!("{}/test", site.address),
            id: page.one("#client_id"),
            secret: page.one("#client_secret"),
            callback: "https://test.venue.example/cb".into(),
            prefix: PREFIXES[0],
        };
        let citizen = site.browser();
        system.log_in(&citizen, &demo.citizen("test", 5)).await;
        Self { site, demo, accessor, path, system, citizen }
    }

    async fn token(&self) -> String {
        self.system.token(&self.system.code(&self.citizen).await).await
    }
}

#[tokio::test]
async fn a_field_that_was_not_approved_appears_nowhere() {
    let venue = Venue::open().await;
    let reply = venue.system.tokeninfo(&venue.token().await).await;
    let user = &reply.lacks("citizen.example").lacks("示例路").says("\"address=-1\"").json()["userobj"];
    assert_eq!([&user["cn"], &user["mail"], &user["createtime"]], ["测五", "-1", "-1"]);
}

#[tokio::test]
async fn in_the_dialect_a_documents_number_comes_with_its_kind() {
    let venue = Venue::open().await;
    let reply = venue.system.tokeninfo(&venue.token().await).await;
    assert_eq!(reply.says("document_kind=resident_id").json()["userobj"]["idcardtype"], "10");
    let party = RelyingParty(venue.system.clone());
    let tokens = party.tokens(&venue.citizen, &[("scope", "openid identity")]).await;
    party.userinfo(&tokens.access).await.says("document_number").lacks("document_kind");

    let company = venue.site.browser();
    let consent = company.enter(&venue.system.login_link(&[]), &venue.demo.citizen("test", 6)).await;
    consent.says("证件类型");
    let token = venue.system.token(&parameter(&company.leave(consent).await, "code")).await;
    assert_eq!(venue.system.tokeninfo(&token).await.json()["userobj"]["idcardtype"], "49");
}

#[tokio::test]
async fn the_log_names_a_scope_that_was_not_approved_and_the_guide_asks_for_none() {
    let venue = Venue::open().await;
    let (party, log) = (RelyingParty(venue.system.clone()), format!("{}/workbench/log", venue.path));
    let guide = venue.accessor.get(&format!("{}/workbench/guide/python?protocol=openid", venue.path)).await;
    guide.says("\"openid profile phone identity\"");
    party.code(&venue.citizen, &[("scope", "openid profile phone identity")]).await;
    assert!(venue.accessor.get(&log).await.all(".cause").is_empty());
    party.code(&venue.citizen, &[("scope", "openid email phone address")]).await;
    assert_eq!(
        venue.accessor.get(&log).await.all(".cause"),
        ["scope 中的 email、address 未获批准，不会返回相应信息"]
    );
}

#[tokio::test]
async fn a_callback_works_as_it_was_registered_and_the_secret_stays() {
    let venue = Venue::open().await;
    for (registered, option, sent, start) in [
        ("https://rp.example/index.php?s=/sso/cb", "", "", "https://rp.example/index.php?s=/sso/cb&code="),
        ("https://rp.example:8443", "", "", "https://rp.example:8443?code="),
        ("https://ZWFW.rp.example/Cb", "", "", "https://ZWFW.rp.example/Cb?code="),
        ("https://rp.example:443/cb", "", "", "https://rp.example:443/cb?code="),
        ("https://例子.example/回调", "", "", "https://xn--fsqu00a.example/%E5%9B%9E%E8%B0%83?code="),
        ("http://rp.example/#/login", "hash_route", "", "http://rp.example/#/login?code="),
        ("https://rp.example/cb", "extra_query", "?to=%2Fa", "https://rp.example/cb?to=%2Fa&code="),
    ] {
        let form = venue.accessor.get(&format!("{}/test-site", venue.path)).await.form("保存");
        let form = form.set("test_callback_1_hash_route", "").set(&format!("test_callback_1_{option}"), "on");
        venue.accessor.submit(form.set("test_callback_1", registered)).await.says(registered);

        let system = venue.system.calling_back(&format!("{registered}{sent}"));
        let location = venue.citizen.get(&system.login_link(&[])).await.location();
        let code = location.strip_prefix(start).expect(&location).split('&').next().unwrap();
        system.token(code).await;
    }
    venue.citizen.get(&venue.system.login_link(&[])).await.is(400);
}

#[tokio::test]
async fn a_suspension_ends_logins_and_tokens_and_resuming_revives_no_token() {
    let venue = Venue::open().await;
    let (token, code) = (venue.token().await, venue.system.code(&venue.citizen).await);
    let administrator = venue.demo.staff("administrator").await;
    let act = async |action: &str| {
        administrator
            .press(&format!("{}/actions/{action}", venue.path), "确认", &[("reason", "检查")])
            .await
            .is(303);
    };
    act("suspend").await;
    venue.citizen.get(&venue.system.login_link(&[])).await.is(400).says("已暂停或注销");
    assert_eq!(venue.system.exchange(&code).await.json()["errcode"], 2003);
    venue.system.tokeninfo(&token).await.is(401);

    act("resume").await;
    venue.system.tokeninfo(&token).await.is(401);
    venue.system.tokeninfo(&venue.token().await).await.is(200);
}

#[tokio::test]
async fn a_replaced_secret_stops_working() {
    let venue = Venue::open().await;
    let page = venue
        .accessor
        .press(&format!("{}/secrets/test", venue.path), "生成新密钥", &[("overlap", "none")])
        .await;
    let code = venue.system.code(&venue.citizen).await;
    venue.system.exchange(&code).await.is(401);
    BusinessSystem { secret: page.one("#client_secret"), ..venue.system.clone() }.token(&code).await;
}
