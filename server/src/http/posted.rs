//! Reads a posted form, within limits.

use app::domain::{
    Keyed,
    answers::{Answers, Problems},
    attachment::{LARGEST_FILE, Slot, TOO_LARGE},
};
use axum::{
    body::{Body, Bytes},
    extract::{DefaultBodyLimit, FromRequest, Multipart, Request, multipart::Field},
};
use futures_util::StreamExt;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::call::Call;
use crate::{cases::Failure, uploads::Spool};

pub const SHORT_FORM: usize = 16 * 1024;
/// Several times the longest valid form, so that too much text gets a message at its field.
pub const LONG_FORM: usize = 1024 * 1024;
/// A browser shows no answer until it has sent everything, so we read well past a file's limit.
const MOST_READ: usize = 4 * LARGEST_FILE as usize;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Posted {
    /// A stored upload is here too, as its slot's `kept_field`.
    pub answers: Answers,
    pub refused_uploads: Vec<(Slot, String)>,
    #[serde(skip)]
    passing: Option<Result<Vec<u8>, &'static str>>,
}

/// A file that is read into memory and never written down, as it may hold secrets.
#[derive(Clone, Copy)]
pub struct Passing {
    pub field: &'static str,
    pub largest: u32,
    pub too_large: &'static str,
}

impl Posted {
    /// The route's [`Passing`] file, or what to say.
    pub fn take_passing(&mut self) -> Result<Vec<u8>, &'static str> {
        self.passing.take().unwrap_or(Err("请选择文件"))
    }
    pub fn upload_problems(&self) -> Problems {
        let mut problems = Problems::default();
        for (slot, message) in &self.refused_uploads {
            problems.add(slot.key(), slot.label(), message);
        }
        problems
    }

    pub fn number(&self, name: &str) -> Option<i64> {
        self.answers.get(name).parse().ok()
    }

    pub fn id(&self, name: &str) -> Result<Uuid, Failure> {
        self.answers.get(name).parse().map_err(|_| Failure::Malformed)
    }
}

pub async fn bytes(call: &mut Call, limit: usize) -> Result<Bytes, Failure> {
    if call.header("content-length").and_then(|length| length.parse::<u64>().ok()) > Some(limit as u64) {
        return Err(Failure::TooLarge(limit));
    }
    let (mut pieces, mut bytes) = (call.take_body(limit)?.into_data_stream(), Vec::new());
    while let Some(piece) = pieces.next().await {
        bytes.extend_from_slice(&piece.map_err(|_| Failure::Malformed)?);
        if bytes.len() > limit {
            return Err(Failure::TooLarge(limit));
        }
    }
    Ok(bytes.into())
}

pub async fn plain(call: &mut Call, limit: usize) -> Result<Answers, Failure> {
    Ok(decode(&bytes(call, limit).await?))
}

pub fn decode(body: &[u8]) -> Answers {
    url::form_urlencoded::parse(body).collect()
}

/// Files are stored as they arrive, but only once the form's token has proved who sends them.
pub(super) async fn read(
    call: &mut Call,
    slots: &[Slot],
    passing: Option<Passing>,
    owner: impl Fn(&Call, &str) -> Option<Uuid>,
) -> Result<Posted, Failure> {
    let content_type = call.header("content-type").unwrap_or_default().to_owned();
    if !content_type.to_ascii_lowercase().starts_with("multipart/form-data") {
        return Ok(Posted { answers: plain(call, LONG_FORM).await?, ..Posted::default() });
    }
    let limit = if slots.is_empty() && passing.is_none() { LONG_FORM } else { MOST_READ };
    let mut parts = multipart(content_type, call.take_body(limit)?, limit).await?;
    let (mut posted, mut room, mut slots) = (Posted::default(), LONG_FORM, slots.to_vec());
    while let Some(mut part) = parts.next_field().await.map_err(|_| Failure::Malformed)? {
        let name = part.name().unwrap_or_default().to_owned();
        let Some(file_name) = part.file_name().map(str::to_owned) else {
            posted.answers.set(name, text(&mut part, &mut room).await?);
            continue;
        };
        if let Some(file) =
            passing.filter(|file| file.field == name && !file_name.is_empty() && call.is_known)
        {
            posted.passing = Some(pass(&mut part, file).await?);
            // What follows a file that is too large may be cut off.
            if matches!(posted.passing, Some(Err(_))) {
                break;
            }
            continue;
        }
        let slot = slots.iter().position(|slot| slot.key() == name).map(|index| slots.remove(index));
        let Some(slot) = slot.filter(|_| !file_name.is_empty()) else { continue };
        let Some(owner) = owner(call, posted.answers.get("csrf")) else { break };
        let mut spool = Spool::new(&call.app)?;
        loop {
            match part.chunk().await {
                Ok(Some(chunk)) => spool.add(&chunk).await?,
                Ok(None) => break,
                Err(_) if spool.is_too_large() => {
                    posted.refused_uploads.push((slot, TOO_LARGE.into()));
                    return Ok(posted);
                }
                Err(_) => return Err(Failure::Malformed),
            }
        }
        // Browsers escape a quotation mark in a file's name, and nothing else that is printable.
        match spool.store(&call.app, &file_name.replace("%22", "\""), owner).await? {
            Ok(file) => posted.answers.set(slot.kept_field(), file.id),
            Err(message) => posted.refused_uploads.push((slot, message)),
        }
    }
    Ok(posted)
}

async fn pass(part: &mut Field<'_>, file: Passing) -> Result<Result<Vec<u8>, &'static str>, Failure> {
    let mut bytes = Vec::new();
    while let Some(chunk) = part.chunk().await.map_err(|_| Failure::Malformed)? {
        if bytes.len() + chunk.len() > file.largest as usize {
            drop(bytes);
            while let Ok(Some(_)) = part.chunk().await {}
            return Ok(Err(file.too_large));
        }
        bytes.extend_from_slice(&chunk);
    }
    Ok(Ok(bytes))
}

async fn multipart(content_type: String, body: Body, limit: usize) -> Result<Multipart, Failure> {
    let mut request =
        Request::builder().header("content-type", content_type).body(body).map_err(|_| Failure::Malformed)?;
    DefaultBodyLimit::max(limit).apply(&mut request);
    Multipart::from_request(request, &()).await.map_err(|_| Failure::Malformed)
}

async fn text(part: &mut Field<'_>, room: &mut usize) -> Result<String, Failure> {
    let mut spend =
        |bytes: usize| room.checked_sub(bytes).map(|left| *room = left).ok_or(Failure::TooLarge(LONG_FORM));
    // An empty part costs something too.
    spend(64 + part.name().map_or(0, str::len))?;
    let mut bytes = Vec::new();
    while let Some(chunk) = part.chunk().await.map_err(|_| Failure::Malformed)? {
        spend(chunk.len())?;
        bytes.extend_from_slice(&chunk);
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
