//! The outbox.

use app::{
    domain::{Keyed, mail::Mail, time},
    pages::portal::admin::mail as page,
    paths,
};

use crate::{
    cases::notify,
    http::{Visit, call::Call, export, reply::Reply, route::Outcome},
    store::outbox,
};

pub async fn outbox(visit: Visit) -> Outcome {
    let mails = outbox::list(&mut visit.app.store.read().await?, visit.range()).await?;
    let cells = |mail: &Mail| {
        [
            time::show(mail.created_at),
            mail.letter.recipient(),
            mail.letter.subject.clone(),
            mail.state.label().into(),
            mail.last_error.clone(),
        ]
    };
    if let Some(file) =
        export::list(&visit, "邮件", ["时间", "收件人", "主题", "状态", "原因"], &mails.rows, cells).await?
    {
        return Ok(file);
    }
    let (has_server, listing) = (visit.app.mailer.is_some(), visit.listing());
    Ok(Reply::page(move || page::outbox(has_server, listing, mails)))
}

pub async fn retry(visit: Visit) -> Outcome {
    notify::retry_mail(&visit.app, &visit.who).await?;
    Ok(Reply::to(paths::MAIL))
}

pub async fn demo_inbox(call: Call) -> Outcome {
    let mails = outbox::list(&mut call.app.store.read().await?, call.range()).await?;
    let base_url = call.app.settings.base_url.clone();
    Ok(Reply::page(|| page::demo_inbox(base_url, mails)))
}
