//! Whom the person acts for, and whether the system may have their data.

use app::{
    domain::Keyed,
    pages::idp::{consent as page, paths},
};

use super::guard::Holder;
use crate::{
    cases::{
        Failure,
        citizens::{agents, privacy},
    },
    http::{reply::Reply, route::Outcome},
    idp::request::Prompt,
    store::{consents, mandates},
};

pub async fn decide(holder: Holder) -> Outcome {
    let (citizen, typed) = (&holder.citizen, &holder.typed);
    let Some(request) = &holder.errand.request else {
        return Ok(Reply::to(holder.errand.after(Prompt::Consent)));
    };
    let items = request.items();
    // The account or the approved items may have changed while the page was open.
    let shown = format!(
        "{} {}",
        citizen.account.id.simple(),
        items.iter().map(|item| item.key()).collect::<Vec<_>>().join(" ")
    );
    let decided = holder.attempt(async {
        if typed.get("answer") != "agree" {
            return Ok(request.cancelled()?);
        }
        if typed.get("shown") != shown {
            return Err(Failure::Conflict("登录的账号或要提供的信息刚有变化，请重新确认。".into()));
        }
        privacy::consent(citizen, &request.client, &items).await?;
        Ok(request.after(Prompt::Consent))
    });
    let again = match decided.await? {
        Ok(address) => return Ok(Reply::to(address)),
        Err(again) => again,
    };
    let mut db = citizen.app.store.read().await?;
    let held = mandates::held(&mut db, citizen.account.id, citizen.app.now()).await?;
    let asking = page::Asking {
        account: citizen.account.clone(),
        company: held
            .iter()
            .find(|each| Some(each.id) == citizen.session.acts_as)
            .map(|each| each.company_name()),
        purpose: request.client.registration.data_purpose.clone(),
        agreed: consents::items(&mut db, citizen.account.id, &request.client.id)
            .await?
            .map(|agreed| request.with_implied(agreed)),
        items: request.with_implied(items),
        shown,
    };
    Ok(holder.show(again, |way, form| page::consent(way, asking, form)))
}

pub async fn choose(holder: Holder) -> Outcome {
    let citizen = &holder.citizen;
    let choice = holder.typed.get("choice").parse().unwrap_or_default();
    let again = match holder.attempt(agents::act_as(citizen, choice)).await? {
        Ok(()) if holder.errand.request.is_none() => return Ok(holder.done(paths::ACCOUNT)),
        Ok(()) => return Ok(Reply::to(holder.errand.after(Prompt::SelectAccount))),
        Err(again) => again,
    };
    let held =
        mandates::held(&mut citizen.app.store.read().await?, citizen.account.id, citizen.app.now()).await?;
    let account = citizen.account.clone();
    Ok(holder.show(again, move |way, form| page::choose(way, &account, held, form)))
}
