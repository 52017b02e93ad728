//! The connection to the mail server.

use std::{fs, time::Duration};

use anyhow::{Context, Result};
use app::domain::mail::Mail;
use lettre::{
    AsyncSmtpTransport, AsyncTransport, Message, Tokio1Executor,
    message::{Mailbox, header::ContentType},
    transport::smtp::{
        self,
        client::{Certificate, Tls, TlsParameters},
    },
};

use crate::settings::{Security, Smtp};

const PATIENCE: Duration = Duration::from_secs(20);

#[derive(Clone)]
pub struct Mailer {
    transport: AsyncSmtpTransport<Tokio1Executor>,
    from: Mailbox,
}

pub struct Trouble {
    /// In our own words: a server's reply often quotes the address.
    pub cause: String,
    /// Trying again by itself would not help.
    pub is_final: bool,
}

impl Mailer {
    pub fn new(settings: &Smtp) -> Result<Self> {
        let mut tls = TlsParameters::builder(settings.host.clone());
        if let Some(path) = &settings.ca_file {
            let unreadable = || format!("无法读取 smtp_ca_file 指定的 PEM 证书 {}", path.display());
            tls = tls.add_root_certificate(
                Certificate::from_pem(&fs::read(path).with_context(unreadable)?).with_context(unreadable)?,
            );
        }
        let tls = match settings.security {
            Security::Tls => Tls::Wrapper(tls.build()?),
            Security::Starttls => Tls::Required(tls.build()?),
            Security::None => Tls::None,
        };
        let mut transport = AsyncSmtpTransport::<Tokio1Executor>::builder_dangerous(&settings.host)
            .port(settings.port)
            .tls(tls);
        if let Some(credentials) = settings.credentials.clone() {
            transport = transport.credentials(credentials.into());
        }
        let mut from: Mailbox = settings.from.parse().context("smtp_from 不是有效的邮箱地址")?;
        from.name.get_or_insert_with(|| settings.sender.clone());
        Ok(Self { transport: transport.build(), from })
    }

    pub async fn send(&self, mail: &Mail) -> Result<(), Trouble> {
        let message =
            self.compose(mail).map_err(|_| Trouble { cause: "收件地址无效".into(), is_final: true })?;
        match tokio::time::timeout(PATIENCE, self.transport.send(message)).await {
            Ok(sent) => sent.map(drop).map_err(|error| explain(&error)),
            Err(_) => Err(Trouble { cause: "邮件服务器 20 秒内没有答复".into(), is_final: false }),
        }
    }

    /// Connects and logs in, and sends nothing.
    pub async fn try_out(&self) -> Result<(), String> {
        match tokio::time::timeout(PATIENCE, self.transport.test_connection()).await {
            Ok(Ok(true)) => Ok(()),
            Ok(Err(error)) => Err(explain(&error).cause),
            _ => Err("邮件服务器没有答复".into()),
        }
    }

    fn compose(&self, mail: &Mail) -> Result<Message> {
        Ok(Message::builder()
            // The same on every attempt, so that a receiver can drop a duplicate.
            .message_id(Some(format!("<{}@{}>", mail.id, self.from.email.domain())))
            .from(self.from.clone())
            .to(mail.letter.to.parse()?)
            .subject(&mail.letter.subject)
            .header(ContentType::TEXT_PLAIN)
            .body(mail.letter.body.clone())?)
    }
}

fn explain(error: &smtp::Error) -> Trouble {
    let (cause, is_final) = match error.status().map(u16::from) {
        // The settings are at fault, not the letter, which should go once they are mended.
        Some(code @ 530..=538) => (format!("邮件服务器不接受用户名或密码（{code}）"), false),
        Some(code) if error.is_permanent() => (format!("邮件服务器拒收（{code}）"), true),
        Some(code) => (format!("邮件服务器暂不接收（{code}）"), false),
        None => ("无法与邮件服务器建立连接，请检查地址、端口、加密方式和证书".into(), false),
    };
    Trouble { cause, is_final }
}
