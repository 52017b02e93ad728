//! Password checks for staff and citizens alike, with limits on guesses.

use std::net::IpAddr;

use anyhow::Result;
use app::domain::audit::Deed;
use axum::http::StatusCode;
use chrono::TimeDelta;
use ipnet::Ipv6Net;

use crate::{
    App,
    hasher::Turn,
    store::{Tx, audit, login_failures},
};

const WINDOW: TimeDelta = TimeDelta::minutes(15);
pub struct Attempt {
    /// `staff`, or an environment's key.
    pub realm: &'static str,
    pub login: String,
    pub password: String,
    pub stored_hash: Option<String>,
    /// What to record if it fails.
    pub failure: audit::Entry,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rejection {
    Blank,
    Wrong,
    TooMany,
    Busy,
}

impl Rejection {
    pub fn status(self) -> StatusCode {
        match self {
            Self::Blank | Self::Wrong => StatusCode::UNPROCESSABLE_ENTITY,
            Self::Busy => StatusCode::SERVICE_UNAVAILABLE,
            Self::TooMany => StatusCode::TOO_MANY_REQUESTS,
        }
    }

    pub fn message(self) -> &'static str {
        match self {
            Self::Blank => "请输入账号和密码。",
            Self::Busy => "现在登录的人很多，请过几秒钟再试。",
            Self::Wrong => "账号或密码不正确，请核对后重试。",
            Self::TooMany => "登录失败次数过多，请 15 分钟后再试。",
        }
    }
}

/// In a task of its own, so that hanging up neither frees the turn early nor dodges the count.
pub async fn check(app: &App, attempt: Attempt) -> Result<Result<(), Rejection>> {
    let Ok(turn) = app.hasher.turn().await else { return Ok(Err(Rejection::Busy)) };
    let app = app.clone();
    // The turn is held until the failure is counted: parallel guesses overshoot a limit by twice the cores at most.
    tokio::spawn(async move { judge(&app, &turn, attempt).await }).await?
}

async fn judge(app: &App, turn: &Turn, attempt: Attempt) -> Result<Result<(), Rejection>> {
    let Attempt { realm, login, password, stored_hash, failure } = attempt;
    let (now, limits) = (app.now(), limits(realm, failure.address, &login));
    let mut db = app.store.read_briefly().await?;
    let mut counts = Vec::new();
    for (key, limit) in &limits {
        counts.push(login_failures::count(&mut db, key, now).await?);
        if counts.last() >= Some(limit) {
            return Ok(Err(Rejection::TooMany));
        }
    }
    drop(db);
    let is_right = turn.verify(password, stored_hash).await?;
    if is_right && counts[0] == 0 {
        return Ok(Ok(()));
    }
    let mut tx = app.store.write().await?;
    if is_right {
        login_failures::clear(&mut tx, &limits[0].0).await?;
    } else {
        for (key, _) in &limits {
            login_failures::add(&mut tx, key, now, now + WINDOW).await?;
        }
        audit::add(&mut tx, failure.clone().failed()).await?;
        if counts.iter().zip(&limits).any(|(count, (_, limit))| count + 1 == *limit) {
            audit::add(&mut tx, audit::Entry { event: Deed::LockOut.into(), ..failure.failed() }).await?;
        }
    }
    tx.commit().await?;
    Ok(if is_right { Ok(()) } else { Err(Rejection::Wrong) })
}

/// The tight limit is per account and address, so that one stranger cannot lock the owner out.
fn limits(realm: &str, address: IpAddr, login: &str) -> [(String, i64); 3] {
    let from = subscriber(address);
    [
        (format!("pair {realm} {from} {login}"), 5),
        (format!("account {realm} {login}"), 50),
        (format!("address {realm} {from}"), 100),
    ]
}

/// Whoever has just reset the password must be able to use it.
pub async fn forgive(tx: &mut Tx, realm: &str, address: IpAddr, login: &str) -> Result<()> {
    for (key, _) in &limits(realm, address, login)[..2] {
        login_failures::clear(tx, key).await?;
    }
    Ok(())
}

/// An IPv6 subscriber has a whole /64 to guess from.
pub fn subscriber(address: IpAddr) -> IpAddr {
    match address {
        IpAddr::V6(address) => Ipv6Net::new_assert(address, 64).network().into(),
        address => address,
    }
}
