//! Annexes A and B: filling in, reading back, sealing and submitting.

pub mod application;
pub mod check;
pub mod contacts;
pub mod edit;
pub mod files;
pub mod prints;
pub mod report;
pub mod site;
pub mod summary;
