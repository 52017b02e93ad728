//! The parts that run in the browser. Each makes a task nicer; none is needed to finish it.

mod autosave;
#[cfg(feature = "hydrate")]
mod browser;
mod copy;
mod file_limit;
mod in_place;
mod live;
mod uploader;

#[cfg(feature = "ssr")]
pub use autosave::DraftSaver;
#[cfg(feature = "ssr")]
pub use autosave::SharedSaver;
pub use autosave::{Autosave, Autosaved};
pub use copy::CopyButton;
pub use file_limit::FileLimit;
pub use in_place::InPlace;
pub use live::{Live, REFRESH_HEADER};
pub use uploader::Uploader;
