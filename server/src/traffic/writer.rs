//! Queues what was heard, and writes it in small batches.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::RangeInclusive,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
};

use anyhow::Result;
use app::domain::workbench::{
    evidence::{Sighting, Signal},
    log::Shelf,
};
use tokio::sync::{Mutex, mpsc};

use super::{
    entry::{self, Entry},
    trace::{Happened, Heard},
};
use crate::{
    App, cases,
    store::{calls, sightings},
};

const QUEUE: usize = 8192;
/// SQLite has one writer, and a login may be waiting for it. So batches grow only when the log falls behind.
const BATCH: RangeInclusive<usize> = 32..=256;

#[derive(Clone)]
pub struct Recorder {
    sender: mpsc::Sender<Box<Heard>>,
    backlog: Arc<Mutex<Backlog>>,
    dropped: Arc<AtomicU64>,
}

struct Backlog {
    queue: mpsc::Receiver<Box<Heard>>,
    /// By client, which is an order that two nodes share.
    chores: BTreeMap<String, Chores>,
    /// The client whose turn came last.
    tidied: String,
}

/// What a client's new rows leave to do. Clients take turns, so a busy one costs no more than a quiet one.
#[derive(Default)]
struct Chores {
    grown: BTreeSet<Shelf>,
    seen: BTreeMap<Signal, Sighting>,
}

impl Default for Recorder {
    fn default() -> Self {
        let (sender, queue) = mpsc::channel(QUEUE);
        Self {
            sender,
            backlog: Mutex::new(Backlog { queue, chores: BTreeMap::new(), tidied: String::new() }).into(),
            dropped: Arc::default(),
        }
    }
}

impl Recorder {
    /// It never waits: a full queue loses the row.
    pub(super) fn offer(&self, heard: Heard) {
        if self.sender.try_send(heard.into()).is_err() {
            self.dropped.fetch_add(1, Ordering::Relaxed);
        }
    }
}

/// Writes and counts what this node has heard so far. The caller must hold no connection.
pub async fn flush(app: &App) {
    let app = app.clone();
    // A task of its own, so that a reader who hangs up does not take a batch along.
    let done = tokio::spawn(async move {
        let mut backlog = app.recorder.backlog.lock().await;
        backlog.drain(&app).await;
        while !backlog.chores.is_empty() {
            backlog.do_chores(&app).await?;
        }
        anyhow::Ok(())
    });
    if let Ok(Err(error)) = done.await {
        tracing::error!("the call log was not counted and pruned: {error:#}");
    }
}

/// A little and often, so that no login waits behind a large batch.
pub async fn keep_up(app: &App) -> Result<()> {
    let mut backlog = app.recorder.backlog.lock().await;
    backlog.drain(app).await;
    backlog.do_chores(app).await
}

impl Backlog {
    async fn drain(&mut self, app: &App) {
        let size = (self.queue.len() / 4).clamp(*BATCH.start(), *BATCH.end());
        for _ in 0..self.queue.len().div_ceil(size) {
            let batch = std::iter::from_fn(|| self.queue.try_recv().ok()).take(size).map(|heard| *heard);
            // A failure is explained from the calls that went well before it, so those are written first.
            let (failed, fine): (Vec<Heard>, Vec<Heard>) = batch.partition(|heard| heard.error.is_some());
            for part in [fine, failed].iter().filter(|part| !part.is_empty()) {
                match write(app, part).await {
                    Ok(entries) => entries.into_iter().for_each(|entry| self.note(entry)),
                    Err(error) => tracing::error!("the call log left out {} calls: {error:#}", part.len()),
                }
            }
        }
        match app.recorder.dropped.swap(0, Ordering::Relaxed) {
            0 => {}
            lost => tracing::warn!("the call log fell behind and left out {lost} calls"),
        }
    }

    fn note(&mut self, Entry { stored, shelf, signals, .. }: Entry) {
        let (chores, at, reference) =
            (self.chores.entry(stored.client).or_default(), stored.call.at, stored.call.reference);
        chores.grown.insert(shelf);
        for signal in signals {
            let sighting = chores.seen.entry(signal).or_insert_with(|| Sighting {
                signal,
                times: 0,
                first_at: at,
                first_reference: reference.clone(),
                last_at: at,
                last_reference: String::new(),
            });
            (sighting.times, sighting.last_at, sighting.last_reference) =
                (sighting.times + 1, at, reference.clone());
        }
    }

    /// Those of the next twentieth of the clients.
    async fn do_chores(&mut self, app: &App) -> Result<()> {
        let (share, has_later) =
            (self.chores.len().div_ceil(20), self.chores.keys().next_back() > Some(&self.tidied));
        let waiting = self.chores.keys().filter(|&client| !has_later || *client > self.tidied);
        let clients: Vec<String> = waiting.take(share).cloned().collect();
        let Some(last) = clients.last() else { return Ok(()) };
        self.tidied = last.clone();
        let mut tx = app.store.write_briefly().await?;
        for client in &clients {
            let Chores { grown, seen } = &self.chores[client];
            // Any node may still hold calls from before the evidence started again.
            let cleared_at =
                if seen.is_empty() { None } else { sightings::cleared_at(&mut tx, client).await? };
            for sighting in seen.values().filter(|sighting| Some(sighting.first_at) > cleared_at) {
                sightings::add(&mut tx, client, sighting).await?;
            }
            for &shelf in grown {
                calls::prune(&mut tx, client, shelf).await?;
            }
        }
        tx.commit().await?;
        // Only now, so that a failed write loses no evidence.
        for client in &clients {
            self.chores.remove(client);
        }
        Ok(())
    }
}

async fn write(app: &App, batch: &[Heard]) -> Result<Vec<Entry>> {
    let (mut db, mut entries, mut known) = (app.store.read().await?, Vec::new(), Default::default());
    for heard in batch {
        match entry::of(app, &mut db, &mut known, heard).await {
            Ok(entry) => entries.extend(entry),
            Err(error) => tracing::error!("the call log left out a call: {error:#}"),
        }
    }
    let prepare = |entry: &Entry| calls::prepare(&db, &entry.stored, entry.shelf, entry.issued.as_ref());
    let rows = entries.iter().map(prepare).collect::<Result<_>>()?;
    drop(db);
    let mut tx = app.store.write_briefly().await?;
    for heard in batch {
        if let Happened::Logout { session: Some(session), .. } = heard.notes.happened {
            calls::note_logout(&mut tx, session, heard.at).await?;
        }
    }
    calls::insert(&mut tx, rows).await?;
    let joins: Vec<_> = entries.iter().filter_map(|entry| Some((entry.joins?, entry.stored.trip))).collect();
    calls::join(&mut tx, &joins).await?;
    for entry in &entries {
        if let Some((client, secret, from)) = &entry.exposed {
            cases::credentials::warn_of_exposure(app, &mut tx, client, *secret, (&entry.stored.call, *from))
                .await?;
        }
    }

    tx.commit().await?;
    Ok(entries)
}
