//! Writes a record as a ZIP, a piece at a time, into a temporary file.

use std::io::Write;

use anyhow::Result;
use app::domain::time;
use uuid::Uuid;
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

use super::{MANIFEST, Manifest, SIGNATURE, SIGNER, Signer};
use crate::{
    App,
    store::{archives, files},
    uploads::ScratchFile,
};

/// `None` if the system has no record. The same record always gives the same bytes.
pub async fn pack(app: &App, system: Uuid) -> Result<Option<ScratchFile>> {
    let volumes = archives::volumes(&mut app.store.read().await?, system).await?;
    let Some(last) = volumes.last() else { return Ok(None) };
    let signed = archives::signed(&mut app.store.read().await?, last.id).await?;
    let (app, manifest, runtime) = (app.clone(), Manifest::of(&signed)?, tokio::runtime::Handle::current());

    let mut scratch = ScratchFile::new(&app.settings.data)?;
    let target = scratch.blocking().await?;
    tokio::task::spawn_blocking(move || {
        // Scans and PDFs are compressed already.
        let options = SimpleFileOptions::default()
            .compression_method(CompressionMethod::Stored)
            .last_modified_time(time::beijing(manifest.signed_at).try_into()?);
        let mut zip = ZipWriter::new(target);
        let signer = Signer::of(app.store.archive_key())?.pem();
        for (name, bytes) in [
            (MANIFEST, signed.manifest.as_bytes()),
            (SIGNATURE, &signed.signature),
            (SIGNER, signer.as_bytes()),
        ] {
            zip.start_file(name, options)?;
            zip.write_all(bytes)?;
        }
        for (entry, (_, file)) in
            manifest.files.iter().zip(volumes.iter().flat_map(|volume| &volume.documents))
        {
            zip.start_file(&entry.path, options)?;
            for number in 1.. {
                let piece = runtime
                    .block_on(async { files::piece(&mut app.store.read().await?, file.id, number).await })?;
                let Some(piece) = piece else { break };
                zip.write_all(&piece)?;
            }
        }
        zip.finish()?;
        Ok(Some(scratch))
    })
    .await?
}
