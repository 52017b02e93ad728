//! Puts refusals, and looks at personal data, into the audit trail. Neither has a transaction of its own to join.

use app::domain::audit::Deed;
use chrono::TimeDelta;
use uuid::Uuid;

use super::call::Call;
use crate::{
    App,
    cases::{Failure, Who},
    store::{audit, systems},
};

pub struct Witness {
    app: App,
    who: Who,
    /// The method and the route's pattern.
    request: String,
    pub system: Option<Uuid>,
}

impl Witness {
    pub fn of(call: &Call, who: &Who) -> Self {
        let request = format!("{} {}", call.method, call.route);
        Self { app: call.app.clone(), who: who.clone(), request, system: call.id("system").ok() }
    }

    pub async fn saw(&self, what: &str) {
        let entry = self.who.entry(Deed::View, self.system, what, self.app.now());
        log(audit::add_once_in(TimeDelta::minutes(10), &self.app.store, entry).await);
    }

    pub async fn met(&self, failure: &Failure) {
        if matches!(failure, Failure::Forbidden(_) | Failure::NotFound) {
            log(self.refusal(matches!(failure, Failure::Forbidden(_))).await);
        }
    }

    /// Another agency's system looks as if it were not there, and that is a refusal too.
    async fn refusal(&self, is_forbidden: bool) -> anyhow::Result<()> {
        let (store, now, mut system, mut is_foreign) = (&self.app.store, self.app.now(), None, false);
        if let Some(id) = self.system {
            let mut db = store.read().await?;
            system = systems::exists(&mut db, id).await?.then_some(id);
            is_foreign =
                system.is_some() && systems::find(&mut db, &self.who.staff, id, now).await?.is_none();
        }
        if !is_forbidden && !is_foreign {
            return Ok(());
        }
        let entry = self.who.entry(Deed::Denied, system, &self.request, now).failed();
        audit::add_once_in(TimeDelta::minutes(1), store, entry).await
    }
}

/// Pages can still be read while the store takes no writes.
fn log(written: anyhow::Result<()>) {
    if let Err(error) = written {
        tracing::error!("a read or a refusal was not audited: {error:#}");
    }
}
