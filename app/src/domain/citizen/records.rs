//! What is kept about a citizen's logins, consents and mandates.

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::{Account, Method};
use crate::domain::{keyed_enum, privacy::Item, records::Client, time::Time};

keyed_enum! {
    /// How a session began.
    Entrance {
        Password = "password" "密码",
        Sms = "sms" "短信验证码",
        Mail = "mail" "邮箱验证码",
        Certificate = "certificate" "数字证书",
        Demo = "demo" "演示一键登录",
    }
}

keyed_enum! {
    /// A way to pass a 二次校验 (§5.4).
    Proof {
        Face = "face" "刷脸认证",
        BusinessLicence = "business_licence" "电子营业执照认证",
        Certificate = "certificate" "数字证书认证",
    }
}

impl Proof {
    /// The outside service that it needs.
    pub fn gateway(self) -> Option<Method> {
        match self {
            Self::Face => Some(Method::Face),
            Self::BusinessLicence => Some(Method::BusinessLicence),
            Self::Certificate => None,
        }
    }
}

#[derive(Clone)]
pub struct Session {
    pub id: Uuid,
    pub account: Uuid,
    pub entrance: Entrance,
    /// The fingerprint of the certificate that logged in.
    pub certificate: Option<String>,
    /// A mandate, or the account's own id once the person has chosen to act for themselves.
    pub acts_as: Option<Uuid>,
    pub address: String,
    pub device: String,
    pub authenticated_at: Time,
    /// The last second authentication (§7.3.4).
    pub confirmed_at: Option<Time>,
    /// The system whose request showed the login page, until it has its code. Any other code is single sign-on.
    pub login_for: Option<Uuid>,
    pub expires_at: Time,
}

#[derive(Clone)]
pub struct LoginRecord {
    pub at: Time,
    pub address: String,
    pub succeeded: bool,
    pub detail: String,
    pub system: Option<String>,
}

#[derive(Clone)]
pub struct Consent {
    pub client: Client,
    pub items: Vec<Item>,
    pub granted_at: Time,
}

/// Whom a legal person has invited. It opens to the account that has verified both.
#[derive(Clone, Serialize, Deserialize)]
pub struct Invitee {
    pub name: String,
    pub mobile: String,
}

/// A legal person's authority for an agent (经办人).
#[derive(Clone)]
pub struct Mandate {
    pub id: Uuid,
    pub company: Account,
    pub invitee: Invitee,
    /// `None` until it is accepted.
    pub agent: Option<Uuid>,
    pub last_day: NaiveDate,
}

impl Mandate {
    pub fn company_name(&self) -> String {
        self.company.profile.name.clone().unwrap_or_default()
    }
}

/// A 二次校验 that a system has opened.
#[derive(Clone, Serialize, Deserialize)]
pub struct SecondCheck {
    pub purpose: String,
    /// All of them must pass.
    pub proofs: Vec<Proof>,
    pub passed: Vec<Proof>,
    /// Why it has failed, in the protocol's word.
    pub failure: Option<String>,
    pub return_to: String,
}

impl SecondCheck {
    pub fn next_proof(&self) -> Option<Proof> {
        self.proofs.iter().copied().find(|proof| self.failure.is_none() && !self.passed.contains(proof))
    }
}
