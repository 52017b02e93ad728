//! Settings, once they are checked and have their defaults.

mod controls;
mod given;
mod mistakes;

use std::{
    collections::BTreeMap,
    net::{IpAddr, Ipv4Addr, SocketAddr},
    path::PathBuf,
    sync::Arc,
    time::Duration,
};

use anyhow::{Context, Result, anyhow, bail, ensure};
use app::domain::{
    Keyed,
    brand::Brand,
    citizen::{Method, services::SERVICES},
    text,
};
use ipnet::IpNet;
use url::{Host, Url};

use self::controls::within;
pub use self::{
    controls::{Lifetimes, Serving, Syslog},
    given::{Given, LogFormat, Security, Suite},
    mistakes::stray_variables,
};
use crate::Mode;

pub(crate) const SQLITE_FILE: &str = "yuejizuo.sqlite";

/// Every setting, commented out and explained.
pub const SAMPLE: &str = include_str!("../../../deploy/settings.toml");

#[derive(Clone, PartialEq)]
pub enum Location {
    Sqlite(PathBuf),
    Postgres(String),
}

#[derive(Clone, PartialEq)]
pub struct Settings {
    pub mode: Mode,
    pub data: PathBuf,
    pub(crate) database: Location,
    pub key_file: PathBuf,
    /// An origin, with no path and no final slash.
    pub base_url: String,
    pub trusted_proxies: Vec<IpNet>,
    pub pdf_fonts: Vec<PathBuf>,
    pub smtp: Option<Smtp>,
    pub review_days: u16,
    pub webhook_hosts: Vec<String>,
    pub outbound_networks: Vec<IpNet>,
    pub gateways: Option<Gateways>,
    pub client_certificate_header: Option<String>,
    pub log_format: LogFormat,
    pub serving: Serving,
    pub lifetimes: Lifetimes,
    pub syslog: Option<Syslog>,
    /// For a store that is new.
    pub suite: Suite,
    pub brand: Arc<Brand>,
    pub logo: Option<PathBuf>,
    /// This process is the `yuejizuo` program, and not another that uses the library.
    pub(crate) is_own_program: bool,
}

/// Where a store is.
pub(crate) struct Place {
    pub data: PathBuf,
    pub database: Location,
    pub key_file: PathBuf,
}

#[derive(Clone, PartialEq)]
pub struct Gateways {
    pub addresses: BTreeMap<Method, Url>,
    pub paasid: String,
    pub token: String,
    pub timeout: Duration,
}

#[derive(Clone, PartialEq)]
pub struct Smtp {
    pub host: String,
    pub port: u16,
    pub security: Security,
    pub from: String,
    /// For a `from` that has no name of its own.
    pub sender: String,
    pub credentials: Option<(String, String)>,
    pub ca_file: Option<PathBuf>,
}

impl Given {
    pub(crate) fn listen_address(&self) -> &str {
        self.listen.as_deref().unwrap_or("127.0.0.1:8080")
    }

    pub(crate) fn place(&self, mode: Mode) -> Result<Place> {
        let usual = || if mode == Mode::Demo { "demo-data" } else { "data" }.into();
        let data = self.data.clone().unwrap_or_else(usual);
        let database = match self.database_url.clone() {
            None => Location::Sqlite(data.join(SQLITE_FILE)),
            Some(url) if url.starts_with("postgres://") || url.starts_with("postgresql://") => {
                Location::Postgres(url)
            }
            Some(_) => {
                bail!("database_url 应以 postgres:// 开头。使用 SQLite 时不必设置，用 --data 指定目录即可")
            }
        };
        Ok(Place {
            key_file: self.key_file.clone().unwrap_or_else(|| data.join("master.key")),
            data,
            database,
        })
    }

    /// `bound` is the address that is really listened on, as port 0 may have been asked for.
    pub fn settle(self, mode: Mode, bound: SocketAddr) -> Result<Settings> {
        let (smtp, gateways, brand) = (self.smtp()?, self.gateways()?, self.brand()?.into());
        let (serving, lifetimes, syslog) = (self.serving()?, self.lifetimes()?, self.syslog()?);
        let Place { data, database, key_file } = self.place(mode)?;
        let review_days = within("review_days", self.review_days.unwrap_or(5), 1..=60)?;
        let hosts = self.webhook_hosts.unwrap_or_default();
        let trusted_proxies = networks("trusted_proxies", &self.trusted_proxies.unwrap_or_default())?;
        ensure!(
            self.client_certificate_header.is_none() || !trusted_proxies.is_empty(),
            "设置了 client_certificate_header，还需要用 trusted_proxies 指明传递证书的代理"
        );
        // A developer tries the demo with a business system on the same machine.
        let usual = if mode == Mode::Demo { vec!["127.0.0.0/8".into(), "::1".into()] } else { Vec::new() };
        Ok(Settings {
            mode,
            key_file,
            data,
            brand,
            logo: self.logo,
            database,
            base_url: base_url(self.base_url, mode, bound, serving.tls.is_some())?,
            log_format: self.log_format.unwrap_or(LogFormat::Text),
            serving,
            lifetimes,
            syslog,
            suite: self.cipher.unwrap_or(Suite::Aes),
            trusted_proxies,
            outbound_networks: networks("outbound_networks", &self.outbound_networks.unwrap_or(usual))?,
            gateways,
            client_certificate_header: self.client_certificate_header,
            pdf_fonts: self.pdf_fonts.unwrap_or_default(),
            is_own_program: false,
            smtp,
            review_days,
            webhook_hosts: hosts
                .iter()
                .map(|host| host.trim().to_lowercase())
                .filter(|host| !host.is_empty())
                .collect(),
        })
    }

    fn brand(&self) -> Result<Brand> {
        let line = |name: &str, given: &Option<String>, most| {
            let line = given.as_deref().map(text::line).filter(|line| !line.is_empty());
            line.map(|line| text::at_most(most, line)).transpose().map_err(|cause| anyhow!("{name} {cause}"))
        };
        Ok(Brand {
            name: line("platform_name", &self.platform_name, 30)?,
            help_contact: line("help_contact", &self.help_contact, 100)?,
            icp_number: line("icp_number", &self.icp_number, 40)?,
            police_number: line("police_number", &self.police_number, 40)?,
            site_code: line("site_code", &self.site_code, 40)?,
        })
    }

    fn gateways(&self) -> Result<Option<Gateways>> {
        let mut addresses = BTreeMap::new();
        for entry in self.gateways.iter().flatten().filter(|entry| !entry.trim().is_empty()) {
            let (name, address) = entry.split_once('=').unwrap_or((entry, ""));
            let service =
                SERVICES.into_iter().find(|service| service.key() == name.trim()).with_context(|| {
                    format!(
                        "gateways 的每一项写作 服务=地址，服务是 {} 之一",
                        SERVICES.map(Keyed::key).join("、")
                    )
                })?;
            let url = app::domain::web_address::parse(address.trim())
                .map_err(|cause| anyhow!("网关 {name} 的地址有误：{cause}"))?;
            ensure!(is_safe(&url), "网关 {name} 须使用 https://，因为签名不保护请求的内容");
            addresses.insert(service, url);
        }
        if addresses.is_empty() {
            return Ok(None);
        }
        let seconds = within("gateway_timeout", self.gateway_timeout.unwrap_or(5), 1..=60)?;
        let credentials = self.gateway_paasid.clone().zip(self.gateway_token.clone());
        let (paasid, token) =
            credentials.context("设置了 gateways，还需要设置 gateway_paasid 和 gateway_token")?;
        Ok(Some(Gateways { addresses, paasid, token, timeout: Duration::from_secs(seconds.into()) }))
    }

    fn smtp(&self) -> Result<Option<Smtp>> {
        let Some(host) = self.smtp_host.clone().filter(|host| !host.is_empty()) else { return Ok(None) };
        let security = self.smtp_security.unwrap_or(Security::Tls);
        let is_local =
            host == "localhost" || host.parse::<IpAddr>().is_ok_and(|address| address.is_loopback());
        ensure!(
            security != Security::None || is_local,
            "邮件中有邀请链接，只有本机的邮件服务器可以不加密。请把 smtp_security 设为 tls 或 starttls"
        );
        ensure!(
            self.smtp_username.is_some() == self.smtp_password.is_some(),
            "smtp_username 和 smtp_password 须同时设置"
        );
        Ok(Some(Smtp {
            host,
            port: self.smtp_port.unwrap_or(match security {
                Security::Tls => 465,
                Security::Starttls => 587,
                Security::None => 25,
            }),
            security,
            from: self.smtp_from.clone().context("设置了 smtp_host，还需要用 smtp_from 设置发件人地址")?,
            sender: self.brand()?.portal_name().into(),
            credentials: self.smtp_username.clone().zip(self.smtp_password.clone()),
            ca_file: self.smtp_ca_file.clone(),
        }))
    }
}

impl Settings {
    pub fn is_https(&self) -> bool {
        self.base_url.starts_with("https:")
    }

    pub fn trusts(&self, peer: IpAddr) -> bool {
        self.trusted_proxies.iter().any(|network| network.contains(&peer.to_canonical()))
    }
}

fn base_url(given: Option<String>, mode: Mode, mut bound: SocketAddr, has_tls: bool) -> Result<String> {
    if mode == Mode::Demo && bound.ip().is_unspecified() {
        bound.set_ip(Ipv4Addr::LOCALHOST.into());
    }
    let text = given.unwrap_or_else(|| format!("{}://{bound}", if has_tls { "https" } else { "http" }));
    let url: Url =
        app::domain::web_address::parse(text.trim()).map_err(|cause| anyhow!("base_url 有误：{cause}"))?;
    ensure!(
        url.path() == "/" && url.query().is_none() && url.fragment().is_none(),
        "base_url 不能带路径或参数，如 https://id.example"
    );
    ensure!(
        is_safe(&url) || mode == Mode::Demo,
        "对外服务必须使用 HTTPS（规范 7.3.6）。请设置 tls_cert 和 tls_key，或把平台放在提供 HTTPS 的反向代理之后，并用 --base-url https://… 指定用户访问的地址"
    );
    ensure!(!has_tls || url.scheme() == "https", "设置了 tls_cert，base_url 应以 https:// 开头");
    Ok(url.origin().ascii_serialization())
}

fn networks(setting: &str, given: &[String]) -> Result<Vec<IpNet>> {
    let network = |text: &str| {
        let single = |_| text.parse::<IpAddr>().map(IpNet::from);
        text.parse().or_else(single).map_err(|_| anyhow!("{setting} 中的“{text}”不是 IP 地址或网段"))
    };
    given.iter().map(|text| text.trim()).filter(|text| !text.is_empty()).map(network).collect()
}

/// HTTPS, or an address that never leaves this machine.
pub(crate) fn is_safe(url: &Url) -> bool {
    url.scheme() == "https"
        || match url.host() {
            Some(Host::Ipv4(address)) => address.is_loopback(),
            Some(Host::Ipv6(address)) => address.is_loopback(),
            _ => url.host_str() == Some("localhost"),
        }
}
