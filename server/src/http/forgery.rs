//! Against forged posts: the browser must call the post ours, and it must carry a token.

use app::domain::{answers::Answers, attachment::Slot, time::Time};
use chrono::TimeDelta;
use uuid::Uuid;

use super::{call::Call, cookies::Jar, posted};
use crate::{App, cases::Failure, http::posted::Posted, secret};

/// How long a page may stay open and still have its post held for its author.
const TOKEN_LIFE: TimeDelta = TimeDelta::days(7);

/// Sibling `gov.cn` hosts are same-site, so `SameSite` alone would not do.
pub fn check_origin(call: &Call) -> Result<(), Failure> {
    let is_ours = match (call.header("sec-fetch-site"), call.header("origin")) {
        (Some(site), _) => matches!(site, "same-origin" | "none"),
        (None, Some(origin)) => {
            let base = &call.app.settings.base_url;
            origin == base
                || !call.app.settings.is_https()
                    && origin.strip_prefix("http://").is_some_and(|host| Some(host) == call.header("host"))
        }
        (None, None) => true,
    };
    if is_ours {
        Ok(())
    } else {
        Err(Failure::Forbidden("这次提交来自其他网站，已被拒绝。请在本站的页面上操作。".into()))
    }
}

/// Says for whom, and in which session, a page was made.
#[derive(Clone, Copy)]
pub struct StaffToken {
    pub staff: Uuid,
    pub session: Uuid,
}

impl StaffToken {
    pub fn write(self, app: &App) -> String {
        let claim = format!("{}.{}.{}", self.staff.simple(), self.session.simple(), app.now().timestamp());
        format!("{claim}.{}", Self::signature(app, &claim))
    }

    pub fn read(app: &App, token: &str) -> Option<Self> {
        let (claim, signature) = token.rsplit_once('.')?;
        let [staff, session, issued] = claim.split('.').collect::<Vec<_>>()[..] else { return None };
        let is_good = secret::same(signature.as_bytes(), Self::signature(app, claim).as_bytes())
            && app.now() - Time::from_timestamp(issued.parse().ok()?, 0)? < TOKEN_LIFE;
        is_good.then_some(Self { staff: staff.parse().ok()?, session: session.parse().ok()? })
    }

    fn signature(app: &App, claim: &str) -> String {
        hex::encode(app.store.sign(&format!("csrf {claim}")))
    }
}

/// A form that is posted before any login. Its token must equal its cookie.
pub enum AnonymousPost {
    Trusted(Answers),
    /// Only fit to be shown again, with this explanation.
    Untrusted(Answers, String),
}

pub async fn anonymous_post(call: &mut Call) -> Result<AnonymousPost, Failure> {
    check_origin(call)?;
    let answers = posted::plain(call, posted::SHORT_FORM).await?;
    Ok(match stranger(call, answers.get("csrf")) {
        Some(_) => AnonymousPost::Trusted(answers),
        None => AnonymousPost::Untrusted(answers, untrusted(call)),
    })
}

/// Like [`anonymous_post`], with a file. Gives the id that owns it, or else what to say.
pub async fn anonymous_upload(
    call: &mut Call,
    slot: Slot,
) -> Result<(Posted, Result<Uuid, String>), Failure> {
    check_origin(call)?;
    let posted = posted::read(call, &[slot], None, stranger).await?;
    let owner = stranger(call, posted.answers.get("csrf")).ok_or_else(|| untrusted(call));
    Ok((posted, owner))
}

/// An id for this browser, if the form's token is its cookie.
fn stranger(call: &Call, csrf: &str) -> Option<Uuid> {
    let cookie = Jar::Form
        .read(&call.app, &call.headers)
        .filter(|cookie| secret::same(cookie.as_bytes(), csrf.as_bytes()))?;
    Some(call.app.derive_id(&format!("stranger {cookie}")))
}

fn untrusted(call: &Call) -> String {
    format!(
        "页面已过期，请再试一次。如果反复出现，请允许浏览器保存 Cookie，并通过 {} 访问。",
        call.app.settings.base_url
    )
}
