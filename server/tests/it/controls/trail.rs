//! The audit trail shows each kind of tampering, and is kept, pruned and copied out.

use std::fs;

use chrono::TimeDelta;
use tokio::{io::AsyncReadExt, net::TcpListener};
use yuejizuo::jobs;

use crate::support::{Office, Process, Store};

const VERIFY: &[&str] = &["audit", "verify"];

/// Three blocks: the staff's arrival, a case, and more logins.
async fn chained() -> Office {
    let office = Office::with(|given| given.audit_days = Some(184)).await;
    jobs::chain(&office.site.app).await.unwrap();
    office.case_after(&["submit"]).await;
    jobs::chain(&office.site.app).await.unwrap();
    office.log_in_again().await;
    jobs::chain(&office.site.app).await.unwrap();
    office
}

#[tokio::test]
async fn verify_names_the_first_event_that_was_edited_removed_reordered_or_added() {
    let office = chained().await;
    let store = &office.site.store;
    assert!(store.succeeds(VERIFY).await.contains("校验通过"));
    if store.database_url().is_some() {
        store.execute("ALTER TABLE audit_events ALTER position DROP IDENTITY").await;
    }
    store.execute("CREATE TABLE spare AS SELECT * FROM audit_events").await;
    let swap = "UPDATE audit_events SET position = -1 WHERE position = 4;
        UPDATE audit_events SET position = 4 WHERE position = 5; UPDATE audit_events SET position = 5 WHERE position = -1";
    let forge = "INSERT INTO audit_events (position, at, address, event, succeeded, detail)
        SELECT 900, at, address, event, succeeded, detail FROM spare WHERE position = 1";
    for (sql, expected) in [
        ("UPDATE audit_events SET address = '192.0.2.1' WHERE position IN (3, 7)", "第 3 条记录被改动"),
        ("UPDATE audit_events SET succeeded = FALSE WHERE position = 2", "第 2 条记录被改动"),
        ("UPDATE audit_events SET actor_id = NULL WHERE position = 2", "第 2 条记录被改动"),
        ("UPDATE audit_events SET changes = 'x' WHERE position = 6", "第 6 条记录被改动"),
        ("UPDATE audit_events SET detail = 'x', tag = NULL WHERE position = 6", "第 6 条记录没有校验值"),
        ("DELETE FROM audit_events WHERE position = 5", "第 5 条记录被删除"),
        (swap, "第 4 条记录的顺序被调换"),
        (forge, "第 900 条记录没有校验值"),
    ] {
        store.execute(sql).await;
        let printed = store.fails(VERIFY, expected).await;
        assert!(
            printed.lines().find(|line| line.starts_with('第')).unwrap().starts_with(expected),
            "{printed}"
        );
        store.execute("DELETE FROM audit_events; INSERT INTO audit_events SELECT * FROM spare").await;
    }
    store.succeeds(VERIFY).await;
    store
        .execute("DELETE FROM audit_events WHERE block = 2; DELETE FROM audit_blocks WHERE number = 2")
        .await;
    store.fails(VERIFY, "连同它的链被删除").await;
}

#[tokio::test]
async fn a_checkpoint_shows_a_cut_off_end_even_after_the_trail_has_grown_again() {
    let office = chained().await;
    let (store, auditor) = (&office.site.store, office.hire("auditor", "auditor@office.example", &[]).await);
    let (line, file) = (auditor.get("/portal/audit/checkpoint").await.source(), store.file("checkpoints"));
    let against = ["audit", "verify", "--checkpoint", &file];
    fs::write(
        &file,
        format!("\u{FEFF}a log line: {line}\r\n{}", store.succeeds(&["audit", "checkpoint"]).await),
    )
    .unwrap();
    assert!(store.succeeds(&against).await.contains("核对了 2 个检查点"));
    auditor.press("/portal/audit/verify", "开始校验", &[("checkpoints", &line)]).await.says("校验通过");

    store
        .execute("DELETE FROM audit_events WHERE block > 3; DELETE FROM audit_blocks WHERE number > 3")
        .await;
    store.succeeds(VERIFY).await;
    store.fails(&against, "末尾被截断").await;
    office.log_in_again().await;
    jobs::chain(&office.site.app).await.unwrap();
    store.fails(&against, "与检查点不符").await;
    auditor.press("/portal/audit/verify", "开始校验", &[("checkpoints", &line)]).await.says("校验未通过");
    fs::write(&file, line.replacen(" 4 ", " 3 ", 1)).unwrap();
    store.fails(&against, "被改动").await;
}

#[tokio::test]
async fn pruning_keeps_six_months_and_leaves_a_trail_that_verifies() {
    let office = chained().await;
    let (site, store) = (&office.site, &office.site.store);
    let all = store.count("audit_events").await;
    site.wait(TimeDelta::days(183));
    jobs::prune_trail(&site.app).await.unwrap();
    assert_eq!(store.count("audit_events").await, all);
    site.wait(TimeDelta::days(2));

    store.execute("UPDATE audit_events SET succeeded = FALSE WHERE position = 2").await;
    assert!(jobs::prune_trail(&site.app).await.is_err(), "the evidence stays");
    store.execute("UPDATE audit_events SET succeeded = TRUE WHERE position = 2").await;
    jobs::prune_trail(&site.app).await.unwrap();
    assert_eq!(store.count("audit_events WHERE block < 3").await, 0);
    assert!(store.succeeds(VERIFY).await.contains("已按保留期清理"));
    store.fails(&["serve", "--listen", "127.0.0.1:0", "--audit-days", "90"], "六个月").await;
}

#[tokio::test]
async fn the_sweep_takes_what_has_expired_in_as_many_batches_as_it_needs() {
    let office = Office::open().await;
    let (site, store) = (&office.site, &office.site.store);
    office.site.browser().log_in("nobody@office.example", "wrong").await.is(422);
    let bytes = if store.database_url().is_some() { "int4send(i)" } else { "CAST(i AS BLOB)" };
    let many = format!(
        "WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 450)
         INSERT INTO login_failures SELECT {bytes}, 1, (SELECT MAX(expires_at) FROM login_failures) FROM n"
    );
    store.execute(&many).await;
    jobs::sweep(&site.app).await.unwrap();
    assert!(store.count("login_failures").await > 450 && store.count("staff_sessions").await == 3);
    site.wait(TimeDelta::hours(13));
    jobs::sweep(&site.app).await.unwrap();
    for table in ["login_failures", "staff_sessions", "challenges"] {
        assert_eq!(store.count(table).await, 0, "{table}");
    }
}

#[tokio::test]
async fn events_and_a_checkpoint_reach_syslog() {
    let (store, server) = (Store::new().await, TcpListener::bind("127.0.0.1:0").await.unwrap());
    let address = format!("tcp://{}", server.local_addr().unwrap());
    let process = Process::with("serve", &store, &["--audit-syslog", &address]).await;
    crate::support::Browser::new(&process.address).log_in("nobody@office.example", "wrong").await.is(422);
    let mut heard = String::new();
    while !heard.contains("staff_login") || !heard.contains("yuejizuo-checkpoint-1") {
        let accepted = tokio::time::timeout(std::time::Duration::from_secs(60), server.accept()).await;
        let mut batch = String::new();
        accepted.unwrap().unwrap().0.read_to_string(&mut batch).await.unwrap();
        let (length, message) = batch.split_once(' ').unwrap();
        assert_eq!(length.parse::<usize>().unwrap(), message.len());
        heard += &batch;
    }
    // Facility authpriv, severity warning, version 1.
    assert!(
        heard.contains("<84>1 ") && heard.contains(r#""succeeded":false"#) && !heard.contains("nobody"),
        "{heard}"
    );
    fs::write(store.file("syslog"), heard).unwrap();
    store.succeeds(&["audit", "verify", "--checkpoint", "syslog"]).await;
}
