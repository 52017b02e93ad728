//! Refuses what a browser fetches in advance, since nobody has asked for it yet.

use axum::{
    extract::Request,
    http::StatusCode,
    middleware::Next,
    response::{IntoResponse, Response},
};

const HEADERS: [&str; 4] = ["sec-purpose", "purpose", "x-purpose", "x-moz"];
const PURPOSES: [&str; 3] = ["prefetch", "prerender", "preview"];

/// A browser drops a failed prefetch and asks again at the click. A 503 would make a proxy doubt this node.
pub async fn refuse(request: Request, next: Next) -> Response {
    let is_prefetch = HEADERS.iter().flat_map(|name| request.headers().get_all(*name)).any(|value| {
        let value = String::from_utf8_lossy(value.as_bytes()).to_ascii_lowercase();
        PURPOSES.iter().any(|purpose| value.contains(purpose))
    });
    if is_prefetch {
        return (StatusCode::FORBIDDEN, "本页面不支持预加载，请直接打开。").into_response();
    }
    next.run(request).await
}
