//! The identity provider: one core behind the Guangdong dialect and OpenID Connect.
//!
//! It knows clients and accounts, and no applications.

mod authorize;
pub mod back_channel;
pub mod checks;
mod client_authentication;
mod discovery;
mod end_session;
mod error;
mod introspect;
mod logout;
mod pages;
mod parameters;
mod refresh;
mod release;
mod request;
mod revoke;
mod token;
mod tokeninfo;
mod userinfo;
mod within;

use app::{
    domain::{
        Keyed,
        environment::Environment,
        records::Client,
        workbench::{Addresses, Protocol, log::Endpoint},
    },
    pages::portal::system::parameters::Endpoints,
    paths,
};
use axum::http::Method;

pub use self::{
    error::Error,
    within::{Replied, Within},
};
use crate::{
    App,
    http::{
        Route,
        call::Call,
        reply::Reply,
        route::{GET, POST},
    },
    traffic::{Happened, Listening, REFERENCE_HEADER},
};

/// Deployed systems use all three. The portal shows the first.
const PREFIXES: [&str; 3] = ["/pscp/sso/connect/page/oauth2", "/tif/sso/connect/page/oauth2", "/am/oauth2"];
/// Links that name these are answered as `authorize` is.
const LOGIN_PAGES: [&str; 2] = ["/pscp/sso/static", "/tif/sso/static"];
const LOGOUT: &str = "/_tif_sso_logout_";
const OPENID: &str = "/oauth2";
const DISCOVERY: &str = "/.well-known/openid-configuration";
/// The dialect's two doors to the account pages (§7.1.5, §7.3.3).
pub const PROFILE_DOOR: &str = "/pscp/sso/static/manage/info";
pub const LEVEL_DOOR: &str = "/pscp/sso/static/manage/realname";

type Answer = Result<Reply, Error>;
/// What the call log knows a route as, if it lists its calls.
type Logged = Option<(Endpoint, Protocol)>;
/// Takes the call's reference.
type Refuse = fn(Error, Environment, String) -> Reply;

pub fn routes(demo: bool) -> Vec<Route> {
    use Endpoint::*;
    use Protocol::{Dialect, OpenId};
    let mut table = Table(pages::routes(demo));
    for prefix in PREFIXES {
        let at = |name: &str| format!("{prefix}/{name}");
        table.page(&[GET], &at("authorize"), (Authorize, Dialect), |call, place| {
            authorize::handle(call, place, Dialect)
        });
        table.json(&[GET, POST], &at("access_token"), Some((Token, Dialect)), |call, place| {
            token::handle(call, place, Dialect)
        });
        table.json(&[GET, POST], &at("tokeninfo"), Some((User, Dialect)), tokeninfo::handle);
        table.page(&[GET], &at("logout"), (Logout, Dialect), logout::handle);
        table.json(&[GET, POST], &at("token"), Some((Token, Dialect)), mixed_path);
        table.json(&[GET, POST], &at("userinfo"), Some((User, Dialect)), mixed_path);
        table.json(&[Method::OPTIONS], &at("access_token"), Some((Token, Dialect)), preflight);
        table.json(&[Method::OPTIONS], &at("tokeninfo"), Some((User, Dialect)), preflight);
    }
    for path in LOGIN_PAGES {
        table.page(&[GET], path, (Authorize, Dialect), authorize::handle_login_page);
    }
    table.page(&[GET], LOGOUT, (Logout, Dialect), logout::handle);
    let at = |name: &str| format!("{OPENID}/{name}");
    table.json(&[GET], DISCOVERY, None, discovery::metadata);
    table.json(&[GET], &at("jwks"), None, discovery::keys);
    table.page(&[GET, POST], &at("authorize"), (Authorize, OpenId), |call, place| {
        authorize::handle(call, place, OpenId)
    });
    table
        .json(&[POST], &at("token"), Some((Token, OpenId)), |call, place| token::handle(call, place, OpenId));
    table.json(&[GET, POST], &at("userinfo"), Some((User, OpenId)), userinfo::handle);
    table.json(&[GET], &at("token"), Some((Token, OpenId)), |_, _| async { Err(Error::NotAPost) });
    table.json(&[GET, POST], &at("access_token"), Some((Token, OpenId)), mixed_path);
    table.json(&[GET, POST], &at("tokeninfo"), Some((User, OpenId)), mixed_path);
    table.json(&[Method::OPTIONS], &at("token"), Some((Token, OpenId)), preflight);
    table.json(&[Method::OPTIONS], &at("userinfo"), Some((User, OpenId)), preflight);
    table.json(&[POST], &at("revoke"), Some((Revoke, OpenId)), revoke::handle);
    table.json(&[POST], &at("introspect"), Some((Introspect, OpenId)), introspect::handle);
    table.page(&[GET, POST], &at("logout"), (Logout, OpenId), end_session::handle);
    table.json(&[POST], checks::OPEN, Some((SecondCheck, OpenId)), checks::open);
    table.json(&[POST], checks::RESULT, Some((SecondCheck, OpenId)), checks::result);
    table.0
}

/// One protocol's name under the other's prefix. It has a route so that its developer finds it in the log.
async fn mixed_path(mut call: Call, _: Environment) -> Answer {
    // Reading the body notes it.
    let _ = parameters::Parameters::of_back_end(&mut call, Protocol::Dialect).await;
    Err(Error::MixedPath)
}

/// A page's script is about to call. The browser will not let it, so this is all that the log can get.
async fn preflight(_: Call, _: Environment) -> Answer {
    Err(Error::Preflight)
}

struct Table(Vec<Route>);

impl Table {
    /// For a browser.
    fn page<F>(
        &mut self,
        methods: &[Method],
        path: &str,
        logged: (Endpoint, Protocol),
        handler: fn(Call, Environment) -> F,
    ) where
        F: Future<Output = Answer> + Send + 'static,
    {
        self.add(methods, path, Some(logged), handler, Error::page);
    }

    /// For a business system's back end.
    fn json<F>(&mut self, methods: &[Method], path: &str, logged: Logged, handler: fn(Call, Environment) -> F)
    where
        F: Future<Output = Answer> + Send + 'static,
    {
        self.add(methods, path, logged, handler, |error, _, _| error.json());
    }

    /// In both environments, with and without a final slash.
    fn add<F: Future<Output = Answer> + Send + 'static>(
        &mut self,
        methods: &[Method],
        path: &str,
        logged: Logged,
        handler: fn(Call, Environment) -> F,
        refuse: Refuse,
    ) {
        for &environment in Environment::ALL {
            for (slash, method) in
                ["", "/"].into_iter().flat_map(|slash| methods.iter().map(move |each| (slash, each)))
            {
                let path = format!("{}{path}{slash}", environment.path());
                self.0.push(Route::with_head(method.clone(), path, move |call| async move {
                    Ok(answer(call, environment, logged, |call| handler(call, environment), refuse).await)
                }));
            }
        }
    }
}

async fn answer<F: Future<Output = Answer>>(
    call: Call,
    environment: Environment,
    logged: Logged,
    handler: impl FnOnce(Call) -> F,
    refuse: Refuse,
) -> Reply {
    let listening = logged.map(|(endpoint, protocol)| Listening::to(&call, environment, endpoint, protocol));
    let (trace, reference, is_head) = (call.trace.clone(), call.trace.reference(), call.is_head());
    // Discovery, the keys and the account only read, so a HEAD there gets their true status.
    let only_reads = logged.is_none_or(|(endpoint, _)| endpoint == Endpoint::User);
    let answered = if is_head && !only_reads { Ok(Reply::empty()) } else { handler(call).await };
    let reply =
        answered.unwrap_or_else(|error| refuse(error, environment, reference.clone()).because_of(error));
    if is_head {
        trace.happened(Happened::Head);
    }
    let Some(listening) = listening else { return reply };
    listening.end(reply.refusal());
    reply.header(REFERENCE_HEADER, &reference)
}

pub fn addresses(app: &App, environment: Environment, protocol: Protocol) -> Addresses {
    let issuer = app.issuer(environment);
    let (prefix, names, logout) = match protocol {
        Protocol::Dialect => {
            (PREFIXES[0], ["authorize", "access_token", "tokeninfo"], format!("{issuer}{LOGOUT}/"))
        }
        Protocol::OpenId => (OPENID, ["authorize", "token", "userinfo"], format!("{issuer}{OPENID}/logout")),
    };
    let [authorize, token, user] = names.map(|name| format!("{issuer}{prefix}/{name}"));
    Addresses { issuer, authorize, token, user, logout }
}

pub fn endpoints(app: &App, client: &Client) -> Endpoints {
    let Addresses { issuer, authorize, token: access_token, user: tokeninfo, logout } =
        addresses(app, client.environment, Protocol::Dialect);
    let callback = client.registration.site.callbacks.first().map_or("", |callback| &callback.url);
    let query = [
        ("service", "initService"),
        ("response_type", "code"),
        ("scope", "all"),
        ("client_id", &client.id),
        ("redirect_uri", callback),
    ];
    Endpoints {
        example: paths::with_query(&authorize, &query),
        authorize,
        access_token,
        tokeninfo,
        logout,
        discovery: format!("{issuer}{DISCOVERY}"),
    }
}
