//! Publishing notices, and signing for those on security.

use app::{
    domain::{
        answers::{self, Answers, Reader},
        article::{Article, BODY, GENRE, Genre, TITLE},
        audit::Deed,
        mail::Notification,
        records::File,
        role::Role,
    },
    paths,
};
use uuid::Uuid;

use super::{Done, Failure, Who, notify};
use crate::{
    App,
    store::{articles, staff},
};

/// Publishes a new one, or revises the version that the form names.
pub async fn publish(app: &App, who: &Who, id: Uuid, typed: &Answers, file: Option<File>) -> Done<()> {
    who.must_be(&[Role::Administrator])?;
    let mut tx = app.store.write().await?;
    let old = articles::find(&mut tx, &who.staff, id).await?;
    let mut reader = Reader::new(typed);
    let article = Article {
        id,
        genre: old.as_ref().map(|old| old.genre).or_else(|| reader.choice(GENRE)).unwrap_or(Genre::Guide),
        title: reader.required(TITLE, answers::line(80)),
        body: reader.required(BODY, answers::paragraphs(20_000)),
        file: file.or(old.as_ref().and_then(|old| old.file.clone()).filter(|_| !typed.has("drop_file"))),
        version: typed.get("version").parse::<i64>().unwrap_or(0).saturating_add(1),
        is_withdrawn: false,
        published_at: app.now(),
        awaits_receipt: false,
    };
    let article = reader.finish(article)?;
    // A double click uploads twice, so files are compared by content.
    let essence = |of: &Article| {
        (
            of.version,
            of.is_withdrawn,
            of.title.clone(),
            of.body.clone(),
            of.file.clone().map(|file| file.sha256),
        )
    };
    match old {
        Some(old) if essence(&old) == essence(&article) => return Ok(()),
        Some(old) if old.genre == Genre::Security => {
            return Err(Failure::Conflict("安全公告发布后不能修改。请撤下后重新发布。".into()));
        }
        _ => {}
    }
    if !articles::save(&mut tx, &article).await? {
        return Err(Failure::Conflict(
            "这篇公告刚被同事修改或撤下，您的内容还没有保存。再次发布将以您的为准。".into(),
        ));
    }
    who.audit(app, &mut tx, Deed::Publish, &article.title).await?;
    if article.genre == Genre::Security {
        articles::ask_for_receipts(&mut tx, id).await?;
        let news = Notification {
            title: format!("安全公告：{}", article.title),
            body: "管理方发布了安全公告。请登录门户阅读，接入单位阅读后请签收。".into(),
            path: paths::under(paths::ARTICLES, id),
        };
        for role in [Role::Accessor, Role::Operator] {
            let people = staff::in_role(&mut tx, role, None).await?;
            notify::tell_at_once(app, &mut tx, &people, &news).await?;
        }
    }
    Ok(tx.commit().await?)
}

/// Administrators still see it, with its receipts.
pub async fn withdraw(app: &App, who: &Who, id: Uuid) -> Done<()> {
    who.must_be(&[Role::Administrator])?;
    let mut tx = app.store.write().await?;
    let old = articles::find(&mut tx, &who.staff, id).await?.ok_or(Failure::NotFound)?;
    if !old.is_withdrawn
        && articles::save(&mut tx, &Article { is_withdrawn: true, version: old.version + 1, ..old.clone() })
            .await?
    {
        who.audit(app, &mut tx, Deed::WithdrawArticle, &old.title).await?;
    }
    Ok(tx.commit().await?)
}

/// The first member to sign does so for the agency.
pub async fn sign(app: &App, who: &Who, id: Uuid) -> Done<()> {
    who.must_be(&[Role::Accessor])?;
    let mut tx = app.store.write().await?;
    let article = articles::find(&mut tx, &who.staff, id).await?.ok_or(Failure::NotFound)?;
    if articles::sign(&mut tx, id, &who.staff, app.now()).await? {
        who.audit(app, &mut tx, Deed::SignReceipt, &article.title).await?;
    }
    Ok(tx.commit().await?)
}
