//! Says why a call failed, more exactly than its caller may be told.

use anyhow::Result;
use app::domain::{
    Keyed, callback,
    environment::Environment,
    privacy::Scope,
    records::Client,
    text,
    workbench::{
        Protocol,
        log::{Contrast, Diagnosis, Endpoint},
        mismatch, remedies, scrub,
    },
};

use super::{
    sent::{self, Sent},
    trace::{Happened, Heard},
};
use crate::{protocol::Error, store::Db};

pub struct Fault<'a> {
    pub heard: &'a Heard,
    pub sent: &'a Sent,
    pub client: Option<&'a Client>,
    pub error: Error,
}

pub(super) fn wrong_environment(heard: &Heard, what: &str, own: Environment) -> Diagnosis {
    let called = heard.environment.label();
    let advice = "两个环境的 client_id、密钥和接口地址互不通用。测试环境的地址带有 /test，生产环境的不带，请成套更换。";
    Diagnosis::new(format!("把{}的{what}用到了{called}", own.label()), advice).beside(Contrast::of(
        called,
        &format!("{what}所属的"),
        own.label(),
    ))
}

fn escaped_ampersand() -> Diagnosis {
    let advice = "平台未能读取“&amp;”之后的参数。请检查地址是否复制自网页源代码，或被模板重复转义。配置、脚本和重定向中应直接使用“&”。";
    Diagnosis::new("链接中的“&”被写成了“&amp;”", advice)
}

/// Only OpenID Connect reads `scope`.
fn unapproved_scopes(sent: &Sent, client: &Client) -> Option<Diagnosis> {
    let approved = Scope::giving(&client.registration.data_items);
    let asked: Vec<&str> = sent.get("scope")?.split_ascii_whitespace().collect();
    let lacking = Scope::ALL.iter().filter(|scope| asked.contains(&scope.key()) && !approved.contains(scope));
    let lacking: Vec<&str> = lacking.map(|scope| scope.key()).collect();
    let advice = "登录不受影响。如需这些信息，请申请变更“需要的用户数据”；如不需要，请从 scope 中删除。";
    (!lacking.is_empty()).then(|| {
        Diagnosis::new(format!("scope 中的 {} 未获批准，不会返回相应信息", lacking.join("、")), advice)
    })
}

/// What is amiss with a call that was not refused.
pub fn flaw(heard: &Heard, sent: &Sent, client: &Client) -> Option<Diagnosis> {
    let has_hint = heard.protocol == Protocol::OpenId && sent.get("id_token_hint").is_some();
    Some(match heard.notes.happened {
        _ if client.environment != heard.environment => {
            wrong_environment(heard, "接入参数", client.environment)
        }
        _ if sent.has_escaped_name() => escaped_ampersand(),
        Happened::Code { .. } if heard.protocol == Protocol::OpenId => {
            return unapproved_scopes(sent, client);
        }
        // Every browser's user agent starts so.
        Happened::Logout { session: None, .. } if !heard.agent.starts_with("Mozilla/") && !has_hint => {
            Diagnosis::new(
                "登出接口像是由服务端调用的，用户并没有退出",
                "平台凭浏览器的 Cookie 认出会话。请把用户的浏览器重定向到登出地址。",
            )
        }
        Happened::Logout { is_way_back_refused: true, .. } => Diagnosis::new(
            "用户已退出，但没有回到业务系统",
            "返回地址须与登记的首页或回调地址同源（协议、域名、端口都相同），并且只做一次 URL 编码。",
        ),
        _ => return None,
    })
}

impl Fault<'_> {
    pub async fn diagnose(&self, db: &mut Db) -> Result<Diagnosis> {
        let found = match self.client {
            // Any other advice would have them make it work there, with the secret in the page.
            _ if self.heard.is_from_browser && self.heard.endpoint == Endpoint::Token => {
                Some(Diagnosis::new(
                    "换取令牌的请求由浏览器发出，应改由服务端发出",
                    "请由页面把 code 交给本系统的服务端，再由服务端换取令牌。切勿把 client_secret 写入页面或脚本；如已写入，请轮换密钥。",
                ))
            }
            Some(client) if client.environment != self.heard.environment => {
                Some(wrong_environment(self.heard, "接入参数", client.environment))
            }
            Some(client) => self.of_client(db, client).await?,
            None => self.of_parameters(),
        };
        Ok(found.unwrap_or_else(|| self.named(self.error.entry().errmsg)))
    }

    /// With the remedy that the error's own page gives.
    pub(super) fn named(&self, cause: impl Into<String>) -> Diagnosis {
        Diagnosis::new(cause, remedies::of(self.error.entry().errcode).map_or("", |[_, remedy]| remedy))
    }

    async fn of_client(&self, db: &mut Db, client: &Client) -> Result<Option<Diagnosis>> {
        if let Some(found) = self.of_parameters() {
            return Ok(Some(found));
        }
        let site = &client.registration.site;
        let is_escaped = |name: &str| self.sent.get(name).is_some_and(|address| address.contains("&amp;"));
        Ok(match self.error {
            Error::UnregisteredCallback | Error::DifferentCallback if is_escaped("redirect_uri") => {
                Some(escaped_ampersand())
            }
            Error::UnregisteredReturn if is_escaped("post_logout_redirect_uri") => Some(escaped_ampersand()),
            Error::InvalidScope | Error::Invalid(_) if self.sent.has_escaped_name() => {
                Some(escaped_ampersand())
            }
            Error::UnknownClient => self.of_client_id(client),
            Error::WrongSecret => Some(self.of_secret(db, client).await?),
            Error::UnregisteredCallback if self.heard.endpoint == Endpoint::Authorize => {
                self.of_callback(client)
            }
            Error::UnregisteredReturn => {
                let registered: Vec<&str> = site.logout_returns.iter().map(String::as_str).collect();
                self.of_address(
                    client,
                    ("post_logout_redirect_uri", "退出后返回地址"),
                    ("登记的", &registered),
                    "",
                )
                .or_else(|| Some(self.named("本系统还没有登记退出后返回地址")))
            }
            Error::UnknownCode | Error::DifferentCallback => self.of_code(db, client).await?,
            Error::ExpiredCode | Error::SpentCode => self.of_timing(),
            Error::PkceMismatch => Some(self.of_proof_key()),
            Error::InvalidToken => self.of_token(db, client).await?,
            Error::InvalidScope if self.sent.get("scope").is_some_and(|scope| scope.contains(',')) => {
                Some(self.named("scope 的各个值用了逗号分隔"))
            }
            _ => None,
        })
    }

    fn of_parameters(&self) -> Option<Diagnosis> {
        let name = match self.error {
            Error::Missing(name) => name,
            Error::MissingToken | Error::InvalidToken => "access_token",
            Error::WrongSecret => "client_secret",
            Error::UnknownClient | Error::NotAForm => "client_id",
            Error::PkceMismatch if self.heard.notes.challenge.is_some() => "code_verifier",
            _ => return None,
        };
        let remedy = |error: Error| remedies::of(error.entry().errcode).map_or("", |[_, remedy]| remedy);
        let (is_sent, is_misplaced) = (self.sent.get(name).is_some(), self.sent.is_misplaced(name));
        let is_of_header =
            matches!(self.error, Error::UnknownClient | Error::MissingToken | Error::InvalidToken);
        Some(match (self.sent.header_fault, self.sent.other_body, self.sent.misspelt(name)) {
            (Some(form), ..) if is_of_header => {
                Diagnosis::new("Authorization 请求头的格式不对", format!("{form}。"))
            }
            (_, Some(kind), _) if is_misplaced || !is_sent => {
                Diagnosis::new(format!("发送的是 {kind}，接口要的是表单"), remedy(Error::NotAForm))
                    .beside(Contrast::whole(kind, "应为", "application/x-www-form-urlencoded"))
            }
            _ if is_misplaced => Diagnosis::new(
                format!("参数 {name} 放错了位置"),
                "OpenID Connect 的接口只读取 POST 表单，请把参数从地址中移到请求体里。",
            ),
            _ if is_sent => return None,
            (.., Some((typed, _))) if typed.starts_with(sent::ESCAPED) => escaped_ampersand(),
            (.., Some((typed, _))) => {
                Diagnosis::new(format!("参数名 {name} 拼错了"), remedy(Error::Missing(name)))
                    .beside(Contrast::of(&scrub::text(typed, &[]), "应为", name))
            }
            _ if name == "code_verifier" => return None,
            _ if self.sent.pairs.iter().any(|(each, _)| each == name) => Diagnosis::new(
                format!("缺少参数 {name}：它的值是空的"),
                "请确认配置项或环境变量确实被读到了。",
            ),
            _ => Diagnosis::new(format!("缺少参数 {name}"), remedy(Error::Missing(name))),
        })
    }

    fn of_client_id(&self, client: &Client) -> Option<Diagnosis> {
        let sent = self.sent.get("client_id").filter(|sent| *sent != client.id)?;
        if text::trim(sent) == client.id {
            let contrast = Contrast::of(&scrub::text(sent, &[&client.id]), "登记的", &client.id);
            return Some(self.named("client_id 带有多余的空格或换行").beside(contrast));
        }
        (self.sent.get("client_secret") == Some(&client.id))
            .then(|| self.named("client_id 和 client_secret 填反了"))
    }

    fn of_callback(&self, client: &Client) -> Option<Diagnosis> {
        let (callbacks, sent) = (&client.registration.site.callbacks, self.sent.get("redirect_uri")?);
        if callback::find(callbacks, sent).is_some() {
            let advice = "“允许附加查询参数”和“使用 # 路由”只适用于省平台接口。请为 OpenID Connect 另行登记一个固定的地址。";
            return Some(Diagnosis::new("OpenID Connect 不接受这个回调地址", advice));
        }
        let registered: Vec<&str> = callbacks.iter().map(|callback| callback.url.as_str()).collect();
        let otherwise = match client.environment {
            Environment::Test => "确实要用这个地址的，可以在“接入参数”中修改测试环境地址，立即生效。",
            Environment::Production => "确实要用这个地址的，请申请变更。",
        };
        self.of_address(client, ("redirect_uri", "回调地址"), ("登记的", &registered), otherwise)
    }

    pub(super) fn of_address(
        &self,
        client: &Client,
        (name, what): (&str, &str),
        (source, right): (&str, &[&str]),
        otherwise: &str,
    ) -> Option<Diagnosis> {
        let shown = mismatch::shown(self.sent.get(name)?, &sent::addresses(client));
        let found = mismatch::explain(&shown, source, right, otherwise)?;
        Some(Diagnosis { cause: format!("{what}与{source}不一致：{}", found.cause), ..found })
    }
}
