//! What `/readyz` and `doctor` ask of the database itself.

use anyhow::Result;

use super::{Db, Location, Store, facts, pools::Pools, query::sql};

/// No store has been made here yet.
#[derive(Debug, thiserror::Error)]
#[error("{0}。请用 --data、--database-url 或 --config 指定服务所用的库")]
pub struct Empty(pub String);

pub async fn answers(store: &Store) -> bool {
    let asked = async { facts::get(&mut store.read().await?, "made_by").await };
    matches!(tokio::time::timeout(std::time::Duration::from_secs(2), asked).await, Ok(Ok(_)))
}

/// Faults in the file, for SQLite. Settings that could lose an acknowledged write, for PostgreSQL.
pub async fn faults(db: &mut Db) -> Result<Vec<String>> {
    let sql = match db.link.is_sqlite() {
        true => "SELECT quick_check AS fault FROM pragma_quick_check WHERE quick_check <> 'ok' LIMIT 3",
        false => {
            "SELECT name || ' = off' AS fault FROM pg_settings
             WHERE name IN ('fsync', 'synchronous_commit', 'full_page_writes') AND setting = 'off' ORDER BY name"
        }
    };
    sql!(sql).each(db, |_, row| row.get("fault")).await
}

/// The version of a store that has been started, without its key.
pub async fn version(location: &Location) -> Result<i64> {
    let (pools, version) = Pools::existing(location).await?;
    pools.close().await;
    Ok(version)
}
