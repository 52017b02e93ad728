//! The gates before the citizens' handlers, and what those are handed.

use std::ops::Deref;

use app::{
    components::{Filled, Page},
    domain::{
        Keyed,
        answers::{Answers, Problems},
        citizen::records::Entrance,
        environment::Environment,
    },
    pages::idp::{Way, account, paths},
};
use axum::http::StatusCode;
use chrono::TimeDelta;

use super::errand::Errand;
use crate::{
    cases::{
        Done, Failure,
        citizens::{Citizen, Visitor, own},
    },
    http::{
        Route,
        call::Call,
        citizen_paths,
        cookies::Jar,
        forgery::{self, AnonymousPost},
        reply::{self, Reply},
        route::{GET, Outcome, POST},
    },
    idp::{authorize, request::Request},
    secret,
    store::accounts,
};

/// How long a second authentication holds.
const CONFIRMED_FOR: TimeDelta = TimeDelta::minutes(10);

/// Anyone's request for a page, or post to it.
pub struct Guest {
    pub call: Call,
    pub visitor: Visitor,
    pub errand: Errand,
    pub typed: Answers,
    /// `None` on a GET. An error says why the post cannot be trusted.
    post: Option<Result<(), String>>,
}

pub struct Holder {
    pub guest: Guest,
    pub citizen: Citizen,
}

impl Deref for Holder {
    type Target = Guest;

    fn deref(&self) -> &Guest {
        &self.guest
    }
}

/// A form to draw: blank, or as typed with what was wrong.
#[derive(Default)]
pub struct Again {
    pub form: Filled,
    status: StatusCode,
}

pub fn visitor(call: &Call, environment: Environment) -> Visitor {
    let browser = Jar::Form.read(&call.app, &call.headers).unwrap_or_else(|| secret::random_text(32));
    Visitor { app: call.app.clone(), environment, address: call.address, browser }
}

impl Guest {
    async fn of(mut call: Call, environment: Environment) -> Done<Self> {
        let (typed, post) = match call.method == POST {
            false => (Answers::default(), None),
            true => match forgery::anonymous_post(&mut call).await? {
                AnonymousPost::Trusted(typed) => (typed, Some(Ok(()))),
                AnonymousPost::Untrusted(typed, why) => (typed, Some(Err(why))),
            },
        };
        let errand = Errand::of(&call.app, environment, call.query.get("next")).await?;
        Ok(Self { visitor: visitor(&call, environment), call, errand, typed, post })
    }

    pub fn for_request(call: Call, request: Request) -> Done<Self> {
        let visitor = visitor(&call, request.client.environment);
        Ok(Self {
            call,
            visitor,
            errand: Errand::for_request(request)?,
            typed: Answers::default(),
            post: None,
        })
    }

    pub fn is_post(&self) -> bool {
        self.post.is_some()
    }

    /// The one way to change anything: `work` runs only for a post that is ours.
    pub async fn attempt<T>(&self, work: impl Future<Output = Done<T>>) -> Done<Result<T, Again>> {
        match &self.post {
            None => Ok(Err(Again::default())),
            Some(Err(why)) => self.again(Failure::Forbidden(why.clone())).map(Err),
            Some(Ok(())) => match work.await {
                Ok(value) => Ok(Ok(value)),
                Err(failure) => self.again(failure).map(Err),
            },
        }
    }

    /// The form as typed, unless the failure leaves nothing to try again.
    pub fn again(&self, failure: Failure) -> Done<Again> {
        let form = Filled::new(self.typed.clone(), Problems::default());
        match failure {
            Failure::Invalid(problems) => {
                Ok(Again { form: Filled { problems, ..form }, status: StatusCode::UNPROCESSABLE_ENTITY })
            }
            Failure::NotFound | Failure::Gone(_) | Failure::Internal(_) => Err(failure),
            failure => {
                let (status, _, words) = reply::explain(failure);
                Ok(Again { form: Filled { conflict: Some(words), ..form }, status })
            }
        }
    }

    pub fn show(&self, again: Again, page: impl FnOnce(&Way, Filled) -> Page + Send + 'static) -> Reply {
        let way = self.errand.way.clone();
        let reply = Reply::page(move || page(&way, again.form)).status(again.status);
        reply.with_form_token(self.visitor.browser.clone()).for_citizens()
    }

    pub fn go(&self, path: &str) -> Reply {
        Reply::to(self.errand.way.to(path))
    }

    /// Goes to a page that then says that the change was made.
    pub fn done(&self, path: &str) -> Reply {
        Reply::to(app::paths::with_query(&self.errand.way.to(path), &[("done", "1")]))
    }

    pub fn is_after_change(&self) -> bool {
        !self.is_post() && self.call.query.has("done")
    }

    /// The citizen whose session the browser has.
    pub async fn citizen(&self) -> Done<Option<Citizen>> {
        let Some(session) = authorize::session(&self.call, self.visitor.environment).await? else {
            return Ok(None);
        };
        let account = accounts::find(&mut self.call.app.store.read().await?, session.account).await?;
        Ok(account.map(|account| Citizen { visitor: self.visitor.clone(), account, session }))
    }

    fn here(&self) -> String {
        self.call.uri.path_and_query().map(ToString::to_string).unwrap_or_default()
    }
}

pub async fn logged_in<F: Future<Output = Outcome>>(
    guest: Guest,
    handler: impl FnOnce(Holder) -> F,
) -> Outcome {
    match (guest.citizen().await?, &guest.errand.request) {
        (Some(citizen), _) => handler(Holder { guest, citizen }).await,
        (None, Some(request)) => Ok(Reply::to(request.address())),
        (None, None) if guest.post == Some(Ok(())) => {
            let (here, typed) = (guest.here(), guest.typed.clone());
            let again = Again { status: StatusCode::FORBIDDEN, ..Again::default() };
            Ok(guest.show(again, move |way, _| account::logged_out(way, here, &typed)))
        }
        (None, None) => Ok(Reply::to(Way { next: Some(guest.here()), ..guest.errand.way }.to(paths::LOGIN))),
    }
}

/// Asks for the password again (§7.3.4). A post that comes too late is carried through that page.
async fn confirmed<F: Future<Output = Outcome>>(holder: Holder, handler: fn(Holder) -> F) -> Outcome {
    let (citizen, carries) = (&holder.citizen, holder.typed.get(account::CARRIES));
    // Someone who came in by the demo's one click has no password to give.
    let is_confirmed = citizen.session.entrance == Entrance::Demo
        || citizen.session.confirmed_at.is_some_and(|at| citizen.app.now() - at < CONFIRMED_FOR);
    let refused = match (is_confirmed, carries.is_empty()) {
        (true, _) => None,
        (false, true) => Some(Again::default()),
        (false, false) => holder.attempt(own::confirm(citizen, &holder.typed)).await?.err(),
    };
    let is_for_page = carries == account::NOTHING || !holder.is_post();
    match refused {
        Some(again) => {
            let (here, carried) = (holder.here(), (!is_for_page).then(|| holder.typed.clone()));
            Ok(holder.show(again, |way, form| account::confirm(way, here, carried, form)))
        }
        None if is_for_page && holder.is_post() => Ok(Reply::to(holder.here())),
        None => handler(holder).await,
    }
}

pub fn explain(failure: Failure, environment: Environment, way: Option<Way>) -> Reply {
    citizen_paths::explain_on(way.unwrap_or(Way { environment, next: None, asker: None }), failure)
}

/// Each page is served in both environments, and its form posts back to it.
#[derive(Default)]
pub struct Routes(pub Vec<Route>);

impl Routes {
    pub fn open<F>(&mut self, path: &str, handler: impl Fn(Guest) -> F + Copy + Send + Sync + 'static)
    where
        F: Future<Output = Outcome> + Send + 'static,
    {
        for (&environment, method) in Environment::ALL.iter().flat_map(|each| [(each, GET), (each, POST)]) {
            self.0.push(Route::public(
                method,
                format!("{}{path}", environment.path()),
                move |call| async move {
                    Ok(match Guest::of(call, environment).await {
                        Err(failure) => explain(failure, environment, None),
                        Ok(guest) => {
                            let way = guest.errand.way.clone();
                            handler(guest)
                                .await
                                .unwrap_or_else(|failure| explain(failure, environment, Some(way)))
                        }
                    })
                },
            ));
        }
    }

    pub fn logged_in<F: Future<Output = Outcome> + Send + 'static>(
        &mut self,
        path: &str,
        handler: fn(Holder) -> F,
    ) {
        self.open(path, move |guest| logged_in(guest, handler));
    }

    pub fn confirmed<F: Future<Output = Outcome> + Send + 'static>(
        &mut self,
        path: &str,
        handler: fn(Holder) -> F,
    ) {
        self.open(path, move |guest| logged_in(guest, move |holder| confirmed(holder, handler)));
    }
}
