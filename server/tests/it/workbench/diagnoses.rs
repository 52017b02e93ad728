//! Each mistake is named in the log.

use chrono::TimeDelta;
use reqwest::Method;
use serde_json::json;

use super::Bench;
use crate::support::{Browser, BusinessSystem, RelyingParty};

#[tokio::test]
async fn a_callback_is_shown_beside_the_registered_one_and_only_to_its_owner() {
    let bench = Bench::open("test").await;
    let refused =
        bench.citizen.get(&bench.system.calling_back("https://a.example:443/cb/").login_link(&[])).await;
    refused.is(400).lacks("a.example");
    assert_eq!(refused.one("#reference"), refused.header("x-request-id"));
    let row = bench.row(&refused).await;
    assert_eq!(row.one(".cause"), "回调地址与登记的不一致：端口、末尾的斜杠不同");
    assert_eq!(row.all(".contrast dd"), ["https://a.example:443/cb/", "https://a.example/cb"]);
    assert_eq!(row.all(".sent mark"), [":443", "/"]);
    bench.citizen.get(&row.link("错误 2004")).await.is(200).says("怎么解决");

    let refused = bench
        .system
        .calling_back("https://a.example/index.php?s=/sso/cb")
        .exchange(&bench.code().await)
        .await;
    let row = bench.row(&refused).await;
    assert!(row.one(".sought .cause").starts_with("换取令牌时的回调地址与请求授权码时的不一致"));
    assert_eq!(row.one(".expected dd"), "https://a.example/cb");
}

#[tokio::test]
async fn each_mix_of_the_environments_is_named() {
    let bench = Bench::open("test").await;
    let (test, production) = (&bench.system, bench.demo.system("production", 0));
    let astray = BusinessSystem { issuer: production.issuer.clone(), ..test.clone() };
    let reverse = BusinessSystem { issuer: test.issuer.clone(), ..production.clone() };
    let mixed = BusinessSystem { secret: production.secret.clone(), ..test.clone() };
    let token = test.token(&bench.code().await).await;
    for (reply, cause) in [
        (bench.citizen.get(&astray.login_link(&[])).await, "把测试环境的接入参数用到了生产环境"),
        (
            bench.citizen.get(&format!("/_tif_sso_logout_/?client_id={}", test.id)).await,
            "把测试环境的接入参数用到了生产环境",
        ),
        (reverse.exchange("code").await, "把生产环境的接入参数用到了测试环境"),
        (mixed.exchange("code").await, "把生产环境的密钥用到了测试环境"),
        (production.exchange(&bench.code().await).await, "把测试环境的授权码用到了生产环境"),
        (production.tokeninfo(&token).await, "把测试环境的接入参数用到了生产环境"),
    ] {
        assert_eq!(bench.cause(&reply).await, cause);
    }
}

#[tokio::test]
async fn a_wrong_secret_is_told_from_a_padded_and_a_rotated_one() {
    let bench = Bench::open("test").await;
    let own = &bench.system;
    for (id, secret, cause) in [
        (own.id.clone(), "wrong".into(), "密钥不正确"),
        (own.id.clone(), format!(" {}\n", own.secret), "多余的空格"),
        (own.id.clone(), format!("\"{}\"", own.secret), "引号"),
        (format!("{} ", own.id), own.secret.clone(), "client_id 带有多余的空格"),
        (own.secret.clone(), own.id.clone(), "填反了"),
    ] {
        let row = bench.row(&BusinessSystem { id, secret, ..own.clone() }.exchange("code").await).await;
        assert!(row.lacks(&own.secret).one(".sought .cause").contains(cause), "{cause}: {row}");
    }
    let rotate = bench.accessor.get(&format!("{}/secrets/test", bench.path)).await;
    bench.accessor.post(rotate.form("生成新密钥").set("overlap", "none")).await.is(200);
    assert!(bench.cause(&own.exchange("code").await).await.contains("已被轮换或吊销的旧密钥"));
}

#[tokio::test]
async fn a_late_or_repeated_code_and_a_dead_token_come_with_their_times() {
    let bench = Bench::open("test").await;
    let (system, late, twice) = (&bench.system, bench.code().await, bench.code().await);
    let first = system.exchange(&twice).await;
    let used_at = bench.row(&first).await.one(".sought time");
    bench.site.wait(TimeDelta::minutes(10));
    let cause = bench.cause(&system.exchange(&late).await).await;
    let age: i64 = cause.split("已过 ").nth(1).unwrap().trim_end_matches(" 秒").parse().unwrap();
    assert!(cause.starts_with("授权码已过期") && (600..700).contains(&age), "{cause}");
    let cause = bench.cause(&system.exchange(&twice).await).await;
    // The row has the time of arrival, which may fall in the second before.
    assert!(
        cause.starts_with("授权码被用了两次") && (cause.contains(&used_at[..5]) || used_at.ends_with("59")),
        "{cause}"
    );
    assert!(
        bench
            .cause(&system.tokeninfo(first.json()["access_token"].as_str().unwrap()).await)
            .await
            .contains("已被收回")
    );
    assert_eq!(bench.cause(&system.tokeninfo(&late).await).await, "把授权码当成了访问令牌");

    let old = system.token(&bench.code().await).await;
    for _ in 0..3 {
        bench.site.wait(TimeDelta::minutes(21));
        bench.accessor.get("/portal").await.is(200);
    }
    let (fresh, unused) = (system.token(&bench.code().await).await, bench.code().await);
    bench.citizen.get("/test/_tif_sso_logout_/").await.is(200);
    assert!(bench.cause(&system.tokeninfo(&old).await).await.ends_with("过期"));
    assert!(bench.cause(&system.tokeninfo(&fresh).await).await.ends_with("退出了登录"));
    assert!(bench.cause(&system.exchange(&unused).await).await.contains("退出登录"));
}

#[tokio::test]
async fn a_missing_or_misspelt_parameter_and_a_body_that_is_no_form_are_named() {
    let bench = Bench::open("test").await;
    let (system, post) = (&bench.system, || bench.system.request(Method::POST, "access_token"));
    for (right, typed) in [
        ("client_id", "clientId"),
        ("client_secret", "appsecret"),
        ("redirect_uri", "redirect_url"),
        ("grant_type", "grantType"),
    ] {
        let sent = system
            .token_parameters("code")
            .into_iter()
            .map(|(name, value)| (if name == right { typed } else { name }, value));
        let row = bench.row(&Browser::send(post().form(&sent.collect::<Vec<_>>())).await).await;
        assert!(row.all(".cause").contains(&format!("参数名 {right} 拼错了")), "{row}");
        assert_eq!(row.lacks(&system.secret).one(".sought .sent dd"), typed);
    }
    let credentials = [("client_id", &system.id), ("client_secret", &system.secret)];
    let party = RelyingParty(system.clone());
    let id_token = party.tokens(&bench.citizen, &[]).await.id;
    let parts = reqwest::multipart::Form::new().text("client_id", system.id.clone());
    let token = system.token(&bench.code().await).await;
    for (request, cause) in [
        (post().form(&credentials), "缺少参数 grant_type"),
        (
            post().json(&json!({"client_id": system.id, "client_secret": system.secret})),
            "发送的是 JSON，接口要的是表单",
        ),
        (
            post().query(&credentials[..1]).json(&json!({"client_secret": system.secret})),
            "发送的是 JSON，接口要的是表单",
        ),
        (
            post().form(&[credentials[0], ("client_secret", &String::new())]),
            "缺少参数 client_secret：它的值是空的",
        ),
        (
            party.request(Method::POST, "token").query(&credentials[..1]).form(&credentials[1..]),
            "参数 client_id 放错了位置",
        ),
        (party.request(Method::GET, "token").query(&credentials), "令牌接口只接受 POST"),
        (party.request(Method::POST, "access_token").form(&credentials), "接口地址混用了两种协议的路径"),
        (party.request(Method::GET, "userinfo").bearer_auth(&id_token), "把 id_token 当成了访问令牌"),
        (
            party.request(Method::GET, "userinfo").header("authorization", &token),
            "Authorization 请求头的格式不对",
        ),
        (
            party.request(Method::GET, "userinfo").bearer_auth(format!("Bearer {token}")),
            "Authorization 请求头的格式不对",
        ),
        (
            post().header("authorization", format!("Basic {}:{}", system.id, system.secret)),
            "Authorization 请求头的格式不对",
        ),
        (
            system.request(Method::GET, "logout").query(&credentials[..1]),
            "登出接口像是由服务端调用的，用户并没有退出",
        ),
        (post().multipart(parts), "发送的是 multipart，接口要的是表单"),
        (
            system.request(Method::GET, "tokeninfo").query(&[("accessToken", &token)]),
            "参数名 access_token 拼错了",
        ),
    ] {
        let row = bench.row(&Browser::send(request).await).await;
        assert_eq!(row.lacks(&system.secret).lacks(&token).one(".sought .cause"), cause);
    }
}

/// RFC 7636, Appendix B.
#[tokio::test]
async fn each_way_to_get_pkce_wrong_is_named() {
    const VERIFIER: &str = "dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk";
    const CHALLENGE: &str = "E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM";
    let bench = Bench::open("test").await;
    let party = RelyingParty(bench.system.clone());
    for (challenge, verifier, cause) in [
        (CHALLENGE, "", "没有 code_verifier"),
        ("", VERIFIER, "没有 code_challenge"),
        (VERIFIER, VERIFIER, "同一个值"),
        (VERIFIER, CHALLENGE, "摘要不等于"),
    ] {
        let method = if challenge.is_empty() { "" } else { "S256" };
        let code = party
            .code(&bench.citizen, &[("code_challenge", challenge), ("code_challenge_method", method)])
            .await;
        let row = bench.row(&party.exchange(&code, &[("code_verifier", verifier)]).await).await;
        assert!(row.lacks(VERIFIER).one(".cause").contains(cause), "{row}");
    }
}

#[tokio::test]
async fn an_escaped_ampersand_is_named_whether_or_not_the_call_fails() {
    let bench = Bench::open("test").await;
    let (link, party) = (bench.system.login_link(&[("state", "s")]), RelyingParty(bench.system.clone()));
    for address in [
        link.replace('&', "&amp;"),
        link.replace('&', "&amp;amp;"),
        link.replace("&state", "&amp;state"),
        party.link(&[]).replace("&scope", "&amp;scope"),
        bench.system.calling_back("https://a.example/index.php?s=/sso/cb&amp;a=1").login_link(&[]),
    ] {
        assert_eq!(
            bench.cause(&bench.citizen.get(&address).await).await,
            "链接中的“&”被写成了“&amp;”",
            "{address}"
        );
    }
}

#[tokio::test]
async fn a_browser_that_redeems_a_code_is_not_told_to_add_the_secret() {
    let bench = Bench::open("test").await;
    let (system, code) = (&bench.system, bench.code().await);
    let mut sent = system.token_parameters(&code);
    sent.retain(|(name, _)| *name != "client_secret");
    for request in [
        system.request(Method::GET, "access_token").query(&sent),
        RelyingParty(system.clone()).request(Method::POST, "token").form(&sent),
        system.request(Method::OPTIONS, "access_token").header("referer", "https://a.example/"),
    ] {
        let reply = Browser::send(request.header("origin", "https://a.example")).await;
        assert!(
            reply.json()["errcode"].is_number() && reply.header("access-control-allow-origin").is_empty()
        );
        let row = bench.row(&reply).await;
        assert_eq!(
            row.lacks("缺少参数").one(".sought .cause"),
            "换取令牌的请求由浏览器发出，应改由服务端发出"
        );
    }
    system.token(&code).await;
}
