//! Files, in pieces, so that neither storing nor serving one holds it all in memory.

use anyhow::Result;
use app::domain::{Keyed, records::File, role::Role, time::Time};
use futures_util::{Stream, stream};
use tokio::io::{AsyncRead, AsyncReadExt};
use uuid::Uuid;

use super::{
    Db, Store, Tx,
    query::{Row, sql},
};

const PIECE: u64 = 256 * 1024;
/// Each batch commits by itself, so that a large file does not hold up SQLite's one writer.
const PIECES_PER_BATCH: i64 = 8;

/// For a query that names the file `f`; `read` takes these columns.
macro_rules! file_columns {
    () => {
        "f.id AS file_id, f.sealed_name, f.kind, f.size, f.sha256"
    };
}
pub(super) use file_columns;

pub(super) fn read(db: &Db, row: &Row) -> Result<File> {
    let id = row.get("file_id")?;
    Ok(File {
        id,
        name: db.vault.open(&place(id), row.get("sealed_name")?)?,
        kind: row.key("kind")?,
        size: row.get("size")?,
        sha256: row.get("sha256")?,
    })
}

fn place(file: Uuid) -> String {
    format!("files/{file}")
}

fn piece_place(file: Uuid, number: i64) -> String {
    format!("file_pieces/{file}/{number}")
}

/// Nothing refers to the file until this returns; the sweep removes one that is never attached.
pub async fn put(
    store: &Store,
    file: &File,
    mut content: impl AsyncRead + Unpin,
    by: Uuid,
    now: Time,
) -> Result<()> {
    let mut tx = store.write().await?;
    insert(&mut tx, file, by, now).await?;
    for number in 1.. {
        // With room for the tag, so that sealing does not move it.
        let mut piece = Vec::with_capacity(PIECE as usize + 32);
        if (&mut content).take(PIECE).read_to_end(&mut piece).await? == 0 {
            break;
        }
        insert_piece(&mut tx, file.id, number, piece).await?;
        if number % PIECES_PER_BATCH == 0 {
            tx.commit().await?;
            tx = store.write().await?;
        }
    }
    tx.commit().await
}

/// Pieces are counted from 1.
pub async fn piece(db: &mut Db, file: Uuid, number: i64) -> Result<Option<Vec<u8>>> {
    let row = sql!("SELECT sealed_bytes FROM file_pieces WHERE file_id = $1 AND number = $2", file, number)
        .first(db)
        .await?;
    row.map(|row| db.vault.open_bytes(&piece_place(file, number), row.get("sealed_bytes")?)).transpose()
}

/// One piece at a time, each on its own turn of a connection, so that a slow reader holds none.
pub fn pieces(store: Store, file: Uuid) -> impl Stream<Item = Result<Vec<u8>>> + Send {
    stream::try_unfold((store, 1), move |(store, number)| async move {
        let piece = piece(&mut store.read().await?, file, number).await?;
        Ok(piece.map(|piece| (piece, (store, number + 1))))
    })
}

/// A file that this person uploaded, and so may attach.
pub async fn own(db: &mut Db, id: Uuid, staff: Uuid) -> Result<Option<File>> {
    let query = sql!(
        concat!("SELECT ", file_columns!(), " FROM files f WHERE id = $1 AND stored_by = $2"),
        id,
        staff
    );
    query.first(db).await?.map(|row| read(db, &row)).transpose()
}

/// A file of this system: attached to a revision, archived, or sent in a message that the viewer may read.
pub async fn of_system(db: &mut Db, id: Uuid, system: Uuid, viewer: Role) -> Result<Option<File>> {
    let query = sql!(
        concat!(
            "SELECT ", file_columns!(),
            " FROM files f WHERE id = $1 AND (
                EXISTS (SELECT 1 FROM attachments t JOIN applications a ON a.id = t.application_id
                        WHERE file_id = $1 AND a.system_id = $2 AND (revision > 0 OR $3))
                OR EXISTS (SELECT 1 FROM archive_documents d JOIN archives a ON a.id = d.archive_id
                           WHERE file_id = $1 AND a.system_id = $2)
                OR EXISTS (SELECT 1 FROM messages WHERE file_id = $1 AND system_id = $2 AND NOT (is_internal AND $3)))"
        ),
        id, system, viewer.is_agency_side(),
    );
    Ok(query.each(db, read).await?.pop())
}

/// A small file that must exist only if the transaction does.
pub async fn put_within(tx: &mut Tx, file: &File, content: &[u8], by: Uuid, now: Time) -> Result<()> {
    insert(tx, file, by, now).await?;
    for (number, piece) in (1..).zip(content.chunks(PIECE as usize)) {
        insert_piece(tx, file.id, number, piece.into()).await?;
    }
    Ok(())
}

async fn insert(tx: &mut Tx, file: &File, by: Uuid, now: Time) -> Result<()> {
    sql!(
        "INSERT INTO files (id, sealed_name, kind, size, sha256, stored_by, created_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7)",
        file.id,
        tx.vault.seal(&place(file.id), &file.name)?,
        file.kind.key(),
        file.size,
        file.sha256.as_str(),
        by,
        now,
    )
    .done(tx)
    .await
}

async fn insert_piece(tx: &mut Tx, file: Uuid, number: i64, piece: Vec<u8>) -> Result<()> {
    let sealed = tx.vault.seal_bytes(&piece_place(file, number), piece)?;
    sql!("INSERT INTO file_pieces (file_id, number, sealed_bytes) VALUES ($1, $2, $3)", file, number, sealed)
        .done(tx)
        .await
}

pub(super) fn read_if_any(db: &Db, row: &Row) -> Result<Option<File>> {
    row.get::<Option<Uuid>>("file_id")?.map(|_| read(db, row)).transpose()
}
