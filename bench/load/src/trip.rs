//! One single sign-on, with every reply checked: authorize, token, user info.

use anyhow::{Context, Result, ensure};
use aws_lc_rs::{
    digest::{SHA256, digest},
    signature::{ParsedPublicKey, RSA_PKCS1_2048_8192_SHA256, RsaPublicKeyComponents},
};
use base64::{
    Engine,
    prelude::{BASE64_STANDARD, BASE64_URL_SAFE_NO_PAD as BASE64},
};
use serde::Deserialize;
use url::form_urlencoded;

use crate::link::{Link, Reply};

#[derive(Deserialize)]
pub struct Trips {
    authorize: String,
    token: String,
    user: String,
    /// Without it, the protocol is the dialect.
    key: Option<Key>,
    clients: Vec<Client>,
    /// Each one's cookies and login name.
    sessions: Vec<(String, String)>,
}

#[derive(Deserialize)]
struct Client {
    id: String,
    secret: String,
    callback: String,
}

#[derive(Deserialize)]
#[serde(try_from = "Jwk")]
struct Key(ParsedPublicKey);

#[derive(Deserialize)]
struct Jwk {
    n: String,
    e: String,
}

impl TryFrom<Jwk> for Key {
    type Error = anyhow::Error;

    fn try_from(Jwk { n, e }: Jwk) -> Result<Self> {
        let parts = RsaPublicKeyComponents { n: BASE64.decode(n)?, e: BASE64.decode(e)? };
        ensure!(parts.n.len() == 256, "the key does not have 2048 bits");
        Ok(Self(parts.to_parsed_public_key(&RSA_PKCS1_2048_8192_SHA256)?))
    }
}

#[derive(Deserialize)]
struct Tokens {
    access_token: String,
    id_token: Option<String>,
}

#[derive(Deserialize)]
struct Claims {
    sub: String,
    aud: String,
    nonce: String,
}

impl Trips {
    pub async fn make(&self, link: &mut Link, number: usize) -> Result<()> {
        let (cookies, login) = &self.sessions[number % self.sessions.len()];
        let client = &self.clients[(number + number / self.sessions.len()) % self.clients.len()];
        let (mark, is_openid) = (format!("{number:043}"), self.key.is_some());

        let challenge = BASE64.encode(digest(&SHA256, mark.as_bytes()));
        let usual = [
            ("response_type", "code"),
            ("client_id", &client.id),
            ("redirect_uri", &client.callback),
            ("state", &mark),
        ];
        let more: &[_] = match is_openid {
            true => &[
                ("scope", "openid profile"),
                ("nonce", &mark),
                ("code_challenge", &challenge),
                ("code_challenge_method", "S256"),
            ],
            false => &[("scope", "all")],
        };
        let reply = link
            .send(&format!("{}?{}", self.authorize, encode(&usual, more)), ("cookie", cookies), None)
            .await?;
        let query = reply.location.strip_prefix(&client.callback).and_then(|rest| rest.strip_prefix('?'));
        let query = query.with_context(|| format!("authorize answered {} and no callback", reply.status))?;
        let sent =
            |name| form_urlencoded::parse(query.as_bytes()).find(|pair| pair.0 == name).map(|pair| pair.1);
        let code = sent("code")
            .filter(|_| sent("state").is_some_and(|state| state == mark))
            .context("no code, or another state")?;

        let usual =
            [("grant_type", "authorization_code"), ("code", &code), ("redirect_uri", &client.callback)];
        let form = encode(&usual, &[("code_verifier", mark.as_str())][..usize::from(is_openid)]);
        let basic = format!("Basic {}", BASE64_STANDARD.encode(format!("{}:{}", client.id, client.secret)));
        let reply = link.send(&self.token, ("authorization", &basic), Some(&form)).await?;
        let tokens: Tokens = serde_json::from_slice(&body("token", reply)?)?;
        let claims =
            self.key.as_ref().map(|key| key.read(&tokens.id_token.unwrap_or_default())).transpose()?;
        ensure!(
            claims.as_ref().is_none_or(|claims| claims.aud == client.id && claims.nonce == mark),
            "another's ID token"
        );

        let reply = link
            .send(&self.user, ("authorization", &format!("Bearer {}", tokens.access_token)), None)
            .await?;
        let user = String::from_utf8(body("user info", reply)?)?;
        let has = |value: &String| user.contains(&format!("\"{value}\""));
        ensure!(has(login) && claims.is_none_or(|claims| has(&claims.sub)), "another's user info");
        Ok(())
    }
}

impl Key {
    fn read(&self, token: &str) -> Result<Claims> {
        let (signed, signature) = token.rsplit_once('.').context("no ID token")?;
        self.0.verify_sig(signed.as_bytes(), &BASE64.decode(signature)?).ok().context("a bad signature")?;
        Ok(serde_json::from_slice(&BASE64.decode(signed.split_once('.').context("no claims")?.1)?)?)
    }
}

fn encode(usual: &[(&str, &str)], more: &[(&str, &str)]) -> String {
    form_urlencoded::Serializer::new(String::new()).extend_pairs(usual).extend_pairs(more).finish()
}

fn body(step: &str, reply: Reply) -> Result<Vec<u8>> {
    ensure!(reply.status == 200, "{step} answered {}", reply.status);
    Ok(reply.body)
}
