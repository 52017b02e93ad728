//! What `docs/operations.md` promises. `faults/` tries the same under load and failure.

mod nodes;
mod released;
mod transfer;
mod watching;
