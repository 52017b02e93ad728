//! Calls that this program makes to its own endpoints, for 在线调试 and the demo's sample systems.

use anyhow::Result;
use app::domain::{
    environment::Environment,
    records::Client,
    workbench::{Protocol, log::Endpoint},
};
use axum::{body::Body, extract::Request, http::StatusCode};
use serde_json::Value;

use super::{Error, addresses, answer, checks, token, tokeninfo, userinfo};
use crate::{App, http::call::Call, traffic::REFERENCE_HEADER};

pub struct Within<'a> {
    pub app: &'a App,
    pub environment: Environment,
    pub protocol: Protocol,
    /// The test client that the portal acts for, whose secret it cannot know.
    pub stands_in_for: Option<&'a Client>,
}

pub struct Replied {
    pub status: StatusCode,
    pub body: Value,
    pub reference: Option<String>,
}

impl Within<'_> {
    pub async fn token(&self, form: &[(&str, &str)]) -> Result<Replied> {
        self.post(addresses(self.app, self.environment, self.protocol).token, form, Endpoint::Token).await
    }

    /// `path` is [`checks::OPEN`] or [`checks::RESULT`].
    pub async fn second_check(&self, path: &str, form: &[(&str, &str)]) -> Result<Replied> {
        let address = self.app.issuer(self.environment) + path;
        Self { protocol: Protocol::OpenId, ..*self }.post(address, form, Endpoint::SecondCheck).await
    }

    async fn post(&self, address: String, form: &[(&str, &str)], endpoint: Endpoint) -> Result<Replied> {
        let form = url::form_urlencoded::Serializer::new(String::new()).extend_pairs(form).finish();
        self.send(Request::post(address).body(form.into())?, endpoint).await
    }

    pub async fn user(&self, token: &str) -> Result<Replied> {
        let request = Request::get(addresses(self.app, self.environment, self.protocol).user)
            .header("authorization", format!("Bearer {token}"))
            .body(Body::empty())?;
        self.send(request, Endpoint::User).await
    }

    async fn send(&self, request: Request, endpoint: Endpoint) -> Result<Replied> {
        let Self { app, environment, protocol, stands_in_for } = *self;
        let mut call = Call::new(app.clone(), request).await;
        call.stands_in_for =
            stands_in_for.filter(|_| environment == Environment::Test).map(|client| client.id.clone());
        let is_result = call.uri.path().ends_with(checks::RESULT);
        let handler = async move |call| match (endpoint, protocol) {
            (Endpoint::SecondCheck, _) if is_result => checks::result(call, environment).await,
            (Endpoint::SecondCheck, _) => checks::open(call, environment).await,
            (Endpoint::Token, _) => token::handle(call, environment, protocol).await,
            (_, Protocol::Dialect) => tokeninfo::handle(call, environment).await,
            (_, Protocol::OpenId) => userinfo::handle(call, environment).await,
        };
        let refuse = |error: Error, _, _| error.json();
        let reply = answer(call, environment, Some((endpoint, protocol)), handler, refuse).await;
        let (head, body) = reply.into_raw().into_parts();
        Ok(Replied {
            status: head.status,
            body: serde_json::from_slice(&axum::body::to_bytes(body, usize::MAX).await?)?,
            reference: head
                .headers
                .get(REFERENCE_HEADER)
                .and_then(|value| value.to_str().ok())
                .map(Into::into),
        })
    }
}
