//! Authorization codes. Once used, a code stands for its grant: every token hangs from it.

use std::collections::BTreeSet;

use anyhow::Result;
use app::domain::{
    Keyed,
    callback::Callback,
    citizen::{Account, records::Session},
    environment::Environment,
    privacy::{Item, Scope},
    records::Registration,
    time::{self, Time},
};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::{
    Db, Tx, accounts, logout_notices,
    query::{Row, sql},
    sessions::{self, session_columns},
};
use crate::secret::Digest;

/// What the authorization request asked for.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Terms {
    /// `None` is the dialect's `all`.
    pub scopes: Option<Vec<Scope>>,
    pub nonce: Option<String>,
    pub code_challenge: Option<String>,
    /// The session's at the time; a later login does not change it (OIDC Core §12.2).
    pub authenticated_at: Time,
    /// No login page was shown for this code.
    pub is_single_sign_on: bool,
    /// The portal asked for it, in the system's place.
    pub is_trial: bool,
    /// The registered callback, if the dialect asked and it has an option.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loose_callback: Option<Callback>,
}

pub struct NewCode<'a> {
    pub client: &'a str,
    pub session: Uuid,
    pub mandate: Option<Uuid>,
    pub callback: &'a str,
    pub terms: Terms,
}

pub struct Grant {
    pub code: Digest,
    pub client: String,
    pub system: Uuid,
    pub registration: Registration,
    pub session: Session,
    pub account: Account,
    /// The legal person that the account acts for.
    pub company: Option<Account>,
    pub consented: Vec<Item>,
    pub terms: Terms,
    pub callback_hash: Vec<u8>,
    pub issued_at: Time,
    pub used_at: Option<Time>,
}

/// Which of an account's grants end.
pub enum Reach<'a> {
    Session(Uuid),
    Client(&'a str),
    Mandate(Uuid),
}

/// False if the session has ended. If not, it lasts until the transaction ends.
pub async fn insert(tx: &mut Tx, code: &Digest, new: NewCode<'_>, now: Time) -> Result<bool> {
    macro_rules! insert {
($lock:literal) => {
concat!(
"INSERT INTO codes (code_hash, client_id, session_id, callback_hash, issued_at, terms, mandate_id)
                 SELECT $1, $2, id, $4, $5, $6, $7 FROM sessions WHERE id = $3",
$lock
)
};
}
    sql!(
        if tx.link.is_sqlite() { insert!("") } else { insert!(" FOR SHARE") },
        code.bytes(),
        new.client,
        new.session,
        Digest::of(new.callback).bytes(),
        now,
        serde_json::to_string(&new.terms)?,
        new.mandate,
    )
    .won(tx)
    .await
}

/// The grant, if its session, client, consent and mandate all still stand.
pub async fn find(db: &mut Db, environment: Environment, code: &Digest, now: Time) -> Result<Option<Grant>> {
    let sql = concat!(
        "SELECT c.client_id, c.callback_hash, c.issued_at, c.used_at, c.terms, cl.system_id, cl.registration,
                co.items, m.company_id, a.sealed_profile, a.version, a.created_at, ",
        session_columns!(),
        " FROM codes c
          JOIN clients cl ON cl.id = c.client_id
          JOIN sessions s ON s.id = c.session_id
          JOIN accounts a ON a.id = s.account_id
          JOIN consents co ON co.account_id = a.id AND co.client_id = cl.id
          LEFT JOIN mandates m ON m.id = c.mandate_id
          WHERE c.code_hash = $1 AND cl.environment = $2 AND cl.standing = 'active' AND s.expires_at > $3
          AND (m.id IS NULL OR m.last_day >= $4)"
    );
    let query = sql!(sql, code.bytes(), environment.key(), now, time::day(now));
    let Some(row) = query.first(db).await? else { return Ok(None) };
    let company = match row.get("company_id")? {
        Some(id) => accounts::find(db, id).await?,
        None => None,
    };
    Ok(Some(Grant {
        code: code.clone(),
        client: row.get("client_id")?,
        system: row.get("system_id")?,
        registration: row.json("registration")?,
        session: sessions::read(db, &row)?,
        account: accounts::read(db, &row)?,
        company,
        consented: row.json("items")?,
        terms: row.json("terms")?,
        callback_hash: row.get("callback_hash")?,
        issued_at: row.get("issued_at")?,
        used_at: row.get("used_at")?,
    }))
}

/// One guarded update, so that of several requests exactly one gets true.
pub async fn spend(tx: &mut Tx, code: &Digest, now: Time) -> Result<bool> {
    sql!("UPDATE codes SET used_at = $2 WHERE code_hash = $1 AND used_at IS NULL", code.bytes(), now)
        .won(tx)
        .await
}

/// Keeps the grant from ending until the transaction does. False if it has ended already.
pub async fn lock(tx: &mut Tx, code: &Digest) -> Result<bool> {
    sql!("UPDATE codes SET used_at = used_at WHERE code_hash = $1", code.bytes()).won(tx).await
}

/// A client's part in a session.
pub struct Redeemed {
    pub client: String,
    pub code: Digest,
    pub is_trial: bool,
}

/// The latest come first.
pub async fn redeemed(db: &mut Db, session: Uuid) -> Result<Vec<Redeemed>> {
    let query = sql!(
        "SELECT client_id, code_hash, terms FROM codes WHERE session_id = $1 AND used_at IS NOT NULL
         ORDER BY used_at DESC LIMIT 100",
        session
    );
    let read = |_: &Db, row: &Row| {
        let (code, terms) = (Digest::stored(row.get("code_hash")?), row.json::<Terms>("terms")?);
        Ok(Redeemed { client: row.get("client_id")?, code, is_trial: terms.is_trial })
    };
    query.each(db, read).await
}

/// Deletes codes with their tokens, and queues a logout notice for each system that had used one.
pub async fn end(tx: &mut Tx, account: Uuid, reach: Reach<'_>, now: Time) -> Result<()> {
    macro_rules! delete {
        ($which:literal) => {
            concat!("DELETE FROM codes WHERE ", $which, " RETURNING client_id, session_id, used_at")
        };
    }
    let query = match reach {
        Reach::Session(id) => sql!(delete!("session_id = $1"), id),
        Reach::Mandate(id) => sql!(delete!("mandate_id = $1"), id),
        Reach::Client(id) => {
            sql!(
                delete!("client_id = $1 AND session_id IN (SELECT id FROM sessions WHERE account_id = $2)"),
                id,
                account
            )
        }
    };
    let used = |_: &Db, row: &Row| {
        let part: (String, Uuid) = (row.get("client_id")?, row.get("session_id")?);
        Ok(row.get::<Option<Time>>("used_at")?.map(|_| part))
    };
    let parts: BTreeSet<_> = query.each(tx, used).await?.into_iter().flatten().collect();
    for (client, session) in parts {
        logout_notices::queue(tx, &client, account, session, now).await?;
    }
    Ok(())
}
