//! Stores that releases have made. `released/README.md` says how; every later version must read them whole.

use std::{collections::BTreeMap, fs, io::Cursor};

use reqwest::Method;
use serde_json::Value;
use yuejizuo::Mode;

use crate::support::{Api, Browser, BusinessSystem, Demo, Site, Store, files};

const SQLITE_7: &[u8] = include_bytes!("../../released/schema-7-sqlite.zip");
const POSTGRES_7: &[u8] = include_bytes!("../../released/schema-7-postgres.zip");
const SQLITE_8: &[u8] = include_bytes!("../../released/schema-8-sqlite.zip");
const POSTGRES_8: &[u8] = include_bytes!("../../released/schema-8-postgres.zip");

#[tokio::test]
async fn a_store_of_schema_7_opens_whole() {
    open_whole(SQLITE_7, POSTGRES_7).await;
}

#[tokio::test]
async fn a_store_of_schema_8_opens_whole() {
    let (_site, demo) = open_whole(SQLITE_8, POSTGRES_8).await;
    let accessor = demo.staff("accessor").await;
    let path = accessor.get("/portal/systems").await.link("志愿服务");
    accessor.get(&path).await.says("待提交").says("页数齐全");
    accessor.press(&format!("{path}/forms/application/check"), "提交", &[]).await.is(303);
}

async fn open_whole(sqlite: &[u8], postgres: &[u8]) -> (Site, Demo) {
    let store = Store::new().await;
    let zip = if store.database_url().is_some() { postgres } else { sqlite };
    zip::ZipArchive::new(Cursor::new(zip)).unwrap().extract(store.folder()).unwrap();
    if store.database_url().is_some() {
        store.execute(&fs::read_to_string(store.file("dump.sql")).unwrap()).await;
    }
    let facts: Value = serde_json::from_slice(&fs::read(store.file("facts.json")).unwrap()).unwrap();
    let site = Site::on(store, Mode::Demo, |_| {}).await;
    for (table, rows) in facts["rows"].as_object().unwrap() {
        assert_eq!(site.store.count(table).await, rows.as_i64().unwrap(), "{table}");
    }
    site.store.succeeds(&["audit", "verify"]).await;
    // It opens every sealed value, and fails on one that it cannot.
    site.store.succeeds(&["keys", "rotate"]).await;

    site.wait(
        facts["made_at"].as_str().unwrap().parse::<chrono::DateTime<chrono::Utc>>().unwrap()
            - site.app.clock.now(),
    );
    let mut demo = Demo::read(site.store.file("demo.json").as_ref());
    demo.0["portal"] = format!("{}/portal", site.address).into();
    let (mut files, mut systems) = (BTreeMap::new(), 0);
    for name in ["accessor", "accessor2", "administrator"] {
        let browser = demo.staff(name).await;
        for path in browser.get("/portal/systems").await.attributes("tbody a", "href") {
            systems += 1;
            for tab in ["application", "parameters", "report", "archive", "thread", "matters"] {
                let page = browser.get(&format!("{path}?tab={tab}")).await;
                for link in
                    page.is(200).attributes("main a[href*='/files/'], main a[href*='/matters/']", "href")
                {
                    files.entry(link).or_insert_with(|| browser.clone());
                }
            }
        }
    }
    let mut hashes = Vec::new();
    for (link, browser) in files {
        hashes.push(crate::support::files::sha256(&browser.get(&link).await.is(200).bytes));
    }
    for hash in
        site.store.texts("SELECT sha256 FROM files f JOIN archive_documents d ON d.file_id = f.id").await
    {
        assert!(hashes.contains(&hash));
    }
    assert!(systems >= facts["rows"]["systems"].as_i64().unwrap());

    let operator = demo.staff("operator").await;
    let record = operator.get("/portal/systems?q=不动产").await.link("不动产");
    let verified =
        async || crate::archive::verify(&operator.get(&format!("{record}/archive.zip")).await.bytes, None).0;
    assert_eq!(verified().await, 0);
    let typed = [("reason", "虚构的原因"), ("content", "虚构的更正")];
    operator.press(&format!("{record}/archive/correct"), "确认更正", &typed).await.is(303);
    assert_eq!(verified().await, 0);

    let usual = BusinessSystem { issuer: site.address.clone(), ..demo.system("production", 0) };
    usual.tokeninfo(facts["access_token"].as_str().unwrap()).await.is(200);
    let (id, secret, callback) =
        ("old_venue".into(), "made-up-secret-00000000000".into(), "https://old1.example/cb".into());
    for system in [BusinessSystem { id, secret, callback, ..usual.clone() }, usual] {
        for person in 1..=6 {
            let token = system
                .token(&system.log_in(&site.browser(), &demo.citizen("production", person)).await)
                .await;
            system.tokeninfo(&token).await.is(200);
        }
    }
    (site, demo)
}

/// The codes are those that the release showed for this system's first revision, and for its unchanged draft.
#[tokio::test]
async fn a_released_stores_check_codes_and_returned_scans_stay_good() {
    let store = Store::of_sqlite();
    zip::ZipArchive::new(Cursor::new(SQLITE_7)).unwrap().extract(store.folder()).unwrap();
    let site = Site::on(store, Mode::Demo, |_| {}).await;
    site.wait(
        "2026-12-24T00:00:00Z".parse::<chrono::DateTime<chrono::Utc>>().unwrap() - site.app.clock.now(),
    );
    let mut demo = Demo::read(site.store.file("demo.json").as_ref());
    demo.0["portal"] = format!("{}/portal", site.address).into();
    let accessor = demo.staff("accessor").await;
    let path = accessor.get("/portal/systems").await.link("创业担保");
    let check = format!("{path}/forms/application/check");

    let form = accessor.get(&check).await.says("校验码 A7FE-6350-3E2B").form("提交");
    accessor.post(form).await.is(303);
    accessor.press(&format!("{path}/actions/withdraw"), "确认", &[]).await.is(303);

    let api = Api::of(&site, &accessor, "write").await;
    let scan = format!("{path}/attachments/sealed_application?name=a.png&check_code=012D-E79D-C15D");
    Browser::send(api.request(Method::PUT, &scan).body(files::PNG)).await.is(200);
    accessor.press(&check, "提交", &[]).await.is(303);
    demo.staff("administrator").await.get(&path).await.says("校验码 012D-E79D-C15D").says("a.png");
}
