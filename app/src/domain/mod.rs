//! Pure rules. Nothing here reads a clock, a file or the network.

pub mod access;
pub mod answers;
pub mod article;
pub mod attachment;
pub mod audit;
pub mod brand;
pub mod calendar;
pub mod callback;
pub mod citizen;
pub mod correction;
pub mod enrolment;
pub mod environment;
pub mod estimate;
pub mod form_a;
pub mod form_b;
pub mod identifiers;
pub mod integration;
mod keyed;
pub mod ledger;
pub mod lifecycle;
pub mod mail;
pub mod matter;
pub mod paper;
pub mod password;
pub mod privacy;
pub mod progress;
pub mod questions;
pub mod records;
pub mod role;
pub mod secrets;
pub mod statistics;
pub mod system;
pub mod text;
pub mod time;
pub mod trust;
pub mod web_address;
pub mod workbench;

pub use keyed::Keyed;
pub(crate) use keyed::keyed_enum;

/// A checked value, or a Chinese message that names what is wrong with it.
pub type Checked<T> = Result<T, String>;

/// Property tests draw the same cases on every run.
#[cfg(test)]
fn seeded() -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        rng_seed: proptest::test_runner::RngSeed::Fixed(2026),
        failure_persistence: None,
        ..Default::default()
    }
}
