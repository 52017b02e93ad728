//! A call's parameters wherever they were put and however they were spelt, and what the log may keep of them.

use app::domain::{
    records::Client,
    workbench::{Protocol, mismatch, scrub},
};
use base64::{
    Engine,
    prelude::{BASE64_STANDARD, BASE64_URL_SAFE_NO_PAD},
};
use percent_encoding::percent_decode_str;
use serde_json::{Map, Value};

use super::trace::Heard;

/// What is left of `&amp;` once a query is split.
pub const ESCAPED: &str = "amp;";
const MOST_SHOWN: usize = 20;
/// Their values say how a call was made, and nothing of who made it.
const HARMLESS: [&str; 9] = [
    "response_type",
    "response_mode",
    "scope",
    "grant_type",
    "service",
    "prompt",
    "max_age",
    "acr_values",
    "code_challenge_method",
];
/// What other platforms call our parameters, in lower case without separators.
const ALIASES: [(&str, &[&str]); 5] = [
    ("client_id", &["appid", "appkey", "client"]),
    ("client_secret", &["appsecret", "secret"]),
    ("redirect_uri", &["callback", "callbackurl", "returnurl", "redirect"]),
    ("code", &["authcode", "authorizationcode", "grantcode"]),
    ("access_token", &["token"]),
];

pub struct Sent {
    pub pairs: Vec<(String, String)>,
    /// How many of them, from the first on, are where the endpoint looks.
    read: usize,
    /// How the `Authorization` header should have been.
    pub header_fault: Option<&'static str>,
    /// `JSON` or `multipart`, if that was sent for a form.
    pub other_body: Option<&'static str>,
}

impl Sent {
    pub fn of(heard: &Heard) -> Self {
        let body = heard.notes.body.trim_ascii();
        let form = |bytes: &[u8]| url::form_urlencoded::parse(bytes).into_owned().collect::<Vec<_>>();
        let (other_body, from_body) = match body {
            [b'{', ..] => (Some("JSON"), json(body)),
            _ if heard.content_type.starts_with("multipart/") => (Some("multipart"), multipart(body)),
            _ => (None, form(body)),
        };
        let from_query = form(heard.query.as_bytes());
        let (from_header, header_fault) = authorization(&heard.authorization);
        let is_query_read = heard.protocol == Protocol::Dialect || heard.endpoint.is_for_browsers();
        let (mut pairs, mut unread) = (from_header, Vec::new());
        if is_query_read { &mut pairs } else { &mut unread }.splice(..0, from_query);
        if other_body.is_none() { &mut pairs } else { &mut unread }.extend(from_body);
        let read = pairs.len();
        pairs.extend(unread);
        Self { pairs, read, other_body, header_fault }
    }

    /// It was sent, but only where the endpoint does not look.
    pub fn is_misplaced(&self, name: &str) -> bool {
        self.pairs
            .iter()
            .position(|(each, value)| each == name && !value.is_empty())
            .is_some_and(|at| at >= self.read)
    }

    /// The client of an ID token that was sent as the access token. It is not verified: anyone may name a client.
    pub fn audience(&self) -> Option<String> {
        let claims = BASE64_URL_SAFE_NO_PAD.decode(self.get("access_token")?.split('.').nth(1)?).ok()?;
        json(&claims).into_iter().find(|(name, _)| name == "aud").map(|(_, client)| client)
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.pairs
            .iter()
            .find(|(each, value)| each == name && !value.is_empty())
            .map(|(_, value)| value.as_str())
    }

    /// A parameter that was probably meant to be this one.
    pub fn misspelt(&self, name: &str) -> Option<&(String, String)> {
        let plain = |name: &str| name.trim_start_matches(ESCAPED).to_lowercase().replace(['_', '-', ' '], "");
        let (right, aliases) = (plain(name), ALIASES.iter().find(|(each, _)| *each == name));
        let is_near = |other: &str| {
            let most = right.len().div_ceil(6);
            // The distance is at least the number of letters that the other lacks, which is far quicker to count.
            right.chars().filter(|&letter| !other.contains(letter)).count() <= most
                && strsim::damerau_levenshtein(other, &right) <= most
                || aliases.is_some_and(|(_, aliases)| aliases.contains(&other))
        };
        self.pairs
            .iter()
            .take(MOST_SHOWN)
            .find(|(each, _)| each != name && each.len() < 40 && is_near(&plain(each)))
    }

    /// A link was escaped for HTML once too often, so a name follows `&amp;`.
    pub fn has_escaped_name(&self) -> bool {
        self.pairs.iter().any(|(name, _)| name.starts_with(ESCAPED))
    }

    /// Its value, under the right name or a near one.
    pub fn meant(&self, name: &str) -> Option<&str> {
        self.get(name).or_else(|| self.misspelt(name).map(|(_, value)| value.as_str()))
    }

    pub fn shown(&self, client: Option<&Client>) -> Vec<(String, String)> {
        let (addresses, id) =
            (client.map(addresses).unwrap_or_default(), client.map_or("", |client| &client.id));
        let show = |(name, value): &(String, String)| {
            let value = match name.as_str() {
                _ if value.is_empty() => "（空）".into(),
                "redirect_uri" | "post_logout_redirect_uri" => mismatch::shown(value, &addresses),
                "client_id" => scrub::text(value, &[id]),
                name if HARMLESS.contains(&name) => scrub::keywords(value),
                _ => format!("（{} 个字符，不记录）", value.chars().count()),
            };
            (scrub::text(name, &[]).chars().take(40).collect(), value)
        };
        self.pairs.iter().take(MOST_SHOWN).map(show).collect()
    }
}

pub fn addresses(client: &Client) -> Vec<&str> {
    let site = &client.registration.site;
    site.addresses().chain(site.logout_returns.iter().map(String::as_str)).collect()
}

/// What the header holds, and what is wrong with its form.
fn authorization(header: &str) -> (Vec<(String, String)>, Option<&'static str>) {
    let words: Vec<&str> = header.split_whitespace().collect();
    let (Some(scheme), Some(&last)) = (words.first(), words.last()) else { return (Vec::new(), None) };
    if !scheme.eq_ignore_ascii_case("Basic") {
        let is_right = words.len() == 2 && scheme.eq_ignore_ascii_case("Bearer");
        return (
            vec![("access_token".into(), last.into())],
            (!is_right).then_some("应为“Bearer”、一个空格，再加上令牌"),
        );
    }
    let decoded = BASE64_STANDARD
        .decode(last)
        .ok()
        .and_then(|bytes| String::from_utf8(bytes).ok())
        .filter(|text| text.contains(':'));
    let fault = decoded.is_none().then_some("应为“Basic”、一个空格，再加上“client_id:密钥”的 Base64 编码");
    let values = decoded
        .as_deref()
        .unwrap_or(last)
        .splitn(2, ':')
        .map(|text| percent_decode_str(text).decode_utf8_lossy().into_owned());
    (["client_id", "client_secret"].map(String::from).into_iter().zip(values).collect(), fault)
}

fn json(body: &[u8]) -> Vec<(String, String)> {
    let object: Map<String, Value> = serde_json::from_slice(body).unwrap_or_default();
    object.into_iter().filter_map(|(name, value)| Some((name, value.as_str()?.into()))).collect()
}

/// Only well enough to find the client's id: such a call is refused.
fn multipart(body: &[u8]) -> Vec<(String, String)> {
    let field = |part: &str| {
        let (name, rest) = part.split_once('"')?;
        Some((name.into(), rest.split_once("\r\n\r\n")?.1.split("\r\n").next()?.into()))
    };
    String::from_utf8_lossy(body).split("; name=\"").skip(1).filter_map(field).collect()
}
