//! Stands in for `app::domain`.

#[path = "../../app/src/domain/callback.rs"]
pub mod callback;
#[path = "../../app/src/domain/citizen/document.rs"]
pub mod document;
#[path = "../../app/src/domain/environment.rs"]
pub mod environment;
#[path = "../../app/src/domain/identifiers.rs"]
pub mod identifiers;
#[path = "../../app/src/domain/keyed.rs"]
mod keyed;
#[path = "../../app/src/domain/text.rs"]
pub mod text;
#[path = "../../app/src/domain/web_address.rs"]
pub mod web_address;

pub use keyed::Keyed;
pub(crate) use keyed::keyed_enum;

pub type Checked<T> = Result<T, String>;

pub enum Sex {
    Male,
    Female,
}

pub mod attachment {
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub enum FileKind {
        Pdf,
        Ofd,
        Doc,
        Docx,
        Jpeg,
        Png,
        Tiff,
        Bmp,
        WebP,
    }
}

#[cfg(test)]
fn seeded() -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        rng_seed: proptest::test_runner::RngSeed::Fixed(2026),
        failure_persistence: None,
        ..Default::default()
    }
}
