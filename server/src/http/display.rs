//! 适老化: a cookie remembers the choice of large text, for both environments.

use app::pages::idp::paths::ACCOUNT;
use cookie::time::Duration;

use super::{call::Call, cookies::Jar, reply::Reply, route::Outcome};
use crate::cases::Failure;

/// The way back is the `Referer`, so that no page has to repeat its own address, which may hold a secret.
pub async fn choose(call: Call) -> Outcome {
    let mut cookie = match call.segment("size") {
        "large" => Jar::Large.set(&call.app, "1".into()),
        "standard" => Jar::Large.clear(&call.app),
        _ => return Err(Failure::NotFound),
    };
    if !cookie.value().is_empty() {
        // The most that browsers allow.
        cookie.set_max_age(Duration::days(400));
    }
    let back = call.header("referer").filter(|address| address.starts_with(&call.app.url("/")));
    Ok(Reply::to(back.unwrap_or(ACCOUNT)).cookie(&cookie))
}
