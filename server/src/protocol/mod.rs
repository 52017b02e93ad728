//! The rules that the identity provider applies, and that the call log needs to explain a refusal.

mod error;

use app::domain::{environment::Environment, records::Client, workbench::Tool};
use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use chrono::TimeDelta;
pub use error::{Entry, Error, catalogue};

use crate::{App, secret::Digest};

pub const CODE_LIFE: TimeDelta = TimeDelta::seconds(60);

/// A repeat this soon is most likely WeChat's browser loading the callback twice.
pub const INNOCENT_REPEAT: TimeDelta = TimeDelta::seconds(10);

pub fn challenge_of(verifier: &str) -> String {
    BASE64_URL_SAFE_NO_PAD.encode(Digest::of(verifier).bytes())
}

/// The workbench's own page, which every test client may use as a callback.
pub fn trial_address(app: &App, client: &Client) -> String {
    app.url(&app::paths::workbench(client.system, Tool::Trial))
}

pub fn is_trial(app: &App, client: &Client, address: &str) -> bool {
    client.environment == Environment::Test && address.split('?').next() == Some(&trial_address(app, client))
}
