//! The settings of `docs/security.md`: how clients are served, and how long things last.

use std::{ops::RangeInclusive, path::PathBuf, time::Duration};

use anyhow::{Context, Result, ensure};
use chrono::TimeDelta;
use url::Url;

use super::Given;

#[derive(Clone, PartialEq)]
pub struct Serving {
    /// The certificate's file and its key's.
    pub tls: Option<(PathBuf, PathBuf)>,
    pub drain: Duration,
    pub client_timeout: Duration,
    pub max_connections: usize,
}

/// `None` is without end.
#[derive(Clone, PartialEq)]
pub struct Lifetimes {
    pub password: Option<TimeDelta>,
    pub unused_account: Option<TimeDelta>,
    pub audit: Option<TimeDelta>,
    /// An access token, and a citizen's session.
    pub token: TimeDelta,
    pub session: TimeDelta,
}

#[derive(Clone, PartialEq)]
pub struct Syslog {
    /// `host:port`
    pub address: String,
    pub is_tcp: bool,
}

impl Given {
    pub(super) fn serving(&self) -> Result<Serving> {
        ensure!(self.tls_cert.is_some() == self.tls_key.is_some(), "tls_cert 和 tls_key 须同时设置");
        let seconds = |number: u16| Duration::from_secs(number.into());
        Ok(Serving {
            tls: self.tls_cert.clone().zip(self.tls_key.clone()),
            drain: seconds(within("drain_seconds", self.drain_seconds.unwrap_or(0), 0..=600)?),
            client_timeout: seconds(within("client_timeout", self.client_timeout.unwrap_or(30), 1..=600)?),
            max_connections: within("max_connections", self.max_connections.unwrap_or(2048), 8..=u16::MAX)?
                .into(),
        })
    }

    pub(super) fn lifetimes(&self) -> Result<Lifetimes> {
        // No six months in a row have more days than this.
        ensure!(
            self.audit_days.is_none_or(|days| days >= 184),
            "审计记录须保留六个月以上，audit_days 至少为 184。不设置则永久保留"
        );
        let days = |days: u16| (days > 0).then(|| TimeDelta::days(days.into()));
        Ok(Lifetimes {
            password: days(self.password_days.unwrap_or(90)),
            unused_account: days(self.dormant_days.unwrap_or(180)),
            audit: self.audit_days.and_then(days),
            token: TimeDelta::minutes(
                within("token_minutes", self.token_minutes.unwrap_or(60), 1..=1440)?.into(),
            ),
            session: TimeDelta::minutes(
                within("session_minutes", self.session_minutes.unwrap_or(480), 1..=1440)?.into(),
            ),
        })
    }

    pub(super) fn syslog(&self) -> Result<Option<Syslog>> {
        let read = |text: &str| {
            let url = Url::parse(text.trim()).ok().filter(|url| matches!(url.scheme(), "tcp" | "udp"))?;
            let address = format!("{}:{}", url.host_str()?, url.port().unwrap_or(514));
            Some(Syslog { address, is_tcp: url.scheme() == "tcp" })
        };
        let given = self.audit_syslog.as_deref().filter(|text| !text.is_empty());
        given
            .map(|text| read(text).context("audit_syslog 应写作 tcp://主机:端口 或 udp://主机:端口"))
            .transpose()
    }
}

pub(super) fn within(name: &str, value: u16, range: RangeInclusive<u16>) -> Result<u16> {
    ensure!(range.contains(&value), "{name} 应在 {} 至 {} 之间", range.start(), range.end());
    Ok(value)
}
