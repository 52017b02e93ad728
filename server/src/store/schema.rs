//! The store's version, and migrations.

use anyhow::{Context, Result, ensure};
use sqlx::{
    migrate::Migrator,
    sqlite::{SqliteConnectOptions, SqlitePoolOptions},
};

use super::{connection::Link, pools::Pools, query::sql};

static SQLITE: Migrator = sqlx::migrate!("../migrations/sqlite");
static POSTGRES: Migrator = sqlx::migrate!("../migrations/postgres");

pub fn latest() -> i64 {
    SQLITE.iter().map(|migration| migration.version).max().unwrap_or(0)
}

/// 0 for an empty database. One that a later release has migrated is refused.
pub(super) async fn version(link: &mut Link) -> Result<i64> {
    let has_history = match link.is_sqlite() {
        true => "SELECT 1 FROM sqlite_master WHERE name = '_sqlx_migrations'",
        false => "SELECT 1 WHERE to_regclass('_sqlx_migrations') IS NOT NULL",
    };
    if sql!(has_history).all_on(link).await?.is_empty() {
        return Ok(0);
    }
    let rows =
        sql!("SELECT version FROM _sqlx_migrations ORDER BY version DESC LIMIT 1").all_on(link).await?;
    let version = rows.first().map_or(Ok(0), |row| row.get("version"))?;
    ensure!(version <= latest(), "数据库已由更新的版本升级过，请使用那个版本或更新的程序");
    Ok(version)
}

/// On PostgreSQL, sqlx holds an advisory lock meanwhile, so nodes may start together.
pub(super) async fn migrate(pools: &Pools, to: i64) -> Result<()> {
    let migrated = match pools {
        Pools::Sqlite(sqlite) => {
            let options = SqliteConnectOptions::new().filename(&sqlite.path).busy_timeout(super::PATIENCE);
            let pool = SqlitePoolOptions::new()
                .max_connections(1)
                .connect_with(options.pragma("secure_delete", "on"))
                .await?;
            let migrated = SQLITE.run_to(to, &pool).await;
            pool.close().await;
            migrated
        }
        Pools::Postgres(postgres) => POSTGRES.run_to(to, &postgres.pool).await,
    };
    migrated.context("无法升级数据库结构")
}
