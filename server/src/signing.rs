//! Signs and reads our JWTs with RS256, and rotates the keys.
//!
//! aws-lc-rs is called directly, because JWT crates parse the private key again for each token.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, PoisonError},
};

use anyhow::{Context, Result};
use app::domain::{Keyed, environment::Environment, time::Time, trust::SigningKey};
use aws_lc_rs::{
    encoding::AsDer,
    rand::SystemRandom,
    rsa::KeySize,
    signature::{KeyPair, RSA_PKCS1_2048_8192_SHA256, RSA_PKCS1_SHA256, RsaKeyPair, UnparsedPublicKey},
};
use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD as BASE64};
use chrono::TimeDelta;
use futures_util::future::BoxFuture;
use serde_json::{Value, json};

use crate::{
    App, secret,
    store::{Tx, signing_keys},
    workers::{self, Workers},
};

const LIFE: TimeDelta = TimeDelta::days(90);
/// A key is published this long before it signs, and stays as long after, so that no cache of keys misses one.
const OVERLAP: TimeDelta = TimeDelta::days(7);

/// A signature takes as long as the rest of a login, so it gives way to requests that hold the store's writer.
const NICENESS: i32 = 4;

#[derive(Clone)]
pub struct Keyring {
    /// By their ids. The store still decides which of them count.
    parsed: Arc<Mutex<HashMap<String, Arc<RsaKeyPair>>>>,
    workers: Workers,
}

impl Keyring {
    pub fn new() -> Result<Self> {
        Ok(Self { parsed: Arc::default(), workers: Workers::start("sign", workers::cores(), NICENESS)? })
    }
}

pub struct Signer {
    id: String,
    pair: Arc<RsaKeyPair>,
}

/// A key that is not stored yet.
pub struct NewKey(SigningKey, Vec<u8>);

impl Signer {
    pub async fn current(app: &App, environment: Environment) -> Result<Self> {
        let keys = published(app, environment).await?;
        let key = keys.iter().rfind(|key| key.signs_from <= app.now()).or(keys.first());
        Self::of(app, environment, key.context("there is no signing key")?).await
    }

    async fn of(app: &App, environment: Environment, key: &SigningKey) -> Result<Self> {
        let ring = || app.keyring.parsed.lock().unwrap_or_else(PoisonError::into_inner);
        let known = ring().get(&key.id).cloned();
        let pair = match known {
            Some(pair) => pair,
            None => {
                let private = signing_keys::private(&mut app.store.read().await?, environment, key).await?;
                let pair =
                    Arc::new(RsaKeyPair::from_pkcs8(&private.context("a signing key was just replaced")?)?);
                ring().insert(key.id.clone(), pair.clone());
                pair
            }
        };
        Ok(Self { id: key.id.clone(), pair })
    }

    /// It begins at once.
    pub fn sign(&self, app: &App, kind: &str, claims: &Value) -> BoxFuture<'static, Result<String>> {
        let (header, pair) = (json!({"alg": "RS256", "typ": kind, "kid": self.id}), self.pair.clone());
        let input = format!("{}.{}", BASE64.encode(header.to_string()), BASE64.encode(claims.to_string()));
        Box::pin(app.keyring.workers.run(move || {
            let mut signature = vec![0; pair.public_modulus_len()];
            pair.sign(&RSA_PKCS1_SHA256, &SystemRandom::new(), input.as_bytes(), &mut signature)?;
            Ok(format!("{input}.{}", BASE64.encode(signature)))
        }))
    }
}

/// The claims of a token of this kind that one of this environment's keys signed, however old it is.
pub async fn read(app: &App, environment: Environment, kind: &str, token: &str) -> Result<Option<Value>> {
    let part = |text: &str| serde_json::from_slice::<Value>(&BASE64.decode(text).ok()?).ok();
    let [header, claims, signature] = token.split('.').collect::<Vec<_>>()[..] else { return Ok(None) };
    let input = &token[..header.len() + 1 + claims.len()];
    let (Some(header), Ok(signature)) = (part(header), BASE64.decode(signature)) else { return Ok(None) };
    let keys = signing_keys::all(&mut app.store.read().await?, environment).await?;
    let Some(key) = keys.iter().find(|key| header["kid"] == key.id && header["typ"] == kind) else {
        return Ok(None);
    };
    let signer = Signer::of(app, environment, key).await?;
    let public = UnparsedPublicKey::new(&RSA_PKCS1_2048_8192_SHA256, signer.pair.public_key().as_ref());
    Ok(public.verify(input.as_bytes(), &signature).ok().and_then(|()| part(claims)))
}

/// The JWK Set (RFC 7517 §5).
pub async fn public_keys(app: &App, environment: Environment) -> Result<Value> {
    let mut keys = Vec::new();
    for key in published(app, environment).await? {
        let Signer { id, pair } = Signer::of(app, environment, &key).await?;
        let public = pair.public_key();
        let [n, e] = [public.modulus(), public.exponent()]
            .map(|each| BASE64.encode(each.big_endian_without_leading_zero()));
        keys.push(json!({"kty": "RSA", "use": "sig", "alg": "RS256", "kid": id, "n": n, "e": e}));
    }
    Ok(json!({"keys": keys}))
}

/// The first key is made when it is first needed, which keeps the start quick.
async fn published(app: &App, environment: Environment) -> Result<Vec<SigningKey>> {
    let keys = signing_keys::all(&mut app.store.read_briefly().await?, environment).await?;
    if !keys.is_empty() {
        return Ok(keys);
    }
    let NewKey(key, private) = NewKey::after(None, app.now()).await?;
    let mut tx = app.store.write().await?;
    signing_keys::insert(&mut tx, environment, &key, private).await?;
    let keys = signing_keys::all(&mut tx, environment).await?;
    tx.commit().await?;
    Ok(keys)
}

/// Publishes each key's successor in good time, and drops keys whose tokens have all expired.
pub async fn rotate_due(app: &App) -> Result<()> {
    for &environment in Environment::ALL {
        let (keys, now) = (signing_keys::all(&mut app.store.read().await?, environment).await?, app.now());
        let next = match keys.last().filter(|last| last.signs_from + LIFE - OVERLAP <= now) {
            Some(last) => Some(NewKey::after(Some(last), now + OVERLAP).await?),
            None => None,
        };
        let mut tx = app.store.write().await?;
        if let Some(NewKey(key, private)) = next {
            signing_keys::insert(&mut tx, environment, &key, private).await?;
        }
        if let Some(settled) = keys.iter().rfind(|key| key.signs_from + OVERLAP <= now) {
            signing_keys::remove_before(&mut tx, environment, settled.number).await?;
        }
        tx.commit().await?;
    }
    Ok(())
}

impl NewKey {
    pub async fn after(last: Option<&SigningKey>, signs_from: Time) -> Result<Self> {
        let make = || anyhow::Ok(RsaKeyPair::generate(KeySize::Rsa2048)?.as_der()?.as_ref().to_vec());
        let number = last.map_or(1, |last| last.number + 1);
        Ok(Self(
            SigningKey { number, id: secret::random_text(16), signs_from },
            tokio::task::spawn_blocking(make).await??,
        ))
    }

    /// For a key that has leaked: no earlier one is published or accepted any more.
    pub async fn replace_all(self, tx: &mut Tx, environment: Environment) -> Result<()> {
        signing_keys::insert(tx, environment, &self.0, self.1).await?;
        signing_keys::remove_before(tx, environment, self.0.number).await
    }
}
