//! What decoding a file gave: its inspection, and a cache of its pages as pictures.

use anyhow::Result;
use app::domain::time::Time;
use scans::{Inspection, Size, child::Picture};
use uuid::Uuid;

use super::{Db, Tx, query::sql};

fn key(size: Size) -> &'static str {
    match size {
        Size::Thumbnail => "thumbnail",
        Size::Preview => "preview",
    }
}

fn place(file: Uuid, page: u32, size: Size) -> String {
    format!("previews/{file}/{page}/{}", key(size))
}

/// `None` until the file is decoded.
pub async fn inspection(db: &mut Db, file: Uuid) -> Result<Option<Inspection>> {
    let row =
        sql!("SELECT inspection FROM files WHERE id = $1 AND inspection IS NOT NULL", file).first(db).await?;
    row.map(|row| row.json("inspection")).transpose()
}

pub async fn put_inspection(tx: &mut Tx, file: Uuid, inspection: &Inspection) -> Result<()> {
    sql!("UPDATE files SET inspection = $2 WHERE id = $1", file, serde_json::to_string(inspection)?)
        .done(tx)
        .await
}

/// An empty picture stands for a page that cannot be drawn.
pub async fn find(db: &mut Db, file: Uuid, page: u32, size: Size) -> Result<Option<Vec<u8>>> {
    let query = sql!(
        "SELECT sealed_picture FROM previews WHERE file_id = $1 AND page = $2 AND size = $3",
        file,
        i64::from(page),
        key(size),
    );
    let row = query.first(db).await?;
    row.map(|row| db.vault.open_bytes(&place(file, page, size), row.get("sealed_picture")?)).transpose()
}

pub async fn put(tx: &mut Tx, file: Uuid, picture: Picture, now: Time) -> Result<()> {
    let Picture { page, size, jpeg } = picture;
    sql!(
        "INSERT INTO previews (file_id, page, size, sealed_picture, created_at) VALUES ($1, $2, $3, $4, $5)
         ON CONFLICT (file_id, page, size) DO UPDATE SET sealed_picture = $4, created_at = $5",
        file,
        i64::from(page),
        key(size),
        tx.vault.seal_bytes(&place(file, page, size), jpeg)?,
        now,
    )
    .done(tx)
    .await
}
