//! Gives each request an id, a line in the log and a place in the metrics.

use std::{net::SocketAddr, time::Instant};

use axum::{
    extract::{ConnectInfo, MatchedPath, Request, State},
    http::HeaderValue,
    middleware::Next,
    response::Response,
};
use tracing::Instrument;

use crate::{App, secret, settings::LogFormat, traffic::REFERENCE_HEADER};

pub async fn observe(State(app): State<App>, request: Request, next: Next) -> Response {
    let (started, method) = (Instant::now(), request.method().clone());
    // The route's pattern, never the address: paths and queries carry tokens and secrets.
    let route = request.extensions().get::<MatchedPath>().cloned();
    let route = route.as_ref().map_or("(no route)", MatchedPath::as_str);
    let id = from_proxy(&app, &request).unwrap_or_else(|| secret::random_text(16));
    let span = tracing::info_span!("request", id);
    let mut response = next.run(request).instrument(span.clone()).await;

    // A protocol's answer has an id already, by which its developer finds it in the call log.
    let reference = response.headers().get(REFERENCE_HEADER).and_then(|value| value.to_str().ok());
    let (status, took) = (response.status().as_u16(), started.elapsed());
    if !matches!(route, "/healthz" | "/readyz") {
        let (_entered, ms) = (span.enter(), took.as_millis() as u64);
        match app.settings.log_format {
            LogFormat::Text => tracing::info!(reference, "{method} {route} {status} {ms} ms"),
            LogFormat::Json => {
                tracing::info!(request_id = id, reference, %method, route, status, ms, "request")
            }
        }
        app.metrics.count_request(route, status, took);
    }
    if let Ok(id) = HeaderValue::try_from(id) {
        response.headers_mut().entry(REFERENCE_HEADER).or_insert(id);
    }
    response
}

fn from_proxy(app: &App, request: &Request) -> Option<String> {
    request.extensions().get::<ConnectInfo<SocketAddr>>().filter(|peer| app.settings.trusts(peer.ip()))?;
    let id = request.headers().get(REFERENCE_HEADER)?.to_str().ok()?;
    let is_plain = id.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
    (is_plain && (8..=64).contains(&id.len())).then(|| id.into())
}
