//! Keeps a request's body from taking too long.

use std::{io, time::Duration};

use axum::body::{Body, HttpBody};
use futures_util::{StreamExt, stream};
use tokio::time::{Instant, timeout_at};

const SMALL: usize = 32 * 1024;
/// Bytes a second. Any connection that can show a page is faster.
const SLOWEST: f64 = 8.0 * 1024.0;

pub fn is_large(body: &Body, limit: usize) -> bool {
    limit > SMALL && body.size_hint().upper().is_none_or(|length| length > SMALL as u64)
}

/// Fails at a pause longer than `patience`, and once the whole is that far behind the slowest rate.
pub fn timed(body: Body, patience: Duration) -> Body {
    let start = (body.into_data_stream(), Instant::now() + patience);
    Body::from_stream(stream::try_unfold(start, move |(mut pieces, due)| async move {
        let piece = timeout_at(due.min(Instant::now() + patience), pieces.next()).await?;
        let Some(piece) = piece.transpose().map_err(io::Error::other)? else { return io::Result::Ok(None) };
        let earned = Duration::from_secs_f64(piece.len() as f64 / SLOWEST);
        Ok(Some((piece, (pieces, due + earned))))
    }))
}
