//! The product as its users reach it: over HTTP, on a store of its own for each test.
//!
//! The store is SQLite, or PostgreSQL if `YUEJIZUO_TEST_DATABASE_URL` names a server.

#![allow(clippy::expect_used, clippy::panic, clippy::unwrap_used)]

mod support;

mod api;
mod approvals;
mod archive;
mod audit;
mod chain;
mod changes;
mod citizens;
mod controls;
mod direct_edits;
mod display;
mod documents;
mod drafts;
mod exports;
mod idp;
mod intake;
mod lifecycle;
mod mail;
mod manual;
mod matters;
mod notices;
mod openid;
mod operation;
mod paper;
mod people;
mod probes;
mod process;
mod reminders;
mod review;
mod routes;
mod secrets;
mod sessions;
mod statistics;
mod suspension;
mod team;
mod uploads;
mod webhooks;
mod workbench;
