//! Runs one statement. Values are stored as sqlx stores them.

use std::sync::Arc;

use anyhow::{Context, Result};
use rusqlite::{
    Connection,
    types::{FromSql, Null, Value as Stored},
};

use crate::store::query::{Query, Value};

pub struct Row {
    columns: Arc<[String]>,
    values: Vec<Stored>,
}

impl Row {
    pub fn get<T: FromSql>(&self, column: &str) -> Result<T> {
        let index = self.columns.iter().position(|name| name == column);
        let value = &self.values[index.with_context(|| format!("there is no column {column}"))?];
        T::column_result(value.into()).with_context(|| format!("the column {column} has another type"))
    }

    pub fn value(&self, index: usize) -> Result<Value> {
        Ok(match self.values.get(index).context("there is no such column")?.clone() {
            Stored::Null => Value::Text(None),
            Stored::Integer(number) => number.into(),
            Stored::Real(number) => number.to_string().into(),
            Stored::Text(text) => text.into(),
            Stored::Blob(bytes) => bytes.into(),
        })
    }
}

/// Gives the number of rows that it changed.
pub fn run(connection: &Connection, query: Query, mut take: impl FnMut(Row) -> Result<()>) -> Result<u64> {
    let mut statement = connection.prepare_cached(&query.sql)?;
    let values: Vec<Value> = query.values.into_iter().map(Value::plain).collect();
    for slot in 1..=statement.parameter_count() {
        // To SQLite `$2` is a name, whose slot is that of its first appearance.
        let number = statement.parameter_name(slot).map_or(Ok(slot), |name| name[1..].parse())?;
        match values.get(number - 1).with_context(|| format!("a value is missing for: {}", query.sql))? {
            Value::Text(Some(text)) => statement.raw_bind_parameter(slot, text)?,
            Value::Integer(Some(number)) => statement.raw_bind_parameter(slot, number)?,
            Value::Bytes(Some(bytes)) => statement.raw_bind_parameter(slot, bytes)?,
            _ => statement.raw_bind_parameter(slot, Null)?,
        }
    }
    let (mut rows, mut names) = (statement.raw_query(), None::<Arc<[String]>>);
    while let Some(row) = rows.next()? {
        let columns = names.get_or_insert_with(|| row.as_ref().column_names().map(Into::into).collect());
        let values = (0..columns.len()).map(|index| row.get(index)).collect::<Result<_, _>>()?;
        take(Row { columns: columns.clone(), values })?;
    }
    Ok(connection.changes())
}
