use chrono::TimeDelta;
use futures_util::future::join_all;
use reqwest::Method;

use super::logged_in;
use crate::support::{Browser, BusinessSystem};

#[tokio::test]
async fn a_code_is_taken_in_each_way_that_clients_send_it() {
    let (_site, _, system, browser) = logged_in().await;
    for way in 0..5 {
        let code = system.code(&browser).await;
        let mut parameters = system.token_parameters(&code);
        let post = system.request(Method::POST, "access_token");
        let request = match way {
            0 => system.request(Method::GET, "access_token/").query(&parameters),
            1 => post.form(&parameters),
            2 => post.basic_auth(&system.id, Some(&system.secret)).form(&parameters[2..]),
            3 => post.query(&parameters).json(&serde_json::json!({})),
            _ => {
                parameters[2].0 = "grant_code";
                post.query(&parameters)
            }
        };
        let reply = Browser::send(request).await;
        assert_eq!(reply.is(200).header("cache-control"), "no-store");
        let body = reply.json();
        let expected = serde_json::json!({
            "access_token": body["access_token"].as_str().unwrap(), "token_type": "Bearer", "expires_in": 3600, "scope": "all"
        });
        assert_eq!(body, expected);
    }
}

#[tokio::test]
async fn sixteen_parallel_requests_get_one_token_and_it_works() {
    let (_site, _, system, browser) = logged_in().await;
    let code = system.code(&browser).await;
    let replies = join_all((0..16).map(|_| system.exchange(&code))).await;
    let (won, lost): (Vec<_>, Vec<_>) = replies.iter().partition(|reply| reply.status == 200);
    assert!(won.len() == 1 && lost.iter().all(|reply| reply.json()["errcode"] == 3004));
    system.tokeninfo(won[0].json()["access_token"].as_str().unwrap()).await.is(200);
}

#[tokio::test]
async fn a_late_replay_revokes_the_token() {
    let (site, _, system, browser) = logged_in().await;
    let code = system.code(&browser).await;
    let token = system.token(&code).await;
    site.wait(TimeDelta::seconds(11));
    system.tokeninfo(&token).await.is(200);
    system.exchange(&code).await.is(400);
    system.tokeninfo(&token).await.is(401);
}

#[tokio::test]
async fn each_mistake_has_its_error_and_does_not_spend_the_code() {
    let (site, demo, system, browser) = logged_in().await;
    let code = system.code(&browser).await;
    let with = async |name: &str, value: &str| {
        let mut parameters = system.token_parameters(&code);
        parameters.iter_mut().find(|(each, _)| *each == name).unwrap().1 = value;
        Browser::send(system.request(Method::POST, "access_token").form(&parameters)).await
    };
    let json = system.request(Method::POST, "access_token").json(&serde_json::json!({"code": code}));
    let other = BusinessSystem { callback: system.callback.clone(), ..demo.system("production", 1) };
    for (reply, status, error, errcode) in [
        (with("code", "").await, 400, "invalid_request", 1001),
        (with("scope", &"x".repeat(9000)).await, 400, "invalid_request", 1003),
        (Browser::send(json).await, 400, "invalid_request", 1004),
        (with("client_secret", "wrong").await, 401, "invalid_client", 2002),
        (with("client_secret", "").await, 401, "invalid_client", 2002),
        (with("grant_type", "password").await, 400, "unsupported_grant_type", 3001),
        (other.exchange(&code).await, 400, "invalid_grant", 3002),
        (with("redirect_uri", "https://a.example/index.php?s=/sso/cb").await, 400, "invalid_grant", 3005),
    ] {
        let body = reply.is(status).json();
        assert_eq!((&body["error"], &body["errcode"]), (&error.into(), &errcode.into()));
        assert!(
            body["error_description"].as_str().unwrap().is_ascii()
                && !body["errmsg"].as_str().unwrap().is_ascii()
        );
    }
    let token = system.token(&code).await;

    let unused = system.code(&browser).await;
    site.wait(TimeDelta::seconds(61));
    assert_eq!(system.exchange(&unused).await.json()["errcode"], 3003);
    site.wait(TimeDelta::hours(1));
    assert_eq!(system.tokeninfo(&token).await.is(401).json()["errcode"], 4002);
}

#[tokio::test]
async fn tokens_and_sessions_last_as_long_as_the_settings_say() {
    let site = crate::support::Site::start(yuejizuo::Mode::Demo, |given| {
        (given.token_minutes, given.session_minutes) = (Some(2), Some(5))
    })
    .await;
    let (demo, browser) = (site.fill().await, site.browser());
    let system = demo.system("production", 0);
    let issued = system.exchange(&system.log_in(&browser, &demo.citizen("production", 3)).await).await.json();
    assert_eq!(issued["expires_in"], 120);
    site.wait(chrono::TimeDelta::minutes(3));
    system.tokeninfo(issued["access_token"].as_str().unwrap()).await.is(401);
    system.code(&browser).await;
    site.wait(chrono::TimeDelta::minutes(3));
    yuejizuo::jobs::sweep(&site.app).await.unwrap();
    for table in ["sessions", "codes", "tokens"] {
        assert_eq!(site.store.count(table).await, 0, "{table}");
    }
}

#[tokio::test]
async fn a_token_from_before_they_began_with_the_time_still_works() {
    let (site, demo) = crate::support::Site::demo().await;
    let (system, older) = (demo.system("production", 0), "1a2B3c4d5e6f7g8h9i0jKlMnOpQrStUvWxYz0123");
    system.token(&system.log_in(&site.browser(), &demo.citizen("production", 3)).await).await;
    let hash = hex::encode(aws_lc_rs::digest::digest(&aws_lc_rs::digest::SHA256, older.as_bytes()));
    let bytes =
        if site.store.database_url().is_some() { format!("'\\x{hash}'") } else { format!("x'{hash}'") };
    let latest = "expires_at = (SELECT MAX(expires_at) FROM tokens)";
    site.store.execute(&format!("UPDATE tokens SET token_hash = {bytes} WHERE {latest}")).await;
    system.tokeninfo(older).await.is(200);
}
