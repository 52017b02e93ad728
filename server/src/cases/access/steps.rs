//! A login between its password and its session: enrolling, a code, and a password that is too old.

use std::net::IpAddr;

use app::domain::{
    access::{CODE, FIRST_CODE, SAVED, Step},
    answers::{Answers, Problems, Reader},
    audit::Deed,
    records::Staff,
};
use chrono::TimeDelta;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::{DOUBLE_CLICK, codes, why_blocked};
use crate::{
    App,
    cases::{Done, Failure, Who, account},
    mail::letters,
    secret::{Digest, Secret},
    store::{Db, Tx, audit, authenticators, challenges, outbox, staff, staff_access, staff_sessions},
    totp,
};

/// Long enough to install an app.
const LIFE: TimeDelta = TimeDelta::minutes(20);

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Occasion {
    Login,
    Joining,
    /// Someone who is logged in sets up another authenticator.
    Replacing,
}

#[derive(Serialize, Deserialize)]
pub struct Pending {
    staff: Uuid,
    /// Changes with the password and the authenticator, and so ends a login that began before.
    mark: Vec<u8>,
    pub occasion: Occasion,
    pub step: Step,
    pub next: String,
}

fn key(token: &Digest) -> String {
    format!("staff login {}", hex::encode(token.bytes()))
}

async fn mark(app: &App, db: &mut Db, id: Uuid) -> Done<Vec<u8>> {
    let enrolled_at = staff_access::safeguards(db, id).await?.enrolled_at.map(|at| at.timestamp_micros());
    let hashes = staff_access::password_hashes(db, id).await?;
    Ok(app.store.sign(&format!("login mark {:?} {enrolled_at:?}", hashes.first())))
}

/// Gives the token of a login that lacks something. The demo asks for a code only of those who set one up.
pub async fn begin(app: &App, who: &Who, occasion: Occasion, next: &str) -> Done<Option<Secret>> {
    let (mut tx, id, now) = (app.store.write().await?, who.staff.id, app.now());
    if let Some(block) = who.staff.blocked {
        audit::add(&mut tx, who.entry(Deed::StaffLogin, None, "账号已停用", now).failed()).await?;
        tx.commit().await?;
        return Err(Failure::Conflict(why_blocked(block)));
    }
    let step = match (occasion, staff_access::safeguards(&mut tx, id).await?.enrolled_at) {
        (Occasion::Login | Occasion::Joining, Some(_)) => Step::Code,
        (Occasion::Login | Occasion::Joining, None) if app.is_demo() => return Ok(None),
        _ => Step::Enrol { seed: totp::new_seed() },
    };
    let pending =
        Pending { staff: id, mark: mark(app, &mut tx, id).await?, occasion, step, next: next.into() };
    let token = Secret::generate();
    challenges::put(&mut tx, &key(&token.digest()), &pending, now + LIFE).await?;
    tx.commit().await?;
    Ok(Some(token))
}

pub struct Login<'a> {
    pub app: &'a App,
    pub token: &'a str,
    pub address: IpAddr,
}

impl Login<'_> {
    fn key(&self) -> String {
        key(&Digest::of(self.token))
    }

    pub async fn find(&self, db: &mut Db) -> Done<Option<(Staff, Pending)>> {
        let found: Option<Pending> = challenges::find(db, &self.key(), self.app.now()).await?;
        let Some(pending) = found else { return Ok(None) };
        let person = staff::find(db, pending.staff).await?.filter(|person| person.blocked.is_none());
        let Some(person) = person else { return Ok(None) };
        Ok((mark(self.app, db, person.id).await? == pending.mark).then_some((person, pending)))
    }

    /// Takes the answer to the present step. An answer to any other changes nothing.
    pub async fn answer(&self, typed: &Answers) -> Done<()> {
        let (app, is_asked) =
            (self.app, |(_, pending): &(Staff, Pending)| pending.step.name() == typed.get("step"));
        let found = self.find(&mut app.store.read().await?).await?;
        let Some((person, pending)) = found.filter(is_asked) else { return Ok(()) };
        // Hashing is too slow to do under the lock.
        let hash = match pending.step {
            Step::Renew => account::new_hash(app, &person, Reader::new(typed)).await?,
            _ => String::new(),
        };
        let (mut tx, now) = (app.store.write().await?, app.now());
        staff_access::lock(&mut tx, person.id).await?;
        let Some((staff, mut pending)) = self.find(&mut tx).await?.filter(is_asked) else { return Ok(()) };
        let who = Who { staff, address: self.address };
        pending.step = match &pending.step {
            Step::Enrol { seed } => enrol(app, &mut tx, &who, seed, pending.occasion, typed).await?,
            Step::SaveCodes(_) if !typed.has(SAVED.name) => {
                return Err(Problems::one(SAVED, "请保存后勾选").into());
            }
            Step::SaveCodes(_) => after_code(app, &mut tx, person.id).await?,
            Step::Done => return Ok(()),
            Step::Code => {
                tx = codes::judge(app, tx, &who, typed, Deed::StaffLogin).await?;
                after_code(app, &mut tx, person.id).await?
            }
            Step::Renew => {
                staff_access::set_password(&mut tx, person.id, &hash, now).await?;
                who.audit(app, &mut tx, Deed::SetPassword, "到期更换").await?;
                Step::Done
            }
        };

        pending.mark = mark(app, &mut tx, person.id).await?;
        let life = if matches!(pending.step, Step::Done) { DOUBLE_CLICK } else { LIFE };
        challenges::put(&mut tx, &self.key(), &pending, now + life).await?;
        Ok(tx.commit().await?)
    }
}

async fn enrol(
    app: &App,
    tx: &mut Tx,
    who: &Who,
    seed: &[u8],
    occasion: Occasion,
    typed: &Answers,
) -> Done<Step> {
    let code = codes::digits(typed).map_err(|words| Problems::one(CODE, words))?;
    let step =
        totp::step_of(seed, &code, app.now())?.ok_or_else(|| Problems::one(FIRST_CODE, codes::WRONG))?;
    let recovery_codes = totp::new_recovery_codes();
    authenticators::put(tx, who.staff.id, seed, step, &recovery_codes, app.now()).await?;
    staff_sessions::end_all(tx, who.staff.id).await?;
    who.audit(app, tx, Deed::SetAuthenticator, "").await?;
    if occasion != Occasion::Joining {
        outbox::queue(tx, &letters::security(app, &who.staff, "您的账号绑定了新的身份验证器"), app.now())
            .await?;
    }
    Ok(Step::SaveCodes(recovery_codes))
}

async fn after_code(app: &App, db: &mut Db, id: Uuid) -> Done<Step> {
    let set_at = staff_access::safeguards(db, id).await?.password_set_at;
    let is_old = set_at.zip(app.settings.lifetimes.password).is_some_and(|(at, life)| at + life <= app.now());
    Ok(if is_old && !app.is_demo() { Step::Renew } else { Step::Done })
}
