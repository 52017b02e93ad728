//! Stands in for the server's `idp`.

#[path = "../../server/src/idp/parameters.rs"]
pub mod parameters;

#[derive(Clone, Copy, PartialEq)]
pub enum Protocol {
    Dialect,
    OpenId,
}

pub mod error {
    #[derive(Debug, PartialEq)]
    pub enum Error {
        InQuery(&'static str),
        Missing(&'static str),
        Repeated(&'static str),
        NotAForm,
        TooLarge,
    }
}
