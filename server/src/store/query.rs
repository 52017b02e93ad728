//! One query type and one row type for both databases. No SQL has a user's text in it.

use std::borrow::Cow;

use anyhow::{Result, anyhow};
use app::domain::{
    Keyed,
    records::{PAGE_SIZE, Paged},
};
use futures_util::{StreamExt, stream::BoxStream};
use sqlx::{
    AssertSqlSafe, Decode, Postgres, Row as _, SqlSafeStr, Type,
    postgres::{PgArguments, PgRow},
};

use super::connection::{Db, Link, Raw};
pub use super::value::Value;

pub struct Query {
    pub(super) sql: Cow<'static, str>,
    pub(super) values: Vec<Value>,
}

/// `sql!("… $1 … $2", first, second)`
macro_rules! sql {
    ($sql:expr $(, $value:expr)* $(,)?) => {
        $crate::store::query::Query::new($sql, vec![$($value.into()),*])
    };
}
pub(super) use sql;

impl Query {
    pub fn new(sql: &'static str, values: Vec<Value>) -> Self {
        Self { sql: sql.into(), values }
    }

    /// For SQL that is put together from our own names of tables and columns.
    pub(super) fn built(sql: String, values: Vec<Value>) -> Self {
        Self { sql: sql.into(), values }
    }

    /// `head` and `tail` with `rows` between them, as `(…), (…)`.
    pub(super) fn of_rows<const N: usize>(db: &Db, head: &str, rows: Vec<[Value; N]>, tail: &str) -> Self {
        Self::of_values(&db.link, head, N, rows.into_flattened(), tail)
    }

    /// Likewise, for rows of `width` values that follow each other.
    pub(super) fn of_values(link: &Link, head: &str, width: usize, values: Vec<Value>, tail: &str) -> Self {
        // SQLite looks each `$N` up by name, which is slow for hundreds.
        let slot = |number: usize| if link.is_sqlite() { "?".into() } else { format!("${number}") };
        let slots: Vec<String> = (1..=values.len()).map(slot).collect();
        let slots: Vec<String> = slots.chunks(width).map(|row| format!("({})", row.join(","))).collect();
        Self::built(format!("{head} {} {tail}", slots.join(",")), values)
    }

    pub fn and(mut self, value: impl Into<Value>) -> Self {
        self.values.push(value.into());
        self
    }

    /// Runs a query that ends in placeholders for `LIMIT` and `OFFSET`. A page past the end is the last page.
    pub async fn paged<T>(
        self,
        db: &mut Db,
        count: Self,
        range: Range,
        read: impl Fn(&Db, &Row) -> Result<T>,
    ) -> Result<Paged<T>> {
        let total = count.count(db).await?;
        let (page, size) = match range {
            Range::Page(page) => (page.min((total + PAGE_SIZE - 1) / PAGE_SIZE).max(1), PAGE_SIZE),
            Range::All => (1, total),
        };
        let rows = self.and(size).and((page - 1) * size).each(db, read).await?;
        Ok(Paged { rows, page, total })
    }

    pub async fn each<T>(self, db: &mut Db, read: impl Fn(&Db, &Row) -> Result<T>) -> Result<Vec<T>> {
        self.all(db).await?.iter().map(|row| read(db, row)).collect()
    }

    /// Whether it changed a row, which is how a guarded write learns that it won.
    pub async fn won(self, db: &mut Db) -> Result<bool> {
        match &mut db.link {
            Link::PostgresAtOnce(writes) => writes.guard(self).map(|()| true),
            link => Ok(self.run_on(link).await? > 0),
        }
    }

    /// A write whose count says nothing.
    pub async fn done(self, db: &mut Db) -> Result<()> {
        match &mut db.link {
            Link::PostgresAtOnce(writes) => writes.add(self),
            link => drop(self.run_on(link).await?),
        }
        Ok(())
    }

    /// Returns how many rows it changed.
    pub async fn run(self, db: &mut Db) -> Result<u64> {
        self.run_on(&mut db.link).await
    }

    pub async fn all(self, db: &mut Db) -> Result<Vec<Row>> {
        self.all_on(&mut db.link).await
    }

    pub async fn first(self, db: &mut Db) -> Result<Option<Row>> {
        Ok(self.all(db).await?.into_iter().next())
    }

    /// For a query whose one row has a column named `count`.
    pub async fn count(self, db: &mut Db) -> Result<i64> {
        self.first(db).await?.ok_or_else(|| anyhow!("a count gave no row"))?.get("count")
    }

    pub(super) async fn run_on(self, link: &mut Link) -> Result<u64> {
        Ok(match link.raw()? {
            Raw::Sqlite(lease) => lease.run(self).await?,
            Raw::Postgres(link) => self.bound().execute(link).await?.rows_affected(),
        })
    }

    pub(super) async fn all_on(self, link: &mut Link) -> Result<Vec<Row>> {
        let rows = match link.raw()? {
            Raw::Sqlite(lease) => lease.all(self).await?.into_iter().map(Row::Sqlite).collect(),
            Raw::Postgres(link) => {
                self.bound().fetch_all(link).await?.into_iter().map(Row::Postgres).collect()
            }
        };
        link.went_well();
        Ok(rows)
    }

    pub(super) fn stream_on(self, link: &mut Link) -> BoxStream<'_, Result<Row>> {
        match link.raw() {
            Err(error) => futures_util::stream::iter([Err(error)]).boxed(),
            Ok(Raw::Sqlite(lease)) => lease.stream(self).map(|row| Ok(Row::Sqlite(row?))).boxed(),
            Ok(Raw::Postgres(link)) => self.bound().fetch(link).map(|row| Ok(Row::Postgres(row?))).boxed(),
        }
    }

    pub(super) fn bound(self) -> sqlx::query::Query<'static, Postgres, PgArguments> {
        let sql = match self.sql {
            Cow::Borrowed(sql) => sql.into_sql_str(),
            Cow::Owned(sql) => AssertSqlSafe(sql).into_sql_str(),
        };
        self.values.into_iter().fold(sqlx::query(sql), |query, value| match value {
            Value::Text(value) => query.bind(value),
            Value::Integer(value) => query.bind(value),
            Value::Bool(value) => query.bind(value),
            Value::Bytes(value) => query.bind(value),
            Value::Id(value) => query.bind(value),
            Value::Time(value) => query.bind(value),
            Value::Day(value) => query.bind(value),
        })
    }
}

pub enum Row {
    Sqlite(super::sqlite::Row),
    Postgres(PgRow),
}

impl Row {
    pub fn get<T>(&self, column: &str) -> Result<T>
    where
        T: rusqlite::types::FromSql + for<'r> Decode<'r, Postgres> + Type<Postgres>,
    {
        Ok(match self {
            Self::Sqlite(row) => row.get(column)?,
            Self::Postgres(row) => row.try_get(column)?,
        })
    }

    pub fn json<T: serde::de::DeserializeOwned>(&self, column: &str) -> Result<T> {
        Ok(serde_json::from_str(&self.get::<String>(column)?)?)
    }

    /// An enum, from its key.
    pub fn key<T: TryFrom<String, Error = String>>(&self, column: &str) -> Result<T> {
        T::try_from(self.get::<String>(column)?).map_err(|message| anyhow!(message))
    }
}

/// A pattern for `LOWER(column) LIKE $n ESCAPE '!'` that finds the words anywhere.
pub fn containing(words: &str) -> String {
    format!("%{}%", words.to_ascii_lowercase().replace('!', "!!").replace('%', "!%").replace('_', "!_"))
}

/// A set of keys as one value, for `$n LIKE '%,' || column || ',%'`.
pub fn among<T: Keyed>(set: &[T]) -> String {
    format!(",{},", set.iter().map(|each| each.key()).collect::<Vec<_>>().join(","))
}

/// Which rows of a list to read.
#[derive(Clone, Copy)]
pub enum Range {
    Page(i64),
    All,
}
