//! What a handler answers with, and its rendering through Leptos.

use app::{
    components::{Filled, Page, Surroundings, document},
    domain::{answers::Problems, records::Staff, system::System},
    pages,
};
use axum::{
    body::Body,
    extract::Request,
    http::{HeaderMap, HeaderValue, StatusCode, header},
    response::{IntoResponse, Response},
};
use cookie::Cookie;
use leptos::prelude::RenderHtml;

use super::{cookies::Jar, forgery::StaffToken, headers};
use crate::{App, cases::Failure, protocol, secret};

pub struct Reply {
    /// A page's status and headers, or the whole of any other answer.
    response: Response,
    page: Option<Box<dyn FnOnce() -> Page + Send>>,
    has_anonymous_form: bool,
    /// The token for that form, if the page's content depends on it.
    form_token: Option<String>,
}

pub(crate) struct Viewer {
    pub staff: Staff,
    pub token: StaffToken,
}

impl Reply {
    /// The data is loaded by now; the closure only builds the view.
    pub fn page(page: impl FnOnce() -> Page + Send + 'static) -> Self {
        Self { page: Some(Box::new(page)), ..Self::raw(StatusCode::OK) }
    }

    /// A page with a form: 422 if it is shown because of problems.
    pub fn form(filled: Filled, page: impl FnOnce(Filled) -> Page + Send + 'static) -> Self {
        let status = match (filled.problems.is_empty(), &filled.conflict) {
            (false, _) => StatusCode::UNPROCESSABLE_ENTITY,
            (true, Some(_)) => StatusCode::CONFLICT,
            (true, None) => StatusCode::OK,
        };
        Self::page(|| page(filled)).status(status)
    }

    /// The present state, and what the person typed in vain, with its labels.
    pub fn stale(system: System, unsaved: Vec<(String, String)>) -> Self {
        Self::page(|| pages::portal::system::confirm::stale(system, unsaved)).status(StatusCode::CONFLICT)
    }

    pub fn raw(response: impl IntoResponse) -> Self {
        Self { response: response.into_response(), page: None, has_anonymous_form: false, form_token: None }
    }

    pub fn text(status: StatusCode, text: &'static str) -> Self {
        Self::raw((status, text))
    }

    /// For a HEAD whose handler was not run.
    pub fn empty() -> Self {
        Self::raw(StatusCode::OK)
    }

    pub fn to(location: impl Into<String>) -> Self {
        Self::raw((StatusCode::SEE_OTHER, [(header::LOCATION, location.into())]))
    }

    pub fn status(mut self, status: StatusCode) -> Self {
        *self.response.status_mut() = status;
        self
    }

    pub fn cookie(mut self, cookie: &Cookie) -> Self {
        if let Ok(value) = HeaderValue::try_from(cookie.to_string()) {
            self.response.headers_mut().append(header::SET_COOKIE, value);
        }
        self
    }

    pub fn header(mut self, name: &'static str, value: &str) -> Self {
        if let Ok(value) = HeaderValue::try_from(value) {
            self.response.headers_mut().insert(name, value);
        }
        self
    }

    /// Marks an answer that is a refusal although it is no error to its handler, for the call log.
    pub fn because_of(mut self, error: protocol::Error) -> Self {
        self.response.extensions_mut().insert(error);
        self
    }

    pub fn is_page(&self) -> bool {
        self.page.is_some()
    }

    pub fn refusal(&self) -> Option<protocol::Error> {
        self.response.extensions().get().copied()
    }

    /// For an answer that is no page.
    pub fn into_raw(self) -> Response {
        self.response
    }

    /// The page has a form that is posted before any login.
    pub fn with_anonymous_form(self) -> Self {
        Self { has_anonymous_form: true, ..self }
    }

    pub fn with_form_token(self, token: String) -> Self {
        Self { form_token: Some(token), ..self.with_anonymous_form() }
    }

    pub fn for_citizens(mut self) -> Self {
        self.response.headers_mut().insert(header::CONTENT_SECURITY_POLICY, headers::CITIZEN_POLICY);
        self
    }

    pub(crate) async fn finish(mut self, app: &App, request: &HeaderMap, viewer: Option<Viewer>) -> Response {
        let Some(page) = self.page.take() else { return self.response };
        let mut csrf = viewer.as_ref().map(|viewer| viewer.token.write(app)).unwrap_or_default();
        if self.has_anonymous_form {
            // One token for all tabs, so that opening a second login does not spoil the first.
            csrf = self
                .form_token
                .take()
                .or_else(|| Jar::Form.read(app, request))
                .unwrap_or_else(|| secret::random_text(32));
            self = self.cookie(&Jar::Form.set(app, csrf.clone()));
        }
        // A page that reports a fault of the store must not need the store.
        let unread = match &viewer {
            Some(viewer) if !self.response.status().is_server_error() => {
                unread(app, &viewer.staff).await.unwrap_or(0)
            }
            _ => 0,
        };
        let around = Surroundings {
            unread,
            demo: app.is_demo(),
            assets: app.assets.folder.clone(),
            logo: app.assets.logo_path(),
            brand: app.settings.brand.clone(),
            is_large: Jar::Large.read(app, request).is_some(),
            has_mistakes: self.response.status() == StatusCode::UNPROCESSABLE_ENTITY,
            has_islands: app.assets.has_islands(),
            viewer: viewer.map(|viewer| viewer.staff),
            csrf,
        };
        // No resource is pending, so the inline scripts that would carry them are left out.
        let mut rendered = leptos_axum::handle_response_inner(
            || (),
            move || document(around, page),
            Request::new(Body::empty()),
            |view, _scripts, _| Box::pin(async { Box::pin(view.to_html_stream_in_order()) as _ }),
        )
        .await;
        let (head, _) = self.response.into_parts();
        *rendered.status_mut() = head.status;
        rendered.headers_mut().extend(head.headers);
        rendered
    }
}

async fn unread(app: &App, staff: &Staff) -> anyhow::Result<i64> {
    crate::store::inbox::count_unread(&mut app.store.read().await?, staff.id).await
}

impl From<Failure> for Reply {
    fn from(failure: Failure) -> Self {
        if let Failure::Stale(system) = failure {
            return Self::stale(*system, Vec::new());
        }
        let (status, title, advice) = explain(failure);
        Self::page(move || pages::error::page(title, advice)).status(status)
    }
}

/// A status, a title and what to do next, for a page or for the API.
pub fn explain(failure: Failure) -> (StatusCode, &'static str, String) {
    match failure {
        Failure::Stale(system) => (
            StatusCode::CONFLICT,
            "状态已经变化",
            format!(
                "系统现在是“{}”，版本 {}。这次操作没有做任何改动。",
                system.state.label(),
                system.version
            ),
        ),
        Failure::Conflict(advice) => (StatusCode::CONFLICT, "这次操作没有生效", advice),
        Failure::TooMany => {
            (StatusCode::TOO_MANY_REQUESTS, "操作过于频繁", "次数已达上限，请 1 小时后再试。".into())
        }
        Failure::Rejected(rejection) => (rejection.status(), "这次操作没有生效", rejection.message().into()),
        Failure::Unavailable(advice) => (StatusCode::SERVICE_UNAVAILABLE, "服务暂时不可用", advice.into()),
        Failure::NotFound => {
            (StatusCode::NOT_FOUND, "页面不存在", "地址可能有误，或者这条记录不在您可以查看的范围内。".into())
        }
        Failure::Gone(advice) => (StatusCode::GONE, "链接已失效", advice.into()),
        Failure::Forbidden(advice) => (StatusCode::FORBIDDEN, "不能进行这项操作", advice),
        Failure::WrongMethod => (
            StatusCode::METHOD_NOT_ALLOWED,
            "不能这样打开",
            "这个地址不接受这种请求。请通过页面上的链接或按钮操作。".into(),
        ),
        Failure::Malformed => {
            (StatusCode::BAD_REQUEST, "提交的内容不完整", "可能是网络中断了。请返回上一页，重新提交。".into())
        }
        Failure::TooLarge(limit) => (
            StatusCode::PAYLOAD_TOO_LARGE,
            "提交的内容过多",
            format!("文字总量不能超过 {} KB。请返回上一页，删减后再提交。", limit / 1024),
        ),
        Failure::Invalid(Problems(problems)) => {
            let each = problems.iter().map(|problem| format!("{}：{}。", problem.label, problem.message));
            (StatusCode::UNPROCESSABLE_ENTITY, "内容需要修改", each.collect())
        }
        Failure::Internal(error) => {
            tracing::error!("a request failed: {error:#}");
            (
                StatusCode::INTERNAL_SERVER_ERROR,
                "服务暂时不可用",
                "请稍后重试。反复出现的，请联系平台运营方。".into(),
            )
        }
    }
}
