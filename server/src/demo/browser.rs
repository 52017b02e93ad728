//! A citizen's browser inside this program, for the time before it listens.

use std::{collections::BTreeMap, net::SocketAddr};

use anyhow::{Context, Result, bail, ensure};
use axum::{
    Router,
    body::Body,
    extract::{ConnectInfo, Request},
    http::header::{COOKIE, LOCATION, SET_COOKIE, USER_AGENT},
};
use cookie::Cookie;
use tower::ServiceExt;

use super::HERE;
use crate::{App, idp};

const MOST_REDIRECTS: usize = 5;

/// The identity provider's own routes.
pub fn router(app: &App) -> Router {
    // Pages need it. It fails only if it was done before.
    let _ = any_spawner::Executor::init_tokio();
    let routes = idp::routes(app.is_demo()).into_iter();
    routes
        .fold(Router::new(), |router, route| router.route(&route.path, route.handler))
        .with_state(app.clone())
}

pub struct Browser {
    router: Router,
    cookies: BTreeMap<String, String>,
}

/// Where the redirects ended.
pub enum Arrived {
    Page(String),
    /// At this address of a business system, which is not opened.
    Elsewhere(String),
}

impl Browser {
    pub fn new(router: &Router) -> Self {
        Self { router: router.clone(), cookies: BTreeMap::new() }
    }

    pub async fn open(&mut self, address: &str) -> Result<Arrived> {
        self.follow(Request::get(address).body(Body::empty())?).await
    }

    /// Posts the page's first form, with its hidden fields and these.
    pub async fn submit(&mut self, page: &str, typed: &[(&str, &str)]) -> Result<Arrived> {
        let form = between(page, "<form", "</form>").context("the page has no form")?;
        let attribute = |tag: &str, name: &str| {
            Some(between(tag, &format!(" {name}=\"")[..], "\"")?.replace("&amp;", "&"))
        };
        let hidden = form.split('<').filter(|tag| tag.contains("type=\"hidden\""));
        let hidden = hidden.filter_map(|tag| attribute(tag, "name").zip(attribute(tag, "value")));
        let body = url::form_urlencoded::Serializer::new(String::new())
            .extend_pairs(hidden)
            .extend_pairs(typed)
            .finish();
        self.follow(
            Request::post(attribute(form, "action").context("the form has no action")?).body(body.into())?,
        )
        .await
    }

    async fn follow(&mut self, mut request: Request) -> Result<Arrived> {
        for _ in 0..MOST_REDIRECTS {
            let cookies: Vec<String> =
                self.cookies.iter().map(|(name, value)| format!("{name}={value}")).collect();
            request.headers_mut().insert(COOKIE, cookies.join("; ").try_into()?);
            request.headers_mut().insert(USER_AGENT, "Mozilla/5.0".try_into()?);
            request.extensions_mut().insert(ConnectInfo(SocketAddr::new(HERE, 0)));
            let (head, body) = self.router.clone().oneshot(request).await?.into_parts();
            for line in head.headers.get_all(SET_COOKIE) {
                let cookie = Cookie::parse(line.to_str()?)?;
                self.cookies.insert(cookie.name().into(), cookie.value().into());
            }
            request = match head.headers.get(LOCATION).map(|to| to.to_str()).transpose()? {
                Some(path) if path.starts_with('/') => Request::get(path).body(Body::empty())?,
                Some(address) => return Ok(Arrived::Elsewhere(address.into())),
                None => {
                    ensure!(head.status.is_success(), "a page answered {}", head.status);
                    let page = axum::body::to_bytes(body, usize::MAX).await?;
                    return Ok(Arrived::Page(String::from_utf8(page.into())?));
                }
            };
        }
        bail!("the redirects did not end")
    }
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> Option<&'a str> {
    Some(text.split_once(start)?.1.split_once(end)?.0)
}
