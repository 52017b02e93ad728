//! What the log keeps, who reads it, and the ticket about a row.

use chrono::TimeDelta;
use reqwest::Method;

use super::Bench;
use crate::support::{Browser, BusinessSystem};

#[tokio::test]
async fn a_login_is_one_group_and_holds_nothing_that_must_stay_private() {
    let bench = Bench::open("production").await;
    let (system, citizen) = (&bench.system, bench.site.browser());
    let link = system.login_link(&[("state", "13812345678"), ("login_hint", "demo_level3")]);
    let callback = citizen.leave(citizen.enter(&link, &bench.demo.citizen("production", 3)).await).await;
    let code = crate::support::parameter(&callback, "code");
    let token = system.token(&code).await;
    system.tokeninfo(&token).await.is(200);
    citizen.get(&format!("/_tif_sso_logout_/?client_id={}", system.id)).await.is(200);

    let log = bench.accessor.get(&bench.at("log")).await;
    let steps = ["请求授权码", "请求授权码", "请求授权码", "换取令牌", "读取用户信息", "登出"];
    assert_eq!(
        (log.all(".trip").len(), log.all(".trip:first-child summary strong")),
        (2, steps.map(String::from).into())
    );
    for private in [&code, &token, &system.secret, "13812345678", "demo_level3", "测三", "44010619200101993X"]
    {
        log.lacks(private);
    }
    let astray = system.calling_back("https://a.example/u/44010619200101993X?name=测三");
    bench
        .row(&citizen.get(&astray.login_link(&[])).await)
        .await
        .says("https://a.example/u/***?name=***")
        .lacks("测三");
}

#[tokio::test]
async fn only_the_systems_own_people_and_operators_read_a_row() {
    let bench = Bench::open("test").await;
    let refused =
        bench.citizen.get(&bench.system.calling_back("https://wrong.example/cb").login_link(&[])).await;
    let search = format!("/portal/calls?q={}", refused.one("#reference").to_lowercase());
    let (operator, administrator) =
        (bench.demo.staff("operator").await, bench.demo.staff("administrator").await);
    operator.open(&search).await.says("wrong.example");
    administrator.open(&search).await.is(403);
    for outsider in ["accessor2", "vendor"] {
        bench.demo.staff(outsider).await.open(&search).await.says("没有找到").lacks("wrong.example");
    }
    let (other, reference) = (bench.demo.staff("accessor2").await, refused.one("#reference"));
    let own_log = other.get("/portal/systems").await.link("公积金服务平台") + "/workbench/log";
    other.get(&format!("{own_log}?q={reference}")).await.is(200).lacks("wrong.example");
    other.post(other.forge(&format!("{own_log}/{reference}/ticket")).await).await.is(409);

    let form = bench.row(&refused).await.form("就此提交工单");
    let ticket = bench.accessor.post(form.clone()).await.location();
    bench.accessor.post(form).await.goes_to(&ticket);
    operator.get(&ticket).await.says("错误代码 2004").says("wrong.example");
    administrator.get(&ticket).await.says(&reference).lacks("wrong.example");

    let stranger = BusinessSystem { id: "nobody".into(), ..bench.system.clone() };
    let stray = bench.citizen.get(&stranger.login_link(&[])).await;
    bench.row(&stray).await.says("没有找到");
    operator.open(&format!("/portal/calls?q={}", stray.one("#reference"))).await.says("失败 2001");

    bench.site.wait(TimeDelta::days(7) + TimeDelta::minutes(1));
    yuejizuo::jobs::sweep(&bench.site.app).await.unwrap();
    let accessor = bench.demo.staff("accessor").await;
    accessor.get(&bench.at("log")).await.says("还没有调用");
    accessor.get(&ticket).await.says("wrong.example");
}

#[tokio::test]
async fn a_flood_of_failures_is_capped_and_pushes_out_no_login_or_count() {
    let bench = Bench::open("test").await;
    let exchanged = bench.system.exchange(&bench.code().await).await;
    let token = exchanged.json()["access_token"].as_str().unwrap().to_owned();
    let read = bench.system.tokeninfo(&token).await;
    for _ in 0..40 {
        bench.system.tokeninfo(&token).await.is(200);
    }
    let link = bench.system.endpoint("access_token") + "?client_id=" + &bench.system.id;
    let first = bench.citizen.get(&link).await;
    for _ in 0..1000 {
        bench.citizen.get(&link).await.is(401);
    }
    bench.accessor.get(&bench.at("log?failed=1")).await.says("共 1000 条");
    bench.row(&first).await.says("没有找到");
    assert_eq!(bench.row(&read).await.says("已签发访问令牌").says("最多显示 30").all(".sought").len(), 1);
    bench.accessor.get(&bench.at("log")).await.says("共 1002 条");
    assert!(bench.verdict("readiness", "user_data").await.starts_with("已观察到"));
}

#[tokio::test]
async fn a_log_that_cannot_be_written_fails_no_login() {
    let bench = Bench::open("test").await;
    bench.site.store.execute("ALTER TABLE calls RENAME TO broken").await;
    let token = bench.system.token(&bench.code().await).await;
    bench.accessor.get(&bench.at("evidence")).await.is(200);
    bench.system.tokeninfo(&token).await.is(200);
}

#[tokio::test]
async fn a_page_that_refreshes_itself_gets_only_news_and_keeps_no_session_alive() {
    let bench = Bench::open("test").await;
    let stamp = bench.accessor.get(&bench.at("log")).await.attributes("#calls", "data-stamp").concat();
    let refresh =
        || Browser::send(bench.accessor.request(Method::GET, &bench.at("log")).header("x-refresh", &stamp));
    refresh().await.is(204);
    bench.code().await;
    bench.site.wait(TimeDelta::minutes(20));
    refresh().await.is(200).says("单点登录");
    bench.site.wait(TimeDelta::minutes(20));
    assert!(refresh().await.location().starts_with("/portal/login"));
}

#[tokio::test]
async fn a_head_gets_a_row_and_is_no_evidence() {
    let bench = Bench::open("test").await;
    let (system, code) = (&bench.system, bench.code().await);
    let redeem =
        Browser::send(system.request(Method::HEAD, "access_token").query(&system.token_parameters(&code)))
            .await;
    let read =
        Browser::send(system.request(Method::HEAD, "tokeninfo").bearer_auth(system.token(&code).await)).await;
    for reply in [redeem, read] {
        assert!(bench.row(&reply).await.one(".sought .outcome").starts_with("HEAD 请求"));
    }
    assert!(bench.verdict("readiness", "user_data").await.starts_with("尚未见到"));
}
