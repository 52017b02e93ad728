//! HTTP plumbing that the portal and the identity provider share.

pub(crate) mod access_log;
pub(crate) mod assets;
mod bodies;
pub(crate) mod call;
pub(crate) mod citizen_paths;
pub(crate) mod connections;
pub(crate) mod cookies;
pub(crate) mod display;
mod door;
pub(crate) mod download;
pub(crate) mod export;
pub(crate) mod forgery;
mod guard;
pub(crate) mod headers;
pub(crate) mod posted;
pub(crate) mod prefetch;
pub(crate) mod reply;
pub(crate) mod route;
pub(crate) mod tls;
mod witness;

pub(crate) use assets::Assets;
pub(crate) use door::Door;
pub(crate) use guard::{Visit, answer_head};
pub use route::Route;
pub(crate) use witness::Witness;

pub use crate::router::{routes, serve};
