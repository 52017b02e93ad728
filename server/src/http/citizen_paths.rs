//! The addresses outside the portal. Business systems write them, and citizens arrive at them.

use app::{
    domain::environment::Environment,
    pages::idp::{Way, message},
};
use axum::http::{Request, Uri};

use super::reply::{self, Reply};
use crate::cases::Failure;

/// First segments.
const FOR_STAFF: [&str; 4] = ["portal", "api", "assets", "errors"];

/// `None` for an address of the portal.
fn environment(path: &str) -> Option<Environment> {
    match path.split('/').find(|segment| !segment.is_empty()).unwrap_or_default() {
        first if FOR_STAFF.contains(&first) => None,
        first if Environment::Test.path().strip_prefix('/') == Some(first) => Some(Environment::Test),
        _ => Some(Environment::Production),
    }
}

/// A base address that ends in `/` doubles a slash. This runs before routing.
pub fn merge_slashes<B>(request: &mut Request<B>) {
    let uri = request.uri();
    if !uri.path().contains("//") || environment(uri.path()).is_none() {
        return;
    }
    let mut path: Vec<char> = uri.path().chars().collect();
    path.dedup_by(|one, other| (*one, *other) == ('/', '/'));
    let query = uri.query().map(|query| format!("?{query}")).unwrap_or_default();
    if let Ok(merged) = Uri::try_from(String::from_iter(path) + &query) {
        *request.uri_mut() = merged;
    }
}

/// The failure as a page for whoever comes to this address.
pub fn explain(path: &str, failure: Failure) -> Reply {
    match environment(path) {
        Some(environment) => explain_on(Way { environment, next: None, asker: None }, failure),
        None => failure.into(),
    }
}

pub fn explain_on(way: Way, failure: Failure) -> Reply {
    let is_missing = matches!(failure, Failure::NotFound);
    let (status, title, advice) = reply::explain(failure);
    let advice = if is_missing {
        "链接有误或已失效，请返回办事页面重新进入。".into()
    } else {
        advice
    };
    Reply::page(move || message::problem(&way, title, advice)).status(status).for_citizens()
}
