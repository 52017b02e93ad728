//! The client of real gateways.

use anyhow::{Context, Result};
use app::domain::{Checked, citizen::Method, time::Time, web_address};

use super::{Answer, Question};
use crate::{
    outbound,
    secret::{self, Digest},
    settings::{self, Gateways},
};

const LONGEST_ANSWER: usize = 16 * 1024;

pub struct Client {
    settings: Gateways,
    http: reqwest::Client,
}

impl Client {
    pub fn new(settings: &Gateways) -> Result<Self> {
        let uses_tls = settings.addresses.values().any(|url| url.scheme() == "https");
        let http = outbound::client(uses_tls, settings.timeout).build().context("无法读取本机的根证书")?;
        Ok(Self { settings: settings.clone(), http })
    }

    pub fn serves(&self, method: Method) -> bool {
        self.settings.addresses.contains_key(&method)
    }

    /// Whether anything answers at its address. It asks no question, as a gateway may charge for each.
    pub async fn try_out(&self, address: &url::Url) -> Checked<()> {
        match self.http.head(address.clone()).send().await {
            Ok(reply) if matches!(reply.status().as_u16(), 502..=504) => {
                Err(format!("对方答复 {}", reply.status().as_u16()))
            }
            Ok(_) => Ok(()),
            Err(error) if error.is_timeout() => Err("对方没有及时答复".into()),
            Err(_) => Err("无法建立连接".into()),
        }
    }

    /// The error is in our own words: the gateway's could hold personal data.
    pub(super) async fn ask(&self, method: Method, question: &Question, now: Time) -> Checked<Answer> {
        let address = self.settings.addresses.get(&method).ok_or("没有配置")?;
        let (timestamp, nonce) = (now.timestamp(), secret::random_text(32));
        let request = (self.http.post(address.clone()))
            .header("content-type", "application/json")
            .header("x-tif-paasid", &self.settings.paasid)
            .header("x-tif-signature", signature(timestamp, &self.settings.token, &nonce))
            .header("x-tif-timestamp", timestamp)
            .header("x-tif-nonce", nonce)
            .body(serde_json::to_vec(question).map_err(|_| "无法写出请求")?);
        let body = outbound::body(outbound::send(request).await?, LONGEST_ANSWER).await?;
        match serde_json::from_slice(&body).map_err(|_| "答复不符合约定")? {
            Answer::Started { transaction, url } => {
                let is_safe = web_address::parse(&url).is_ok_and(|url| settings::is_safe(&url));
                let url =
                    web_address::to_ascii(&url).filter(|_| is_safe).ok_or("答复中的 url 不是 HTTPS 地址")?;
                Ok(Answer::Started { transaction, url })
            }
            answer => Ok(answer),
        }
    }
}

/// It covers no body, which is why gateways must be reached over TLS.
fn signature(timestamp: i64, token: &str, nonce: &str) -> String {
    hex::encode_upper(Digest::of(format!("{timestamp}{token}{nonce}{timestamp}")).bytes())
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_signature_is_that_of_the_provincial_gateway() {
        assert_eq!(
            super::signature(1_700_000_000, "example-token", "abc123"),
            "70182CA4FEDF3F22B32999541F64FD3DD6CF62890F34BF5D399FBC4346A05A79"
        );
    }
}
