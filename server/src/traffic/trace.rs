//! What is noted of a call while it is answered. It is raw, so it lives in memory only.

use std::{
    net::IpAddr,
    sync::{Arc, Mutex},
};

use app::domain::{
    environment::Environment,
    time::Time,
    web_address,
    workbench::{
        Protocol,
        log::{Endpoint, REFERENCE_ALPHABET},
    },
};
use axum::body::Bytes;
use rand::Rng;
use uuid::Uuid;

use crate::{App, http::call::Call, protocol::Error, secret::Digest, store::grants::Redeemed};

pub const REFERENCE_HEADER: &str = "x-request-id";
const LONGEST_QUERY: usize = 8 * 1024;
/// Enough for an ID token that is sent in place of an access token.
const LONGEST_HEADER: usize = 1536;

#[derive(Default)]
pub enum Happened {
    /// Not worth a row, unless the call failed.
    #[default]
    Nothing,
    /// The person was shown a page.
    Waiting(&'static str),
    Code {
        code: Digest,
        session: Uuid,
        until: Time,
        is_single_sign_on: bool,
    },
    Token {
        code: Digest,
        token: Digest,
        session: Uuid,
        until: Time,
        is_single_sign_on: bool,
    },
    User {
        code: Digest,
    },
    Logout {
        session: Option<Uuid>,
        parts: Vec<Redeemed>,
        is_way_back_refused: bool,
    },
    AccountPages {
        parts: Vec<Redeemed>,
    },
    Answered,
    /// A HEAD, which changes nothing and is no evidence.
    Head,
}

#[derive(Default)]
pub struct Notes {
    pub reference: String,
    pub body: Bytes,
    /// The client that the handler took the call to be from.
    pub client: Option<String>,
    pub happened: Happened,
    /// It comes from 在线调试, or uses a token from there.
    pub is_trial: bool,
    /// When the refused code was issued or first used.
    pub since: Option<Time>,
    /// The refused code's `code_challenge`.
    pub challenge: Option<String>,
}

#[derive(Clone, Default)]
pub struct Trace(Arc<Mutex<Notes>>);

impl Trace {
    pub fn note(&self, write: impl FnOnce(&mut Notes)) {
        if let Ok(mut notes) = self.0.lock() {
            write(&mut notes);
        }
    }

    pub fn client(&self, id: &str) {
        self.note(|notes| notes.client = Some(id.into()));
    }

    pub fn happened(&self, what: Happened) {
        self.note(|notes| notes.happened = what);
    }

    pub fn reference(&self) -> String {
        self.0.lock().map(|notes| notes.reference.clone()).unwrap_or_default()
    }
}

pub(super) struct Heard {
    pub at: Time,
    pub environment: Environment,
    pub endpoint: Endpoint,
    pub protocol: Protocol,
    pub request: String,
    pub query: String,
    pub content_type: String,
    pub authorization: String,
    /// Browsers set these headers themselves, and HTTP libraries do not.
    pub is_from_browser: bool,
    /// The origin of the page that sent the browser.
    pub referrer: Option<String>,
    pub is_https: Option<bool>,
    /// With the user agent, it tells one browser's waiting login from another's.
    pub address: IpAddr,
    pub agent: String,
    pub error: Option<Error>,
    pub notes: Notes,
}

/// A call that is being answered.
pub struct Listening {
    app: App,
    trace: Trace,
    heard: Heard,
}

impl Listening {
    pub fn to(call: &Call, environment: Environment, endpoint: Endpoint, protocol: Protocol) -> Self {
        let start = |text: &str, length: usize| text.chars().take(length).collect::<String>();
        let header = |name: &str| start(call.header(name).unwrap_or_default(), LONGEST_HEADER);

        call.trace.note(|notes| {
            (notes.reference, notes.is_trial) = (reference(call.app.now()), call.stands_in_for.is_some())
        });
        let heard = Heard {
            at: call.app.now(),
            environment,
            endpoint,
            protocol,
            request: format!("{} {}", call.method, call.uri.path()),
            query: start(call.uri.query().unwrap_or_default(), LONGEST_QUERY),
            content_type: header("content-type"),
            authorization: header("authorization"),
            is_from_browser: ["sec-fetch-site", "origin"].iter().any(|name| call.headers.contains_key(*name)),
            referrer: call.header("referer").and_then(web_address::origin),
            is_https: call.is_https(),
            address: call.address,
            agent: header("user-agent"),
            error: None,
            notes: Notes::default(),
        };
        Self { app: call.app.clone(), trace: call.trace.clone(), heard }
    }

    pub fn end(mut self, error: Option<Error>) {
        self.trace.note(|notes| self.heard.notes = std::mem::take(notes));
        if error.is_some() || !matches!(self.heard.notes.happened, Happened::Nothing) {
            self.app.recorder.offer(Heard { error, ..self.heard });
        }
    }
}

/// Five characters of time and seven of chance, so that the log's index grows at one place.
fn reference(now: Time) -> String {
    let bits = (now.timestamp_millis().unsigned_abs() / 64) << 35 | rand::rng().random_range(..1_u64 << 35);
    let character = |number: usize| char::from(REFERENCE_ALPHABET[(bits >> (55 - 5 * number)) as usize % 32]);
    (0..14).map(|place| if place % 5 == 4 { '-' } else { character(place - place / 5) }).collect()
}
