//! What a thief of the database gets, and keys that change under a running node.

use std::fs;

use yuejizuo::{Mode, settings::Suite};

use crate::support::{
    Browser, NUMBERS, Office, PASSWORD, Phones, Process, STRAIGHT, Site, Store, eventually, files, shows,
};

/// Every column of sealed values, as the database itself lists them.
async fn sealed_columns(store: &Store) -> Vec<(String, String)> {
    let sql = match store.database_url() {
        Some(_) => {
            "SELECT table_name || ' ' || column_name FROM information_schema.columns WHERE column_name LIKE 'sealed_%'"
        }
        None => {
            "SELECT m.name || ' ' || c.name FROM sqlite_master m, pragma_table_info(m.name) c WHERE c.name LIKE 'sealed_%'"
        }
    };
    let found = store.texts(sql).await;
    found
        .iter()
        .filter_map(|each| each.split_once(' '))
        .map(|(table, name)| (table.into(), name.into()))
        .collect()
}

async fn count_under_key(store: &Store, number: u8) -> i64 {
    let prefix =
        if store.database_url().is_some() { format!("'\\x000{number}'") } else { format!("x'000{number}'") };
    let mut count = 0;
    for (table, column) in sealed_columns(store).await {
        count += store.count(&format!("{table} WHERE substr({column}, 1, 2) = {prefix}")).await;
    }
    count
}

#[tokio::test]
async fn no_known_value_is_in_the_database_a_backup_or_the_log() {
    let store = Store::new().await;
    let process = Process::with("demo", &store, &["--log-format", "json"]).await;
    let (demo, citizen) =
        (crate::support::Demo::read(store.file("demo.json").as_ref()), Browser::new(&process.address));
    citizen.register("/register", "findme1", "16612345678").await;
    citizen.verify("寻踪迹", NUMBERS[0]).await;
    citizen
        .click(&citizen.private("/account/edit", PASSWORD).await, "保存", &[("address", "虚构市寻踪路九号")])
        .await
        .is(200);
    assert!(citizen.get("/account/edit").await.source().contains("寻踪路"));
    let system = demo.system("production", 0);
    system.tokeninfo(&system.token(&system.code(&citizen).await).await).await.is(200);

    let accessor = demo.staff("accessor").await;
    let draft = accessor
        .press("/portal/systems/new", "开始填写", &[("system_name", "明文的系统名")])
        .await
        .location();
    let typed = [("contact_name", "联络踪"), ("contact_phone", "19287654321")];
    let report = [files::PDF, b"% words inside the report"].concat();
    accessor
        .post(accessor.get(&draft).await.form("保存草稿").fill(&typed).attach(
            "security_report",
            "踪迹报告.pdf",
            &report,
        ))
        .await
        .is(303);
    let invited = accessor.press("/portal/team", "发出邀请", &[("email", "findme@office.example")]).await;
    invited.says("邀请已创建");
    let (phones, setup) =
        (Phones::default(), accessor.click(&accessor.get("/portal/account").await, "绑定", &[]).await);
    phones.scan(&setup);
    accessor
        .click(&setup, "绑定", &[("code", &phones.code("accessor@demo.example"))])
        .await
        .says("保存恢复码");
    let modulus = citizen.get("/oauth2/jwks").await.json()["keys"][0]["n"].as_str().unwrap().to_owned();

    store.succeeds(&["backup", "backup"]).await;
    let (live, backup) =
        (store.dump().await, String::from_utf8_lossy(&fs::read(store.file("backup")).unwrap()).into_owned());
    let places = [live, backup, process.end("TERM").await.1];
    assert!(places[..2].iter().all(|place| shows(place, "明文的系统名")), "the search can find things");
    let (seed, master) =
        (setup.one("#seed").replace(' ', ""), fs::read_to_string(store.file("master.key")).unwrap());
    for known in [
        "findme",
        "16612345678",
        "寻踪迹",
        NUMBERS[0],
        "寻踪路",
        "联络踪",
        "19287654321",
        "踪迹报告",
        "words inside the report",
        "设置密码",
        PASSWORD,
        &seed,
        master.trim(),
    ] {
        assert!(!places.iter().any(|place| shows(place, known)), "{known}");
    }
    // A private key holds its public modulus, and a seed is stored as bytes.
    let modulus = base64::Engine::decode(&base64::prelude::BASE64_URL_SAFE_NO_PAD, modulus).unwrap();
    let stored = hex::encode(fs::read(store.file("backup")).unwrap());
    assert!(
        [modulus, phones.seed("accessor@demo.example")]
            .iter()
            .all(|bytes| !stored.contains(&hex::encode(bytes)))
    );
}

#[tokio::test]
async fn a_value_moved_to_another_row_does_not_open() {
    let office = Office::open().await;
    let sql = "UPDATE staff SET sealed_person = (SELECT sealed_person FROM staff WHERE role = 'administrator') WHERE role = 'operator'";
    office.site.store.execute(sql).await;
    office.operator.get("/portal/account").await.is(500).lacks("测管理");
    office.site.store.fails(&["keys", "rotate"], "无法解密：staff/").await;
}

#[tokio::test]
async fn a_rotation_that_was_killed_resumes_and_the_node_serves_throughout() {
    let (site, demo) = Site::demo().await;
    let (store, system, citizen) = (&site.store, demo.system("production", 0), demo.citizen("production", 4));
    let log_in = async || {
        system.tokeninfo(&system.token(&system.log_in(&site.browser(), &citizen).await).await).await.json()
    };
    let before = log_in().await;
    assert!(count_under_key(store, 1).await > 100);

    let mut first = store
        .command(&["keys", "rotate", "--cipher", "sm"])
        .stdout(std::process::Stdio::null())
        .spawn()
        .unwrap();
    eventually(async || store.count("facts WHERE name = 'sealing_key' AND value = '2'").await == 1).await;
    first.kill().await.unwrap();
    assert!(store.run(&["doctor"]).await.1.contains("轮换还没有完成"));
    let mut second = std::pin::pin!(store.succeeds(&["keys", "rotate"]));
    let printed = tokio::select! {
        printed = &mut second => printed,
        () = async { loop { assert_eq!(log_in().await["userobj"], before["userobj"]) } } => unreachable!(),
    };
    assert!(printed.contains("继续上次") && printed.contains("第 2 号（SM4-GCM）"), "{printed}");
    assert_eq!(count_under_key(store, 1).await, 0);
    let accessor = demo.staff("accessor").await;
    accessor
        .get(&format!("{}/archive.zip", accessor.get("/portal/systems").await.link("不动产登记")))
        .await
        .is(200);
}

#[tokio::test]
async fn rotation_knows_every_sealed_column() {
    let site = Site::start(Mode::Serve, |_| {}).await;
    let (columns, known) = (sealed_columns(&site.store).await, include_str!("../../../src/store/reseal.rs"));
    assert!(columns.len() > 20);
    for (table, column) in columns.iter().filter(|(table, _)| table != "idempotency_keys") {
        assert!(known.contains(&format!("column(\"{table}\", \"{column}\"")), "{table}.{column}");
    }
}

#[tokio::test]
async fn a_store_of_sm4_and_sm3_works_and_its_master_key_can_be_replaced() {
    let office = Office::with(|given| given.cipher = Some(Suite::Sm)).await;
    let (store, file) = (&office.site.store, office.site.store.file("master.key"));
    let (case, old) = (office.case_after(&STRAIGHT[..3]).await, fs::read_to_string(&file).unwrap());
    assert!(store.succeeds(&["doctor"]).await.contains("第 1 号（SM4-GCM）"));
    assert!(store.succeeds(&["keys", "rotate-master"]).await.contains("分开保管"));
    case.walk(&STRAIGHT[3..]).await;
    let both = fs::read_to_string(&file).unwrap();
    fs::write(&file, &old).unwrap();
    store.fails(&["audit", "verify"], "与这个库不匹配").await;
    fs::write(&file, both.strip_suffix(&old).unwrap()).unwrap();
    store.succeeds(&["audit", "verify"]).await;
}
