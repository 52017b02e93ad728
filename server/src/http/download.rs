//! Hands a file to the browser to save. It is never shown as a page.

use app::domain::records::File;
use axum::{
    body::{Body, Bytes},
    http::header,
    response::IntoResponse,
};
use futures_util::{Stream, TryStreamExt};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use tokio::io::AsyncSeekExt;
use tokio_util::io::ReaderStream;

use super::reply::Reply;
use crate::{
    store::{Store, files},
    uploads::ScratchFile,
};

pub fn attachment(name: &str, media_type: &str, body: impl IntoResponse) -> Reply {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');
    let ending: String =
        name.rsplit('.').next().unwrap_or_default().chars().filter(char::is_ascii_alphanumeric).collect();
    // RFC 6266: the plain name is for programs that do not read `filename*`.
    let disposition = format!(
        "attachment; filename=\"download.{ending}\"; filename*=UTF-8''{}",
        utf8_percent_encode(name, ESCAPED)
    );
    let headers = [
        (header::CONTENT_TYPE, media_type),
        (header::CONTENT_DISPOSITION, &disposition),
        (header::CONTENT_SECURITY_POLICY, "default-src 'none'; sandbox allow-downloads"),
    ];
    Reply::raw((headers, body))
}

/// The status is sent and logged before the body, so a later fault needs a line of its own.
pub fn streamed<T: Into<Bytes> + 'static>(
    pieces: impl Stream<Item = anyhow::Result<T>> + Send + 'static,
) -> Body {
    Body::from_stream(pieces.inspect_err(|error| tracing::error!("a download was cut short: {error:#}")))
}

pub fn stored(store: Store, file: &File) -> Reply {
    let pieces = files::pieces(store, file.id);
    attachment(&file.name, file.kind.media_type(), ([(header::CONTENT_LENGTH, file.size)], streamed(pieces)))
}

/// A temporary file that was just written, sent from its start.
pub async fn spooled(name: &str, media_type: &str, file: std::fs::File) -> anyhow::Result<Reply> {
    let mut file = tokio::fs::File::from(file);
    let length = file.metadata().await?.len();
    file.rewind().await?;
    let pieces = ReaderStream::with_capacity(file, 256 * 1024).err_into();
    Ok(attachment(name, media_type, ([(header::CONTENT_LENGTH, length)], streamed(pieces))))
}

pub async fn zip(name: &str, zip: ScratchFile) -> anyhow::Result<Reply> {
    let (length, pieces) = zip.into_pieces().await?;
    Ok(attachment(name, "application/zip", ([(header::CONTENT_LENGTH, length)], streamed(pieces.err_into()))))
}
