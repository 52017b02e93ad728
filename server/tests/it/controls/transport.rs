//! Built-in TLS, and clients that are slow or too many.

use std::{fs, time::Duration};

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
    time::timeout,
};
use yuejizuo::Mode;

use crate::support::{Browser, Office, Page, Site, Store, eventually};

/// Writes a certificate for this name and its key, and gives a client that trusts it alone.
fn certify(store: &Store, name: &str) -> reqwest::Client {
    let made = rcgen::generate_simple_self_signed([name.to_owned()]).unwrap();
    fs::write(store.file("cert.pem"), made.cert.pem()).unwrap();
    fs::write(store.file("key.pem"), made.signing_key.serialize_pem()).unwrap();
    let root = reqwest::Certificate::from_der(made.cert.der()).unwrap();
    reqwest::Client::builder().no_proxy().tls_certs_only([root]).build().unwrap()
}

async fn send(site: &Site, bytes: &str) -> TcpStream {
    let mut stream = TcpStream::connect(site.address.trim_start_matches("http://")).await.unwrap();
    stream.write_all(bytes.as_bytes()).await.unwrap();
    stream
}

/// All that the server says until it hangs up.
async fn heard(mut stream: TcpStream) -> String {
    let mut bytes = Vec::new();
    let _ = timeout(Duration::from_secs(60), stream.read_to_end(&mut bytes)).await.expect("it never hung up");
    String::from_utf8_lossy(&bytes).into()
}

#[tokio::test]
async fn built_in_tls_serves_with_hsts_and_takes_a_new_certificate_without_a_restart() {
    let store = Store::new().await;
    let (client, files) =
        (certify(&store, "127.0.0.1"), ["cert.pem", "key.pem"].map(|name| Some(store.file(name).into())));
    let site = Site::on(store, Mode::Serve, |given| [given.tls_cert, given.tls_key] = files).await;
    let login = format!("{}/portal/login", site.app.settings.base_url);
    let page = Page::read(client.get(&login).send().await.unwrap()).await;
    assert!(page.is(200).header("strict-transport-security").starts_with("max-age="));
    assert!(login.starts_with("https://") && page.header("set-cookie").starts_with("__Host-"));
    assert!(!heard(send(&site, "GET / HTTP/1.1\r\n\r\n").await).await.contains("HTTP"));

    let renewed = certify(&site.store, "127.0.0.1");
    assert!(renewed.get(&login).send().await.is_err());
    tokio::select! {
        () = yuejizuo::jobs::run(&site.app) => {}
        () = eventually(async || renewed.get(&login).send().await.is_ok()) => {}
    }
    let doctor = ["doctor", "--tls-cert", "cert.pem", "--tls-key", "key.pem"];
    assert!(site.store.succeeds(&doctor).await.contains("[正常] TLS 证书"));
    let key = fs::read(site.store.file("key.pem")).unwrap();
    certify(&site.store, "other.example");
    site.store.fails(&doctor, "不是签发给 127.0.0.1 的").await;
    fs::write(site.store.file("key.pem"), key).unwrap();
    site.store.fails(&doctor, "不是一对").await;
}

#[tokio::test]
async fn a_slow_client_is_cut_off_and_a_declared_excess_is_refused_unread() {
    let site = Site::start(Mode::Serve, |given| given.client_timeout = Some(1)).await;
    let post = |length: usize| {
        format!("POST /portal/login HTTP/1.1\r\nHost: a\r\nContent-Length: {length}\r\n\r\na=")
    };
    let (silent, half_a_head) = (send(&site, "").await, send(&site, "GET / HTTP/1.1\r\nHo").await);
    let (half_a_body, excess) = (send(&site, &post(100)).await, send(&site, &post(1 << 30)).await);
    assert!(!(heard(silent).await + &heard(half_a_head).await).contains("200 OK"));
    assert!(heard(half_a_body).await.starts_with("HTTP/1.1 400"));
    assert!(heard(excess).await.starts_with("HTTP/1.1 413"));
}

#[tokio::test]
async fn connections_past_the_limit_are_dropped_until_one_ends() {
    let site = Site::start(Mode::Serve, |given| given.max_connections = Some(8)).await;
    let (mut held, request) = (Vec::new(), "GET /healthz HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n");
    for _ in 0..8 {
        held.push(send(&site, "").await);
    }
    assert_eq!(heard(send(&site, request).await).await, "");
    held.pop();
    eventually(async || heard(send(&site, request).await).await.contains("200 OK")).await;
}

#[tokio::test]
async fn strangers_with_large_bodies_do_not_keep_staff_from_uploading() {
    let office = Office::open().await;
    let head =
        "POST /portal/register HTTP/1.1\r\nHost: a\r\nExpect: 100-continue\r\nContent-Length: 900000\r\n\r\n";
    let mut held = Vec::new();
    for _ in 0..4 {
        let (mut stream, mut answer) = (send(&office.site, head).await, [0; 12]);
        // The server asks for the body only once it has given it a place.
        stream.read_exact(&mut answer).await.unwrap();
        assert_eq!(&answer, b"HTTP/1.1 100");
        held.push(stream);
    }
    let large =
        || office.site.browser().request(reqwest::Method::POST, "/portal/register").body("a".repeat(40_000));
    Browser::send(large()).await.is(503);
    let form = office.empty_draft("示例系统").await.edit("application").await;
    let report = [crate::support::files::PDF, &[b' '; 100_000]].concat();
    assert_ne!(office.accessor.post(form.attach("security_report", "报告.pdf", &report)).await.status, 503);
    drop(held);
    eventually(async || Browser::send(large()).await.status != 503).await;
}
