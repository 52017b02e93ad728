//! What citizens do: open an account, log in, prove who they are, and look after their data.

pub mod agents;
pub mod certificates;
pub mod codes;
pub mod counter;
pub mod entry;
pub mod identity;
pub mod own;
pub mod privacy;
pub mod second_checks;
pub mod visits;

use std::{net::IpAddr, ops::Deref};

use app::domain::{
    Keyed,
    audit::{Deed, account_changes},
    citizen::{Account, records::Session},
    environment::Environment,
};

use uuid::Uuid;

use super::{DOUBLE_CLICK, Done, Failure};
use crate::{
    App,
    store::{Tx, accounts, audit, sessions},
};

/// Someone on the citizens' pages, logged in or not.
#[derive(Clone)]
pub struct Visitor {
    pub app: App,
    pub environment: Environment,
    pub address: IpAddr,
    /// The token of this browser's forms. Codes and texts to sign are good only with it.
    pub browser: String,
}

#[derive(Clone)]
pub struct Citizen {
    pub visitor: Visitor,
    pub account: Account,
    pub session: Session,
}

impl Deref for Citizen {
    type Target = Visitor;

    fn deref(&self) -> &Visitor {
        &self.visitor
    }
}

impl Visitor {
    pub fn entry(&self, account: Option<Uuid>, deed: Deed, detail: &str) -> audit::Entry {
        let detail = [self.environment.label(), detail].join("，").trim_end_matches('，').into();
        audit::Entry { detail, ..audit::Entry::by_citizen(account, deed, self.address, self.app.now()) }
    }

    /// A key for a challenge or a limit, apart from the other environment's.
    fn key(&self, what: &str) -> String {
        format!("{} {what}", self.environment.key())
    }
}

impl Citizen {
    /// Begins a write to the account, and gives it as it is now.
    async fn lock(&self) -> Done<(Tx, Account)> {
        let mut tx = self.app.store.write().await?;
        let account = accounts::lock(&mut tx, self.account.id).await?.ok_or(Failure::NotFound)?;
        // A recovery may have ended the session since the request began.
        if !sessions::lock(&mut tx, self.session.id).await? {
            return Err(Failure::Gone("您已退出登录，这次操作没有生效。"));
        }
        Ok((tx, account))
    }

    async fn commit(&self, mut tx: Tx, deed: Deed, detail: &str) -> Done<()> {
        let after = accounts::find(&mut tx, self.account.id).await?;
        let changes = after.map(|after| account_changes(&self.account, &after)).unwrap_or_default();
        audit::add(&mut tx, self.entry(Some(self.account.id), deed, detail).changing(changes)).await?;
        Ok(tx.commit().await?)
    }

    /// For something that changes nothing else.
    async fn note(&self, deed: Deed, detail: &str, succeeded: bool) -> Done<()> {
        let mut tx = self.app.store.write().await?;
        audit::add(&mut tx, audit::Entry { succeeded, ..self.entry(Some(self.account.id), deed, detail) })
            .await?;
        Ok(tx.commit().await?)
    }
}

fn refusal<T>(words: impl Into<String>) -> Done<T> {
    Err(Failure::Conflict(words.into()))
}
