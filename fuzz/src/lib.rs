//! The real parsers, among just enough stand-ins to compile without `app` and the server.

extern crate self as app;

#[path = "../../server/src/uploads/detect.rs"]
pub mod detect;
pub mod domain;
pub mod http;
pub mod idp;
