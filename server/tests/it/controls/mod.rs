//! The controls of `docs/security.md`.

mod accounts;
mod encryption;
mod second_factor;
mod trail;
mod transport;
