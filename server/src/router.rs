//! Gathers every part's routes, and serves them.

use std::any::Any;

use axum::{
    Router,
    extract::{Request, State},
    http::StatusCode,
    middleware,
    response::{IntoResponse, Response},
};
use tokio::net::TcpListener;
use tower_http::catch_panic::CatchPanicLayer;

use crate::{
    App, api,
    cases::Failure,
    demo,
    http::{
        Route, access_log, assets, call::Call, citizen_paths, connections, display, headers, prefetch,
        reply::Reply, route::GET,
    },
    idp, portal, store,
};

/// Every route there is. Each states who may use it; there is no other way to add one.
pub fn routes(app: &App) -> Vec<Route> {
    let mut routes = vec![
        Route::with_head(GET, "/healthz", async |_| Ok(Reply::text(StatusCode::OK, "ok"))),
        Route::with_head(GET, "/readyz", ready),
        Route::with_head(GET, "/assets/{build}/{name}", assets::serve).compressed(),
        Route::public(GET, format!("{}/{{size}}", app::paths::DISPLAY), display::choose),
    ];
    routes.extend(portal::routes(app.is_demo()));
    routes.extend(idp::routes(app.is_demo()));
    routes.extend(api::routes());
    if app.is_demo() {
        routes.extend(demo::sample_routes());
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
        .fallback(not_found)
        .method_not_allowed_fallback(wrong_method)
        .layer(middleware::from_fn(prefetch::refuse))
        .layer(CatchPanicLayer::custom(apologise))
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

async fn not_found(State(app): State<App>, request: Request) -> Response {
    unrouted(Call::new(app, request).await, Failure::NotFound).await
}

async fn wrong_method(State(app): State<App>, request: Request) -> Response {
    unrouted(Call::new(app, request).await, Failure::WrongMethod).await
}

async fn unrouted(call: Call, failure: Failure) -> Response {
    let reply = match call.uri.path().starts_with(api::ROOT) {
        true => api::unrouted(&call, failure).await,
        false => citizen_paths::explain(call.uri.path(), failure),
    };
    reply.finish(&call.app, &call.headers, None).await
}

/// The panic's message is left out: it may quote what someone typed.
fn apologise(_: Box<dyn Any + Send>) -> Response {
    (StatusCode::INTERNAL_SERVER_ERROR, "服务暂时不可用，请稍后重试。").into_response()
}
