//! One signed line that says how far the trail had come. Kept elsewhere, it shows a cut-off end.

use anyhow::Result;
use app::domain::{Checked, time::Time};
use aws_lc_rs::signature::{ED25519, KeyPair, UnparsedPublicKey};
use chrono::SecondsFormat;

use crate::store::{
    Store,
    audit_chain::{self, End},
};

const FORMAT: &str = "yuejizuo-checkpoint-1";

/// The format, the block, its last event, its link and the time, and then their Ed25519 signature.
pub async fn make(store: &Store, now: Time) -> Result<String> {
    super::chain(store, now).await?;
    let end = audit_chain::end(&mut store.read().await?).await?;
    let claim = format!("{FORMAT} {} {}", end.write(), now.to_rfc3339_opts(SecondsFormat::Secs, true));
    Ok(format!("{claim} {}", hex::encode(store.archive_key().sign(claim.as_bytes()))))
}

/// Finds them in any text, such as a log.
pub fn read_all(store: &Store, text: &str) -> Checked<Vec<End>> {
    let key = UnparsedPublicKey::new(&ED25519, store.archive_key().public_key().as_ref());
    let read = |rest: &str| {
        let [block, event, link, at, signature] = rest.split_whitespace().take(5).collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let end = format!("{block} {event} {link}");
        key.verify(format!("{FORMAT} {end} {at}").as_bytes(), &hex::decode(signature.get(..128)?).ok()?)
            .ok()?;
        End::read(&end)
    };
    let found = text.split(FORMAT).skip(1).zip(1..).map(|(rest, number)| {
        read(rest).ok_or_else(|| format!("第 {number} 个检查点不完整、被改动，或不是这个平台签发的"))
    });
    match found.collect::<Checked<Vec<End>>>()? {
        none if none.is_empty() => Err(format!("其中没有检查点。检查点是以 {FORMAT} 开头的一行")),
        all => Ok(all),
    }
}
