//! Keeps the audit trail tamper-evident: chains it, checks it, copies it out and prunes it.

pub mod checkpoint;
pub mod syslog;
mod verify;

use anyhow::{Context, Result, bail};
use app::domain::{audit::Deed, time::Time};
pub use verify::verify;

use self::verify::Walk;
use crate::{
    App,
    store::{Store, audit, audit_chain, facts},
};

/// Chains every event that waits.
pub async fn chain(store: &Store, now: Time) -> Result<()> {
    let mut waits = audit_chain::count_unchained(&mut store.read().await?).await? > 0;
    while waits {
        let mut tx = store.write().await?;
        waits = audit_chain::append(&mut tx, now).await? == audit_chain::BLOCK_SIZE;
        tx.commit().await?;
    }
    Ok(())
}

/// Removes what is older than `audit_days`. It stops at a fault, whose evidence must stay.
pub async fn prune(app: &App) -> Result<()> {
    let Some(life) = app.settings.lifetimes.audit else { return Ok(()) };
    let mut removed = 0;
    let outcome = loop {
        match prune_some(app, app.now() - life).await {
            Ok(0) => break Ok(()),
            Ok(count) => removed += count,
            Err(error) => break Err(error),
        }
    };
    if removed > 0 {
        let detail = format!("{removed} 条，保留期 {} 天", life.num_days());
        audit::add_alone(&app.store, audit::Entry::by_server(Deed::PruneTrail, detail, app.now())).await?;
    }
    outcome
}

async fn prune_some(app: &App, before: Time) -> Result<u64> {
    let mut tx = app.store.write().await?;
    facts::lock(&mut tx, "audit chain").await?;
    let start = audit_chain::start(&mut tx).await?.context("the audit trail's start is not ours")?;
    let mut blocks = audit_chain::blocks_after(&mut tx, start.block, 100).await?;
    // The last block stays, for the next to follow.
    blocks.pop();
    let mut events = 0;
    let due = blocks.iter().take_while(|block| {
        events += block.entries().count();
        block.at < before && events <= 2 * audit_chain::BLOCK_SIZE
    });
    blocks.truncate(due.count());
    if blocks.is_empty() {
        return Ok(0);
    }
    let mut walk = Walk::after(start, Vec::new());
    walk.through(&mut tx, &blocks).await?;
    if let Some(fault) = walk.verdict.faults.first() {
        bail!("the audit trail is not pruned past a fault: {fault}");
    }
    let removed = audit_chain::remove_through(&mut tx, &walk.end).await?;
    tx.commit().await?;
    Ok(removed)
}
