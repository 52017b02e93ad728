//! The binary itself: starting, stopping, being killed, and what it prints.

#![cfg(unix)]

use std::{fs, os::unix::fs::PermissionsExt};

use crate::support::{Browser, Demo, PASSWORD, Phones, Process, Store};

#[tokio::test]
async fn a_token_survives_kill_9_and_its_code_stays_spent() {
    let store = Store::new().await;
    let file = store.folder().join("demo.json");
    let process = Process::start("demo", &store).await;
    let (demo, browser) = (Demo::read(&file), Browser::new(&process.address));
    let (system, citizen) = (demo.system("production", 0), demo.citizen("production", 4));
    let code = system.log_in(&browser, &citizen).await;
    let token = system.token(&code).await;
    process.end("KILL").await;

    let _process = Process::start("demo", &store).await;
    let system = Demo::read(&file).system("production", 0);
    assert_eq!(system.tokeninfo(&token).await.is(200).json()["userobj"]["uid"], citizen.0);
    assert_eq!(system.exchange(&code).await.is(400).json()["errcode"], 3004);
    system.token(&system.code(&browser).await).await;
}

#[tokio::test]
async fn the_demo_keeps_its_secrets_in_its_file_alone_and_ends_cleanly() {
    let store = Store::new().await;
    let process = Process::start("demo", &store).await;
    let file = store.folder().join("demo.json");
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o600);
    let demo = Demo::read(&file);
    assert_eq!(demo.0["portal"], format!("{}/portal", process.address));

    let mut secrets: Vec<String> = Vec::new();
    for environment in ["production", "test"] {
        for level in 1..=5 {
            let (browser, citizen) = (Browser::new(&process.address), demo.citizen(environment, level));
            let (first, second) = (demo.system(environment, 0), demo.system(environment, 1));
            let codes = [first.log_in(&browser, &citizen).await, second.code(&browser).await];
            for (system, code) in [first, second].into_iter().zip(codes) {
                let token = system.token(&code).await;
                system.tokeninfo(&token).await.says(&format!("account_level={level}"));
                secrets.extend([code, token, system.secret]);
            }
            secrets.extend([citizen.0, citizen.1]);
        }
    }
    demo.staff("operator").await;
    secrets.extend(
        demo.0["staff"].as_array().unwrap().iter().map(|each| each["password"].as_str().unwrap().into()),
    );

    let (status, printed) = process.end("TERM").await;
    assert_eq!(status.code(), Some(0));
    assert!(printed.contains("tokeninfo 200"), "{printed}");
    let dump = store.dump().await;
    for secret in secrets.iter().map(String::as_str).chain(["44010619200101993X", "19900000004"]) {
        assert!(!printed.contains(secret) && !crate::support::shows(&dump, secret), "{secret}");
    }
    assert!(Process::refusal(&mut Process::command("serve", &store)).await.contains("yuejizuo demo 创建的"));
}

#[tokio::test]
async fn serve_prints_the_first_link_and_then_guards_its_store() {
    let store = Store::new().await;
    let mut process = Process::start("serve", &store).await;
    let link = process.link("/portal/join/").await;
    let typed = [
        ("name", "测管理"),
        ("email", "a@office.example"),
        ("password", PASSWORD),
        ("password_again", PASSWORD),
    ];
    Browser::new(&process.address)
        .with(&Phones::default())
        .press(&link, "开通", &typed)
        .await
        .goes_to("/portal");
    assert_eq!(process.end("TERM").await.1.matches(link.rsplit('/').next().unwrap()).count(), 1);

    assert!(Process::refusal(&mut Process::command("demo", &store)).await.contains("yuejizuo serve 创建的"));
    let key = store.folder().join("master.key");
    let rows =
        async || store.dump().await.lines().filter(|line| !line.contains("restrict ")).collect::<String>();
    let before = rows().await;
    fs::write(&key, "0".repeat(64)).unwrap();
    assert!(Process::refusal(&mut Process::command("serve", &store)).await.contains("与这个库不匹配"));
    fs::remove_file(&key).unwrap();
    assert!(Process::refusal(&mut Process::command("serve", &store)).await.contains("找不到主密钥文件"));
    assert!(!key.exists() && rows().await == before);
    store.execute("UPDATE _sqlx_migrations SET version = 9999 WHERE version = 1").await;
    assert!(Process::refusal(&mut Process::command("serve", &store)).await.contains("更新的版本"));
}

#[tokio::test]
async fn a_flag_beats_a_variable_which_beats_the_file() {
    let store = Store::new().await;
    fs::write(store.folder().join("settings.toml"), "\u{FEFF}base_url = 'http://id.example'\r\n").unwrap();
    let mut command = Process::command("serve", &store);
    assert!(Process::refusal(command.args(["--config", "settings.toml"])).await.contains("必须使用 HTTPS"));
    assert!(
        Process::refusal(command.env("YUEJIZUO_BASE_URL", "https://id.example/a"))
            .await
            .contains("不能带路径")
    );
    assert!(
        Process::refusal(command.args(["--base-url", "id.example"])).await.contains("应以 https:// 开头")
    );

    fs::write(store.folder().join("settings.toml"), "\nbase-url = 'https://id.example'").unwrap();
    assert!(Process::refusal(&mut command).await.contains("第 2 行有误"));
}
