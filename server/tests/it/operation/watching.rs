//! Metrics, logs, readiness, draining and `doctor`.

use reqwest::Method;
use serde_json::Value;
use yuejizuo::{Mode, settings::Security};

use crate::support::{Browser, Peer, Process, Site, Store, eventually, smtp::MailServer};

#[tokio::test]
async fn a_node_logs_json_counts_off_the_public_listener_and_drains() {
    let store = Store::new().await;
    let flags = [
        "--log-format",
        "json",
        "--metrics-listen",
        "127.0.0.1:0",
        "--drain-seconds",
        "600",
        "--trusted-proxies",
        "127.0.0.1",
    ];
    let mut process = Process::with("serve", &store, &flags).await;
    let (metrics, browser) = (process.link("指标").await, Browser::new(&process.address));
    let id = browser.get("/portal/reset/a-secret").await.header("x-request-id").to_owned();
    let proxied =
        Browser::send(browser.request(Method::GET, "/metrics").header("x-request-id", "from-the-proxy"))
            .await;
    assert_eq!(proxied.is(404).header("x-request-id"), "from-the-proxy");
    let text = browser.get(&metrics).await.source();
    assert!(
        text.contains(r#"yuejizuo_requests_total{route="/portal/reset/{token}",status="410"} 1"#),
        "{text}"
    );
    assert!(text.contains("yuejizuo_database_up 1") && text.ends_with("# EOF\n"));
    let lines: Vec<Value> =
        process.logged().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let line = lines.iter().find(|line| line["request_id"] == id).unwrap();
    assert_eq!((&line["route"], &line["status"]), (&"/portal/reset/{token}".into(), &410.into()));

    process.signal("TERM").await;
    eventually(async || browser.get("/readyz").await.status == 503).await;
    browser.get("/portal/login").await.is(200);
    assert!(!process.end("KILL").await.1.contains("a-secret"));
}

#[tokio::test]
async fn a_request_under_way_is_answered_before_the_node_stops() {
    use tokio::io::{AsyncReadExt, AsyncWriteExt};
    let store = Store::new().await;
    let process = Process::start("serve", &store).await;
    let connect = || tokio::net::TcpStream::connect(process.address.replace("http://", ""));
    let mut stream = connect().await.unwrap();
    stream
        .write_all(
            b"POST /portal/login HTTP/1.1\r\nHost: a\r\nExpect: 100-continue\r\nContent-Length: 3\r\n\r\n",
        )
        .await
        .unwrap();
    stream.read_exact(&mut [0; "HTTP/1.1 100 Continue\r\n\r\n".len()]).await.unwrap();
    process.signal("TERM").await;
    eventually(async || connect().await.is_err()).await;
    stream.write_all(b"a=b").await.unwrap();
    let mut answer = String::new();
    stream.read_to_string(&mut answer).await.unwrap();
    assert!(answer.starts_with("HTTP/1.1 403") && answer.contains("</html>"), "{answer}");
    assert_eq!(process.end("0").await.0.code(), Some(0));
}

#[tokio::test]
async fn readiness_follows_the_database() {
    let site = Site::start(Mode::Serve, |_| {}).await;
    site.store.execute("ALTER TABLE facts RENAME TO away").await;
    site.browser().get("/readyz").await.is(503);
    site.browser().get("/healthz").await.is(200);
    site.store.execute("ALTER TABLE away RENAME TO facts").await;
    site.browser().get("/readyz").await.is(200);
}

#[tokio::test]
async fn doctor_names_each_fault_and_its_remedy() {
    let store = Store::new().await;
    assert!(store.succeeds(&["doctor"]).await.contains("启动一次服务"));
    assert!(!store.folder().join("master.key").exists());
    store.fails(&["doctor", "--base-url", "http://id.example"], "必须使用 HTTPS").await;
    let site = Site::on(store, Mode::Serve, |_| {}).await;
    let (mail, gateway, mut given) =
        (MailServer::start(Security::Tls).await, Peer::start().await, site.store.given());
    mail.configure(&mut given);
    let (host, ca) = (given.smtp_host.unwrap(), given.smtp_ca_file.unwrap());
    let settings = |port: u16, gateway: &str| {
        let text = format!(
            "smtp_host = '{host}'\nsmtp_port = {port}\nsmtp_ca_file = {ca:?}\nsmtp_from = 'a@id.example'
             smtp_username = 'portal'\nsmtp_password = 'made-up'
             gateways = ['sms={gateway}']\ngateway_paasid = 'a'\ngateway_token = 'b'"
        );
        std::fs::write(site.store.file("settings.toml"), text).unwrap();
    };
    let doctor = ["doctor", "--config", "settings.toml"];
    settings(given.smtp_port.unwrap(), &gateway.address);
    let printed = site.store.succeeds(&doctor).await;
    for what in ["数据目录", "库", "密钥", "邮件", "网关 sms"] {
        assert!(printed.contains(&format!("[正常] {what}")), "{printed}");
    }
    let dead = gateway.dead_address();
    settings(url::Url::parse(&dead).unwrap().port().unwrap(), &dead);
    std::fs::remove_file(site.store.file("master.key")).unwrap();
    let printed = site.store.fails(&doctor, "有 3 项错误").await;
    for what in ["密钥", "邮件", "网关 sms"] {
        assert!(
            printed
                .split(&format!("[错误] {what}"))
                .nth(1)
                .unwrap()
                .lines()
                .nth(1)
                .unwrap()
                .contains("处理：")
        );
    }
}
