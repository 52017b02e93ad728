//! The volumes of archive records. Nothing here updates or deletes.

use anyhow::{Context, Result};
use app::domain::{correction, records::Archive};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::{
    Db, Tx,
    files::{self, file_columns},
    query::sql,
};

/// A manifest, as the exact bytes that were signed.
#[derive(Serialize, Deserialize)]
pub struct Signed {
    pub manifest: String,
    pub signature: Vec<u8>,
}

fn place(id: Uuid) -> String {
    format!("archives/{id}")
}

pub async fn insert(tx: &mut Tx, system: Uuid, archive: &Archive, signed: &Signed, by: Uuid) -> Result<()> {
    let id = archive.id;
    sql!(
        "INSERT INTO archives (id, number, sealed_manifest, archived_by, archived_at, system_id)
         VALUES ($1, $2, $3, $4, $5, $6)",
        id,
        archive.number.as_str(),
        tx.vault.seal(&place(id), signed)?,
        by,
        archive.at,
        system,
    )
    .done(tx)
    .await?;
    for (position, (title, file)) in (1_i64..).zip(&archive.documents) {
        sql!(
            "INSERT INTO archive_documents (archive_id, position, title, file_id) VALUES ($1, $2, $3, $4)",
            id,
            position,
            title.as_str(),
            file.id,
        )
        .done(tx)
        .await?;
    }
    Ok(())
}

/// Oldest first.
pub async fn volumes(db: &mut Db, system: Uuid) -> Result<Vec<Archive>> {
    let query = sql!(
        concat!(
            "SELECT v.id, v.number, v.archived_at, d.title, ",
            file_columns!(),
            " FROM archives v JOIN archive_documents d ON d.archive_id = v.id JOIN files f ON f.id = d.file_id
              WHERE v.system_id = $1 ORDER BY LENGTH(REPLACE(v.number, $2, '')), v.number, d.position"
        ),
        system,
        correction::SUFFIX,
    );
    let mut volumes: Vec<Archive> = Vec::new();
    for row in query.all(db).await? {
        let (id, document) = (row.get("id")?, (row.get("title")?, files::read(db, &row)?));
        match volumes.last_mut().filter(|volume| volume.id == id) {
            Some(volume) => volume.documents.push(document),
            None => volumes.push(Archive {
                id,
                number: row.get("number")?,
                at: row.get("archived_at")?,
                documents: vec![document],
            }),
        }
    }
    Ok(volumes)
}

pub async fn signed(db: &mut Db, id: Uuid) -> Result<Signed> {
    let row = sql!("SELECT sealed_manifest FROM archives WHERE id = $1", id).first(db).await?;
    db.vault.open(&place(id), row.context("no such volume")?.get("sealed_manifest")?)
}
