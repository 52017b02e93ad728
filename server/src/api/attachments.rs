//! The files in a draft's slots.

use app::domain::{
    answers::{Problems, Question},
    attachment::{Annex, Slot},
};
use futures_util::StreamExt;
use schemars::JsonSchema;
use serde::Deserialize;
use uuid::Uuid;

use super::{
    bodies::Nothing,
    forms::{Draft, read_draft},
    operation::Caller,
    systems::addressed,
};
use crate::{
    cases::{
        Done, Failure,
        attachments::{self, Change},
        sealing,
    },
    uploads::Spool,
};

#[derive(Deserialize, JsonSchema)]
pub struct Upload {
    /// The file's name.
    name: String,
    /// For a sealed scan: the code that is printed on it.
    check_code: Option<String>,
    /// Adds the file after those in the slot, up to 20. The default is to replace them.
    append: Option<bool>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Order {
    /// Each file of the slot, once.
    files: Vec<Uuid>,
}

pub async fn attach(mut caller: Caller, upload: Upload) -> Done<Draft> {
    let (slot, annex) = addressed_slot(&caller)?;
    let (app, system) = (caller.call.app.clone(), addressed(&caller).await?);
    let paper = sealing::paper(&app, &mut app.store.read().await?, &system, annex).await?;
    let check_code = upload.check_code.unwrap_or_default();
    if slot.is_sealed() && !paper.check_codes.contains(&check_code) {
        let message = match paper.changes_since(&check_code) {
            Some(changes) => {
                format!("该校验码打印后有以下修改：{changes}。请恢复为打印时的内容，或重新打印盖章")
            }
            None => "须与草稿现在的 check_code 一致。内容改动后，请重新打印盖章".into(),
        };
        return Err(Problems::one(Question::new("check_code", "校验码", ""), message).into());
    }
    let mut body = caller.call.take_body(usize::MAX)?.into_data_stream();
    let mut spool = Spool::new(&app)?;
    while !spool.is_too_large()
        && let Some(piece) = body.next().await
    {
        spool.add(&piece.map_err(|_| Failure::Malformed)?).await?;
    }
    let stored = spool.store(&app, &upload.name, caller.who.staff.id).await?;
    let file = stored.map_err(|message| Problems::one(slot.question(), message))?;
    let files = attachments::Upload { files: vec![file], check_code };
    change(&caller, if upload.append == Some(true) { Change::Add(files) } else { Change::Replace(files) })
        .await
}

pub async fn order(caller: Caller, order: Order) -> Done<Draft> {
    change(&caller, Change::Order(order.files)).await
}

pub async fn remove(caller: Caller, _: Nothing) -> Done<Draft> {
    change(&caller, Change::Remove(caller.call.id("file")?)).await
}

async fn change(caller: &Caller, change: Change) -> Done<Draft> {
    let (slot, annex) = addressed_slot(caller)?;
    let problems =
        attachments::change(&caller.call.app, &caller.who, caller.call.id("system")?, slot, change).await?;
    if !problems.is_empty() {
        return Err(problems.into());
    }
    read_draft(caller, annex).await
}

fn addressed_slot(caller: &Caller) -> Done<(Slot, Annex)> {
    let slot: Slot = caller.call.keyed("slot")?;
    Ok((slot, slot.annex().ok_or(Failure::NotFound)?))
}
