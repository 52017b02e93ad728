//! Facts about the store itself, and the counters behind record numbers.

use anyhow::{Context, Result};
use app::domain::time::{self, Time};

use super::{Db, Tx, query::sql};

pub async fn get(db: &mut Db, name: &str) -> Result<Option<String>> {
    sql!("SELECT value FROM facts WHERE name = $1", name)
        .first(db)
        .await?
        .map(|row| row.get("value"))
        .transpose()
}

/// Sets the fact unless it is set, and returns what it is now.
pub async fn settle(tx: &mut Tx, name: &str, value: &str) -> Result<String> {
    sql!("INSERT INTO facts (name, value) VALUES ($1, $2) ON CONFLICT DO NOTHING", name, value)
        .run(tx)
        .await?;
    get(tx, name).await?.context("a fact is missing")
}

pub async fn set(tx: &mut Tx, name: &str, value: &str) -> Result<()> {
    sql!(
        "INSERT INTO facts (name, value) VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = $2",
        name,
        value
    )
    .done(tx)
    .await
}

/// Such as `SQ-20260101-0001`: the day is Beijing's, and the count has no gaps.
pub async fn next_number(tx: &mut Tx, prefix: &str, now: Time) -> Result<String> {
    let series = format!("{prefix}-{}", time::day(now).format("%Y%m%d"));
    let count = sql!(
        "INSERT INTO counters (name, value) VALUES ($1, 1)
         ON CONFLICT (name) DO UPDATE SET value = counters.value + 1 RETURNING value AS count",
        series.as_str(),
    )
    .count(tx)
    .await?;
    Ok(format!("{series}-{count:04}"))
}

/// Makes writers that name the same thing wait for each other.
pub async fn lock(tx: &mut Tx, name: &str) -> Result<()> {
    sql!("INSERT INTO counters (name, value) VALUES ($1, 0) ON CONFLICT (name) DO UPDATE SET value = 0", name)
        .done(tx)
        .await
}
