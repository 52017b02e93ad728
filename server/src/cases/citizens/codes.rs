//! One-time codes by SMS or mail.

use app::domain::{
    answers::{Answers, Problems, Reader},
    citizen::{
        Method,
        forms::{self, CODE},
    },
};
use chrono::TimeDelta;
use rand::Rng;
use serde::{Deserialize, Serialize};

use super::{DOUBLE_CLICK, Visitor, refusal};
use crate::{
    cases::{Done, Failure, within},
    gateways::{self, Answer, Question},
    login,
    mail::letters,
    secret,
    store::{Tx, challenges, login_failures, outbox},
};

const LIFE: TimeDelta = TimeDelta::minutes(5);
const PAUSE: TimeDelta = TimeDelta::seconds(60);
const HOUR: TimeDelta = TimeDelta::hours(1);
const SPENT: &str = "已过期、已用过或输错了 5 次，请重新获取";

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Register,
    Login,
    Recover,
    Bind,
}

#[derive(Serialize, Deserialize)]
struct Sent {
    code: String,
    /// `None` if nothing went out, because what was typed names no account.
    to: Option<String>,
    is_simulated: bool,
}

/// A code for one purpose, one typed name or address, and one browser.
pub struct Code<'a> {
    pub visitor: &'a Visitor,
    pub purpose: Purpose,
    pub subject: String,
}

impl Purpose {
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Register => ("register", "注册账号"),
            Self::Login => ("login", "登录"),
            Self::Recover => ("recover", "找回账号"),
            Self::Bind => ("bind", "绑定联系方式"),
        }
    }
}

pub fn method_of(address: &str) -> Method {
    if address.contains('@') { Method::Mail } else { Method::Sms }
}

impl Code<'_> {
    fn key(&self) -> String {
        self.visitor.key(&format!(
            "code {} {} {}",
            self.purpose.words().0,
            self.visitor.browser,
            self.subject
        ))
    }

    /// False if one went out within the last minute, which then stays good.
    pub async fn send(&self, mut to: Option<String>) -> Done<bool> {
        let Visitor { app, environment, address, .. } = self.visitor;
        let (method, now) = (method_of(to.as_ref().unwrap_or(&self.subject)), app.now());
        let (from, subject, pause) =
            (login::subscriber(*address), &self.subject, format!("pause {}", self.key()));
        let mut tx = app.store.write().await?;
        if !within(&mut tx, &pause, 1, PAUSE, now).await? {
            return Ok(false);
        }
        // The tight limit is per address too, so that one stranger cannot use up the owner's share.
        for (key, limit) in [(format!("{from} {subject}"), 5), (subject.clone(), 15), (format!("{from}"), 30)]
        {
            if !within(&mut tx, &self.visitor.key(&format!("codes {key}")), limit, HOUR, now).await? {
                return Err(Failure::TooMany);
            }
        }
        // An account has several names. Refusing aloud would tell that they belong together.
        if let Some(address) = &to
            && !within(&mut tx, &self.visitor.key(&format!("codes to {address}")), 20, HOUR, now).await?
        {
            to = None;
        }
        let code = format!("{:06}", rand::rng().random_range(0..1_000_000));
        let sent = Sent { code, to, is_simulated: gateways::simulates(app, *environment, method) };
        challenges::put(&mut tx, &self.key(), &sent, now + LIFE).await?;
        let (purpose, in_words) = self.purpose.words();
        let to = sent.to.filter(|_| !sent.is_simulated);
        if let (Some(to), Method::Mail) = (&to, method) {
            outbox::queue(&mut tx, &letters::code(app, to, in_words, &sent.code, LIFE), now).await?;
        }
        tx.commit().await?;
        let (Some(mobile), Method::Sms) = (to, method) else { return Ok(true) };
        let question = Question::Send { mobile, code: sent.code, purpose, minutes: LIFE.num_minutes() };
        let (app, environment) = (app.clone(), *environment);
        let sending =
            tokio::spawn(async move { gateways::ask(&app, environment, Method::Sms, question).await });
        // Waiting for the gateway would show, by the time or by a failure, that the account exists.
        if matches!(self.purpose, Purpose::Login | Purpose::Recover)
            || matches!(sending.await, Ok(Ok(Some(Answer::Yes { .. }))))
        {
            return Ok(true);
        }
        let mut tx = self.visitor.app.store.write().await?;
        login_failures::clear(&mut tx, &pause).await?;
        tx.commit().await?;
        refusal("短信没有发出，请核对号码，或稍后再试。")
    }

    /// The code, if the simulator has it and so nobody was sent it.
    pub async fn simulated(&self) -> Done<Option<String>> {
        let app = &self.visitor.app;
        let sent: Option<Sent> =
            challenges::find(&mut app.store.read().await?, &self.key(), app.now()).await?;
        Ok(sent.filter(|sent| sent.is_simulated).map(|sent| sent.code))
    }

    /// Where the typed code went. A right one costs no guess and stays good until it is spent.
    pub async fn check(&self, reader: &mut Reader<'_>) -> Done<Option<String>> {
        let (app, typed) = (&self.visitor.app, reader.required(CODE, forms::six_digits));
        if typed.is_empty() {
            return Ok(None);
        }
        let mut tx = app.store.write().await?;
        match challenges::guess::<Sent>(&mut tx, &self.key(), app.now()).await? {
            Some(sent) if secret::same(sent.code.as_bytes(), typed.as_bytes()) => return Ok(sent.to),
            Some(_) => reader.refuse(CODE, "不正确，请核对后重新输入"),
            None => reader.refuse(CODE, SPENT),
        }
        tx.commit().await?;
        Ok(None)
    }

    /// For a form that has only the code.
    pub async fn check_alone(&self, typed: &Answers) -> Done<Option<String>> {
        let mut reader = Reader::new(typed);
        let to = self.check(&mut reader).await?;
        Ok(reader.finish(to)?)
    }

    pub async fn spend(&self, tx: &mut Tx) -> Done<()> {
        login_failures::clear(tx, &format!("pause {}", self.key())).await?;
        let now = self.visitor.app.now();
        match challenges::shorten(tx, &self.key(), now, now + DOUBLE_CLICK).await? {
            true => Ok(()),
            false => Err(Problems::one(CODE, SPENT).into()),
        }
    }
}
