//! A transaction as one statement: one round trip, and no row stays locked while we think.

use std::fmt::Write;

use anyhow::{Result, ensure};

use super::Lease;
use crate::store::query::{Query, Value};

/// The guarded write changed no row, and so nothing was written.
#[derive(Debug, thiserror::Error)]
#[error("a guarded write lost")]
pub struct Lost;

/// Writes that wait for the commit. They cannot see each other's rows, and no two may change the same one.
pub struct AtOnce {
    lease: Lease,
    writes: Vec<Query>,
    is_guarded: bool,
}

impl AtOnce {
    pub fn new(lease: Lease) -> Self {
        Self { lease, writes: Vec::new(), is_guarded: false }
    }

    pub fn guard(&mut self, write: Query) -> Result<()> {
        ensure!(self.writes.is_empty(), "only the first write can be guarded");
        self.is_guarded = true;
        self.add(write);
        Ok(())
    }

    pub fn add(&mut self, write: Query) {
        self.writes.push(write);
    }

    pub async fn commit(mut self) -> Result<()> {
        ensure!(self.is_guarded, "the first write must be guarded");
        match joined(self.writes)?.bound().execute(self.lease.connection()?).await {
            Ok(_) => self.lease.went_well(),
            // division_by_zero.
            Err(sqlx::Error::Database(error)) if error.code().as_deref() == Some("22012") => {
                self.lease.went_well();
                return Err(Lost.into());
            }
            Err(error) => return Err(error.into()),
        }
        Ok(())
    }
}

/// The main query runs the first write, and fails if that changed nothing. The others run after it
/// (PostgreSQL manual §7.8.4), and foreign keys are checked last.
fn joined(writes: Vec<Query>) -> Result<Query> {
    let (mut sql, mut values) = (String::with_capacity(1024), Vec::<Value>::new());
    for (number, write) in writes.into_iter().enumerate() {
        write!(sql, "{} w{number} AS (", if number == 0 { "WITH" } else { "," })?;
        let mut parts = write.sql.split('$');
        sql.extend(parts.next());
        for part in parts {
            let (slot, rest) = part.split_at(part.bytes().take_while(u8::is_ascii_digit).count());
            write!(sql, "${}{rest}", slot.parse::<usize>()? + values.len())?;
        }
        sql += if number == 0 { " RETURNING 1)" } else { ")" };
        values.extend(write.values);
    }
    Ok(Query::built(sql + " SELECT 1 / COUNT(*) FROM w0", values))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::query::sql;

    #[test]
    fn each_write_keeps_its_own_values() {
        let writes =
            vec![sql!("UPDATE a SET b = $2 WHERE c = $1", 1, 2), sql!("DELETE FROM d WHERE e = $1", 3)];
        let query = joined(writes).unwrap();
        assert_eq!(
            query.sql,
            "WITH w0 AS (UPDATE a SET b = $2 WHERE c = $1 RETURNING 1), w1 AS (DELETE FROM d WHERE e = $3) \
             SELECT 1 / COUNT(*) FROM w0"
        );
        assert!(matches!(query.values[2], Value::Integer(Some(3))));
    }
}
