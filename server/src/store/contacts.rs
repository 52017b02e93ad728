//! What was changed without review: contacts by the fields' names, and how that bears on an open application.

use std::collections::BTreeMap;

use anyhow::Result;
use app::domain::form_a::unreviewed::Overlay;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::{Db, Tx, query::sql};

#[derive(Serialize, Deserialize)]
pub struct Edited {
    pub value: String,
    /// The first application, or the change that awaited a decision if a version without overlays wrote it.
    pub during: Uuid,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Edits {
    /// With the id of its application, since it outlives one that is refused or discarded.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub overlay: Option<(Uuid, Overlay)>,
    #[serde(flatten)]
    pub contacts: BTreeMap<String, Edited>,
}

fn place(system: Uuid) -> String {
    format!("contacts/{system}")
}

pub async fn of(db: &mut Db, system: Uuid) -> Result<BTreeMap<String, Edited>> {
    Ok(edits(db, system).await?.contacts)
}

pub async fn edits(db: &mut Db, system: Uuid) -> Result<Edits> {
    let query = sql!("SELECT sealed_edits FROM contacts WHERE system_id = $1", system);
    Ok(query
        .each(db, |db, row| db.vault.open(&place(system), row.get("sealed_edits")?))
        .await?
        .pop()
        .unwrap_or_default())
}

pub async fn put(tx: &mut Tx, system: Uuid, edits: &Edits) -> Result<()> {
    sql!(
        "INSERT INTO contacts (system_id, sealed_edits) VALUES ($1, $2)
         ON CONFLICT (system_id) DO UPDATE SET sealed_edits = $2",
        system,
        tx.vault.seal(&place(system), edits)?,
    )
    .done(tx)
    .await
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edits_that_were_stored_as_a_bare_map_still_read() {
        let stored = format!(r#"{{"contact_name": {{"value": "测新人", "during": "{}"}}}}"#, Uuid::nil());
        let edits: Edits = serde_json::from_str(&stored).unwrap();
        assert_eq!((edits.contacts["contact_name"].value.as_str(), edits.overlay), ("测新人", None));
    }
}
