//! Backup, restore, the move to PostgreSQL, and a store of the last release.

use std::fs;

use yuejizuo::Mode;

use crate::support::{Office, PASSWORD, STRAIGHT, Site, Store, files};

#[tokio::test]
async fn a_backup_made_while_serving_restores_whole_on_either_database() {
    let office = Office::open().await;
    let (case, store) = (office.case_after(&STRAIGHT).await, &office.site.store);
    let (file, key) = (store.file("backup"), store.file("master.key"));
    let printed = store.succeeds(&["backup", &file]).await;
    assert!(printed.contains("（100%）") && printed.contains("分开保管"), "{printed}");
    store.fails(&["backup", &file], "已经存在").await;
    store.fails(&["restore", &file], "目标库不是空的").await;

    for target in [Store::new().await, Store::of_sqlite()] {
        target.fails(&["restore", &file], "找不到主密钥文件").await;
        assert!(target.succeeds(&["restore", &file, "--key-file", &key]).await.contains("分开保管"));
        target.succeeds(&["audit", "verify", "--key-file", &key]).await;
        let site = Site::on(target, Mode::Serve, |given| given.key_file = Some(key.clone().into())).await;
        let accessor = office.accessor.at(&site.address);
        let report = accessor.get(&format!("{}?tab=application", case.path)).await.link("测评报告.pdf");
        assert_eq!(accessor.get(&report).await.bytes, files::PDF);
        // Counters and generated keys go on from where they were.

        accessor.press("/portal/systems/new", "开始填写", &[("system_name", "恢复之后")]).await.is(303);
    }
}

#[tokio::test]
async fn a_damaged_backup_is_refused_and_leaves_the_store_empty() {
    let (office, target) = (Office::open().await, Store::new().await);
    let (file, key) = (office.site.store.file("backup"), office.site.store.file("master.key"));
    office.site.store.succeeds(&["backup", &file]).await;
    let (whole, restore) = (fs::read(&file).unwrap(), ["restore", &file, "--key-file", &key]);
    let mut edited = whole.clone();
    for at in (0..whole.len()).filter(|&at| whole[at..].starts_with(b"11440000MB99991800")) {
        edited[at] = b'2';
    }
    for bytes in [&edited, &whole[..whole.len() / 2], b"hello"] {
        fs::write(&file, bytes).unwrap();
        target.fails(&restore, "损坏").await;
    }
    fs::write(&file, whole).unwrap();
    target.succeeds(&restore).await;
}

#[tokio::test]
async fn a_copy_goes_to_postgresql_alone_and_only_from_a_stopped_store() {
    let (source, target) = (Store::of_sqlite(), Store::new().await);
    let Some(url) = target.database_url() else {
        source.fails(&["copy"], "--database-url").await;
        return;
    };
    let (process, copy) =
        (crate::support::Process::start("demo", &source).await, ["copy", "--database-url", &url]);
    crate::support::eventually(async || process.logged().contains("runs the jobs")).await;
    source.fails(&copy, "请先停止服务").await;
    process.end("TERM").await;
    assert!(source.succeeds(&copy).await.contains("分开保管"));
    source.fails(&copy, "目标库不是空的").await;
    for table in ["systems", "accounts", "file_pieces", "timeline"] {
        assert_eq!(target.count(table).await, source.count(table).await);
    }
    let site =
        Site::on(target, Mode::Demo, |given| given.key_file = Some(source.file("master.key").into())).await;
    let demo = crate::support::Demo::read(source.file("demo.json").as_ref());
    let system =
        crate::support::BusinessSystem { issuer: site.address.clone(), ..demo.system("production", 0) };
    system
        .tokeninfo(&system.token(&system.log_in(&site.browser(), &demo.citizen("production", 4)).await).await)
        .await
        .is(200);
}

/// `released/README.md` says how the store was made.
#[tokio::test]
async fn a_store_of_schema_4_opens_whole() {
    let old = Store::of_sqlite();
    let zip = std::io::Cursor::new(include_bytes!("../../released/schema-4.zip"));
    zip::ZipArchive::new(zip).unwrap().extract(old.folder()).unwrap();
    let (key, events) = (old.file("master.key"), old.count("audit_events").await);
    // By way of a backup, so that PostgreSQL migrates the same rows.
    old.succeeds(&["backup", "backup"]).await;
    let store = Store::new().await;
    store.succeeds(&["restore", &old.file("backup"), "--key-file", &key]).await;
    assert_eq!(store.count("_sqlx_migrations").await, 4);

    let site = Site::on(store, Mode::Serve, |given| given.key_file = Some(key.clone().into())).await;
    yuejizuo::jobs::disable_dormant(&site.app).await.unwrap();
    let accessor = site.browser();
    accessor.log_in("accessor@office.example", PASSWORD).await.goes_to("/portal");
    let path = accessor.get("/portal/systems").await.link("示例办事系统");
    let page = accessor.get(&format!("{path}?tab=application")).await;
    assert_eq!(accessor.get(&page.says("测开发").link("测评报告.pdf")).await.bytes, files::PDF);
    accessor.get(&format!("{path}/archive.zip")).await.is(200);

    yuejizuo::jobs::chain(&site.app).await.unwrap();
    let verify = ["audit", "verify", "--key-file", &key];
    assert!(site.store.succeeds(&verify).await.contains(&format!("{events} 条记录写于启用校验之前")));
    site.store.execute("UPDATE audit_events SET detail = 'x' WHERE position = 3").await;
    site.store.fails(&verify, "第 3 条记录被改动").await;
}
