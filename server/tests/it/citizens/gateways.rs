use aws_lc_rs::digest::{SHA256, digest};
use serde_json::json;
use yuejizuo::{Mode, settings::Security};

use super::newcomer;
use crate::support::{Behaviour, Browser, NEW_PASSWORD, NUMBERS, Peer, Site, Store, smtp::MailServer};

/// A demo whose production has `peer` for these services, and someone at level 2.
async fn behind(peer: &Peer, services: &str, seconds: u16) -> (Site, Browser) {
    let site = Site::start(Mode::Demo, |given| {
        peer.serve(given, services);
        given.gateway_timeout = Some(seconds);
    })
    .await;
    let browser = newcomer(&site, 1).await;
    (site, browser)
}

#[tokio::test]
async fn the_request_is_signed_and_has_the_documented_body() {
    let peer = Peer::start().await;
    let (_site, browser) = behind(&peer, "population_register", 60).await;
    browser.get("/account/level/population_register").await.lacks("模拟");
    assert_eq!(browser.verify("测本人", NUMBERS[0]).await.one("#level"), "三级");
    let sent = peer.next().await;
    let expected = json!({
        "action": "verify", "name": "测本人", "document_kind": "resident_id", "document_number": NUMBERS[0],
        "valid_from": "1999-03-15", "valid_until": "长期",
    });
    assert_eq!((sent.path.as_str(), sent.json()), ("/population_register", expected));
    let [id, time, nonce, signature] = ["paasid", "timestamp", "nonce", "signature"]
        .map(|name| sent.headers[format!("x-tif-{name}")].to_str().unwrap());
    let signed = digest(&SHA256, format!("{time}example-token{nonce}{time}").as_bytes());
    assert_eq!([id, signature], ["example-id", &hex::encode_upper(signed)]);
}

#[tokio::test]
async fn a_gateway_that_is_slow_broken_or_says_no_raises_nothing() {
    let peer = Peer::start().await;
    let (_site, browser) = behind(&peer, "population_register", 1).await;
    let answer = |status, body: &str| Behaviour::Answer(status, body.into());
    for behaviour in [
        Behaviour::Hang,
        answer(500, r#"{"result":"yes"}"#),
        answer(302, r#"{"result":"yes"}"#),
        answer(200, "<html>yes"),
        answer(200, "{}"),
        answer(200, r#"{"result":true}"#),
        answer(200, r#"{"result":"pending"}"#),
        answer(200, &format!(r#"{{"result":"yes"}}{}"#, " ".repeat(20_000))),
    ] {
        peer.behave(behaviour);
        let page = browser.verify("测本人", NUMBERS[0]).await;
        assert_eq!(page.is(503).says("暂时不可用").form("提交").get("name"), "测本人");
    }
    assert!(peer.take().await.iter().all(|request| request.path == "/population_register"));
    assert_eq!(browser.level().await, "二级");

    let (_site, browser) = behind(&peer, "population_register", 60).await;
    peer.says(json!({"result": "no"}));
    for attempt in 0..21 {
        browser.verify("测本人", NUMBERS[0]).await.is(if attempt < 20 { 409 } else { 429 });
    }
    assert_eq!(browser.level().await, "二级");
}

#[tokio::test]
async fn a_dead_sms_gateway_is_named_and_the_person_may_try_again_at_once() {
    let peer = Peer::start().await;
    let site = Site::start(Mode::Serve, |given| {
        peer.serve(given, "sms");
        given.gateways = Some(vec![format!("sms={}", peer.dead_address())]);
    })
    .await;
    let browser = site.browser();
    for _ in 0..2 {
        browser.press("/register", "获取验证码", &[("mobile", "16600000001")]).await.says("短信没有发出");
    }
}

#[tokio::test]
async fn only_the_gateway_can_say_that_a_face_passed_and_whose_it_was() {
    let peer = Peer::start().await;
    let (site, browser) = behind(&peer, "face", 60).await;
    let (page, stranger) = (browser.verify("测本人", NUMBERS[0]).await, newcomer(&site, 2).await);
    peer.says(json!({"result": "started", "transaction": "t", "url": "javascript:alert(1)"}));
    browser.post(page.form("人脸核验")).await.is(503);
    for (answer, level) in [
        (json!({"result": "pending"}), "三级"),
        (json!({"result": "no", "document_number": NUMBERS[0]}), "三级"),
        (json!({"result": "yes"}), "三级"),
        (json!({"result": "yes", "document_number": NUMBERS[1]}), "三级"),
        (json!("yes"), "三级"),
        (json!({"result": "yes", "document_number": NUMBERS[0]}), "四级"),
    ] {
        peer.take().await;
        peer.says(json!({"result": "started", "transaction": "t", "url": "https://face.example/t"}));
        browser.post(page.form("人脸核验")).await.goes_to("https://face.example/t");
        let back = format!("{}?result=yes", peer.next().await.json()["return_url"].as_str().unwrap());
        peer.says(answer);
        stranger.get(&back).await.is(410);
        assert_eq!(browser.open(&back).await.one("#level"), level);
        assert_eq!(peer.next().await.json(), json!({"action": "result", "transaction": "t"}));
        peer.says(json!({"result": "yes", "document_number": NUMBERS[0]}));
        assert_eq!(browser.open(&back).await.one("#level"), level);
    }
}

#[tokio::test]
async fn real_production_offers_only_what_is_set_up_and_test_never_reaches_a_gateway() {
    let (peer, mail) = (Peer::start().await, MailServer::start(Security::Tls).await);
    let bare = Site::start(Mode::Serve, |_| {}).await;
    bare.browser().get("/login").await.says("尚未开通注册").lacks("注册账号").lacks("短信");
    for path in ["/register", "/login/sms", "/recover"] {
        bare.browser().open(path).await.is(503).says("还没有开通");
    }

    let site = Site::start(Mode::Serve, |given| {
        peer.serve(given, "social_security");
        mail.configure(given);
    })
    .await;
    let browser = site.browser();
    let page = browser
        .click(&browser.open("/register").await, "获取验证码", &[("email", "one@citizen.example")])
        .await;
    yuejizuo::mail::deliver_due(&site.app).await.unwrap();
    let code: String = mail.take()[0].body.chars().filter(char::is_ascii_digit).take(6).collect();
    let form = page.lacks("模拟").lacks(&code).form("注册").fill(&[("code", &code), ("login", "person1")]);
    browser.go_on(form.fill(&NEW_PASSWORD)).await.says("账号管理").says("未开通短信验证，不能新增");
    browser
        .get("/account/level")
        .await
        .says("社保核验")
        .says("窗口核验")
        .lacks("证件实名核验")
        .lacks("人脸核验");
    browser.get("/account/level/population_register").await.is(404);

    browser.register("/test/register", "person1", "16600000001").await.says("账号管理");
    let typed = [
        ("name", "测社保"),
        ("document_number", NUMBERS[0]),
        ("card_issuer", "440100"),
        ("social_security_number", NUMBERS[0]),
    ];
    let page = browser
        .click(browser.get("/test/account/level/social_security").await.says("模拟器"), "提交", &typed)
        .await;
    let simulator = browser.post(page.form("人脸核验")).await.location();
    browser.get(simulator.trim_start_matches("/test")).await.is(404);
    assert_eq!((peer.take().await.len(), browser.level().await), (0, "一级".into()));
}

#[tokio::test]
async fn a_gateway_without_tls_or_credentials_stops_the_start() {
    let store = Store::new().await;
    for (entry, hint) in [
        ("sms=http://gateway.example", "https"),
        ("fax=https://gateway.example", "服务=地址"),
        ("sms=https://gateway.example", "gateway_token"),
    ] {
        let given = yuejizuo::settings::Given { gateways: Some(vec![entry.into()]), ..store.given() };
        assert!(
            given
                .settle(Mode::Serve, "127.0.0.1:1".parse().unwrap())
                .err()
                .unwrap()
                .to_string()
                .contains(hint)
        );
    }
}
