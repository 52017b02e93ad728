//! Seals stored values again, under the current key.

use anyhow::Result;
use uuid::Uuid;

use super::{
    Db, Store,
    query::{Query, Row, Value},
};

/// A column of sealed values. The place that each is bound to is the table, `key` and `suffix`, joined by `/`.
pub struct Column {
    pub table: &'static str,
    name: &'static str,
    key: &'static [&'static str],
    /// Stands for `key` in the place, where the place's own column has no index.
    place: Option<&'static str>,
    suffix: &'static str,
    batch: usize,
}

const fn column(table: &'static str, name: &'static str, key: &'static [&'static str]) -> Column {
    Column { table, name, key, place: None, suffix: "", batch: 100 }
}

const ID: &[&str] = &["id"];
const REVISION: &[&str] = &["application_id", "annex", "number"];

/// All but `idempotency_keys`: its place is the caller's key, which we do not keep. Its rows last a day.
pub const COLUMNS: &[Column] = &[
    column("accounts", "sealed_profile", ID),
    column("archives", "sealed_manifest", ID),
    column("authenticators", "sealed_seed", &["staff_id"]),
    column("calls", "sealed_call", &["reference"]),
    column("challenges", "sealed_state", &["key_index"]),
    column("contacts", "sealed_edits", &["system_id"]),
    column("drafts", "sealed_answers", &["application_id", "annex"]),
    column("enrolments", "sealed_request", ID),
    column("field_comments", "sealed_comments", &["application_id", "revision"]),
    Column { batch: 8, ..column("file_pieces", "sealed_bytes", &["file_id", "number"]) },
    column("files", "sealed_name", ID),
    column("held_posts", "sealed_post", &["staff_id", "path"]),
    column("inbox", "sealed_notification", ID),
    column("invitations", "sealed_email", ID),
    column("mandates", "sealed_invitee", ID),
    column("matters", "sealed_call", ID),
    column("messages", "sealed_body", ID),
    column("outbox", "sealed_letter", ID),
    Column { batch: 8, ..column("previews", "sealed_picture", &["file_id", "page", "size"]) },
    column("prints", "sealed_form", &["application_id", "annex", "check_code"]),
    column("revisions", "sealed_form", REVISION),
    Column { suffix: "/evidence", ..column("revisions", "sealed_evidence", REVISION) },
    column("second_checks", "sealed_check", &["id_hash"]),
    column("signing_keys", "sealed_key", ID),
    column("staff", "sealed_person", ID),
    column("test_people", "sealed_cast", &["agency_id"]),
    Column { place: Some("id"), ..column("timeline", "sealed_note", &["position"]) },
    column("webhooks", "sealed_target", ID),
];

/// How far a column's turn has come.
#[derive(Default)]
pub struct Cursor {
    after: Vec<Value>,
    /// The places of values that did not open, and were left as they are.
    pub damaged: Vec<String>,
}

impl Column {
    /// How many of its values another key than the current one seals.
    pub async fn count_stale(&self, db: &mut Db) -> Result<i64> {
        let sql =
            format!("SELECT COUNT(*) AS count FROM {} WHERE substr({}, 1, 2) <> $1", self.table, self.name);
        Query::built(sql, vec![current(db)]).count(db).await
    }

    /// Gives how many values it took in hand, which is 0 at the end.
    pub async fn next_batch(&self, store: &Store, cursor: &mut Cursor) -> Result<usize> {
        let Self { table, name, batch, .. } = self;
        let (key, place) = (self.key.join(", "), self.place.unwrap_or(name));
        let slots: Vec<String> = (0..self.key.len()).map(|index| format!("${}", index + 2)).collect();
        let slots = slots.join(", ");
        let onward = if cursor.after.is_empty() { String::new() } else { format!("AND ({key}) > ({slots})") };
        let place = if place == *name { String::new() } else { format!(", {place}") };
        let select = format!(
            "SELECT {key}{place}, {name} FROM {table} WHERE substr({name}, 1, 2) <> $1 {onward}
             ORDER BY {key} LIMIT {batch}"
        );
        // A value that changed meanwhile is left alone: its writer sealed it under the current key.
        let update = format!(
            "UPDATE {table} SET {name} = $1 WHERE ({key}) = ({slots}) AND {name} = ${}",
            self.key.len() + 2
        );
        let mut db = store.read().await?;
        let rows =
            Query::built(select, [vec![current(&db)], cursor.after.clone()].concat()).all(&mut db).await?;
        drop(db);
        let mut updates = Vec::new();
        for row in &rows {
            cursor.after = (0..self.key.len()).map(|index| row.value(index)).collect::<Result<_>>()?;
            let (place, old) = (self.place_of(row)?, row.get::<Vec<u8>>(name)?);
            match store.vault.open_bytes(&place, old.clone()) {
                Ok(plain) => {
                    let new = store.vault.seal_bytes(&place, plain)?;
                    updates.push([vec![new.into()], cursor.after.clone(), vec![old.into()]].concat());
                }
                Err(_) => cursor.damaged.push(place),
            }
        }
        let mut tx = store.write().await?;
        // It gives way before PostgreSQL would look for a deadlock, so that no user's write is the victim.
        if !tx.link.is_sqlite() {
            Query::new("SET LOCAL lock_timeout = '500ms'", Vec::new()).done(&mut tx).await?;
        }
        for values in updates {
            Query::built(update.clone(), values).done(&mut tx).await?;
        }
        tx.commit().await?;
        Ok(rows.len())
    }

    fn place_of(&self, row: &Row) -> Result<String> {
        let columns =
            if self.place.is_some() { self.key.len()..self.key.len() + 1 } else { 0..self.key.len() };
        let mut parts = vec![self.table.to_owned()];
        for index in columns {
            parts.push(match row.value(index)?.plain() {
                Value::Bytes(Some(bytes)) => {
                    Uuid::from_slice(&bytes).map_or_else(|_| hex::encode(&bytes), |id| id.to_string())
                }
                Value::Integer(Some(number)) => number.to_string(),
                Value::Text(Some(text)) => text,
                _ => anyhow::bail!("{} has a row with no key", self.table),
            });
        }
        Ok(parts.join("/") + self.suffix)
    }
}

fn current(db: &Db) -> Value {
    db.vault.ring().current.number.to_be_bytes().to_vec().into()
}
