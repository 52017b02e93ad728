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
    next_numbers(tx, prefix, 1, now).await?.next().context("a number is missing")
}

pub async fn next_numbers(
    tx: &mut Tx,
    prefix: &str,
    wanted: i64,
    now: Time,
) -> Result<impl Iterator<Item = String> + use<>> {
    let series = format!("{prefix}-{}", time::day(now).format("%Y%m%d"));
    let last = sql!(
        "INSERT INTO counters (name, value) VALUES ($1, $2)
         ON CONFLICT (name) DO UPDATE SET value = counters.value + $2 RETURNING value AS count",
        series.as_str(),
        wanted,
    )
    .count(tx)
    .await?;
    Ok((last - wanted + 1..=last).map(move |count| format!("{series}-{count:04}")))
}

/// Makes writers that name the same thing wait for each other.
pub async fn lock(tx: &mut Tx, name: &str) -> Result<()> {
    sql!("INSERT INTO counters (name, value) VALUES ($1, 0) ON CONFLICT (name) DO UPDATE SET value = 0", name)
        .done(tx)
        .await
}
