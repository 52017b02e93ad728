//! A staff session begins and ends. `held` is the token that the browser has.

use anyhow::Result;
use app::domain::audit::Deed;

use crate::{
    App,
    cases::Who,
    secret::{Digest, Secret},
    store::{audit, staff_access, staff_sessions},
};

/// Always a new session: the browser's old one, whoever's it was, ends.
pub async fn begin(app: &App, who: &Who, held: Option<String>, gave_code: bool) -> Result<Secret> {
    let (token, mut tx) = (Secret::generate(), app.store.write().await?);
    staff_access::note_activity(&mut tx, who.staff.id, app.now()).await?;
    if let Some(old) = held {
        staff_sessions::end(&mut tx, &Digest::of(old)).await?;
    }
    staff_sessions::insert(&mut tx, &token.digest(), who.staff.id, gave_code, app.now()).await?;
    audit::add(&mut tx, who.entry(Deed::StaffLogin, None, "", app.now())).await?;
    tx.commit().await?;
    Ok(token)
}

pub async fn end(app: &App, who: &Who, held: Option<String>) -> Result<()> {
    let mut tx = app.store.write().await?;
    staff_sessions::end(&mut tx, &Digest::of(held.unwrap_or_default())).await?;
    audit::add(&mut tx, who.entry(Deed::StaffLogout, None, "", app.now())).await?;
    tx.commit().await
}
