//! The gate before every handler for staff: session, role, origin, token and a recent code.

use std::ops::Deref;

use app::paths;
use axum::{extract::Request, response::Response};
use chrono::TimeDelta;
use uuid::Uuid;

use super::{
    Witness,
    call::Call,
    cookies::Jar,
    export::Format,
    forgery::{self, StaffToken},
    posted::{self, Posted},
    reply::{Reply, Viewer},
    route::{Access, Outcome, POST, StaffHandler},
};
use crate::{
    App,
    cases::{Failure, Who},
    secret::Digest,
    store::{
        held,
        staff_sessions::{self, StaffSession},
    },
};

/// A request from someone whose role may use the route.
pub struct Visit {
    pub call: Call,
    pub who: Who,
    /// What was posted. On a form's page: what was posted to it after the session had ended.
    pub posted: Option<Posted>,
}

impl Deref for Visit {
    type Target = Call;

    fn deref(&self) -> &Call {
        &self.call
    }
}

impl Visit {
    pub fn take_posted(&mut self) -> Posted {
        self.posted.take().unwrap_or_default()
    }

    /// The id of the record that this post creates. The same form gives the same one, and no form can name
    /// another record's.
    pub fn new_id(&self, posted: &Posted) -> Result<Uuid, Failure> {
        Ok(self.app.derive_id(&format!(
            "form {} {} {}",
            self.who.staff.id,
            self.uri.path(),
            posted.id("id")?
        )))
    }
}

pub async fn admit(app: App, request: Request, access: Access, handler: StaffHandler) -> Response {
    let call = Call::new(app.clone(), request).await;
    let headers = call.headers.clone();
    let (viewer, outcome) = match session(&call).await {
        Err(error) => (None, Err(error.into())),
        Ok(session) => {
            let viewer = session
                .as_ref()
                .map(|session| Viewer { staff: session.staff.clone(), token: token(session) });
            let witness = session.as_ref().map(|session| {
                Witness::of(&call, &Who { staff: session.staff.clone(), address: call.address })
            });
            let personal = access.personal.filter(|_| call.method != POST);
            let outcome = pass(call, session, access, handler).await;
            let shown = personal.filter(|_| outcome.as_ref().is_ok_and(Reply::is_page));
            match (witness, outcome.as_ref().err(), shown) {
                (Some(witness), Some(failure), _) => witness.met(failure).await,
                (Some(witness), None, Some(what)) => witness.saw(what).await,
                _ => {}
            }
            (viewer, outcome)
        }
    };
    outcome.unwrap_or_else(Reply::from).finish(&app, &headers, viewer).await
}

async fn session(call: &Call) -> anyhow::Result<Option<StaffSession>> {
    let (app, now) = (&call.app, call.app.now());
    let Some(cookie) = Jar::Staff.read(app, &call.headers) else { return Ok(None) };
    let session = staff_sessions::live(&mut app.store.read().await?, &Digest::of(cookie), now).await?;
    // At most one write a minute, not one a page. Neither a HEAD nor a page that refreshes itself keeps it alive.
    let is_due = |session: &&StaffSession| {
        now - session.seen_at > TimeDelta::minutes(1) && call.refreshing().is_none() && !call.is_head()
    };
    if let Some(session) = session.as_ref().filter(is_due) {
        let touch = async {
            let mut tx = app.store.write().await?;
            staff_sessions::touch(&mut tx, session.id, now).await?;
            tx.commit().await
        };
        // A full disk must not stop people from reading.
        if let Err(error) = touch.await {
            tracing::warn!("a session was not prolonged: {error:#}");
        }
    }
    Ok(session)
}

fn token(session: &StaffSession) -> StaffToken {
    StaffToken { staff: session.staff.id, session: session.id }
}

async fn pass(
    mut call: Call,
    session: Option<StaffSession>,
    access: Access,
    handler: StaffHandler,
) -> Outcome {
    if let Some(session) = session.as_ref().filter(|session| !access.roles.contains(&session.staff.role)) {
        return Err(Failure::wrong_role(session.staff.role));
    }
    call.is_known = session.is_some();
    let here = call.uri.path_and_query().map_or(paths::PORTAL, |here| here.as_str()).to_owned();
    let lacks_code = session.as_ref().is_some_and(|session| lacks_code(&call, session, access));
    if call.method != POST {
        let Some(session) = session else { return Ok(to_login(&here, false)) };
        if lacks_code {
            return Ok(Reply::to(paths::with_query(paths::CONFIRM, &[("next", &here)])));
        }
        if call.is_head() {
            return answer_head(&call, &Who { staff: session.staff, address: call.address }).await;
        }
        let posted = if access.is_form { take_held(&call, &session).await? } else { None };
        return handler(Visit { who: Who { staff: session.staff, address: call.address }, call, posted })
            .await;
    }
    forgery::check_origin(&call)?;
    let posted = posted::read(&mut call, access.uploads, access.passing, |call, csrf| {
        StaffToken::read(&call.app, csrf).map(|token| token.staff)
    })
    .await?;
    match (session, StaffToken::read(&call.app, posted.answers.get("csrf"))) {
        (Some(session), Some(token)) if token.session == session.id && lacks_code => {
            let referrer =
                call.header("referer").and_then(|address| address.strip_prefix(&call.app.settings.base_url));
            let next = if access.is_form { call.uri.path() } else { referrer.unwrap_or(paths::PORTAL) };
            if access.is_form {
                hold(&call, token, &posted).await?;
            }
            Ok(Reply::to(paths::with_query(paths::CONFIRM, &[("next", next), ("held", "1")])))
        }
        (Some(session), Some(token)) if token.session == session.id => {
            handler(Visit {
                who: Who { staff: session.staff, address: call.address },
                call,
                posted: Some(posted),
            })
            .await
        }
        (session, Some(token)) if access.is_form => {
            hold(&call, token, &posted).await?;
            let is_back = session.is_some_and(|session| session.staff.id == token.staff);
            // A file that is only read, such as a ledger, is never held.
            let is_held = access.passing.is_none();
            Ok(if is_back { Reply::to(call.uri.path()) } else { to_login(call.uri.path(), is_held) })
        }
        (None, _) => Ok(to_login(paths::PORTAL, false)),
        (Some(_), _) => {
            Err(Failure::Forbidden("页面已过期，这次操作没有生效。请返回并刷新页面后重试。".into()))
        }
    }
}

/// In place of the handler, for someone who is admitted. Another agency's system is still not there.
pub async fn answer_head(call: &Call, who: &Who) -> Outcome {
    if !call.segment("system").is_empty() {
        who.find(&call.app, &mut call.app.store.read().await?, call.id("system")?).await?;
    }
    Ok(Reply::empty())
}

/// A post has longer than its page, so that someone who was let onto a form can finish it.
fn lacks_code(call: &Call, session: &StaffSession, access: Access) -> bool {
    let life = TimeDelta::minutes(if call.method == POST { 10 } else { 5 });
    let is_sensitive = (access.is_sensitive)(call) || Format::of(call).is_some();
    is_sensitive && !call.app.is_demo() && session.confirmed_at.is_none_or(|at| call.app.now() - at > life)
}

fn to_login(next: &str, is_held: bool) -> Reply {
    let next = if next == paths::PORTAL { "" } else { next };
    Reply::to(paths::with_query(paths::LOGIN, &[("next", next), ("held", if is_held { "1" } else { "" })]))
}

/// The post changes nothing now. Its author finds it on the form after logging in.
async fn hold(call: &Call, token: StaffToken, posted: &Posted) -> anyhow::Result<()> {
    let mut tx = call.app.store.write().await?;
    held::put(&mut tx, token.staff, call.uri.path(), posted, call.app.now()).await?;
    tx.commit().await
}

async fn take_held(call: &Call, session: &StaffSession) -> anyhow::Result<Option<Posted>> {
    let (store, staff, path) = (&call.app.store, session.staff.id, call.uri.path());
    let posted = held::find(&mut store.read().await?, staff, path).await?;
    if posted.is_some() {
        let mut tx = store.write().await?;
        held::remove(&mut tx, staff, path).await?;
        tx.commit().await?;
    }
    Ok(posted)
}
