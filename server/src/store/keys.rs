//! The data keys, which the master key wraps in the database.

use std::{path::Path, sync::Arc, time::Instant};

use anyhow::{Context, Result};
use aws_lc_rs::signature::Ed25519KeyPair;

use super::{
    Tx,
    cipher::{Cipher, Key, Mac},
    connection::Link,
    master_key::{Masters, new_key},
    query::{Row, sql},
    vault::{Ring, Vault},
};
use crate::settings::Suite;

/// The fact that names the key for new values. Without it, that is the first.
pub const CURRENT: &str = "sealing_key";

struct DataKey {
    purpose: String,
    number: i64,
    suite: Suite,
    /// 32 bytes, and then whatever must be as hard to forge as the key.
    secret: Vec<u8>,
}

impl DataKey {
    fn read(masters: &Masters, row: &Row) -> Result<Self> {
        let (purpose, number): (String, i64) = (row.get("purpose")?, row.get("number")?);
        let (suite, secret) = masters.unwrap(&place(&purpose, number), &row.get::<Vec<u8>>("wrapped")?)?;
        Ok(Self { purpose, number, suite, secret })
    }

    fn key(&self) -> Result<&Key> {
        self.secret.first_chunk().context("a data key is too short")
    }

    fn wrapped(&self, masters: &Masters) -> Result<Vec<u8>> {
        masters.wrap(self.suite, &place(&self.purpose, self.number), self.secret.clone())
    }

    /// Of two nodes that make the same key, both end up with the first one's.
    async fn insert(&self, link: &mut Link, masters: &Masters) -> Result<()> {
        let sql =
            "INSERT INTO data_keys (purpose, number, wrapped) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING";
        sql!(sql, self.purpose.as_str(), self.number, self.wrapped(masters)?).run_on(link).await.map(drop)
    }
}

fn place(purpose: &str, number: i64) -> String {
    format!("data_keys/{purpose}/{number}")
}

async fn all(link: &mut Link, masters: &Masters) -> Result<Vec<DataKey>> {
    let rows = sql!("SELECT purpose, number, wrapped FROM data_keys ORDER BY number").all_on(link).await?;
    rows.iter().map(|row| DataKey::read(masters, row)).collect()
}

pub(super) async fn exist(link: &mut Link) -> Result<bool> {
    Ok(!sql!("SELECT purpose FROM data_keys").all_on(link).await?.is_empty())
}

/// Fails unless the file opens every key. It reads a store of any version, and writes nothing.
pub(super) async fn check(link: &mut Link, key_file: &Path) -> Result<()> {
    all(link, &Masters::read(key_file)?).await.map(drop)
}

/// Makes whichever keys are lacking. `suite` counts for a new store alone.
pub(super) async fn provide(link: &mut Link, key_file: &Path, suite: Suite) -> Result<()> {
    if !key_file.exists() && !exist(link).await? {
        Masters::create(key_file)?;
    }
    let masters = Masters::read(key_file)?;
    for purpose in ["sealing", "indexing", "signing", "archiving", "auditing"] {
        let present = all(link, &masters).await?;
        if present.iter().any(|key| key.purpose == purpose) {
            continue;
        }
        let mut secret = new_key().to_vec();
        if purpose == "auditing" {
            let last =
                sql!("SELECT COALESCE(MAX(position), 0) AS last FROM audit_events").all_on(link).await?;
            secret.extend(last.first().context("a maximum gave no row")?.get::<i64>("last")?.to_be_bytes());
        }
        let suite = present.first().map_or(suite, |key| key.suite);
        DataKey { purpose: purpose.into(), number: 1, suite, secret }.insert(link, &masters).await?;
    }
    Ok(())
}

pub(super) async fn unlock(link: &mut Link, key_file: &Path) -> Result<Vault> {
    let keys = all(link, &Masters::read(key_file)?).await?;
    let find = |purpose: &str| {
        let found = keys.iter().find(|key| key.purpose == purpose);
        found.with_context(|| format!("库中缺少数据密钥 {purpose}，请从备份恢复"))
    };
    let mac = |purpose: &str| Mac::new(find(purpose)?.suite, find(purpose)?.key()?);
    Ok(Vault {
        key_file: key_file.into(),
        ring: Arc::new(ring(link, key_file, &[]).await?).into(),
        indexing: mac("indexing")?,
        signing: mac("signing")?,
        auditing: mac("auditing")?,
        untagged_through: i64::from_be_bytes(find("auditing")?.secret[32..].try_into()?),
        archiving: Ed25519KeyPair::from_seed_unchecked(find("archiving")?.key()?)?,
    })
}

/// The key file is read again only for a key that is new, so a node picks up a replaced file by itself.
pub(super) async fn ring(link: &mut Link, key_file: &Path, known: &[Arc<Cipher>]) -> Result<Ring> {
    let (read_at, mut ciphers, mut current) = (Instant::now(), Vec::new(), None);
    let query = sql!(
        "SELECT k.purpose, k.number, k.wrapped, COALESCE(f.value, '1') AS current
         FROM data_keys k LEFT JOIN facts f ON f.name = $1 WHERE k.purpose = 'sealing' ORDER BY k.number",
        CURRENT
    );
    for row in query.all_on(link).await? {
        let number = u16::try_from(row.get::<i64>("number")?)?;
        let cipher = match known.iter().find(|cipher| cipher.number == number) {
            Some(cipher) => cipher.clone(),
            None => {
                let key = DataKey::read(&Masters::read(key_file)?, &row)?;
                Arc::new(Cipher::new(key.suite, number, key.key()?)?)
            }
        };
        if row.get::<String>("current")? == number.to_string() {
            current = Some(cipher.clone());
        }
        ciphers.push(cipher);
    }
    Ok(Ring {
        ciphers, current: current.context("库中缺少现用的数据密钥，请从备份恢复")?, read_at
    })
}

/// A sealing key that nodes can open with, and that seals nothing until [`CURRENT`] names it.
pub async fn publish(tx: &mut Tx, suite: Option<Suite>) -> Result<i64> {
    let masters = Masters::read(&tx.vault.key_file)?;
    let last = all(&mut tx.link, &masters).await?.into_iter().rfind(|key| key.purpose == "sealing");
    let last = last.context("there is no sealing key")?;
    let number = i64::from(u16::try_from(last.number + 1).context("数据密钥的编号已用完")?);
    let key = DataKey { number, suite: suite.unwrap_or(last.suite), secret: new_key().into(), ..last };
    key.insert(&mut tx.link, &masters).await?;
    Ok(number)
}

/// Adds a master key to the file, and wraps every data key with it. Cut short, it leaves a file that still works.
pub async fn renew_master(tx: &mut Tx) -> Result<()> {
    let file = tx.vault.key_file.clone();
    let masters = Masters::read(&file)?;
    let keys = all(&mut tx.link, &masters).await?;
    let masters = masters.renew(&file)?;
    for key in keys {
        let sql = "UPDATE data_keys SET wrapped = $3 WHERE purpose = $1 AND number = $2";
        sql!(sql, key.purpose.as_str(), key.number, key.wrapped(&masters)?).done(tx).await?;
    }
    Ok(())
}
