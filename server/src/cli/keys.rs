//! `keys rotate` and `keys rotate-master`, beside running nodes.

use anyhow::{Result, ensure};
use app::domain::audit::{Deed, change};
use tokio::time::sleep;

use crate::{
    Clock,
    progress::Progress,
    settings::{Place, Suite},
    store::{
        RING_LIFE, Store, audit, facts, keys,
        reseal::{COLUMNS, Cursor},
    },
};

/// The fact that names the key of a rotation that has not finished.
pub const UNFINISHED: &str = "rotating_to";

pub async fn rotate(place: &Place, suite: Option<Suite>) -> Result<()> {
    let store = super::open(place).await?;
    let number = begin(&store, suite).await?;
    // Every node can open with the key before any seals with it, and all seal with it before the old values go.
    sleep(2 * RING_LIFE).await;
    make_current(&store, number).await?;
    sleep(2 * RING_LIFE).await;

    let (mut total, mut damaged) = (0, Vec::new());
    for column in COLUMNS {
        total += column.count_stale(&mut store.read().await?).await?;
    }
    let mut progress = Progress::new("重新加密", total);
    for column in COLUMNS {
        let (mut cursor, mut setbacks) = (Cursor::default(), 0);
        loop {
            match column.next_batch(&store, &mut cursor).await {
                Ok(0) => break,
                Ok(count) => progress.advance(count),
                // It gives way to users' writes. What is done is skipped on the way back.
                Err(_) if setbacks < 10 => (cursor, setbacks) = (Cursor::default(), setbacks + 1),
                Err(error) => {
                    return Err(error.context(format!("表 {} 没有完成。再次运行即可继续", column.table)));
                }
            }
        }
        damaged.append(&mut cursor.damaged);
    }
    progress.finish();
    let mut tx = store.write().await?;
    facts::set(&mut tx, UNFINISHED, "").await?;
    tx.commit().await?;
    damaged.iter().take(20).for_each(|place| println!("无法解密：{place}"));
    ensure!(damaged.is_empty(), "有 {} 个值已损坏，保持原样；其余都已重新加密", damaged.len());
    println!("轮换完成，现用的数据密钥是{}。主密钥文件没有变化。", described(&store));
    Ok(())
}

async fn begin(store: &Store, suite: Option<Suite>) -> Result<i64> {
    let mut tx = store.write().await?;
    facts::lock(&mut tx, "keys").await?;
    let unfinished = facts::get(&mut tx, UNFINISHED).await?.and_then(|number| number.parse().ok());
    let is_same = |number: &i64| suite.is_none_or(|suite| store.sealing_key() == (*number as u16, suite));
    if let Some(number) = unfinished.filter(is_same) {
        println!("继续上次没有完成的轮换。");
        return Ok(number);
    }
    let number = keys::publish(&mut tx, suite).await?;
    facts::set(&mut tx, UNFINISHED, &number.to_string()).await?;
    tx.commit().await?;
    println!("已生成新的数据密钥，正在等待各节点取用。");
    Ok(number)
}

async fn make_current(store: &Store, number: i64) -> Result<()> {
    let mut tx = store.write().await?;
    facts::lock(&mut tx, "keys").await?;
    let before = facts::get(&mut tx, keys::CURRENT).await?.unwrap_or_else(|| "1".into());
    if before.parse::<i64>()? < number {
        facts::set(&mut tx, keys::CURRENT, &number.to_string()).await?;
        let entry = audit::Entry::by_server(Deed::RotateDataKey, String::new(), Clock::default().now());
        audit::add(&mut tx, entry.changing(change("密钥编号", &before, &number.to_string()))).await?;
    }
    tx.commit().await
}

pub fn described(store: &Store) -> String {
    let (number, suite) = store.sealing_key();
    format!("第 {number} 号（{}）", suite.cipher_name())
}

pub async fn rotate_master(place: &Place) -> Result<()> {
    let store = super::open(place).await?;
    let mut tx = store.write().await?;
    facts::lock(&mut tx, "keys").await?;
    keys::renew_master(&mut tx).await?;
    audit::add(
        &mut tx,
        audit::Entry::by_server(Deed::RotateMasterKey, String::new(), Clock::default().now()),
    )
    .await?;
    tx.commit().await?;
    println!("已轮换。新的主密钥在 {} 的第一行；其余各行只用于恢复以前的备份。", place.key_file.display());
    println!("请现在就把这个文件复制到其他节点，并另存一份，与数据库和备份分开保管。");
    Ok(())
}
