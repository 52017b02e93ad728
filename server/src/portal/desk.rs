//! Each role's 工作台.

use app::{
    domain::{Keyed, article::Article, matter::Progress, records::Staff, role::Role, time::Time},
    pages::portal::desk::{
        Desk, {self as page},
    },
    paths,
};

use super::{audit, systems::waiting_for};
use crate::{
    App,
    http::{Visit, reply::Reply, route::Outcome},
    store::{
        Db, Range, agencies, articles, enrolments, matters, outbox, secrets, staff,
        systems::{self, Search},
    },
};

const RECENT: usize = 5;

/// The words, where to deal with it, and that link's label.
type Warning = (String, String, &'static str);

pub async fn show(visit: Visit) -> Outcome {
    let (app, viewer, now) = (&visit.app, visit.who.staff.clone(), visit.app.now());
    if viewer.role == Role::Auditor {
        return audit::desk(&visit).await;
    }
    let mut db = app.store.read().await?;
    let waiting =
        systems::search(&mut db, &viewer, &waiting_for(viewer.role), Range::Page(1), now).await?.rows;
    let mut recent = systems::search(&mut db, &viewer, &Search::default(), Range::Page(1), now).await?.rows;
    recent.truncate(RECENT);
    let counts = systems::count_by_stage(&mut db, &viewer, now).await?;
    let progresses =
        Progress::ALL.iter().copied().filter(|progress| progress.waits_for() == Some(viewer.role)).collect();
    let theirs = matters::Search { progresses, is_to_do: true, ..matters::Search::default() };
    let matters = matters::search(&mut db, &viewer, &theirs, Range::Page(1), now).await?;
    let warnings = match viewer.role {
        Role::Administrator => for_administrator(app, &mut db).await?,
        Role::Accessor => for_accessor(&mut db, &viewer, now).await?,
        _ => Vec::new(),
    };
    let desk = Desk { viewer, now, waiting, counts, recent, matters, warnings };
    Ok(Reply::page(|| page::page(desk)))
}

async fn for_administrator(app: &App, db: &mut Db) -> anyhow::Result<Vec<Warning>> {
    let mut warnings = Vec::new();
    let enrolments = enrolments::waiting(db).await?.len();
    if enrolments > 0 {
        warnings.push((format!("有 {enrolments} 个单位申请登记。"), paths::AGENCIES, "去核对"));
    }
    if agencies::search(db, "", Range::Page(1)).await?.total == 0 {
        warnings.push((
            "还没有接入单位。登记单位并邀请其经办人后，对方才能提出申请。".into(),
            paths::AGENCIES,
            "登记单位",
        ));
    }
    if staff::in_role(db, Role::Operator, None).await?.is_empty() {
        warnings.push((
            "还没有运营方人员，获批的申请将无人分配参数。".into(),
            "/portal/staff/invite?role=operator",
            "邀请运营方",
        ));
    }
    match (app.mailer.is_some(), outbox::count_unsent(db, app.mailer.is_some()).await?) {
        (false, 0) => {
            warnings.push(("尚未配置邮件服务器，邀请和通知还发不出去。".into(), paths::MAIL, "如何配置"))
        }
        (false, count) => warnings.push((
            format!("尚未配置邮件服务器，{count} 封邮件在等待发送。"),
            paths::MAIL,
            "查看邮件",
        )),
        (true, 0) => {}
        (true, count) => warnings.push((format!("有 {count} 封邮件未能发出。"), paths::MAIL, "查看原因")),
    }
    Ok(warnings.into_iter().map(|(words, href, label)| (words, href.into(), label)).collect())
}

async fn for_accessor(db: &mut Db, viewer: &Staff, now: Time) -> anyhow::Result<Vec<Warning>> {
    let unsigned = |article: Article| {
        (
            format!("安全公告《{}》尚未签收。", article.title),
            paths::under(paths::ARTICLES, article.id),
            "去阅读",
        )
    };
    let mut warnings: Vec<Warning> =
        articles::unsigned(db, viewer).await?.into_iter().map(unsigned).collect();
    let exposed = secrets::exposed_systems(db, viewer, None, now).await?.len();
    if exposed > 0 {
        warnings.push((
            format!("有 {exposed} 个系统的密钥由已离开的人员领取。"),
            paths::EXPOSED.into(),
            "去轮换",
        ));
    }
    Ok(warnings)
}

pub async fn guide(visit: Visit) -> Outcome {
    Ok(Reply::page(move || app::pages::portal::guide::page(visit.who.staff.role)))
}
