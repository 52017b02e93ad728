//! From the notes on a call to its row in the log, and what it shows for Annex B.

use std::net::IpAddr;

use anyhow::Result;
use app::domain::{
    records::Client,
    text,
    workbench::{
        evidence::{Schemes, Signal},
        log::{Diagnosis, Endpoint, Logged, Shelf},
    },
};
use uuid::Uuid;

use super::{
    diagnose::{self, Fault},
    sent::Sent,
    tie,
    trace::{Happened, Heard},
};
use crate::{
    App, protocol,
    secret::Digest,
    store::{
        Db,
        calls::{self, Stored},
        grants::Redeemed,
        secrets,
    },
};

pub struct Entry {
    pub stored: Stored,
    pub shelf: Shelf,
    pub issued: Option<Digest>,
    /// The calls that waited under this id belong to this login.
    pub joins: Option<Uuid>,
    pub signals: Vec<Signal>,
    /// A working secret that a browser has sent, and from where.
    pub exposed: Option<(Client, Uuid, IpAddr)>,
}

/// `None` for a call that went well and belongs to no client.
pub async fn of(app: &App, db: &mut Db, known: &mut tie::Known, heard: &Heard) -> Result<Option<Entry>> {
    let sent = Sent::of(heard);
    let tie = tie::of(db, known, heard, &sent).await?;
    if tie.is_none() && heard.error.is_none() {
        return Ok(None);
    }
    let (client, is_weak) =
        (tie.as_ref().map(|tie| &*tie.client), tie.as_ref().is_some_and(|tie| tie.is_weak));
    let id = client.map_or("", |client| &client.id);
    let way_back = sent.get("redirect_uri").or(sent.get("post_logout_redirect_uri"));
    let is_trial = heard.notes.is_trial
        || client.zip(way_back).is_some_and(|(client, to)| protocol::is_trial(app, client, to));
    let call = Logged {
        reference: heard.notes.reference.clone(),
        at: heard.at,
        environment: heard.environment,
        endpoint: heard.endpoint,
        protocol: heard.protocol,
        is_trial,
        request: heard.request.clone(),
        parameters: sent.shown(client),
        outcome: String::new(),
        is_waiting: heard.error.is_none() && matches!(heard.notes.happened, Happened::Waiting(_)),
        errcode: None,
        diagnosis: None,
    };
    let waiting = (id, heard.address, &heard.agent, sent.get("state"));
    let waiting = app.derive_id(&format!("waiting {waiting:?}"));
    let stored = Stored { client: id.into(), trip: Uuid::new_v4(), call, issued: None };
    let mut entry = Entry {
        stored,
        shelf: Shelf::Anonymous,
        issued: None,
        joins: None,
        signals: Vec::new(),
        exposed: None,
    };
    match heard.error {
        None => {
            entry.describe(app, heard, waiting, is_weak);
            entry.stored.call.diagnosis = client.and_then(|client| diagnose::flaw(heard, &sent, client));
        }
        Some(error) => {
            let listed = error.entry();
            let diagnosis = Fault { heard, sent: &sent, client, error }.diagnose(db).await?;
            let call = &mut entry.stored.call;
            (call.outcome, call.errcode, call.diagnosis) =
                (listed.errmsg, Some(listed.errcode), Some(diagnosis));
            entry.stored.trip = failed_trip(db, &sent).await?.unwrap_or(entry.stored.trip);
        }
    }
    entry.signals.extend(scheme(heard));
    if entry.stored.call.is_trial {
        entry.signals.clear();
    }

    if (heard.is_from_browser || heard.endpoint.is_for_browsers())
        && let Some((client, secret)) = client.zip(sent.meant("client_secret"))
        && let Some(secret) = secrets::working(db, id, &Digest::of(text::trim(secret)), heard.at).await?
    {
        entry.expose(client, secret, heard.address);
    }
    if entry.stored.call.diagnosis.is_some() {
        entry.shelf = Shelf::Failed;
    }
    Ok(Some(entry))
}

/// What a back-end call shows of HTTPS. It must have had a working secret or token, since anyone can name a
/// client.
fn scheme(heard: &Heard) -> Option<Signal> {
    let schemes =
        Schemes::of(heard.endpoint).filter(|_| !matches!(heard.notes.happened, Happened::Nothing))?;
    match heard.is_https {
        Some(false) => Some(schemes.plain),
        _ if heard.is_from_browser || heard.error.is_some() => None,
        Some(true) => Some(schemes.https),
        None => Some(schemes.unknown),
    }
}

fn trip(app: &App, code: &Digest) -> Uuid {
    let mut id = app.derive_id(&format!("trip {}", hex::encode(code.bytes()))).into_bytes();
    code.lend_time(&mut id);
    Uuid::from_bytes(id)
}

/// The login that the refused code or token came from.
async fn failed_trip(db: &mut Db, sent: &Sent) -> Result<Option<Uuid>> {
    let Some(given) = sent.meant("code").or(sent.meant("access_token")) else { return Ok(None) };
    Ok(calls::that_got(db, &Digest::of_issued(text::trim(given))).await?.map(|stored| stored.trip))
}

impl Entry {
    fn describe(&mut self, app: &App, heard: &Heard, waiting: Uuid, is_weak: bool) {
        let mut own = |parts: &[Redeemed]| {
            let part = parts
                .iter()
                .filter(|part| part.client == self.stored.client)
                .min_by_key(|part| part.is_trial)?;
            self.stored.call.is_trial |= part.is_trial;
            Some(part.code.clone())
        };
        let (mut code, mut signals) = (None, Vec::new());
        let outcome = match &heard.notes.happened {
            Happened::Nothing | Happened::Answered => "已答复",
            Happened::Head => "HEAD 请求，未签发或使用授权码，未结束会话",
            Happened::Waiting(words) => words,
            Happened::Code { code: new, session, until, is_single_sign_on } => {
                (code, self.issued, self.stored.issued) =
                    (Some(new.clone()), Some(new.clone()), Some((*session, *until)));
                self.joins = Some(waiting);
                if *is_single_sign_on {
                    "已签发授权码（单点登录，没有出现登录页）"
                } else {
                    "已签发授权码"
                }
            }
            Happened::Token { code: used, token, session, until, is_single_sign_on } => {
                (code, self.issued, self.stored.issued) =
                    (Some(used.clone()), Some(token.clone()), Some((*session, *until)));
                signals.extend(is_single_sign_on.then_some(Signal::SingleSignOn));
                "已签发访问令牌"
            }
            Happened::User { code: used } => {
                (code, signals) = (Some(used.clone()), vec![Signal::UserData]);
                "已返回用户信息"
            }
            Happened::Logout { session, parts, .. } => {
                code = own(parts);
                signals.extend(
                    code.as_ref().map(|_| if is_weak { Signal::LogoutByOrigin } else { Signal::Logout }),
                );
                match (session, &code) {
                    (Some(_), Some(_)) => "已结束用户在平台的会话",
                    (Some(_), None) => "已结束会话，但该用户没有登录过本系统，不计入证据",
                    (None, _) => "请求没有带来平台的会话，没有可结束的",
                }
            }
            Happened::AccountPages { parts } => {
                code = own(parts);
                let signal = if is_weak { Signal::AccountPagesByOrigin } else { Signal::AccountPages };
                signals.extend(code.as_ref().map(|_| signal));
                if code.is_some() {
                    "已进入账号管理"
                } else {
                    "已进入账号管理，但该用户没有登录本系统，不计入证据"
                }
            }
        };
        let caveat = if is_weak {
            "。请求没有可用的 client_id，按站点地址推断为本系统"
        } else {
            ""
        };
        (self.stored.call.outcome, self.signals) = (format!("{outcome}{caveat}"), signals);
        self.shelf = if code.is_some() { Shelf::Granted } else { Shelf::Anonymous };
        self.stored.trip = match (code, &heard.notes.happened) {
            (Some(code), _) => trip(app, &code),
            (None, Happened::Waiting(_)) if heard.endpoint == Endpoint::Authorize => waiting,
            _ => self.stored.trip,
        };
    }

    fn expose(&mut self, client: &Client, secret: Uuid, from: IpAddr) {
        self.signals.push(Signal::BrowserSecret);
        self.exposed = Some((client.clone(), secret, from));
        self.stored.call.diagnosis.get_or_insert_with(|| {
            let advice = "任何用户都能从浏览器里看到这个密钥。请改由服务端换取令牌，再到“接入参数”轮换密钥并停用旧的。";
            Diagnosis::new("client_secret 出现在浏览器的请求里", advice)
        });
    }
}
