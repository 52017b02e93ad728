//! Copies the trail to a syslog server, as RFC 5424 messages.

use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use serde_json::json;
use syslog::{Facility, Formatter5424, LogFormat, Severity};
use tokio::{
    io::AsyncWriteExt,
    net::{TcpStream, UdpSocket, lookup_host},
    time::timeout,
};

use crate::{
    App,
    settings::Syslog,
    store::{audit_chain, facts},
};

/// The fact that names the last block sent.
const SENT: &str = "syslog_block";

/// Sends what was chained since the last time. After a failure, some events may go twice.
pub async fn forward(app: &App) -> Result<()> {
    let Some(server) = &app.settings.syslog else { return Ok(()) };
    loop {
        let mut db = app.store.read().await?;
        let sent = facts::get(&mut db, SENT).await?.and_then(|sent| sent.parse().ok()).unwrap_or(0);
        let blocks = audit_chain::blocks_after(&mut db, sent, 10).await?;
        let Some(last) = blocks.last() else { return Ok(()) };
        let events = audit_chain::events_in(&mut db, sent + 1, last.number).await?;
        drop(db);
        let lines = events.iter().map(|event| {
            let mut line = json!(event.content);
            line["position"] = event.position.into();
            (line["succeeded"] == true, line.to_string())
        });
        send(server, lines.collect()).await?;
        let mut tx = app.store.write().await?;
        facts::set(&mut tx, SENT, &last.number.to_string()).await?;
        tx.commit().await?;
    }
}

/// Each line with whether it tells of a success.
pub async fn send(server: &Syslog, lines: Vec<(bool, String)>) -> Result<()> {
    let formatter =
        Formatter5424 { facility: Facility::LOG_AUTHPRIV, process: "yuejizuo".into(), ..Default::default() };
    let mut messages = Vec::new();
    for (succeeded, line) in lines {
        let (mut message, severity) =
            (Vec::new(), if succeeded { Severity::LOG_INFO } else { Severity::LOG_WARNING });
        formatter
            .format(&mut message, severity, (1, Default::default(), line))
            .map_err(|error| anyhow!("{error}"))?;
        messages.push(message);
    }
    let sent = timeout(Duration::from_secs(10), transmit(server, messages)).await.context("10 秒内没有发完");
    sent.flatten().with_context(|| format!("无法发往 syslog 服务器 {}", server.address))
}

async fn transmit(server: &Syslog, messages: Vec<Vec<u8>>) -> Result<()> {
    if server.is_tcp {
        let mut stream = TcpStream::connect(&server.address).await?;
        for message in messages {
            // RFC 6587 §3.4.1.
            stream.write_all(&[format!("{} ", message.len()).into_bytes(), message].concat()).await?;
        }
        return Ok(stream.shutdown().await?);
    }
    let address = lookup_host(&server.address).await?.next().context("无法解析主机名")?;
    let socket = UdpSocket::bind(if address.is_ipv4() { "0.0.0.0:0" } else { "[::]:0" }).await?;
    socket.connect(address).await?;
    for message in messages {
        socket.send(&message).await?;
    }
    Ok(())
}
