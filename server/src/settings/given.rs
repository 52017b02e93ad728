//! Settings as they were given: by flags, then `YUEJIZUO_*` variables, then a TOML file.

use std::{fs, path::PathBuf};

use anyhow::{Context, Result, anyhow};
use clap::{Args, ValueEnum};
use serde::Deserialize;

/// The file's keys are these names.
#[derive(Args, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Given {
    /// 监听地址 [默认 127.0.0.1:8080]
    #[arg(long, env = "YUEJIZUO_LISTEN", value_name = "ADDRESS")]
    pub listen: Option<String>,
    /// 数据目录 [默认 serve 用 data，demo 用 demo-data]
    #[arg(long, env = "YUEJIZUO_DATA", value_name = "DIR")]
    pub data: Option<PathBuf>,
    /// PostgreSQL 地址 postgres://… [默认用数据目录中的 SQLite]
    #[arg(long, env = "YUEJIZUO_DATABASE_URL", value_name = "URL", hide_env_values = true)]
    pub database_url: Option<String>,
    /// 用户访问平台的地址，如 https://id.example [默认为监听地址]
    #[arg(long, env = "YUEJIZUO_BASE_URL", value_name = "URL")]
    pub base_url: Option<String>,
    /// TOML 设置文件
    #[arg(long, env = "YUEJIZUO_CONFIG", value_name = "FILE")]
    #[serde(skip)]
    pub config: Option<PathBuf>,
    /// 主密钥文件 [默认为数据目录中的 master.key]
    #[arg(long, env = "YUEJIZUO_KEY_FILE", value_name = "FILE")]
    pub key_file: Option<PathBuf>,
    /// 可信反向代理的地址或网段，用逗号分隔
    #[arg(long, env = "YUEJIZUO_TRUSTED_PROXIES", value_name = "NETWORKS", value_delimiter = ',')]
    pub trusted_proxies: Option<Vec<String>>,
    /// PDF 的后备 TrueType 字体文件，用逗号分隔
    #[arg(long, env = "YUEJIZUO_PDF_FONTS", value_name = "FILES", value_delimiter = ',')]
    pub pdf_fonts: Option<Vec<PathBuf>>,
    /// 邮件服务器 [不设置时邮件在发件箱中等待]
    #[arg(long, env = "YUEJIZUO_SMTP_HOST", value_name = "HOST")]
    pub smtp_host: Option<String>,
    /// 邮件服务器端口 [默认 tls 465，starttls 587，none 25]
    #[arg(long, env = "YUEJIZUO_SMTP_PORT", value_name = "PORT")]
    pub smtp_port: Option<u16>,
    /// 邮件加密方式 [默认 tls；none 只能用于本机]
    #[arg(long, env = "YUEJIZUO_SMTP_SECURITY", value_name = "KIND")]
    pub smtp_security: Option<Security>,
    /// 发件人地址
    #[arg(long, env = "YUEJIZUO_SMTP_FROM", value_name = "ADDRESS")]
    pub smtp_from: Option<String>,
    /// 邮件服务器的用户名
    #[arg(long, env = "YUEJIZUO_SMTP_USERNAME", value_name = "NAME")]
    pub smtp_username: Option<String>,
    /// 邮件服务器的密码。命令行对本机其他用户可见，请优先用环境变量或设置文件
    #[arg(long, env = "YUEJIZUO_SMTP_PASSWORD", value_name = "PASSWORD", hide_env_values = true)]
    pub smtp_password: Option<String>,
    /// 邮件服务器使用自建 CA 时，该 CA 的 PEM 证书
    #[arg(long, env = "YUEJIZUO_SMTP_CA_FILE", value_name = "FILE")]
    pub smtp_ca_file: Option<PathBuf>,
    /// 审批时限，按工作日计 [默认 5]
    #[arg(long, env = "YUEJIZUO_REVIEW_DAYS", value_name = "DAYS")]
    pub review_days: Option<u16>,
    /// 事件推送可以访问的主机，写作 host 或 host:port，用逗号分隔 [默认不允许任何主机]
    #[arg(long, env = "YUEJIZUO_WEBHOOK_HOSTS", value_name = "HOSTS", value_delimiter = ',')]
    pub webhook_hosts: Option<Vec<String>>,
    /// 退出通知和 CRL 下载可以访问的内网网段，用逗号分隔 [默认只访问公网；demo 另加本机]
    #[arg(long, env = "YUEJIZUO_OUTBOUND_NETWORKS", value_name = "NETWORKS", value_delimiter = ',')]
    pub outbound_networks: Option<Vec<String>>,
    /// 短信和核验网关，写作 服务=地址，如 sms=https://gateway.example/sms，用逗号分隔
    #[arg(long, env = "YUEJIZUO_GATEWAYS", value_name = "SERVICE=URL", value_delimiter = ',')]
    pub gateways: Option<Vec<String>>,
    /// 调用网关所用的 PaaSID
    #[arg(long, env = "YUEJIZUO_GATEWAY_PAASID", value_name = "ID")]
    pub gateway_paasid: Option<String>,
    /// 调用网关所用的 PaaSToken。请优先用环境变量或设置文件
    #[arg(long, env = "YUEJIZUO_GATEWAY_TOKEN", value_name = "TOKEN", hide_env_values = true)]
    pub gateway_token: Option<String>,
    /// 等待网关答复的秒数 [默认 5]
    #[arg(long, env = "YUEJIZUO_GATEWAY_TIMEOUT", value_name = "SECONDS")]
    pub gateway_timeout: Option<u16>,
    /// 可信反向代理用来传递客户端证书的请求头，如 X-Client-Cert
    #[arg(long, env = "YUEJIZUO_CLIENT_CERTIFICATE_HEADER", value_name = "NAME")]
    pub client_certificate_header: Option<String>,
    /// 由平台自己提供 HTTPS 时的 PEM 证书链。换了文件不必重启
    #[arg(long, env = "YUEJIZUO_TLS_CERT", value_name = "FILE")]
    pub tls_cert: Option<PathBuf>,
    /// 该证书的 PEM 私钥
    #[arg(long, env = "YUEJIZUO_TLS_KEY", value_name = "FILE")]
    pub tls_key: Option<PathBuf>,
    /// Prometheus 指标的监听地址，如 127.0.0.1:9464 [默认不提供]
    #[arg(long, env = "YUEJIZUO_METRICS_LISTEN", value_name = "ADDRESS")]
    pub metrics_listen: Option<String>,
    /// 日志格式 [默认 text]
    #[arg(long, env = "YUEJIZUO_LOG_FORMAT", value_name = "FORMAT")]
    pub log_format: Option<LogFormat>,
    /// 收到停止信号后，/readyz 先答复 503 并继续服务的秒数 [默认 0]
    #[arg(long, env = "YUEJIZUO_DRAIN_SECONDS", value_name = "SECONDS")]
    pub drain_seconds: Option<u16>,
    /// 等待客户端的秒数 [默认 30]
    #[arg(long, env = "YUEJIZUO_CLIENT_TIMEOUT", value_name = "SECONDS")]
    pub client_timeout: Option<u16>,
    /// 同时保持的连接数上限 [默认 2048]
    #[arg(long, env = "YUEJIZUO_MAX_CONNECTIONS", value_name = "COUNT")]
    pub max_connections: Option<u16>,
    /// 门户密码的有效天数，0 为不限 [默认 90]
    #[arg(long, env = "YUEJIZUO_PASSWORD_DAYS", value_name = "DAYS")]
    pub password_days: Option<u16>,
    /// 门户账号多少天未使用即停用，0 为不限 [默认 180]
    #[arg(long, env = "YUEJIZUO_DORMANT_DAYS", value_name = "DAYS")]
    pub dormant_days: Option<u16>,
    /// 访问令牌的有效分钟数 [默认 60]
    #[arg(long, env = "YUEJIZUO_TOKEN_MINUTES", value_name = "MINUTES")]
    pub token_minutes: Option<u16>,
    /// 公众登录后，会话保持的分钟数 [默认 480]
    #[arg(long, env = "YUEJIZUO_SESSION_MINUTES", value_name = "MINUTES")]
    pub session_minutes: Option<u16>,
    /// 审计记录的保留天数，至少 184 [默认永久保留]
    #[arg(long, env = "YUEJIZUO_AUDIT_DAYS", value_name = "DAYS")]
    pub audit_days: Option<u16>,
    /// 同时把审计记录发往 syslog：tcp://主机:端口 或 udp://主机:端口
    #[arg(long, env = "YUEJIZUO_AUDIT_SYSLOG", value_name = "URL")]
    pub audit_syslog: Option<String>,
    /// 新建的库所用的算法 [默认 aes]。已有的库用 keys rotate --cipher 更换
    #[arg(long, env = "YUEJIZUO_CIPHER", value_name = "SUITE")]
    pub cipher: Option<Suite>,
    /// 平台的名称，显示在页头和邮件中 [默认 粤基座]
    #[arg(long, env = "YUEJIZUO_PLATFORM_NAME", value_name = "NAME")]
    pub platform_name: Option<String>,
    /// 平台的标志：PNG、JPEG 或 SVG，不超过 200 KB
    #[arg(long, env = "YUEJIZUO_LOGO", value_name = "FILE")]
    pub logo: Option<PathBuf>,
    /// 页脚的咨询方式，如电话和服务时间
    #[arg(long, env = "YUEJIZUO_HELP_CONTACT", value_name = "TEXT")]
    pub help_contact: Option<String>,
    /// 页脚的 ICP 备案号
    #[arg(long, env = "YUEJIZUO_ICP_NUMBER", value_name = "TEXT")]
    pub icp_number: Option<String>,
    /// 页脚的公安联网备案号
    #[arg(long, env = "YUEJIZUO_POLICE_NUMBER", value_name = "TEXT")]
    pub police_number: Option<String>,
    /// 页脚的政府网站标识码
    #[arg(long, env = "YUEJIZUO_SITE_CODE", value_name = "TEXT")]
    pub site_code: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Deserialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Security {
    Tls,
    Starttls,
    None,
}

#[derive(Clone, Copy, PartialEq, Deserialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum LogFormat {
    Text,
    Json,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Suite {
    /// AES-256-GCM 和 HMAC-SHA-256
    Aes,
    /// SM4-GCM 和 HMAC-SM3
    Sm,
}

impl Suite {
    pub fn cipher_name(self) -> &'static str {
        match self {
            Self::Aes => "AES-256-GCM",
            Self::Sm => "SM4-GCM",
        }
    }
}

impl Given {
    /// Fills what flags and variables left open from the settings file.
    pub fn with_file(self) -> Result<Self> {
        let Some(path) = &self.config else { return Ok(self) };
        let shown = path.display();
        let text = fs::read_to_string(path)
            .with_context(|| format!("无法读取设置文件 {shown}（应为 UTF-8 文本）"))?;
        // The error's own display quotes the line, which may hold a password.
        let text = text.trim_start_matches('\u{FEFF}');
        let file: Self = toml::from_str(text)
            .map_err(|error| anyhow!("设置文件 {shown} {}", super::mistakes::in_file(text, &error)))?;
        macro_rules! merge {
            ($($name:ident)+) => { Self { $($name: self.$name.or(file.$name),)+ } };
        }
        Ok(merge!(
            listen data database_url base_url config key_file trusted_proxies pdf_fonts
            smtp_host smtp_port smtp_security smtp_from smtp_username smtp_password smtp_ca_file
            review_days webhook_hosts outbound_networks client_certificate_header
            gateways gateway_paasid gateway_token gateway_timeout
            tls_cert tls_key metrics_listen log_format drain_seconds client_timeout max_connections
            password_days dormant_days audit_days audit_syslog cipher token_minutes session_minutes
            platform_name logo help_contact icp_number police_number site_code
        ))
    }
}
