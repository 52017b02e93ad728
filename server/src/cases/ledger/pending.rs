//! An upload between its preview and its confirmation. Only its checked rows wait, sealed and with secrets hashed.

use app::domain::{
    audit::Deed,
    ledger::{Ledger, Outcome, Tally},
    role::Role,
};
use chrono::TimeDelta;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::{
    App,
    cases::{Done, Failure, Who},
    store::{Db, challenges},
};

const LIFE: TimeDelta = TimeDelta::hours(2);
const GONE: &str = "这份预览已经过期，或者已被后来上传的文件取代。请到“导入台账”重新上传。";

#[derive(Serialize, Deserialize)]
pub struct Pending {
    pub id: Uuid,
    pub outcome: Outcome,
    pub ledger: Ledger,
    /// Once it is imported, and the ledger is empty.
    pub done: Option<Tally>,
}

/// Each administrator has one.
fn key(who: &Who) -> String {
    format!("ledger {}", who.staff.id)
}

pub async fn keep(app: &App, who: &Who, ledger: Ledger, outcome: Outcome) -> Done<Uuid> {
    who.must_be(&[Role::Administrator])?;
    let (pending, mut tx) =
        (Pending { id: Uuid::new_v4(), outcome, ledger, done: None }, app.store.write().await?);
    challenges::put(&mut tx, &key(who), &pending, app.now() + LIFE).await?;
    tx.commit().await?;
    Ok(pending.id)
}

pub async fn find(app: &App, db: &mut Db, who: &Who, id: Uuid) -> Done<Pending> {
    let found: Option<Pending> = challenges::find(db, &key(who), app.now()).await?;
    found.filter(|pending| pending.id == id).ok_or(Failure::Gone(GONE))
}

/// It changes nothing if a problem has come up since the preview, or if it is done already.
pub async fn confirm(app: &App, who: &Who, id: Uuid) -> Done<()> {
    who.must_be(&[Role::Administrator])?;
    let mut tx = super::begin(&app.store).await?;
    let pending = find(app, &mut tx, who, id).await?;
    if pending.done.is_some() {
        return Ok(());
    }
    let by = who.entry(Deed::Import, None, "", app.now());
    let plan = super::import(&app.store, &mut tx, (&pending.ledger, pending.outcome), by, drop).await?;
    if plan.problems.is_empty() {
        let done = Pending { ledger: Ledger::default(), done: Some(plan.tally()), ..pending };
        challenges::put(&mut tx, &key(who), &done, app.now() + LIFE).await?;
        tx.commit().await?;
    }
    Ok(())
}
