//! The audit trail's chain: events have tags, blocks list the tags, and each block is linked to the last.

use anyhow::{Context, Result};
use app::domain::time::Time;
use serde::Serialize;
use uuid::Uuid;

use super::{
    Db, Tx, facts,
    query::{Row, sql},
};
use crate::secret;

pub type Tag = [u8; 16];

/// The fact that says where the chain begins, once old blocks are gone.
const START: &str = "audit_start";
pub const BLOCK_SIZE: usize = 500;

/// An event's columns, as they are stored.
#[derive(Serialize)]
pub struct Content {
    pub at: Time,
    pub actor: Option<Uuid>,
    pub role: Option<String>,
    pub address: String,
    pub event: String,
    pub succeeded: bool,
    pub system: Option<Uuid>,
    pub detail: String,
    pub changes: String,
}

pub struct Stored {
    pub position: i64,
    pub block: Option<i64>,
    pub tag: Option<Vec<u8>>,
    /// `None` if a column no longer has its type.
    pub content: Option<Content>,
}

pub struct Block {
    pub number: i64,
    pub at: Time,
    entries: Vec<u8>,
    pub link: Vec<u8>,
}

/// A block as the next one, and a checkpoint, know it.
#[derive(Clone, Default, PartialEq)]
pub struct End {
    pub block: i64,
    /// The position of its last event.
    pub event: i64,
    pub link: Vec<u8>,
}

impl Content {
    /// Stored tags depend on this very form.
    pub fn tag(&self, db: &Db) -> Result<Tag> {
        let Self { at, actor, role, address, event, succeeded, system, detail, changes } = self;
        let columns =
            ("event", at.timestamp_micros(), actor, role, address, event, succeeded, system, detail, changes);
        Ok(db.vault.auditing.of(&serde_json::to_vec(&columns)?)[..16].try_into()?)
    }
}

impl Stored {
    fn read(_: &Db, row: &Row) -> Result<Self> {
        let content = || {
            anyhow::Ok(Content {
                at: row.get("at")?,
                actor: row.get("actor_id")?,
                role: row.get("role")?,
                address: row.get("address")?,
                event: row.get("event")?,
                succeeded: row.get("succeeded")?,
                system: row.get("system_id")?,
                detail: row.get("detail")?,
                changes: row.get("changes")?,
            })
        };
        let tag = row.get("tag").unwrap_or_default();
        Ok(Self { position: row.get("position")?, block: row.get("block")?, tag, content: content().ok() })
    }

    pub fn predates_tags(&self, db: &Db) -> bool {
        self.tag.is_none() && (1..=db.vault.untagged_through).contains(&self.position)
    }

    /// The tag of what it says now, unless that differs from the one that it was written with.
    pub fn true_tag(&self, db: &Db) -> Option<Tag> {
        let tag = self.content.as_ref()?.tag(db).ok()?;
        (self.predates_tags(db) || secret::same(self.tag.as_deref()?, &tag)).then_some(tag)
    }
}

impl Block {
    fn read(_: &Db, row: &Row) -> Result<Self> {
        Ok(Self {
            number: row.get("number")?,
            at: row.get("at")?,
            entries: row.get("entries")?,
            link: row.get("link")?,
        })
    }

    /// The position and tag of each of its events.
    pub fn entries(&self) -> impl DoubleEndedIterator<Item = (i64, &[u8])> {
        let entries = self.entries.chunks_exact(8 + size_of::<Tag>());
        entries
            .filter_map(|entry| entry.split_first_chunk())
            .map(|(position, tag)| (i64::from_be_bytes(*position), tag))
    }

    pub fn link_from(&self, db: &Db, before: &End) -> Vec<u8> {
        let (number, at) = (self.number.to_be_bytes(), self.at.timestamp_micros().to_be_bytes());
        db.vault.auditing.of(&[b"block", &number[..], &at, &before.link, &self.entries].concat())
    }

    pub fn end(&self) -> End {
        let event = self.entries().next_back().map_or(0, |(position, _)| position);
        End { block: self.number, event, link: self.link.clone() }
    }
}

impl End {
    pub fn write(&self) -> String {
        format!("{} {} {:0>64}", self.block, self.event, hex::encode(&self.link))
    }

    pub fn read(text: &str) -> Option<Self> {
        let [block, event, link] = text.split(' ').collect::<Vec<_>>()[..] else { return None };
        let link = if block == "0" { Vec::new() } else { hex::decode(link).ok()? };
        Some(Self { block: block.parse().ok()?, event: event.parse().ok()?, link })
    }

    fn vouched(&self, db: &Db) -> String {
        let text = self.write();
        format!("{text} {}", hex::encode(db.vault.auditing.of(format!("start {text}").as_bytes())))
    }
}

/// What the first stored block follows. `None` if that record is not ours.
pub async fn start(db: &mut Db) -> Result<Option<End>> {
    let Some(fact) = facts::get(db, START).await? else { return Ok(Some(End::default())) };
    let start = fact.rsplit_once(' ').and_then(|(end, _)| End::read(end));
    Ok(start.filter(|start| secret::same(start.vouched(db).as_bytes(), fact.as_bytes())))
}

pub async fn end(db: &mut Db) -> Result<End> {
    let last = sql!("SELECT * FROM audit_blocks ORDER BY number DESC LIMIT 1").each(db, Block::read).await?;
    Ok(last.first().map(Block::end).unwrap_or_default())
}

pub async fn count_unchained(db: &mut Db) -> Result<i64> {
    sql!("SELECT COUNT(*) AS count FROM audit_events WHERE block IS NULL").count(db).await
}

pub async fn count(db: &mut Db) -> Result<i64> {
    sql!("SELECT COUNT(*) AS count FROM audit_events").count(db).await
}

/// Makes a block of waiting events, and gives their number. A damaged one is listed too, and so stays on record.
pub async fn append(tx: &mut Tx, now: Time) -> Result<usize> {
    facts::lock(tx, "audit chain").await?;
    let before = end(tx).await?;
    let claim = sql!(
        "UPDATE audit_events SET block = $1 WHERE position IN (
             SELECT position FROM audit_events WHERE block IS NULL ORDER BY position LIMIT $2) RETURNING *",
        before.block + 1,
        i64::try_from(BLOCK_SIZE)?,
    );
    let mut events = claim.each(tx, Stored::read).await?;
    if events.is_empty() {
        return Ok(0);
    }
    events.sort_by_key(|event| event.position);
    let entry = |event: &Stored| {
        [&event.position.to_be_bytes()[..], &event.true_tag(tx).unwrap_or_default()].concat()
    };
    let entries = events.iter().flat_map(entry).collect();
    let block = Block { number: before.block + 1, at: now, entries, link: Vec::new() };
    let (sql, link) = (
        "INSERT INTO audit_blocks (number, at, entries, link) VALUES ($1, $2, $3, $4)",
        block.link_from(tx, &before),
    );
    sql!(sql, block.number, now, block.entries, link).done(tx).await?;
    Ok(events.len())
}

pub async fn blocks_after(db: &mut Db, number: i64, most: i64) -> Result<Vec<Block>> {
    let blocks = sql!("SELECT * FROM audit_blocks WHERE number > $1 ORDER BY number LIMIT $2", number, most);
    blocks.each(db, Block::read).await.context("审计链的记录无法读取，可能已被改动")
}

pub async fn events_in(db: &mut Db, first: i64, last: i64) -> Result<Vec<Stored>> {
    let sql = "SELECT * FROM audit_events WHERE block BETWEEN $1 AND $2 ORDER BY block, position";
    sql!(sql, first, last).each(db, Stored::read).await
}

pub async fn unchained_after(db: &mut Db, position: i64) -> Result<Vec<Stored>> {
    let sql = "SELECT * FROM audit_events WHERE block IS NULL AND position > $1 ORDER BY position LIMIT 500";
    sql!(sql, position).each(db, Stored::read).await
}

/// The first event that names a block outside the chain.
pub async fn first_astray(db: &mut Db, start: &End, end: &End) -> Result<Option<i64>> {
    let sql = "SELECT position FROM audit_events WHERE block <= $1 OR block > $2 ORDER BY position LIMIT 1";
    Ok(sql!(sql, start.block, end.block).each(db, |_, row| row.get("position")).await?.pop())
}

/// Removes the blocks up to this one with their events, and lets the chain begin after it.
pub async fn remove_through(tx: &mut Tx, end: &End) -> Result<u64> {
    let vouched = end.vouched(tx);
    facts::set(tx, START, &vouched).await?;
    sql!("DELETE FROM audit_blocks WHERE number <= $1", end.block).done(tx).await?;
    sql!("DELETE FROM audit_events WHERE block <= $1", end.block).run(tx).await
}
