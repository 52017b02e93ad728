//! The register of agencies.

use anyhow::Result;
use app::domain::{
    records::{Agency, Paged},
    time::Time,
};
use uuid::Uuid;

use super::{
    Db, Range, Tx,
    query::{Row, containing, sql},
};

/// For a query that names the agency `ag`; `read` takes these columns.
macro_rules! agency_columns {
    () => {
        "ag.id AS agency_id, ag.name AS agency_name, ag.credit_code"
    };
}
pub(super) use agency_columns;

pub(super) fn read(row: &Row) -> Result<Agency> {
    Ok(Agency {
        id: row.get("agency_id")?,
        name: row.get("agency_name")?,
        credit_code: row.get("credit_code")?,
    })
}

pub(super) fn read_if_any(row: &Row) -> Result<Option<Agency>> {
    row.get::<Option<Uuid>>("agency_id")?.map(|_| read(row)).transpose()
}

/// False if the name is taken. A code may repeat: some offices share their parent's.
pub async fn insert(tx: &mut Tx, agency: &Agency, now: Time) -> Result<bool> {
    let insert = sql!(
        "INSERT INTO agencies (id, name, credit_code, created_at) VALUES ($1, $2, $3, $4)
         ON CONFLICT DO NOTHING",
        agency.id,
        agency.name.as_str(),
        agency.credit_code.as_str(),
        now,
    );
    Ok(insert.run(tx).await? == 1)
}

pub async fn find(db: &mut Db, id: Uuid) -> Result<Option<Agency>> {
    let query = sql!(concat!("SELECT ", agency_columns!(), " FROM agencies ag WHERE id = $1"), id);
    query.first(db).await?.as_ref().map(read).transpose()
}

pub async fn all(db: &mut Db) -> Result<Vec<Agency>> {
    sql!(concat!("SELECT ", agency_columns!(), " FROM agencies ag ORDER BY name"))
        .all(db)
        .await?
        .iter()
        .map(read)
        .collect()
}

/// Newest first, each with its number of members.
pub async fn search(db: &mut Db, words: &str, range: Range) -> Result<Paged<(Agency, i64)>> {
    macro_rules! matching {
        () => {
            " FROM agencies ag WHERE LOWER(name) LIKE $1 ESCAPE '!' OR LOWER(credit_code) LIKE $1 ESCAPE '!'"
        };
    }
    let count = sql!(concat!("SELECT COUNT(*) AS count", matching!()), containing(words));
    let query = sql!(
        concat!(
            "SELECT (SELECT COUNT(*) FROM staff
             WHERE agency_id = ag.id AND removed_at IS NULL) AS members, ",
            agency_columns!(),
            matching!(),
            " ORDER BY created_at DESC, id LIMIT $2 OFFSET $3"
        ),
        containing(words),
    );
    query.paged(db, count, range, |_, row| Ok((read(row)?, row.get("members")?))).await
}

/// Makes people who join at once take turns, so that exactly one is the first and becomes its manager.
pub async fn lock(tx: &mut Tx, id: Uuid) -> Result<()> {
    sql!("UPDATE agencies SET created_at = created_at WHERE id = $1", id).done(tx).await
}

pub async fn resembling(db: &mut Db, name: &str, credit_code: &str) -> Result<Vec<Agency>> {
    let query = sql!(
        concat!("SELECT ", agency_columns!(), " FROM agencies ag WHERE name = $1 OR credit_code = $2"),
        name,
        credit_code
    );
    query.each(db, |_, row| read(row)).await
}

/// The agency of this name if nobody has ever belonged to it, as after an import. It gets the code if it has none.
pub async fn adopt(tx: &mut Tx, name: &str, credit_code: &str) -> Result<Option<Agency>> {
    let query = sql!(
        "UPDATE agencies SET credit_code = CASE WHEN credit_code = '' THEN $2 ELSE credit_code END
         WHERE name = $1 AND NOT EXISTS (SELECT 1 FROM staff WHERE agency_id = agencies.id)
         RETURNING id AS agency_id, name AS agency_name, credit_code",
        name,
        credit_code,
    );
    Ok(query.each(tx, |_, row| read(row)).await?.pop())
}
