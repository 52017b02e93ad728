//! Why a code or a token was refused. The log itself remembers who was given it, and when.

use anyhow::Result;
use app::domain::{
    records::Client,
    text, time,
    workbench::{
        Protocol,
        log::{Contrast, Diagnosis, Endpoint},
    },
};

use super::diagnose::{Fault, wrong_environment};
use crate::{
    protocol::{self, Error},
    secret::{Digest, Secret},
    store::{
        Db,
        calls::{self, Stored},
        tokens,
    },
};

impl Fault<'_> {
    pub(super) async fn of_code(&self, db: &mut Db, client: &Client) -> Result<Option<Diagnosis>> {
        let sent = self.sent.meant("code").unwrap_or_default();
        let given = calls::that_got(db, &Digest::of_issued(text::trim(sent))).await?;
        if matches!(self.error, Error::DifferentCallback) {
            let parameters = given.map(|stored| stored.call.parameters).unwrap_or_default();
            let first: Vec<&str> = parameters
                .iter()
                .filter(|(name, _)| name == "redirect_uri")
                .map(|(_, to)| to.as_str())
                .collect();
            let found = self.of_address(
                client,
                ("redirect_uri", "换取令牌时的回调地址"),
                ("请求授权码时的", &first),
                "",
            );
            return Ok(found.map(|found| Diagnosis { contrast: found.contrast, ..self.named(found.cause) }));
        }
        let Some(given) = given else {
            let length = |count: usize| format!("{count} 个字符");
            let contrast = Contrast::whole(length(sent.chars().count()), "应为", length(Secret::LENGTH));
            return Ok((sent.len() != Secret::LENGTH)
                .then(|| self.named("授权码的长度不对，可能被截断或带上了别的参数").beside(contrast)));
        };
        Ok(Some(match self.logout(db, &given).await? {
            _ if given.call.environment != client.environment => {
                wrong_environment(self.heard, "授权码", given.call.environment)
            }
            _ if given.client != client.id => self.named("授权码是发给另一个 client_id 的"),
            _ if text::trim(sent) != sent => self.named("授权码带有多余的空格或换行"),
            Some(at) => self.named(format!("用户已在 {at} 退出登录，授权码随之失效")),
            None if (given.call.protocol, self.heard.protocol) == (Protocol::Dialect, Protocol::OpenId) => {
                Diagnosis::new(
                    "省平台接口签发的授权码被交给了 OpenID Connect",
                    "一次登录的各个调用请使用同一种协议的地址。",
                )
            }
            None => return Ok(None),
        }))
    }

    pub(super) fn of_timing(&self) -> Option<Diagnosis> {
        let since = self.heard.notes.since?;
        let (then, seconds) = (time::show_exactly(since), (self.heard.at - since).num_seconds());
        Some(match self.error {
            Error::ExpiredCode => self
                .named(format!("授权码已过期：签发于 {then}，使用时已过 {seconds} 秒"))
                .beside(Contrast::whole(
                    format!("{seconds} 秒"),
                    "最长",
                    format!("{} 秒", protocol::CODE_LIFE.num_seconds()),
                )),
            _ => {
                let is_innocent = self.heard.at - since <= protocol::INNOCENT_REPEAT;
                let effect = if is_innocent {
                    "第一次的登录仍然有效"
                } else {
                    "第一次换得的令牌已被吊销"
                };
                self.named(format!("授权码被用了两次：第一次在 {then}，相隔 {seconds} 秒，{effect}"))
            }
        })
    }

    pub(super) fn of_proof_key(&self) -> Diagnosis {
        let cause = |words: &str| self.named(format!("PKCE 不匹配：{words}"));
        match (self.heard.notes.challenge.as_deref(), self.sent.get("code_verifier")) {
            (None, _) => cause("发送了 code_verifier，但请求授权码时没有 code_challenge"),
            (Some(_), None) => cause("请求授权码时有 code_challenge，这次却没有 code_verifier"),
            (Some(challenge), Some(verifier)) if challenge == verifier => {
                cause("code_verifier 与 code_challenge 是同一个值")
            }
            (Some(challenge), Some(verifier)) if protocol::challenge_of(verifier) == challenge => {
                cause("code_verifier 应为 43 至 128 个字母、数字或“-._~”")
            }
            (Some(challenge), Some(verifier)) => {
                // A client that mixed the two up has sent its verifier as the challenge, so only a start is kept.
                let start = |text: &str| format!("{}…", text.chars().take(8).collect::<String>());
                let sent = format!("摘要为 {}", start(&protocol::challenge_of(verifier)));
                cause("code_verifier 的摘要不等于 code_challenge").beside(Contrast::of(
                    &sent,
                    "请求授权码时的",
                    &format!("摘要为 {}", start(challenge)),
                ))
            }
        }
    }

    pub(super) async fn of_token(&self, db: &mut Db, client: &Client) -> Result<Option<Diagnosis>> {
        if self.sent.audience().is_some() {
            return Ok(Some(Diagnosis::new(
                "把 id_token 当成了访问令牌",
                "请发送令牌接口答复中的 access_token。",
            )));
        }
        let sent = self.sent.get("access_token").unwrap_or_default();
        let token = Digest::of_issued(text::trim(sent));
        let (given, kept) = (calls::that_got(db, &token).await?, tokens::holder(db, &token).await?);
        let holder = given.as_ref().map(|given| &given.client).or(kept.as_ref().map(|(holder, _)| holder));
        if holder.is_some_and(|holder| *holder != client.id) {
            return Ok(Some(Diagnosis::new(
                "令牌是发给另一个 client_id 的",
                "请使用本系统在同一环境换得的令牌。",
            )));
        }
        let until = given
            .as_ref()
            .and_then(|given| given.issued)
            .map(|(_, until)| until)
            .or(kept.map(|(_, until)| until));
        let logout = match &given {
            Some(given) if given.call.endpoint == Endpoint::Authorize => {
                return Ok(Some(Diagnosis::new(
                    "把授权码当成了访问令牌",
                    "请先用 code 换取令牌，再发送答复中的 access_token。",
                )));
            }
            Some(given) => self.logout(db, given).await?,
            None => None,
        };
        Ok(until.map(|until| match logout {
            Some(at) => self.named(format!("令牌已失效：用户在 {at} 退出了登录")),
            None if until <= self.heard.at => {
                self.named(format!("令牌已在 {} 过期", time::show_exactly(until)))
            }
            None if text::trim(sent) != sent => self.named("令牌带有多余的空格或换行"),
            None => self.named("令牌已被收回：授权码被重复使用、本系统吊销了它，或者用户的授权或会话已结束"),
        }))
    }

    /// When the person logged out, if that ended what this call was given.
    async fn logout(&self, db: &mut Db, given: &Stored) -> Result<Option<String>> {
        let Some((session, until)) = given.issued else { return Ok(None) };
        Ok(calls::logout_of(db, session).await?.filter(|&at| at < until).map(time::show_exactly))
    }
}
