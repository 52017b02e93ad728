//! Counts for the statistics page, and the tables that exist only to feed it.

use anyhow::Result;
use app::domain::{
    Keyed,
    lifecycle::Action,
    system::System,
    time::{self, Time},
};
use chrono::Datelike;
use uuid::Uuid;

use super::{
    Db, Tx,
    query::{Query, sql},
};

/// A label and its values.
pub type Counts = Vec<(String, Vec<i64>)>;

/// Records that the system leaves its present stage.
pub async fn end_stay(tx: &mut Tx, system: &System, action: Action, now: Time) -> Result<()> {
    if action.decides_review() {
        sql!("INSERT INTO decided_reviews (began_at, ended_at) VALUES ($1, $2)", system.since, now)
            .done(tx)
            .await?;
    }
    sql!(
        "INSERT INTO stays (stage, month, action, times, seconds) VALUES ($1, $2, $3, 1, $4)
         ON CONFLICT (stage, month, action) DO UPDATE SET times = stays.times + 1, seconds = stays.seconds + $4",
        system.state.stage.key(), time::day(now).format("%Y-%m").to_string(), action.key(), (now - system.since).num_seconds(),
    ).done(tx).await
}

/// Undoes [`end_stay`] for an approval that did not stand.
pub async fn forget_approval(tx: &mut Tx, began: Time, ended: Time) -> Result<()> {
    sql!("DELETE FROM decided_reviews WHERE began_at = $1 AND ended_at = $2", began, ended).done(tx).await?;
    sql!(
        "UPDATE stays SET times = times - 1, seconds = seconds - $2
         WHERE stage = 'in_review' AND month = $1 AND action = 'approve'",
        time::day(ended).format("%Y-%m").to_string(),
        (ended - began).num_seconds(),
    )
    .done(tx)
    .await?;
    sql!("DELETE FROM stays WHERE times = 0").done(tx).await
}

pub async fn count_logins(tx: &mut Tx, system: Uuid, count: i64, now: Time) -> Result<()> {
    sql!(
        "INSERT INTO login_counts (year, system_id, logins) VALUES ($1, $2, $3)
         ON CONFLICT (year, system_id) DO UPDATE SET logins = login_counts.logins + $3",
        i64::from(time::day(now).year()),
        system,
        count,
    )
    .done(tx)
    .await
}

/// When each of the last 50 decided reviews began and ended.
pub async fn recent_reviews(db: &mut Db) -> Result<Vec<(Time, Time)>> {
    let query = sql!("SELECT began_at, ended_at FROM decided_reviews ORDER BY ended_at DESC LIMIT 50");
    query.each(db, |_, row| Ok((row.get("began_at")?, row.get("ended_at")?))).await
}

/// Submitted systems by their first application's stage, or by standing if they are not running.
pub async fn by_stage(db: &mut Db) -> Result<Counts> {
    let query = sql!(
        "SELECT CASE WHEN standing = 'active' THEN first_stage ELSE standing END AS label, COUNT(*) AS a
         FROM systems WHERE submitted_by IS NOT NULL OR first_stage = 'imported' GROUP BY 1"
    );
    counts(db, query, &["a"]).await
}

/// In two halves, so that an index serves each.
pub async fn by_agency(db: &mut Db) -> Result<Counts> {
    let query = sql!(concat!(
        "SELECT ag.name AS label, a, b FROM (
            SELECT agency_id, COUNT(*) AS a, COUNT(archive_number) AS b FROM (
                SELECT agency_id, archive_number FROM systems WHERE submitted_by IS NOT NULL
                UNION ALL SELECT agency_id, NULL FROM systems s WHERE ",
        super::systems::imported!(),
        " AND first_stage = 'imported' AND submitted_by IS NULL
            ) filed GROUP BY agency_id
         ) counted JOIN agencies ag ON ag.id = agency_id ORDER BY a DESC, ag.name"
    ));
    counts(db, query, &["a", "b"]).await
}

/// Seconds in all, and the number of stays.
pub async fn time_in_stage(db: &mut Db) -> Result<Counts> {
    let query = sql!(
        "SELECT stage AS label, CAST(SUM(seconds) AS BIGINT) AS a, CAST(SUM(times) AS BIGINT) AS b
         FROM stays GROUP BY stage"
    );
    counts(db, query, &["a", "b"]).await
}

/// Decisions, returns and refusals in each of the last twelve months that had any.
pub async fn returns(db: &mut Db) -> Result<Counts> {
    let query = sql!(
        "SELECT month AS label, CAST(SUM(times) AS BIGINT) AS a,
                MAX(CASE action WHEN 'return' THEN times ELSE 0 END) AS b,
                MAX(CASE action WHEN 'refuse' THEN times ELSE 0 END) AS c
         FROM stays WHERE stage = 'in_review' AND action <> 'withdraw' GROUP BY month
         ORDER BY month DESC LIMIT 12"
    );
    counts(db, query, &["a", "b", "c"]).await
}

/// Running systems in each stage, and how many of them have been there since before `overdue`.
pub async fn backlog(db: &mut Db, overdue: Time) -> Result<Counts> {
    let query = sql!(
        concat!(
            "SELECT stage AS label, COUNT(*) AS a, COUNT(*) FILTER (WHERE since < $1) AS b FROM systems s
             WHERE ",
            super::systems::at_work!(),
            " GROUP BY stage"
        ),
        overdue,
    );
    counts(db, query, &["a", "b"]).await
}

/// This year's production logins and the estimate, for the systems that are nearest to theirs.
pub async fn logins(db: &mut Db, now: Time, most: i64) -> Result<Counts> {
    let query = sql!(
        "SELECT s.name AS label, c.logins AS a, s.yearly_logins AS b FROM login_counts c
         JOIN systems s ON s.id = c.system_id
         WHERE c.year = $1 AND s.yearly_logins > 0 ORDER BY 1.0 * c.logins / s.yearly_logins DESC, s.first_number LIMIT $2",
        i64::from(time::day(now).year()),
        most,
    );
    counts(db, query, &["a", "b"]).await
}

async fn counts(db: &mut Db, query: Query, columns: &[&str]) -> Result<Counts> {
    query
        .each(db, |_, row| {
            Ok((row.get("label")?, columns.iter().map(|column| row.get(column)).collect::<Result<_>>()?))
        })
        .await
}
