//! The citizens' pages: made for a phone, with no script.

pub mod account;
pub mod activity;
pub mod agents;
pub mod certificate;
pub mod coded;
pub mod consent;
pub mod level;
pub mod login;
pub mod message;
mod parts;

pub mod profile;
pub mod register;
pub mod second_check;
pub mod simulator;
mod way;

pub use way::{Asker, Way};

pub use crate::paths::idp as paths;
