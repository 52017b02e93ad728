//! Two small business systems and a service hall, which the demo serves itself (§7.1.3–4).

use app::{
    domain::{
        Keyed, callback::Callback, environment::Environment, form_a::Site, privacy::Item, records::Client,
        workbench::Protocol,
    },
    pages::samples::{self as page, Application, Sample, Seen},
    paths,
};
use chrono::TimeDelta;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::file::{ClientEntry, DemoFile};
use crate::{
    App,
    cases::{Done, Failure},
    http::{
        Route,
        call::Call,
        cookies::Jar,
        forgery::{self, AnonymousPost},
        reply::Reply,
        route::{GET, Outcome, POST},
    },
    idp::{self, Within, checks},
    secret,
    store::{challenges, clients},
};

const PLATFORM: (Environment, Protocol) = (Environment::Production, Protocol::Dialect);

pub fn routes() -> Vec<Route> {
    let at = |rest: &str| format!("{}/{{sample}}/{rest}", paths::HALL);
    vec![
        Route::public(GET, paths::HALL, hall),
        Route::public(GET, at(""), home),
        Route::public(GET, at("login"), log_in),
        Route::public(GET, at("cb"), callback),
        Route::public(POST, at("apply"), apply),
        Route::public(GET, at("checked"), checked),
        Route::public(POST, at("logout"), log_out),
    ]
}

/// Their approved forms name `.example` hosts. The demo's own address, which may be HTTP, is written over those.
pub async fn move_here(app: &App, file: &DemoFile) -> anyhow::Result<()> {
    let mut tx = app.store.write().await?;
    for (sample, entry) in &file.samples {
        if let Some(mut client) = clients::find(&mut tx, PLATFORM.0, &entry.client_id).await? {
            let callback = Callback { url: app.url(&sample.path("cb")), ..Callback::default() };
            client.registration.site =
                Site { home: app.url(&sample.path("")), callbacks: vec![callback], ..Site::default() };
            clients::save(&mut tx, &client, app.now()).await?;
        }
    }
    tx.commit().await
}

/// A sample system's own session.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
struct Session {
    state: String,
    code: String,
    token: String,
    /// The 二次校验 that the application waits for.
    check: String,
    application: Application,
}

struct Running {
    call: Call,
    sample: Sample,
    credentials: ClientEntry,
    client: Client,
    browser: String,
    session: Session,
}

async fn credentials(app: &App, sample: Sample) -> Done<(ClientEntry, Client)> {
    let entry = DemoFile::read(&super::file_path(app))?.samples.remove(&sample).ok_or(Failure::NotFound)?;
    let client = clients::find(&mut app.store.read().await?, PLATFORM.0, &entry.client_id).await?;
    Ok((entry, client.ok_or(Failure::NotFound)?))
}

impl Running {
    async fn of(call: Call) -> Done<Self> {
        let (app, sample) = (&call.app, call.keyed("sample")?);
        let (credentials, client) = credentials(app, sample).await?;
        let browser = Jar::Form.read(app, &call.headers).unwrap_or_else(|| secret::random_text(32));
        let session =
            challenges::find(&mut app.store.read().await?, &key(sample, &browser), app.now()).await?;
        Ok(Self { sample, credentials, client, browser, session: session.unwrap_or_default(), call })
    }

    async fn of_post(mut call: Call) -> Done<Self> {
        match forgery::anonymous_post(&mut call).await? {
            AnonymousPost::Untrusted(_, why) => Err(Failure::Forbidden(why)),
            AnonymousPost::Trusted(_) => Self::of(call).await,
        }
    }

    async fn second_check(&self, path: &str, form: &[(&str, &str)]) -> Done<Value> {
        let credentials =
            [("client_id", &*self.client.id), ("client_secret", &self.credentials.client_secret)];
        Ok(self.platform().second_check(path, &[form, &credentials].concat()).await?.body)
    }

    async fn settle(&self, application: Application) -> Outcome {
        self.keep(
            &Session { check: String::new(), application, ..self.session.clone() },
            self.sample.path(""),
        )
        .await
    }

    async fn keep(&self, session: &Session, then: String) -> Outcome {
        let app = &self.call.app;
        let mut tx = app.store.write().await?;
        challenges::put(&mut tx, &key(self.sample, &self.browser), session, app.now() + TimeDelta::hours(1))
            .await?;
        tx.commit().await?;
        Ok(Reply::to(then).cookie(&Jar::Form.set(app, self.browser.clone())))
    }

    fn platform(&self) -> Within<'_> {
        Within { app: &self.call.app, environment: PLATFORM.0, protocol: PLATFORM.1, stands_in_for: None }
    }

    /// An address of the platform that names this system, and the page to come back to.
    fn link(&self, address: &str, back: &str) -> String {
        let back = self.call.app.url(&self.sample.path(back));
        paths::with_query(address, &[("client_id", &self.client.id), ("redirect_uri", &back)])
    }

    fn show(&self, seen: Option<Seen>, problem: Option<String>) -> Reply {
        let (sample, system, application) =
            (self.sample, self.client.system, self.session.application.clone());
        let reply = Reply::page(move || match seen {
            Some(seen) => page::home(sample, system, seen, application),
            None => page::system(sample, system, None, problem),
        });
        reply.with_form_token(self.browser.clone()).for_citizens()
    }
}

fn key(sample: Sample, browser: &str) -> String {
    format!("sample {} {browser}", sample.key())
}

async fn hall(_: Call) -> Outcome {
    Ok(Reply::page(page::hall).for_citizens())
}

async fn home(call: Call) -> Outcome {
    let running = Running::of(call).await?;
    if running.session.token.is_empty() {
        return Ok(running.show(None, None));
    }
    // Asking at each page is how it learns of a logout in the other system.
    let replied = running.platform().user(&running.session.token).await?;
    if !replied.status.is_success() {
        return running.keep(&Session::default(), running.sample.path("")).await;
    }
    let user = &replied.body["userobj"];
    let masked = |item: Item, name: &str| {
        user[name].as_str().filter(|text| !["", "-1"].contains(text)).map(|text| item.masked(text))
    };
    let mut properties =
        user["extproperties"].as_array().into_iter().flatten().filter_map(|each| each.as_str());
    let seen = Seen {
        name: masked(Item::Name, "cn"),
        number: masked(Item::DocumentNumber, "idcardnumber"),
        level: properties.find_map(|each| each.strip_prefix("account_level=")?.parse().ok()).unwrap_or(1),
        profile: running.link(idp::PROFILE_DOOR, ""),
        raise: running.link(idp::LEVEL_DOOR, ""),
    };
    Ok(running.show(Some(seen), None))
}

async fn log_in(call: Call) -> Outcome {
    let (running, state) = (Running::of(call).await?, secret::random_text(16));
    let authorize = running.link(&idp::addresses(&running.call.app, PLATFORM.0, PLATFORM.1).authorize, "cb");
    let address =
        paths::with_query(&authorize, &[("response_type", "code"), ("scope", "all"), ("state", &state)]);
    running.keep(&Session { state, ..Session::default() }, address).await
}

async fn callback(call: Call) -> Outcome {
    let running = Running::of(call).await?;
    let (query, session, home) = (&running.call.query, &running.session, running.sample.path(""));
    if !query.has("code") || !query.has("state") || query.get("state") != session.state {
        return Ok(running.show(None, Some("登录没有完成，请重试。".into())));
    }
    // A callback that is loaded twice keeps the login that it made.
    if query.get("code") == session.code {
        return Ok(Reply::to(home));
    }
    let back = running.call.app.url(&running.sample.path("cb"));
    let form = [
        ("grant_type", "authorization_code"),
        ("code", query.get("code")),
        ("redirect_uri", &back),
        ("client_id", &running.client.id),
        ("client_secret", &running.credentials.client_secret),
    ];
    let body = running.platform().token(&form).await?.body;
    match body["access_token"].as_str() {
        Some(token) => {
            let session = Session {
                state: session.state.clone(),
                code: query.get("code").into(),
                token: token.into(),
                ..Session::default()
            };
            running.keep(&session, home).await
        }
        None => {
            Ok(running.show(None, body["errmsg"].as_str().map(|words| format!("平台拒绝了登录：{words}。"))))
        }
    }
}

async fn apply(call: Call) -> Outcome {
    let running = Running::of_post(call).await?;
    if !running.sample.needs_second_check() {
        return Err(Failure::NotFound);
    }
    let back = running.call.app.url(&running.sample.path("checked"));
    let form = [
        ("access_token", &*running.session.token),
        ("purpose", "申请高龄津贴"),
        ("methods", "face"),
        ("redirect_uri", &back),
    ];
    let opened = running.second_check(checks::OPEN, &form).await?;
    match opened["check_id"].as_str().zip(opened["url"].as_str()) {
        Some((id, url)) => {
            running.keep(&Session { check: id.into(), ..running.session.clone() }, url.into()).await
        }
        None => {
            let cause = opened["errmsg"].as_str().unwrap_or_default();
            running.settle(Application::Refused(format!("无法发起二次校验：{cause}。"))).await
        }
    }
}

/// The address says only which check is over. Its result comes from the platform, once.
async fn checked(call: Call) -> Outcome {
    let running = Running::of(call).await?;
    let id = &running.session.check;
    if id.is_empty() || running.call.query.get("check_id") != id {
        return Ok(Reply::to(running.sample.path("")));
    }
    let read = running.second_check(checks::RESULT, &[("check_id", id)]).await?;
    let application = match (read["result"].as_str(), read["reason"].as_str()) {
        (Some("success"), _) => Application::Submitted,
        (_, Some("cancelled")) => Application::Open,
        _ => Application::Refused("二次校验未通过，申请未提交，请重试。".into()),
    };
    running.settle(application).await
}

async fn log_out(call: Call) -> Outcome {
    let running = Running::of_post(call).await?;
    let address = running.link(&idp::addresses(&running.call.app, PLATFORM.0, PLATFORM.1).logout, "");
    running.keep(&Session::default(), address).await
}
