//! A request as handlers see it.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};

use app::{
    components::Listing,
    domain::{Keyed, answers::Answers},
};
use axum::{
    body::Body,
    extract::{ConnectInfo, FromRequestParts, MatchedPath, RawPathParams, Request},
    http::{HeaderMap, Method, Uri},
};
use ipnet::IpNet;
use uuid::Uuid;

use super::{bodies, door::Place};
use crate::{App, cases::Failure, store::Range, traffic::Trace};

pub struct Call {
    pub app: App,
    pub method: Method,
    pub uri: Uri,
    pub headers: HeaderMap,
    /// The real client, behind any trusted proxies.
    pub address: IpAddr,
    /// Whether the peer is a trusted proxy.
    is_proxied: bool,
    pub query: Answers,
    pub trace: Trace,
    /// The test client that the portal calls for. No request from outside can set it.
    pub stands_in_for: Option<String>,
    /// The route's pattern.
    pub route: String,
    /// Whether a guard has seen a session or a token.
    pub is_known: bool,
    path_parameters: Answers,
    /// Held by a large body until its request is answered.
    place: Option<Place>,
    /// The mutex only makes a `Call` `Sync`.
    body: std::sync::Mutex<Body>,
}

impl Call {
    pub async fn new(app: App, request: Request) -> Self {
        let (mut parts, body) = request.into_parts();
        let path_parameters =
            RawPathParams::from_request_parts(&mut parts, &()).await.map(|found| found.iter().collect());
        let peer = parts
            .extensions
            .get::<ConnectInfo<SocketAddr>>()
            .map_or(Ipv4Addr::UNSPECIFIED.into(), |peer| peer.ip());
        Self {
            address: client_address(peer, &parts.headers, &app.settings.trusted_proxies),
            is_proxied: app.settings.trusts(peer),
            route: parts.extensions.get::<MatchedPath>().map_or("", MatchedPath::as_str).into(),
            is_known: false,
            place: None,
            query: url::form_urlencoded::parse(parts.uri.query().unwrap_or_default().as_bytes()).collect(),
            path_parameters: path_parameters.unwrap_or_default(),
            trace: Trace::default(),
            stands_in_for: None,
            app,
            method: parts.method,
            uri: parts.uri,
            headers: parts.headers,
            body: body.into(),
        }
    }

    /// `limit` is the most that the caller will read.
    pub fn take_body(&mut self, limit: usize) -> Result<Body, Failure> {
        let body = self.body.get_mut().map(std::mem::take).unwrap_or_default();
        if bodies::is_large(&body, limit) {
            self.place = Some(self.app.door.place_for_body(self.address, self.is_known)?);
        }
        Ok(bodies::timed(body, self.app.settings.serving.client_timeout))
    }

    pub fn is_head(&self) -> bool {
        self.method == Method::HEAD
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }

    /// The credentials of the `Authorization` header, if it has this scheme.
    pub fn authorization(&self, scheme: &str) -> Option<&str> {
        let (sent, credentials) = self.header("authorization")?.split_once(' ')?;
        sent.eq_ignore_ascii_case(scheme).then(|| credentials.trim())
    }

    /// What we saw of the scheme, or what a trusted proxy says of it, if we are served over HTTPS at all.
    pub fn is_https(&self) -> Option<bool> {
        if self.app.settings.serving.tls.is_some() && !self.is_proxied && !self.address.is_unspecified() {
            return Some(true);
        }
        let scheme =
            self.header("x-forwarded-proto").filter(|_| self.is_proxied && self.app.settings.is_https())?;
        Some(scheme.split(',').next()?.trim().eq_ignore_ascii_case("https"))
    }

    /// What the page shows already, if it is the page that asks and not the person.
    pub fn refreshing(&self) -> Option<&str> {
        self.header(app::islands::REFRESH_HEADER)
    }

    /// The certificate that a trusted proxy saw in the handshake, as URL-encoded PEM or Base64.
    pub fn client_certificate(&self) -> Option<String> {
        let name = self.app.settings.client_certificate_header.as_ref().filter(|_| self.is_proxied)?;
        // A proxy that adds its header and leaves the browser's own would let anyone name a certificate.
        let [value] = self.headers.get_all(name.as_str()).iter().collect::<Vec<_>>()[..] else { return None };
        Some(percent_encoding::percent_decode(value.as_bytes()).decode_utf8_lossy().into_owned())
            .filter(|text| !text.is_empty())
    }

    pub fn segment(&self, name: &str) -> &str {
        self.path_parameters.get(name)
    }

    pub fn id(&self, name: &str) -> Result<Uuid, Failure> {
        self.segment(name).parse().map_err(|_| Failure::NotFound)
    }

    pub fn keyed<T: Keyed>(&self, name: &str) -> Result<T, Failure> {
        T::from_key(self.segment(name)).ok_or(Failure::NotFound)
    }

    /// The page that the address names, or all rows if it asks for an export.
    pub fn range(&self) -> Range {
        match super::export::Format::of(self) {
            Some(_) => Range::All,
            None => Range::Page(self.query.get("page").parse().unwrap_or(1)),
        }
    }

    pub fn listing(&self) -> Listing {
        Listing { path: self.uri.path().into(), query: self.query.clone() }
    }
}

/// Walks `X-Forwarded-For` from the right for as long as each hop is trusted.
fn client_address(peer: IpAddr, headers: &HeaderMap, trusted: &[IpNet]) -> IpAddr {
    let lines = headers.get_all("x-forwarded-for").iter().rev();
    let mut hops = lines.flat_map(|line| line.as_bytes().rsplit(|&byte| byte == b','));
    let mut address = peer.to_canonical();
    while trusted.iter().any(|network| network.contains(&address)) {
        let hop = hops.next().and_then(|hop| str::from_utf8(hop).ok()).unwrap_or_default().trim();
        match hop.parse::<IpAddr>().or_else(|_| hop.parse::<SocketAddr>().map(|socket| socket.ip())) {
            Ok(hop) => address = hop.to_canonical(),
            Err(_) => break,
        }
    }
    address
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn forwarded_addresses_count_from_trusted_proxies_only() {
        let trusted = ["192.0.2.0/24".parse().unwrap()];
        for (peer, forwarded, client) in [
            ("198.51.100.7", "203.0.113.1", "198.51.100.7"),
            ("192.0.2.1", "203.0.113.1", "203.0.113.1"),
            ("::ffff:192.0.2.1", "203.0.113.9, 203.0.113.1:4711, 192.0.2.2", "203.0.113.1"),
            ("192.0.2.1", "伪造, 203.0.113.1", "203.0.113.1"),
            ("192.0.2.1", "unknown", "192.0.2.1"),
        ] {
            let mut headers = HeaderMap::new();
            headers.insert("x-forwarded-for", forwarded.as_bytes().try_into().unwrap());
            assert_eq!(client_address(peer.parse().unwrap(), &headers, &trusted).to_string(), client);
        }
    }
}
