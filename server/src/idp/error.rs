//! A protocol error as an answer.

use app::{domain::environment::Environment, pages::idp::message};
use axum::{
    Json,
    http::{
        StatusCode,
        header::{ALLOW, WWW_AUTHENTICATE},
    },
};
use serde_json::json;

pub use crate::protocol::Error;
use crate::{http::reply::Reply, protocol::Entry};

impl Error {
    /// For a business system's back end.
    pub fn json(self) -> Reply {
        let Entry { errcode, status, error, description, errmsg } = self.entry();
        // RFC 6749 §5.2 and RFC 6750 §3.
        let challenge = match self {
            Self::UnknownClient | Self::WrongSecret => Some("Basic realm=\"yuejizuo\"".to_owned()),
            Self::MissingToken => Some("Bearer realm=\"yuejizuo\"".into()),
            Self::InvalidToken
            | Self::InsufficientScope
            | Self::InQuery("access_token")
            | Self::Repeated("access_token") => Some(format!("Bearer realm=\"yuejizuo\", error=\"{error}\"")),
            _ => None,
        };
        let body =
            json!({"errcode": errcode, "errmsg": errmsg, "error": error, "error_description": description});
        let status = StatusCode::from_u16(status).unwrap_or(StatusCode::BAD_REQUEST);
        let allow = matches!(self, Self::NotAPost).then_some([(ALLOW, "POST")]);
        Reply::raw((status, challenge.map(|challenge| [(WWW_AUTHENTICATE, challenge)]), allow, Json(body)))
    }

    /// For a browser that has no trusted address to go back to (RFC 6749 §4.1.2.1).
    pub fn page(self, environment: Environment, reference: String) -> Reply {
        let Entry { errcode, errmsg, .. } = self.entry();
        let status = if matches!(self, Self::Internal) {
            StatusCode::SERVICE_UNAVAILABLE
        } else {
            StatusCode::BAD_REQUEST
        };
        Reply::page(move || message::refused(environment, errmsg, errcode, reference))
            .status(status)
            .for_citizens()
    }
}
