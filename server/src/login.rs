//! Password checks for staff and citizens alike: Argon2id, and limits on guesses.

use std::{net::IpAddr, sync::Arc, thread};

use anyhow::{Result, anyhow};
use app::domain::audit::Deed;
use argon2::{Argon2, PasswordHash, PasswordHasher, PasswordVerifier, password_hash::SaltString};
use axum::http::StatusCode;
use chrono::TimeDelta;
use ipnet::Ipv6Net;
use rand::Rng;
use tokio::{
    sync::{OwnedSemaphorePermit, Semaphore},
    task::spawn_blocking,
};

use crate::{
    App,
    store::{Tx, audit, login_failures},
};

const WINDOW: TimeDelta = TimeDelta::minutes(15);
/// About two seconds of work. Whoever finds the queue full is refused at once.
const QUEUE_PER_CORE: usize = 64;

/// Argon2id at OWASP's minimum (19 MiB, two passes), one hash per core at a time.
#[derive(Clone)]
pub struct Hasher {
    cores: Arc<Semaphore>,
    places: Arc<Semaphore>,
}

/// The queue for hashing is full.
#[derive(Debug, thiserror::Error)]
#[error("too many passwords wait to be hashed")]
pub struct Busy;

impl Hasher {
    pub fn new() -> Self {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        Self {
            cores: Arc::new(Semaphore::new(cores)),
            places: Arc::new(Semaphore::new(cores * QUEUE_PER_CORE)),
        }
    }

    pub async fn hash(&self, password: &str) -> Result<String> {
        let (turn, password) = (self.turn().await?, password.to_owned());
        spawn_blocking(move || {
            let _turn = turn;
            hash(&password)
        })
        .await?
    }

    pub async fn matches_any(&self, password: &str, hashes: Vec<String>) -> Result<bool> {
        let (turn, password) = (self.turn().await?, password.to_owned());
        spawn_blocking(move || {
            let _turn = turn;
            hashes.iter().try_fold(false, |found, stored| Ok(found || verify(&password, Some(stored))?))
        })
        .await?
    }

    async fn turn(&self) -> Result<[OwnedSemaphorePermit; 2]> {
        let place = self.places.clone().try_acquire_owned().map_err(|_| Busy)?;
        Ok([place, self.cores.clone().acquire_owned().await?])
    }
}

fn hash(password: &str) -> Result<String> {
    let salt = SaltString::encode_b64(&rand::rng().random::<[u8; 16]>())?;
    Ok(Argon2::default().hash_password(password.as_bytes(), &salt)?.to_string())
}

/// An unknown account costs one hash too, so that the time tells nothing.
fn verify(password: &str, stored: Option<&str>) -> Result<bool> {
    let Some(stored) = stored else { return hash(password).map(|_| false) };
    let stored = PasswordHash::new(stored).map_err(|_| anyhow!("a stored password hash is damaged"))?;
    Ok(Argon2::default().verify_password(password.as_bytes(), &stored).is_ok())
}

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
    tokio::spawn(async move {
        // Held until the failure is counted: parallel guesses overshoot a limit by the cores at most.
        let _turn = turn;
        judge(&app, attempt).await
    })
    .await?
}

async fn judge(app: &App, attempt: Attempt) -> Result<Result<(), Rejection>> {
    let Attempt { realm, login, password, stored_hash, failure } = attempt;
    let (now, limits) = (app.now(), limits(realm, failure.address, &login));
    let mut db = app.store.read().await?;
    let mut counts = Vec::new();
    for (key, limit) in &limits {
        counts.push(login_failures::count(&mut db, key, now).await?);
        if counts.last() >= Some(limit) {
            return Ok(Err(Rejection::TooMany));
        }
    }
    drop(db);
    let is_right = spawn_blocking(move || verify(&password, stored_hash.as_deref())).await??;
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

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;

    use super::*;

    #[tokio::test]
    async fn a_full_queue_refuses_at_once_and_recovers() {
        let hasher = Hasher { cores: Arc::new(Semaphore::new(1)), places: Arc::new(Semaphore::new(2)) };
        let working = hasher.turn().await.unwrap();
        let mut waiting = Box::pin(hasher.hash("first"));
        assert!((&mut waiting).now_or_never().is_none());
        assert!(hasher.hash("second").await.unwrap_err().is::<Busy>());
        drop(working);
        assert!(verify("first", Some(&waiting.await.unwrap())).unwrap());
    }
}
