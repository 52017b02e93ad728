//! Work that no request waits for. One node leads and runs the jobs, but each is safe if two overlap.

use std::time::Duration;

use anyhow::Result;
use tokio::time::sleep;

use crate::{
    App, cases,
    http::tls::Tls,
    idp, mail, signing,
    store::{self, lead::Lead},
    traffic, trail, webhooks,
};

const SECOND: Duration = Duration::from_secs(1);
const HOUR: Duration = Duration::from_secs(3600);

/// Runs until it is dropped.
pub async fn run(app: &App) {
    let calls = every(app, SECOND / 20, "call log", || traffic::keep_up(app));
    let primary = every(app, app.store.tending_pause(), "database watch", || app.store.tend());
    let tls =
        every(app, 5 * SECOND, "TLS reload", async || app.door.tls.as_ref().map_or(Ok(()), Tls::reload));
    tokio::join!(calls, primary, tls, every(app, SECOND, "lead", || lead(app)));
}

async fn lead(app: &App) -> Result<()> {
    let lead = Lead::take(&app.store).await?;
    tracing::info!("this node runs the jobs");
    app.metrics.leads.set(1);
    let jobs = async {
        tokio::join!(
            every(app, SECOND, "mail", || mail::deliver_due(app)),
            every(app, SECOND, "webhook", || webhooks::deliver_due(app)),
            every(app, SECOND / 2, "logout notice", || send_logout_notices(app)),
            // Small blocks, since logins wait while one is written.
            every(app, SECOND / 10, "audit chain", || chain(app)),
            every(app, SECOND, "syslog", || trail::syslog::forward(app)),
            every(app, 300 * SECOND, "reminder", || remind(app)),
            every(app, 10 * SECOND, "login sweep", || sweep_logins(app)),
            every(app, 600 * SECOND, "sweep", || store::sweep::of_the_rest(&app.store, app.now())),
            every(app, HOUR, "key and CRL", || renew_trust(app)),
            every(app, HOUR, "checkpoint", || publish_checkpoint(app)),
            every(app, HOUR, "dormant account", || disable_dormant(app)),
            every(app, HOUR, "audit pruning", || prune_trail(app)),
        )
    };
    tokio::select! {
    () = lead.lost() => {}
    _ = jobs => {}
    }
    app.metrics.leads.set(0);
    tracing::warn!("this node no longer runs the jobs");
    Ok(())
}

pub async fn chain(app: &App) -> Result<()> {
    trail::chain(&app.store, app.now()).await
}

pub async fn prune_trail(app: &App) -> Result<()> {
    trail::prune(app).await
}

pub async fn disable_dormant(app: &App) -> Result<()> {
    cases::access::keeping::disable_dormant(app).await
}

/// To the log and to syslog, both of which are kept apart from the store.
async fn publish_checkpoint(app: &App) -> Result<()> {
    let checkpoint = trail::checkpoint::make(&app.store, app.now()).await?;
    tracing::info!("{checkpoint}");
    match &app.settings.syslog {
        Some(server) => trail::syslog::send(server, vec![(true, checkpoint)]).await,
        None => Ok(()),
    }
}

pub async fn send_logout_notices(app: &App) -> Result<()> {
    idp::back_channel::deliver_due(app).await
}

/// Rotates signing keys that are due, and downloads each CA's revocation list.
pub async fn renew_trust(app: &App) -> Result<()> {
    signing::rotate_due(app).await?;
    cases::trust::refresh_crls(app).await
}

/// Reminders, then the daily digests.
pub async fn remind(app: &App) -> Result<()> {
    cases::reminders::send_due(app).await?;
    cases::notify::send_digests(app).await
}

pub async fn sweep(app: &App) -> Result<()> {
    sweep_logins(app).await?;
    store::sweep::of_the_rest(&app.store, app.now()).await
}

async fn sweep_logins(app: &App) -> Result<()> {
    store::sweep::of_logins(&app.store, app.now(), app.settings.lifetimes.token).await
}

/// A job that keeps failing is logged once, and is tried again within a minute.
async fn every<F: Future<Output = Result<()>>>(app: &App, pause: Duration, name: &str, job: impl Fn() -> F) {
    let mut was_failing = false;
    loop {
        let outcome = job().await;
        match (&outcome, was_failing) {
            (Err(error), false) => tracing::error!("the {name} job failed: {error:#}"),
            (Ok(()), true) => tracing::info!("the {name} job works again"),
            _ => {}
        }
        was_failing = outcome.is_err();
        if was_failing {
            app.metrics.count_failure(name);
        }
        sleep(if was_failing { pause.min(60 * SECOND) } else { pause }).await;
    }
}
