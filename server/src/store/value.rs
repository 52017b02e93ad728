//! A value of any column, and its passage from one database to the other.

use anyhow::{Result, bail};
use app::domain::time::Time;
use chrono::{NaiveDate, SecondsFormat};
use sqlx::{Column, Row as _, TypeInfo};
use uuid::Uuid;

use super::query::Row;

/// A NULL keeps its type, which PostgreSQL needs.
#[derive(Clone)]
pub enum Value {
    Text(Option<String>),
    Integer(Option<i64>),
    Bool(Option<bool>),
    Bytes(Option<Vec<u8>>),
    Id(Option<Uuid>),
    Time(Option<Time>),
    Day(Option<NaiveDate>),
}

macro_rules! values {
    ($($from:ty => $variant:ident,)+) => {$(
        impl From<$from> for Value {
            fn from(value: $from) -> Self {
                Self::$variant(Some(value.into()))
            }
        }

        impl From<Option<$from>> for Value {
            fn from(value: Option<$from>) -> Self {
                Self::$variant(value.map(Into::into))
            }
        }
    )+};
}

values! {
    &str => Text,
    String => Text,
    i64 => Integer,
    bool => Bool,
    &[u8] => Bytes,
    Vec<u8> => Bytes,
    Uuid => Id,
    Time => Time,
    NaiveDate => Day,
}

impl Value {
    /// As it is stored in SQLite: text, an integer or bytes.
    pub fn plain(self) -> Self {
        match self {
            Self::Bool(value) => Self::Integer(value.map(i64::from)),
            Self::Id(value) => Self::Bytes(value.map(|id| id.as_bytes().into())),
            Self::Time(value) => {
                Self::Text(value.map(|time| time.to_rfc3339_opts(SecondsFormat::AutoSi, false)))
            }
            Self::Day(value) => Self::Text(value.map(|day| day.to_string())),
            plain => plain,
        }
    }

    /// A plain value, for a PostgreSQL column of this type.
    pub fn typed(self, kind: &str) -> Result<Self> {
        let (text, integer, bytes) = match self {
            Self::Text(text) => (text, None, None),
            Self::Integer(integer) => (None, integer, None),
            Self::Bytes(bytes) => (None, None, bytes),
            typed => return Ok(typed),
        };
        Ok(match kind {
            "text" => text.into(),
            "int8" => integer.into(),
            "bytea" => bytes.into(),
            "bool" => integer.map(|integer| integer != 0).into(),
            "uuid" => bytes.map(|bytes| Uuid::from_slice(&bytes)).transpose()?.into(),
            "timestamptz" => text.map(|text| text.parse::<Time>()).transpose()?.into(),
            "date" => text.map(|text| text.parse::<NaiveDate>()).transpose()?.into(),
            _ => bail!("no value has the type {kind}"),
        })
    }
}

impl Row {
    /// Whatever the column holds.
    pub fn value(&self, index: usize) -> Result<Value> {
        Ok(match self {
            Self::Sqlite(row) => row.value(index)?,
            Self::Postgres(row) => match row.try_column(index)?.type_info().name() {
                "INT8" => Value::Integer(row.try_get(index)?),
                "BOOL" => Value::Bool(row.try_get(index)?),
                "BYTEA" => Value::Bytes(row.try_get(index)?),
                "UUID" => Value::Id(row.try_get(index)?),
                "TIMESTAMPTZ" => Value::Time(row.try_get(index)?),
                "DATE" => Value::Day(row.try_get(index)?),
                _ => Value::Text(row.try_get(index)?),
            },
        })
    }
}
