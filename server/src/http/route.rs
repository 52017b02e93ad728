//! A route and who may use it. A handler for staff takes a `Visit`, which only the guard can make.
//!
//! Many a GET spends or ends something, and axum hands it a HEAD too. So a HEAD reaches no handler, unless its
//! route is made by [`Route::with_head`].

use std::sync::Arc;

use app::domain::{attachment::Slot, role::Role};
use axum::{
    extract::{Request, State},
    http::Method,
    response::Response,
    routing::{MethodFilter, MethodRouter, on},
};
use futures_util::{FutureExt, future::BoxFuture};
use tower_http::compression::CompressionLayer;

use super::{Visit, call::Call, citizen_paths, guard, posted::Passing, reply::Reply};
use crate::{App, cases::Failure};

pub(crate) const GET: Method = Method::GET;
pub(crate) const POST: Method = Method::POST;

pub(crate) type Outcome = Result<Reply, Failure>;
pub(super) type StaffHandler = Arc<dyn Fn(Visit) -> BoxFuture<'static, Outcome> + Send + Sync>;

pub struct Route {
    pub method: Method,
    pub path: String,
    pub(crate) handler: MethodRouter<App>,
}

/// Who may use a route of the portal, and what they may send to it.
#[derive(Clone, Copy)]
pub(crate) struct Access {
    pub roles: &'static [Role],
    pub uploads: &'static [Slot],
    pub passing: Option<Passing>,
    /// A page and its post share the path, so a post whose session has ended can be held for it.
    pub is_form: bool,
    /// Whether this request needs a recent code. Every export does.
    pub is_sensitive: fn(&Call) -> bool,
    /// What the audit trail calls the page, if it shows personal data.
    pub personal: Option<&'static str>,
}

impl Access {
    pub const fn to(roles: &'static [Role]) -> Self {
        Self { roles, uploads: &[], passing: None, is_form: false, is_sensitive: |_| false, personal: None }
    }

    pub const fn confirming(self, is_sensitive: fn(&Call) -> bool) -> Self {
        Self { is_sensitive, ..self }
    }

    pub const fn showing(self, personal: &'static str) -> Self {
        Self { personal: Some(personal), ..self }
    }

    pub const fn reading(self, file: Passing) -> Self {
        Self { passing: Some(file), ..self }
    }

    pub const fn uploading(self, uploads: &'static [Slot]) -> Self {
        Self { uploads, ..self }
    }
}

impl Route {
    pub(crate) fn public<F>(
        method: Method,
        path: impl Into<String>,
        handler: impl Fn(Call) -> F + Clone + Send + Sync + 'static,
    ) -> Self
    where
        F: Future<Output = Outcome> + Send + 'static,
    {
        Self::with_head(method, path, move |call| {
            let answer = (!call.is_head()).then(|| handler(call));
            async move {
                match answer {
                    Some(answer) => answer.await,
                    None => Ok(Reply::empty()),
                }
            }
        })
    }

    /// A public route whose handler gets a HEAD too, and sees to it that one changes nothing.
    pub(crate) fn with_head<F>(
        method: Method,
        path: impl Into<String>,
        handler: impl Fn(Call) -> F + Clone + Send + Sync + 'static,
    ) -> Self
    where
        F: Future<Output = Outcome> + Send + 'static,
    {
        Self::new(method, path.into(), move |app, request| {
            let handler = handler.clone();
            async move {
                let call = Call::new(app.clone(), request).await;
                let (headers, uri) = (call.headers.clone(), call.uri.clone());
                let reply =
                    handler(call).await.unwrap_or_else(|failure| citizen_paths::explain(uri.path(), failure));
                reply.finish(&app, &headers, None).await
            }
            .boxed()
        })
    }

    pub(crate) fn staff<F>(method: Method, path: &str, access: Access, handler: fn(Visit) -> F) -> Self
    where
        F: Future<Output = Outcome> + Send + 'static,
    {
        let handler: StaffHandler = Arc::new(move |visit| handler(visit).boxed());
        Self::new(method, path.into(), move |app, request| {
            guard::admit(app, request, access, handler.clone()).boxed()
        })
    }

    /// A page, and the post of its form.
    pub(crate) fn form<F, G>(
        path: &str,
        access: Access,
        show: fn(Visit) -> F,
        post: fn(Visit) -> G,
    ) -> [Self; 2]
    where
        F: Future<Output = Outcome> + Send + 'static,
        G: Future<Output = Outcome> + Send + 'static,
    {
        let access = Access { is_form: true, ..access };
        [Self::staff(GET, path, access, show), Self::staff(POST, path, access, post)]
    }

    /// For assets only: compressing a page that holds a secret would leak it by its length.
    pub(crate) fn compressed(self) -> Self {
        Self { handler: self.handler.layer(CompressionLayer::new()), ..self }
    }

    fn new(
        method: Method,
        path: String,
        answer: impl Fn(App, Request) -> BoxFuture<'static, Response> + Clone + Send + Sync + 'static,
    ) -> Self {
        let filter = MethodFilter::try_from(method.clone()).unwrap_or(MethodFilter::GET);
        Self {
            method,
            path,
            handler: on(filter, move |State(app): State<App>, request: Request| answer(app, request)),
        }
    }
}
