//! A person's own settings.

use app::{components::Filled, pages::portal::account as page, paths};

use super::mistakes;
use crate::{
    cases::account,
    http::{Visit, reply::Reply, route::Outcome},
    store::staff_access,
};

pub async fn show(visit: Visit) -> Outcome {
    let saved = match visit.query.get("saved") {
        "password" => Some("密码已修改，其他设备上的登录已退出。"),
        "digest" => Some("邮件设置已保存。"),
        "authenticator" => Some("身份验证器已绑定，其他设备上的登录已退出。"),
        _ => None,
    };
    form(visit, saved, Filled::default()).await
}

async fn form(visit: Visit, saved: Option<&'static str>, filled: Filled) -> Outcome {
    let safeguards = staff_access::safeguards(&mut visit.app.store.read().await?, visit.who.staff.id).await?;
    Ok(Reply::form(filled, move |filled| page::page(visit.who.staff, safeguards, saved, filled)))
}

pub async fn change_password(mut visit: Visit) -> Outcome {
    let typed = visit.take_posted().answers;
    match mistakes(account::change_password(&visit.app, &visit.who, &typed).await, &typed)? {
        Ok(()) => {
            super::session::start(&visit, &visit.who, &format!("{}?saved=password", paths::ACCOUNT), false)
                .await
        }
        Err(filled) => form(visit, None, filled).await,
    }
}

pub async fn set_digest(mut visit: Visit) -> Outcome {
    let wants_digest = visit.take_posted().answers.has("digest");
    account::set_digest(&visit.app, &visit.who, wants_digest).await?;
    Ok(Reply::to(format!("{}?saved=digest", paths::ACCOUNT)))
}
