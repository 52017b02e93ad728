//! What the identity provider trusts: certificate authorities and its own signing keys.

use uuid::Uuid;

pub use super::questions::counter;
use super::{answers::Question, environment::Environment, time::Time};

pub const ENVIRONMENT: Question = Question::new("environment", "环境", "两个环境各自信任各自的 CA");
pub const CERTIFICATE: Question =
    Question::new("certificate", "CA 证书", "PEM 或 Base64 文本。根 CA 和各级中间 CA 须逐个添加");
pub const CRL: Question =
    Question::new("crl", "证书吊销列表（CRL）", "PEM 或 Base64 文本。填写了下载地址的，可以不填");
pub const CRL_URL: Question =
    Question::new("crl_url", "CRL 下载地址", "选填。平台每小时下载一次，并核对其签名");

#[derive(Clone)]
pub struct Authority {
    pub id: Uuid,
    pub environment: Environment,
    pub name: String,
    pub certificate: Vec<u8>,
    pub not_after: Time,
    pub crl_url: Option<String>,
    /// When its CRL was made, and when it lapses.
    pub crl_period: Option<(Time, Time)>,
    /// Why the last download failed.
    pub trouble: String,
}

/// A key that signs ID tokens, as an administrator sees it.
#[derive(Clone)]
pub struct SigningKey {
    pub number: i64,
    pub id: String,
    pub signs_from: Time,
}
