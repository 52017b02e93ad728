//! HTTP plumbing that the portal and the identity provider share.

mod access_log;
mod assets;
mod bodies;
pub(crate) mod call;
mod connections;
pub(crate) mod cookies;
mod display;
mod door;
pub(crate) mod download;
pub(crate) mod export;
pub(crate) mod forgery;
mod guard;
mod headers;
pub(crate) mod posted;
pub(crate) mod reply;
pub(crate) mod route;
pub(crate) mod tls;
mod witness;

pub(crate) use door::Door;
pub(crate) use witness::Witness;

pub(crate) use assets::Assets;
use axum::{Router, http::StatusCode, middleware};
pub(crate) use guard::Visit;
pub use route::Route;
use tokio::net::TcpListener;
use tower_http::catch_panic::CatchPanicLayer;

use self::{call::Call, reply::Reply, route::GET};
use crate::{App, cases::Failure, idp, portal, store};

/// Every route there is. Each states who may use it; there is no other way to add one.
pub fn routes(app: &App) -> Vec<Route> {
    let mut routes = vec![
        Route::public(GET, "/healthz", async |_| Ok(Reply::text(StatusCode::OK, "ok"))),
        Route::public(GET, "/readyz", ready),
        Route::public(GET, "/assets/{build}/{name}", assets::serve).compressed(),
        Route::public(GET, format!("{}/{{size}}", app::paths::DISPLAY), display::choose),
    ];
    routes.extend(portal::routes(app.is_demo()));
    routes.extend(idp::routes());
    routes.extend(crate::api::routes());
    if app.is_demo() {
        routes.extend(crate::demo::sample_routes());
    }
    routes
}

/// Answers requests until `stop` ends and those under way are done.
pub async fn serve(
    app: App,
    listener: TcpListener,
    stop: impl Future<Output = ()> + Send + 'static,
) -> std::io::Result<()> {
    // It fails only if it was done before.
    let _ = any_spawner::Executor::init_tokio();
    let router = routes(&app)
        .into_iter()
        .fold(Router::new(), |router, route| router.route(&route.path, route.handler));
    let router = router
        .fallback(route::not_found)
        .method_not_allowed_fallback(route::wrong_method)
        .layer(CatchPanicLayer::new())
        .layer(middleware::from_fn_with_state(app.clone(), headers::protect))
        .layer(middleware::from_fn_with_state(app.clone(), access_log::observe))
        .with_state(app.clone());
    connections::accept(app, router, listener, stop).await;
    Ok(())
}

async fn ready(call: Call) -> Result<Reply, Failure> {
    Ok(match call.app.door.is_draining() {
        true => Reply::text(StatusCode::SERVICE_UNAVAILABLE, "正在停止"),
        false if store::health::answers(&call.app.store).await => Reply::text(StatusCode::OK, "ok"),
        false => Reply::text(StatusCode::SERVICE_UNAVAILABLE, "数据库不可用"),
    })
}
