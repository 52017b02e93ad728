//! What stands behind each check item of Annex B: the platform's own sightings, or the agency's word.

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::{log::Endpoint, topic::Topic};
use crate::domain::{
    Keyed,
    answers::Answers,
    form_b::{ITEMS, Outcome},
    keyed_enum,
    records::Attachment,
    text,
    time::{self, Time},
};

keyed_enum! {
    /// Something that a call shows, and that can be tied to its client.
    Signal {
        UserData = "user_data" "凭授权码换得的令牌读到了用户信息",
        SingleSignOn = "single_sign_on" "未经登录页取得授权码并换取了令牌",
        Https = "https" "服务端通过 HTTPS 换取令牌",
        SchemeUnknown = "scheme_unknown" "服务端换取令牌，协议未能核实",
        PlainHttp = "plain_http" "通过不加密的 HTTP 换取令牌",
        BrowserSecret = "browser_secret" "密钥由浏览器发出",
        AccountPages = "account_pages" "已登录本系统的用户带着 client_id 到达账号管理",
        AccountPagesByOrigin = "account_pages_by_origin" "已登录本系统的用户到达账号管理（弱关联：请求没有 client_id，按来源站点推断）",
        Logout = "logout" "登出请求指明了本系统，用户的会话随之结束",
        LogoutByOrigin = "logout_by_origin" "用户的会话因登出结束（弱关联：请求没有 client_id，按来源或返回地址推断）",
        UserHttps = "user_https" "服务端通过 HTTPS 读取用户信息",
        UserSchemeUnknown = "user_scheme_unknown" "服务端读取用户信息，协议未能核实",
        UserPlainHttp = "user_plain_http" "通过不加密的 HTTP 读取用户信息",
        RevokeHttps = "revoke_https" "服务端通过 HTTPS 吊销令牌",
        RevokeSchemeUnknown = "revoke_scheme_unknown" "服务端吊销令牌，协议未能核实",
        RevokePlainHttp = "revoke_plain_http" "通过不加密的 HTTP 吊销令牌",
        IntrospectHttps = "introspect_https" "服务端通过 HTTPS 查询令牌",
        IntrospectSchemeUnknown = "introspect_scheme_unknown" "服务端查询令牌，协议未能核实",
        IntrospectPlainHttp = "introspect_plain_http" "通过不加密的 HTTP 查询令牌",
        SecondCheckHttps = "second_check_https" "服务端通过 HTTPS 调用二次校验",
        SecondCheckSchemeUnknown = "second_check_scheme_unknown" "服务端调用二次校验，协议未能核实",
        SecondCheckPlainHttp = "second_check_plain_http" "通过不加密的 HTTP 调用二次校验",
    }
}

/// What a call to one back-end endpoint shows, by its scheme. Each endpoint is judged alone, since a system
/// configures each address alone.
#[derive(Clone, Copy)]
pub struct Schemes {
    pub https: Signal,
    pub unknown: Signal,
    pub plain: Signal,
}

impl Schemes {
    /// None for an endpoint that browsers call.
    pub fn of(endpoint: Endpoint) -> Option<Self> {
        use Signal::*;
        let (https, unknown, plain) = match endpoint {
            Endpoint::Token => (Https, SchemeUnknown, PlainHttp),
            Endpoint::User => (UserHttps, UserSchemeUnknown, UserPlainHttp),
            Endpoint::Revoke => (RevokeHttps, RevokeSchemeUnknown, RevokePlainHttp),
            Endpoint::Introspect => (IntrospectHttps, IntrospectSchemeUnknown, IntrospectPlainHttp),
            Endpoint::SecondCheck => (SecondCheckHttps, SecondCheckSchemeUnknown, SecondCheckPlainHttp),
            Endpoint::Authorize | Endpoint::Logout | Endpoint::AccountPages => return None,
        };
        Some(Self { https, unknown, plain })
    }

    fn all() -> impl Iterator<Item = Self> {
        Endpoint::ALL.iter().copied().filter_map(Self::of)
    }
}

impl Signal {
    /// It speaks against the report.
    pub fn is_fault(self) -> bool {
        self == Self::BrowserSecret || Schemes::all().any(|schemes| schemes.plain == self)
    }
}

keyed_enum! {
    Verdict {
        Observed = "observed" "已观察到",
        Declared = "declared" "已声明",
        Unseen = "unseen" "尚未见到",
        Contradicted = "contradicted" "与观察不符",
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Sighting {
    pub signal: Signal,
    pub times: i64,
    pub first_at: Time,
    pub first_reference: String,
    pub last_at: Time,
    pub last_reference: String,
}

/// All that is known of one client's calls.
#[derive(Default)]
pub struct Traffic {
    pub sightings: Vec<Sighting>,
    /// A secret that a browser has sent still works.
    pub has_exposed_secret: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Screenshot {
    pub file: Uuid,
    pub name: String,
    pub sha256: String,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Line {
    pub topic: Topic,
    pub verdict: Verdict,
    pub sightings: Vec<Sighting>,
    pub statement: String,
    pub screenshot: Option<Screenshot>,
    /// Those after the first.
    #[serde(default)]
    pub more_screenshots: Vec<Screenshot>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Evidence {
    pub taken_at: Time,
    pub lines: Vec<Line>,
}

impl Sighting {
    pub fn when(&self) -> String {
        let mut span = vec![time::show(self.first_at), time::show(self.last_at)];
        span.dedup();
        format!("{} 次，{}", self.times, span.join(" 至 "))
    }
}

impl Line {
    pub fn screenshots(&self) -> impl Iterator<Item = &Screenshot> {
        self.screenshot.iter().chain(&self.more_screenshots)
    }

    /// Why it is not yet seen, or why an earlier fault no longer counts.
    pub fn remark(&self) -> &'static str {
        let has = |signal: Signal| self.sightings.iter().any(|seen| seen.signal == signal);
        match (self.verdict, self.topic.declaration(), self.statement.is_empty(), &self.screenshot) {
            (Verdict::Observed, ..) if has(Signal::BrowserSecret) => "曾由浏览器发出的密钥已经停用。",
            (Verdict::Observed, ..) if Schemes::all().any(|each| has(each.plain)) => "此后已改用 HTTPS。",
            (Verdict::Contradicted, ..) if !self.sightings.iter().any(|seen| seen.signal.is_fault()) => {
                "曾由浏览器发出的密钥尚未停用。"
            }
            (Verdict::Observed | Verdict::Declared | Verdict::Contradicted, ..) => "",
            _ if Schemes::all().any(|each| has(each.unknown)) => {
                "平台自身以 HTTP 运行（如演示），或其反向代理没有告知协议，因此看不到 HTTPS。"
            }
            (_, None, ..) if !self.sightings.is_empty() => "暂无通过 HTTPS 换取令牌的记录。",
            (_, None, ..) => "没有这样的调用。",
            (_, _, true, None) if self.topic != Topic::SpecialCases => "没有声明和截图。",
            (_, _, true, _) => "没有声明。",
            (_, _, false, _) => "没有截图。",
        }
    }

    /// What the agency can do about it.
    pub fn advice(&self) -> &'static str {
        match self.verdict {
            Verdict::Unseen if self.sightings.is_empty() => self.topic.how_to_show(),
            Verdict::Contradicted => self.topic.how_to_show(),
            _ => "",
        }
    }
}

impl Evidence {
    /// For the report: production's traffic, with the draft's statements and screenshots.
    pub fn weigh(traffic: &Traffic, draft: &Answers, attached: &[Attachment], now: Time) -> Self {
        let line =
            |&topic: &Topic| declared(topic, draft, attached).unwrap_or_else(|| observed(topic, traffic));
        Self { taken_at: now, lines: Topic::ALL.iter().map(line).collect() }
    }

    /// Only what traffic can show.
    pub fn readiness(traffic: &Traffic, now: Time) -> Self {
        let topics = Topic::ALL.iter().filter(|topic| !topic.signals().is_empty());
        Self { taken_at: now, lines: topics.map(|&topic| observed(topic, traffic)).collect() }
    }

    /// The faults that `traffic` has shown since this was frozen, mended or not.
    pub fn faults_since<'a>(&self, traffic: &'a Traffic) -> Vec<&'a Sighting> {
        let is_known = |seen: &Sighting| {
            let mut frozen = self.lines.iter().flat_map(|line| &line.sightings);
            frozen.any(|frozen| frozen.signal == seen.signal && frozen.last_at >= seen.last_at)
        };
        traffic.sightings.iter().filter(|seen| seen.signal.is_fault() && !is_known(seen)).collect()
    }

    /// Names what is missing or contradicted, if anything is.
    pub fn gaps(&self) -> Option<String> {
        let sentence = |verdict: Verdict| {
            let lines = self.lines.iter().filter(|line| line.verdict == verdict);
            let topics: Vec<String> = lines.map(|line| format!("“{}”", line.topic.label())).collect();
            (!topics.is_empty()).then(|| format!("{}的有：{}。", verdict.label(), topics.concat()))
        };
        [Verdict::Contradicted, Verdict::Unseen].into_iter().filter_map(sentence).reduce(|a, b| a + &b)
    }
}

fn observed(topic: Topic, traffic: &Traffic) -> Line {
    let find = |signal: Signal| traffic.sightings.iter().find(|each| each.signal == signal);
    let last = |signal: Signal| find(signal).map(|found| found.last_at);
    let sightings: Vec<Sighting> =
        topic.signals().iter().filter_map(|&signal| find(signal).cloned()).collect();
    let verdict = match topic {
        Topic::Https => {
            let by_server = last(Signal::Https).max(last(Signal::PlainHttp)).max(last(Signal::SchemeUnknown));
            // A fault stands until a later call to the same endpoint shows that it is mended.
            let is_plain = Schemes::all().any(|each| last(each.plain) > last(each.https));
            let is_unknown =
                Schemes::all().any(|each| last(each.unknown).is_some() && last(each.https).is_none());
            match traffic.has_exposed_secret || last(Signal::BrowserSecret) > by_server || is_plain {
                true => Verdict::Contradicted,
                false if last(Signal::Https).is_some() && !is_unknown => Verdict::Observed,
                false => Verdict::Unseen,
            }
        }
        _ if sightings.is_empty() => Verdict::Unseen,
        _ => Verdict::Observed,
    };
    Line {
        topic,
        verdict,
        sightings,
        statement: String::new(),
        screenshot: None,
        more_screenshots: Vec::new(),
    }
}

fn declared(topic: Topic, draft: &Answers, attached: &[Attachment]) -> Option<Line> {
    let (question, slot) = topic.declaration()?;
    let waived = ITEMS.get(topic.item()).filter(|item| {
        topic == Topic::Binding && draft.get(item.result.name) == Outcome::NotApplicable.key()
    });
    let question = waived.filter(|_| !draft.has(question.name)).map_or(question, |item| item.remark);
    let statement = text::paragraphs(draft.get(question.name));
    let mut screenshots =
        attached.iter().filter(|each| each.slot == slot).map(|Attachment { file, .. }| Screenshot {
            file: file.id,
            name: file.name.clone(),
            sha256: file.sha256.clone(),
        });
    let screenshot = screenshots.next();
    // There is nothing to picture of what a system does not have.
    let is_shown = screenshot.is_some() || waived.is_some() || topic == Topic::SpecialCases;
    let verdict = if is_shown && !statement.is_empty() { Verdict::Declared } else { Verdict::Unseen };
    Some(Line {
        topic,
        verdict,
        sightings: Vec::new(),
        statement,
        screenshot,
        more_screenshots: screenshots.collect(),
    })
}

#[cfg(test)]
mod tests {
    use super::{Signal::*, Verdict::*, *};

    #[test]
    fn a_transport_fault_stands_until_it_is_mended() {
        for (signals, has_exposed_secret, verdict) in [
            (&[][..], false, Unseen),
            (&[Https], false, Observed),
            (&[SchemeUnknown], false, Unseen),
            (&[PlainHttp, SchemeUnknown], false, Contradicted),
            (&[Https, PlainHttp], false, Contradicted),
            (&[PlainHttp, Https], false, Observed),
            (&[BrowserSecret, Https], true, Contradicted),
            (&[Https, BrowserSecret], false, Contradicted),
            (&[BrowserSecret, Https], false, Observed),
            (&[UserHttps], false, Unseen),
            (&[Https, UserHttps], false, Observed),
            (&[Https, UserSchemeUnknown], false, Unseen),
            (&[UserPlainHttp, Https], false, Contradicted),
            (&[PlainHttp, UserHttps], false, Contradicted),
            (&[UserPlainHttp, Https, UserHttps], false, Observed),
            (&[RevokePlainHttp, Https, IntrospectHttps], false, Contradicted),
            (&[IntrospectPlainHttp, Https], false, Contradicted),
            (&[SecondCheckPlainHttp, Https], false, Contradicted),
        ] {
            let sighting = |(second, &signal)| {
                let (at, reference) = (Time::from_timestamp(second, 0).unwrap(), String::new());
                let first_reference = reference.clone();
                Sighting {
                    signal,
                    times: 1,
                    first_at: at,
                    first_reference,
                    last_at: at,
                    last_reference: reference,
                }
            };
            let traffic =
                Traffic { sightings: (0..).zip(signals).map(sighting).collect(), has_exposed_secret };
            assert_eq!(observed(Topic::Https, &traffic).verdict, verdict, "{signals:?}");
        }
    }
}
