//! The access portal and the identity provider, as a library behind a thin `main`.

#![recursion_limit = "512"]

mod api;
mod archive;
mod bodies;
mod cases;
pub mod cli;
mod clock;
mod context;
pub mod demo;
mod documents;
mod gateways;
mod hasher;
pub mod http;
mod idp;
mod intake;
pub mod jobs;
mod login;
pub mod mail;
mod metrics;
mod outbound;
mod portal;
mod progress;
mod protocol;
mod router;
mod secret;
pub mod settings;
mod signing;
mod store;
mod totp;
mod traffic;
mod trail;
mod uploads;
pub mod webhooks;
mod workers;
mod x509;

pub use cases::people::first_administrator_link;
pub use clock::Clock;
pub use context::{App, Mode};
