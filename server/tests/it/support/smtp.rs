//! An SMTP server on loopback that wants TLS and a password before it takes mail.

use std::sync::{Arc, Mutex};

use base64::{Engine, prelude::BASE64_STANDARD};
use mail_parser::MessageParser;
use tempfile::NamedTempFile;
use tokio::{
    io::{self, AsyncBufReadExt, AsyncRead, AsyncWrite, AsyncWriteExt, BufReader},
    net::{TcpListener, TcpStream},
};
use tokio_rustls::{TlsAcceptor, rustls};
use yuejizuo::settings::{Given, Security};

#[derive(Clone, Debug)]
pub struct Received {
    pub to: String,
    pub subject: String,
    pub body: String,
    pub headers: Vec<String>,
}

#[derive(Default)]
struct Shared {
    received: Vec<Received>,
    /// Said in place of accepting a recipient. An empty one hangs up.
    refusal: Option<&'static str>,
}

pub struct MailServer {
    port: u16,
    security: Security,
    certificate: NamedTempFile,
    shared: Arc<Mutex<Shared>>,
}

impl MailServer {
    pub async fn start(security: Security) -> Self {
        let made = rcgen::generate_simple_self_signed(["127.0.0.1".into()]).unwrap();
        let certificate = NamedTempFile::new().unwrap();
        std::fs::write(&certificate, made.cert.pem()).unwrap();
        let key = rustls::pki_types::PrivatePkcs8KeyDer::from(made.signing_key.serialize_der());
        let config =
            rustls::ServerConfig::builder_with_provider(rustls::crypto::aws_lc_rs::default_provider().into());
        let config = config.with_safe_default_protocol_versions().unwrap().with_no_client_auth();
        let tls = TlsAcceptor::from(Arc::new(
            config.with_single_cert(vec![made.cert.der().clone()], key.into()).unwrap(),
        ));
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let server = Self {
            port: listener.local_addr().unwrap().port(),
            security,
            certificate,
            shared: Arc::default(),
        };
        let shared = server.shared.clone();
        tokio::spawn(async move {
            while let Ok((socket, _)) = listener.accept().await {
                tokio::spawn(converse(socket, tls.clone(), security, shared.clone()));
            }
        });
        server
    }

    pub fn configure(&self, given: &mut Given) {
        given.smtp_host = Some("127.0.0.1".into());
        given.smtp_port = Some(self.port);
        given.smtp_security = Some(self.security);
        given.smtp_from = Some("portal@office.example".into());
        given.smtp_username = Some("portal".into());
        given.smtp_password = Some("made-up".into());
        given.smtp_ca_file = Some(self.certificate.path().into());
    }

    pub fn refuse_with(&self, reply: Option<&'static str>) {
        self.shared.lock().unwrap().refusal = reply;
    }

    pub fn take(&self) -> Vec<Received> {
        std::mem::take(&mut self.shared.lock().unwrap().received)
    }
}

async fn converse(
    mut socket: TcpStream,
    tls: TlsAcceptor,
    security: Security,
    shared: Arc<Mutex<Shared>>,
) -> io::Result<()> {
    if security == Security::Starttls {
        let mut plain = BufReader::new(&mut socket);
        assert!(ask(&mut plain, "220 ready").await?.starts_with("EHLO"));
        assert_eq!(ask(&mut plain, "250-hello\r\n250 STARTTLS").await?, "STARTTLS");
        plain.write_all(b"220 go ahead\r\n").await?;
    }
    let stream = &mut BufReader::new(tls.accept(socket).await?);
    let hello =
        if security == Security::Starttls { line(stream).await? } else { ask(stream, "220 ready").await? };
    assert!(hello.starts_with("EHLO"));
    let login = ask(stream, "250-hello\r\n250 AUTH PLAIN").await?;
    assert_eq!(login, format!("AUTH PLAIN {}", BASE64_STANDARD.encode("\0portal\0made-up")));
    match ask(stream, "235 welcome").await?.as_str() {
        "NOOP" => return ask(stream, "250 ok").await.and(stream.write_all(b"221 bye\r\n").await),
        command => assert_eq!(command, "MAIL FROM:<portal@office.example>"),
    }
    let to = ask(stream, "250 ok").await?.trim_start_matches("RCPT TO:<").trim_end_matches('>').into();
    let refusal = shared.lock().unwrap().refusal;
    match refusal {
        Some("") => return Ok(()),
        Some(refusal) => return ask(stream, refusal).await.map(drop),
        None => assert_eq!(ask(stream, "250 ok").await?, "DATA"),
    }
    let (mut data, mut next) = (String::new(), ask(stream, "354 send it").await?);
    while next != "." {
        data.extend([next.strip_prefix('.').unwrap_or(&next), "\r\n"]);
        next = line(stream).await?;
    }
    let message = MessageParser::default().parse(&data).unwrap();
    shared.lock().unwrap().received.push(Received {
        to,
        subject: message.subject().unwrap().into(),
        body: message.body_text(0).unwrap().into(),
        headers: message.headers().iter().map(|header| header.name().to_lowercase()).collect(),
    });
    ask(stream, "250 taken").await?;
    stream.write_all(b"221 bye\r\n").await
}

async fn ask(stream: &mut BufReader<impl AsyncRead + AsyncWrite + Unpin>, reply: &str) -> io::Result<String> {
    stream.write_all(format!("{reply}\r\n").as_bytes()).await?;
    stream.flush().await?;
    line(stream).await
}

async fn line(stream: &mut BufReader<impl AsyncRead + Unpin>) -> io::Result<String> {
    let mut line = String::new();
    match stream.read_line(&mut line).await? {
        0 => Err(io::ErrorKind::UnexpectedEof.into()),
        _ => Ok(line.trim_end_matches("\r\n").into()),
    }
}
