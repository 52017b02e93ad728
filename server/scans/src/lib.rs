//! Decodes uploaded pictures and PDFs, and reads the QR codes of printed forms.
//!
//! The files come from strangers, so the server calls [`child::main`] in a process of its own and nothing else here
//! that decodes. It is a crate so that a debug build can optimise it alone.

pub mod child;
mod document;
mod findings;
mod inspect;
mod label;
mod limits;
mod picture;
mod qr;
mod seal;
mod tiff_pages;
mod truncation;

pub use findings::{Fault, Format, Inspection, ScannedPage, Size};
pub use label::{PageLabel, QR_LEFT, QR_SIDE, QR_TOP, SealPlace};
