//! The mail server, the gateways, syslog, and our own certificate.

use anyhow::{Context, Result};
use app::domain::{
    Keyed,
    time::{self, Time},
};
use chrono::TimeDelta;
use rustls_pki_types::ServerName;

use super::Report;
use crate::{Clock, gateways, http::tls::Tls, mail::Mailer, settings::Settings, trail};

pub async fn check(report: &mut Report, settings: &Settings) {
    match settings.smtp.as_ref().map(Mailer::new) {
        None => report.caution("邮件", "没有设置，邀请和提醒都在发件箱中等待", "设置 smtp_host 和 smtp_from"),
        Some(Err(error)) => report.fault("邮件", error, "改正这项设置"),
        Some(Ok(mailer)) => match mailer.try_out().await {
            Ok(()) => report.good("邮件", "可以连接邮件服务器"),
            Err(cause) => report.fault(
                "邮件",
                cause,
                "核对以 smtp_ 开头的各项设置和防火墙。信件在发件箱中等待，不会丢失",
            ),
        },
    }
    check_gateways(report, settings).await;
    if let Some(server) = settings.syslog.as_ref().filter(|server| server.is_tcp) {
        match trail::syslog::send(server, Vec::new()).await {
            Ok(()) => report.good("syslog", "可以连接"),
            Err(error) => report.fault("syslog", error, "核对 audit_syslog 和防火墙。恢复后会补发"),
        }
    }
    match (settings.serving.tls.clone(), Clock::default().now()) {
        (None, _) => {}
        (Some(files), now) => match Tls::new(files).and_then(|tls| validity(&tls, settings)) {
            Err(error) => report.fault(
                "TLS 证书",
                error,
                "为 base_url 的域名申请证书，把证书链和私钥写入 tls_cert 和 tls_key",
            ),
            Ok((from, until)) => {
                let (words, remedy) = (
                    format!("有效期 {} 至 {}", time::day(from), time::day(until)),
                    "换上新的证书文件，不必重启",
                );
                match (from..until).contains(&now) {
                    false => report.fault("TLS 证书", words, remedy),
                    true if until < now + TimeDelta::days(21) => report.caution("TLS 证书", words, remedy),
                    true => report.good("TLS 证书", words),
                }
            }
        },
    }
}

async fn check_gateways(report: &mut Report, settings: &Settings) {
    let Some(given) = &settings.gateways else {
        return report.caution(
            "网关",
            "没有设置，正式环境不提供短信和在线实名核验",
            "设置 gateways、gateway_paasid 和 gateway_token",
        );
    };
    let client = match gateways::Client::new(given) {
        Ok(client) => client,
        Err(error) => return report.fault("网关", error, "安装系统的 ca-certificates"),
    };
    for (method, address) in &given.addresses {
        let what = format!("网关 {}", method.key());
        match client.try_out(address).await {
            Ok(()) => report.good(&what, "可以连接（没有验证 PaaSID 和令牌）"),
            Err(cause) => {
                report.fault(&what, cause, "核对 gateways 中的地址、防火墙，以及本机是否信任对方的证书")
            }
        }
    }
}

fn validity(tls: &Tls, settings: &Settings) -> Result<(Time, Time)> {
    let (certificate, url) = (tls.certificate().context("没有证书")?, url::Url::parse(&settings.base_url)?);
    let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
    let named = webpki::EndEntityCert::try_from(&certificate)?
        .verify_is_valid_for_subject_name(&ServerName::try_from(host)?);
    named.ok().with_context(|| format!("证书不是签发给 {host} 的"))?;
    crate::x509::period(&certificate).ok().context("证书的有效期无法读取")
}
