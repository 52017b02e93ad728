//! Reads a posted form, within limits.

use app::domain::{
    Keyed,
    answers::{Answers, Problems},
    attachment::{LARGEST_FILE, MOST_FILES, Slot, TOO_LARGE, TOO_MANY},
    text,
};
use axum::{
    body::{Body, Bytes},
    extract::{DefaultBodyLimit, FromRequest, Multipart, Request, multipart::Field},
    http::StatusCode,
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
const TOO_LARGE_TOGETHER: &str = "一次上传的文件合计超过 200 MB，请分批上传此文件及其后的文件";

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Posted {
    /// Stored uploads are here too, as their slot's `kept_field`.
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

    fn refuse(&mut self, slot: Slot, file_name: &str, message: &str) {
        let name: String = text::line(file_name).chars().take(150).collect();
        self.refused_uploads.push((slot, format!("“{name}”未上传：{message}")));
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
    let (mut posted, mut room) = (Posted::default(), LONG_FORM);
    let mut received: Vec<(Slot, Option<Uuid>)> = Vec::new();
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
        let Some(&slot) = slots.iter().find(|slot| slot.key() == name && !file_name.is_empty()) else {
            continue;
        };
        let Some(owner) = owner(call, posted.answers.get("csrf")) else { break };
        let most = if slot.annex().is_some() { MOST_FILES } else { 1 };
        if received.iter().filter(|(each, _)| *each == slot).count() == most {
            if most > 1 && !posted.refused_uploads.contains(&(slot, TOO_MANY.into())) {
                posted.refused_uploads.push((slot, TOO_MANY.into()));
            }
            continue;
        }
        // Browsers escape a quotation mark in a file's name, and nothing else that is printable.
        let file_name = file_name.replace("%22", "\"");
        let mut spool = Spool::new(&call.app)?;
        loop {
            match part.chunk().await {
                Ok(Some(chunk)) => spool.add(&chunk).await?,
                Ok(None) => break,
                Err(error) if spool.is_too_large() || error.status() == StatusCode::PAYLOAD_TOO_LARGE => {
                    let message = if spool.is_too_large() { TOO_LARGE } else { TOO_LARGE_TOGETHER };
                    posted.refuse(slot, &file_name, message);
                    return Ok(posted);
                }
                Err(_) => return Err(Failure::Malformed),
            }
        }
        let stored = spool.store(&call.app, &file_name, owner).await?;
        received.push((slot, stored.as_ref().ok().map(|file| file.id)));
        match stored {
            Ok(_) => {
                let ids = received.iter().filter(|(each, _)| *each == slot).filter_map(|(_, id)| *id);
                posted.answers.set(slot.kept_field(), ids.map(String::from).collect::<Vec<_>>().join(" "));
            }
            Err(message) => posted.refuse(slot, &file_name, &message),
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
