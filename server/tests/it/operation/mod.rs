//! What `docs/operations.md` promises. `faults/` tries the same under load and failure.

mod nodes;
mod transfer;
mod watching;
