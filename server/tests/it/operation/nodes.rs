//! Several nodes on one store.

use crate::support::{Browser, BusinessSystem, Office, PASSWORD, Process, Site, Store, eventually};

#[tokio::test]
async fn sessions_limits_and_half_done_logins_hold_across_nodes() {
    let office = Office::open().await;
    let (_app, other) = office.site.neighbour(|_| {}).await;
    office.accessor.at(&other).get("/portal").await.is(200);
    let (browser, email) = (office.site.browser().unaided(), "operator@office.example");
    let page = browser.follow(browser.log_in(email, PASSWORD).await).await;
    browser
        .at(&other)
        .click(&page, "登录", &[("code", &office.site.phones.code(email))])
        .await
        .says("工作台");
    browser.at(&other).press("/portal", "退出", &[]).await.is(303);
    for address in [&other, &office.site.address].iter().cycle().take(5) {
        browser.at(address).log_in(email, "wrong").await.is(422);
    }
    browser.log_in(email, PASSWORD).await.is(429);
}

#[tokio::test]
async fn codes_the_live_log_and_suspension_hold_across_nodes() {
    let (site, demo) = Site::demo().await;
    let ((app, other), system) = (site.neighbour(|_| {}).await, demo.system("production", 0));
    let far = BusinessSystem { issuer: other, ..system.clone() };
    let (accessor, administrator) = (demo.staff("accessor").await, demo.staff("administrator").await);
    let path = accessor.get("/portal/systems").await.link("不动产登记");
    let token = far.token(&system.log_in(&site.browser(), &demo.citizen("production", 3)).await).await;
    let reference = far.exchange("no-such-code").await.header("x-request-id").to_owned();
    let log = format!("{path}/workbench/log?q={reference}");
    tokio::select! {
        () = yuejizuo::jobs::run(&app) => {}
        () = eventually(async || accessor.get(&log).await.text().contains("access_token")) => {}
    }
    far.tokeninfo(&token).await.is(200);
    administrator
        .press(&format!("{path}/actions/suspend"), "确认", &[("reason", "虚构的原因")])
        .await
        .is(303);
    far.tokeninfo(&token).await.is(401);
}

#[tokio::test]
async fn one_node_runs_the_jobs_and_another_takes_over() {
    let store = Store::new().await;
    let start = || Process::start("serve", &store);
    // Only PostgreSQL is for several nodes, and there they may also migrate together.
    let mut nodes: Vec<Process> = match store.database_url() {
        Some(_) => futures_util::future::join_all([start(), start()]).await,
        None => vec![start().await, start().await],
    };
    let leads = |node: &Process| node.logged().contains("this node runs the jobs");
    eventually(async || nodes.iter().any(leads)).await;
    Browser::new(&nodes[0].address).log_in("nobody@office.example", "wrong").await.is(422);
    eventually(async || store.count("audit_blocks").await == 1).await;
    nodes.sort_by_key(leads);
    assert!(!leads(&nodes[0]));
    nodes.pop().unwrap().end("KILL").await;
    Browser::new(&nodes[0].address).log_in("nobody@office.example", "wrong").await.is(422);
    eventually(async || store.count("audit_blocks").await == 2).await;
}
