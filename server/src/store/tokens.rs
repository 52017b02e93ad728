//! Access and refresh tokens, as hashes.

use anyhow::Result;
use app::domain::{environment::Environment, privacy::Scope, time::Time};

use super::{
    Db, Tx,
    grants::{self, Grant},
    query::sql,
};
use crate::secret::Digest;

pub struct Access {
    /// With the token's own scopes in its terms.
    pub grant: Grant,
    pub expires_at: Time,
    /// Whether it has fetched the account's data yet.
    pub has_read: bool,
}

pub struct Refresh {
    pub grant: Grant,
    pub used_at: Option<Time>,
}

pub async fn insert_access(tx: &mut Tx, token: &Digest, grant: &Grant, expires_at: Time) -> Result<()> {
    sql!(
        "INSERT INTO tokens (token_hash, code_hash, expires_at, scopes) VALUES ($1, $2, $3, $4)",
        token.bytes(),
        grant.code.bytes(),
        expires_at,
        grant.terms.scopes.as_ref().map(serde_json::to_string).transpose()?,
    )
    .done(tx)
    .await
}

pub async fn insert_refresh(tx: &mut Tx, token: &Digest, code: &Digest) -> Result<()> {
    sql!("INSERT INTO refresh_tokens (token_hash, code_hash) VALUES ($1, $2)", token.bytes(), code.bytes())
        .done(tx)
        .await
}

pub async fn access(
    db: &mut Db,
    environment: Environment,
    token: &Digest,
    now: Time,
) -> Result<Option<Access>> {
    let query = sql!(
        "SELECT code_hash, expires_at, scopes, read_at FROM tokens WHERE token_hash = $1 AND expires_at > $2",
        token.bytes(),
        now
    );
    let Some(row) = query.first(db).await? else { return Ok(None) };
    let code = Digest::stored(row.get("code_hash")?);
    let Some(mut grant) = grants::find(db, environment, &code, now).await? else { return Ok(None) };
    if let Some(scopes) = row.get::<Option<String>>("scopes")? {
        grant.terms.scopes = Some(serde_json::from_str::<Vec<Scope>>(&scopes)?);
    }
    let has_read = row.get::<Option<Time>>("read_at")?.is_some();
    Ok(Some(Access { grant, expires_at: row.get("expires_at")?, has_read }))
}

/// False if the token has just been revoked.
pub async fn note_read(tx: &mut Tx, token: &Digest, now: Time) -> Result<bool> {
    sql!("UPDATE tokens SET read_at = $2 WHERE token_hash = $1", token.bytes(), now).won(tx).await
}

/// The client and the end of an access token that is still stored, whether or not it works.
pub async fn holder(db: &mut Db, token: &Digest) -> Result<Option<(String, Time)>> {
    let query = sql!(
        "SELECT c.client_id, t.expires_at FROM tokens t JOIN codes c ON c.code_hash = t.code_hash WHERE t.token_hash = $1",
        token.bytes()
    );
    Ok(query.each(db, |_, row| Ok((row.get("client_id")?, row.get("expires_at")?))).await?.pop())
}

/// One lasts as long as its session.
pub async fn refresh(
    db: &mut Db,
    environment: Environment,
    token: &Digest,
    now: Time,
) -> Result<Option<Refresh>> {
    let query = sql!("SELECT code_hash, used_at FROM refresh_tokens WHERE token_hash = $1", token.bytes());
    let Some(row) = query.first(db).await? else { return Ok(None) };
    let (code, used_at) = (Digest::stored(row.get("code_hash")?), row.get("used_at")?);
    Ok(grants::find(db, environment, &code, now).await?.map(|grant| Refresh { grant, used_at }))
}

/// Marks the token as used, and with it any twin that a retry was given. False if it was revoked meanwhile.
pub async fn retire(tx: &mut Tx, token: &Digest, code: &Digest, now: Time) -> Result<bool> {
    let found =
        sql!("SELECT used_at FROM refresh_tokens WHERE token_hash = $1", token.bytes()).first(tx).await?;
    let Some(row) = found else { return Ok(false) };
    if row.get::<Option<Time>>("used_at")?.is_none() {
        sql!(
            "UPDATE refresh_tokens SET used_at = $2 WHERE code_hash = $1 AND used_at IS NULL",
            code.bytes(),
            now
        )
        .done(tx)
        .await?;
    }
    Ok(true)
}

pub async fn revoke_access(tx: &mut Tx, token: &Digest) -> Result<()> {
    sql!("DELETE FROM tokens WHERE token_hash = $1", token.bytes()).done(tx).await
}

pub async fn revoke_all(tx: &mut Tx, code: &Digest) -> Result<()> {
    grants::lock(tx, code).await?;
    sql!("DELETE FROM tokens WHERE code_hash = $1", code.bytes()).done(tx).await?;
    sql!("DELETE FROM refresh_tokens WHERE code_hash = $1", code.bytes()).done(tx).await
}
