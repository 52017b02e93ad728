//! One keep-alive connection. It shares the cores with the server, so it does as little as it can.

use std::net::Ipv4Addr;

use anyhow::{Context, Result, ensure};
use httparse::Status;
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

pub struct Link {
    port: u16,
    stream: Option<TcpStream>,
    buffer: Vec<u8>,
}

#[derive(Default)]
pub struct Reply {
    pub status: u16,
    pub location: String,
    pub sets_cookie: bool,
    pub body: Vec<u8>,
}

impl Link {
    pub fn to(port: u16) -> Self {
        Self { port, stream: None, buffer: Vec::with_capacity(16 * 1024) }
    }

    /// A POST if there is a form.
    pub async fn send(
        &mut self,
        target: &str,
        (name, value): (&str, &str),
        form: Option<&str>,
    ) -> Result<Reply> {
        let mut stream = match self.stream.take() {
            Some(stream) => stream,
            None => TcpStream::connect((Ipv4Addr::LOCALHOST, self.port)).await?,
        };
        let head = format!("{target} HTTP/1.1\r\nhost: 127.0.0.1:{}\r\n{name}: {value}\r\n", self.port);
        let request = match form {
            None => format!("GET {head}\r\n"),
            Some(form) => {
                let kind = "content-type: application/x-www-form-urlencoded";
                format!("POST {head}{kind}\r\ncontent-length: {}\r\n\r\n{form}", form.len())
            }
        };
        stream.write_all(request.as_bytes()).await?;
        self.buffer.clear();
        loop {
            ensure!(stream.read_buf(&mut self.buffer).await? > 0, "the server hung up");
            if let Some(reply) = parse(&self.buffer)? {
                self.stream = Some(stream);
                return Ok(reply);
            }
        }
    }
}

/// `None` until it is whole.
fn parse(bytes: &[u8]) -> Result<Option<Reply>> {
    let mut headers = [httparse::EMPTY_HEADER; 32];
    let mut head = httparse::Response::new(&mut headers);
    let Status::Complete(length) = head.parse(bytes)? else { return Ok(None) };
    let header = |name: &str| {
        str::from_utf8(head.headers.iter().find(|each| each.name.eq_ignore_ascii_case(name))?.value).ok()
    };
    let body = match header("content-length") {
        Some(size) => bytes[length..].get(..size.parse()?).map(Into::into),
        None => unchunk(&bytes[length..])?,
    };
    Ok(body.map(|body| Reply {
        status: head.code.unwrap_or_default(),
        location: header("location").unwrap_or_default().into(),
        sets_cookie: header("set-cookie").is_some(),
        body,
    }))
}

fn unchunk(mut rest: &[u8]) -> Result<Option<Vec<u8>>> {
    let mut body = Vec::new();
    while let Status::Complete((start, size)) =
        httparse::parse_chunk_size(rest).ok().context("a bad chunk")?
    {
        let Some((chunk, after)) = rest[start..].split_at_checked(usize::try_from(size)? + 2) else { break };
        if size == 0 {
            return Ok(Some(body));
        }
        body.extend_from_slice(&chunk[..chunk.len() - 2]);
        rest = after;
    }
    Ok(None)
}
