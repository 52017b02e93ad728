//! The call log and the evidence that it yields.
//!
//! A request only takes notes and queues them. All look-ups and writes happen afterwards, so a fault or a
//! backlog of the log never reaches a login.

mod diagnose;
mod entry;
mod grant_faults;
mod secret_faults;
mod sent;
mod tie;
mod trace;
mod writer;

pub use trace::{Happened, Listening, REFERENCE_HEADER, Trace};
pub use writer::{Recorder, flush, keep_up};
