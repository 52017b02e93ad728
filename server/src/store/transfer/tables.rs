//! Copies a table of which it knows only what the schema says.

use anyhow::{Context, Result, ensure};
use aws_lc_rs::digest::{self, SHA256};
use futures_util::TryStreamExt;

use crate::{
    progress::Progress,
    store::{
        connection::Link,
        query::{Query, Row, Value, sql},
    },
};

const ROWS_AT_ONCE: usize = 200;
const BYTES_AT_ONCE: usize = 4 << 20;

pub struct Table {
    pub name: String,
    columns: Vec<String>,
}

/// The sum of the rows' hashes, which is the same in any order and in either database.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Tally {
    pub rows: i64,
    pub sum: u128,
}

impl Tally {
    /// Gives the row's size.
    fn add(&mut self, values: &[Value]) -> Result<usize> {
        let (mut hash, mut size) = (digest::Context::new(&SHA256), 0);
        for value in values {
            let (kind, bytes): (u8, &[u8]) = match value {
                Value::Text(Some(text)) => (1, text.as_bytes()),
                Value::Bytes(Some(bytes)) => (2, bytes),
                Value::Integer(Some(number)) => (3, &number.to_be_bytes()),
                _ => (0, &[]),
            };
            hash.update(&[kind]);
            hash.update(&u64::try_from(bytes.len())?.to_be_bytes());
            hash.update(bytes);
            size += bytes.len();
        }
        self.rows += 1;
        self.sum = self.sum.wrapping_add(u128::from_be_bytes(hash.finish().as_ref()[..16].try_into()?));
        Ok(size)
    }
}

impl Table {
    /// From a SQLite schema. Each comes after those that it refers to.
    pub async fn all(sqlite: &mut Link) -> Result<Vec<Self>> {
        let all = "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'
                   AND name NOT IN ('_sqlx_migrations', 'backup_manifest') ORDER BY name";
        let (mut waiting, mut ordered) = (Vec::new(), Vec::<Self>::new());
        for name in names(sql!(all), sqlite).await? {
            let columns =
                names(sql!("SELECT name FROM pragma_table_info($1)", name.as_str()), sqlite).await?;
            let parents = sql!(r#"SELECT "table" AS name FROM pragma_foreign_key_list($1)"#, name.as_str());
            waiting.push((Self { name, columns }, names(parents, sqlite).await?));
        }
        while !waiting.is_empty() {
            let is_placed = |name: &String| ordered.iter().any(|table| table.name == *name);
            let next = waiting.iter().position(|(_, parents)| parents.iter().all(is_placed));
            ordered.push(waiting.remove(next.context("库中缺少被其他表引用的表")?).0);
        }
        Ok(ordered)
    }

    pub async fn count(&self, link: &mut Link) -> Result<i64> {
        let rows = Query::built(format!("SELECT COUNT(*) AS count FROM {}", self.name), Vec::new())
            .all_on(link)
            .await?;
        rows.first().context("a count gave no row")?.get("count")
    }

    pub async fn tally(&self, link: &mut Link, progress: &mut Progress) -> Result<Tally> {
        let (mut rows, mut tally) = (self.select().stream_on(link), Tally::default());
        while let Some(row) = rows.try_next().await? {
            tally.add(&self.values(&row)?)?;
            progress.advance(1);
        }
        Ok(tally)
    }

    pub async fn copy(&self, source: &mut Link, target: &mut Link, progress: &mut Progress) -> Result<Tally> {
        let kinds = self.kinds(target).await?;
        let (mut rows, mut tally) = (self.select().stream_on(source), Tally::default());
        let (mut batch, mut size) = (Vec::new(), 0);
        while let Some(row) = rows.try_next().await? {
            let values = self.values(&row)?;
            size += tally.add(&values)?;
            for (index, value) in values.into_iter().enumerate() {
                batch.push(match kinds.get(index) {
                    Some((kind, _)) => value.typed(kind)?,
                    None => value,
                });
            }
            if batch.len() >= ROWS_AT_ONCE * self.columns.len() || size >= BYTES_AT_ONCE {
                self.insert(target, std::mem::take(&mut batch)).await?;
                size = 0;
            }
            progress.advance(1);
        }
        self.insert(target, batch).await?;
        for (column, _) in self.columns.iter().zip(&kinds).filter(|(_, (_, is_counted))| *is_counted) {
            let name = &self.name;
            let sql = format!(
                "SELECT setval(pg_get_serial_sequence('{name}', '{column}'), MAX({column})) FROM {name}"
            );
            Query::built(sql, Vec::new()).run_on(target).await?;
        }
        Ok(tally)
    }

    /// On PostgreSQL, each column's type and whether a sequence counts it. SQLite needs neither.
    async fn kinds(&self, link: &mut Link) -> Result<Vec<(String, bool)>> {
        let mut kinds = Vec::new();
        for column in if link.is_sqlite() { &[] } else { &self.columns[..] } {
            let sql = "SELECT udt_name::text AS kind, is_identity = 'YES' AS is_counted FROM information_schema.columns
                       WHERE table_schema = current_schema() AND table_name = $1 AND column_name = $2";
            let rows = sql!(sql, self.name.as_str(), column.as_str()).all_on(link).await?;
            let row = rows.first().with_context(|| format!("目标库没有 {column} 这一列"))?;
            kinds.push((row.get("kind")?, row.get("is_counted")?));
        }
        Ok(kinds)
    }

    fn select(&self) -> Query {
        Query::built(format!("SELECT {} FROM {}", self.columns.join(", "), self.name), Vec::new())
    }

    fn values(&self, row: &Row) -> Result<Vec<Value>> {
        (0..self.columns.len()).map(|index| Ok(row.value(index)?.plain())).collect()
    }

    async fn insert(&self, link: &mut Link, values: Vec<Value>) -> Result<()> {
        if values.is_empty() {
            return Ok(());
        }
        let overriding = if link.is_sqlite() { "" } else { "OVERRIDING SYSTEM VALUE" };
        let (name, columns) = (&self.name, self.columns.join(", "));
        let head = format!("INSERT INTO {name} ({columns}) {overriding} VALUES");
        Query::of_values(link, &head, self.columns.len(), values, "").run_on(link).await.map(drop)
    }
}

/// They go into SQL, and a backup is a file from outside.
async fn names(query: Query, link: &mut Link) -> Result<Vec<String>> {
    let names: Vec<String> =
        query.all_on(link).await?.iter().map(|row| row.get("name")).collect::<Result<_>>()?;
    let is_plain = |name: &String| name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    ensure!(names.iter().all(is_plain), "库中有不属于本程序的表或列");
    Ok(names)
}
