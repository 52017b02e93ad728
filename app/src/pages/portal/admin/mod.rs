//! The administrator's own pages.

pub mod access;
pub mod agencies;
pub mod calendar;
pub mod enrolment;
pub mod ledger;
pub mod mail;
pub mod staff;
pub mod templates;
pub mod trust;
pub mod webhooks;
