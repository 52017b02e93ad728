//! 接入参数 (§6.6). A secret comes into being when the agency's side collects it, so nobody else sees it.

use std::net::IpAddr;

use app::{
    domain::{
        Keyed,
        answers::{Answers, Problems, Reader},
        audit::Deed,
        environment::Environment,
        form_a::{Site, unreviewed::Unreviewed},
        lifecycle::Standing,
        records::{Client, Registration, Staff},
        role::Role,
        secrets::{IssuedSecret, OVERLAP, Overlap},
        system::System,
        time::{self, Time},
        workbench::log::Logged,
    },
    paths,
};
use uuid::Uuid;

use super::{AGENCY_SIDE, Done, Failure, Who, Words, direct_edits, notify, sealing};
use crate::{
    App,
    secret::{self, Secret},
    store::{Db, Tx, audit, callbacks, clients, secrets, systems},
};

/// Returns the client id.
pub(super) async fn issue(tx: &mut Tx, system: &System, environment: Environment, now: Time) -> Done<String> {
    let client = new_client(system, &sealing::approved(tx, system).await?.answers(), environment);
    clients::save(tx, &client, now).await?;
    Ok(client.id)
}

pub(super) fn new_client(system: &System, answers: &Answers, environment: Environment) -> Client {
    let prefix = if environment == Environment::Test { "test" } else { "prod" };
    Client {
        id: format!("{prefix}_{}", secret::random_text(20).to_lowercase()),
        system: system.id,
        environment,
        standing: system.state.standing,
        registration: Registration::of(answers, environment),
        version: 1,
        secret_collected_at: None,
    }
}

/// A suspended client counts, since mending it may need a new secret.
pub async fn changeable(db: &mut Db, system: &System, environment: Environment) -> Done<Client> {
    let client =
        clients::of_system(db, system.id).await?.into_iter().find(|client| client.environment == environment);
    client.filter(|client| client.standing != Standing::Retired).ok_or_else(|| Failure::stale(system.clone()))
}

/// Makes a secret, which exists in the clear only in the reply. The current one works on for the overlap.
pub async fn collect(
    app: &App,
    who: &Who,
    id: Uuid,
    environment: Environment,
    seen: Option<i64>,
    overlap: Option<Overlap>,
) -> Done<(Client, Secret)> {
    let overtaken =
        || Failure::Conflict("密钥已被领取，或参数刚有改动。这次操作没有生效，请查看最新情况。".into());
    let (mut tx, client) = begin_change(app, who, id, environment, seen).await?.ok_or_else(overtaken)?;
    let (secret, now) = (Secret::generate(), app.now());
    let (deed, overlap, detail) = match (client.secret_collected_at, overlap) {
        (None, _) => (Deed::CollectSecret, Overlap::None, environment.label().into()),
        (Some(_), Some(overlap)) => {
            (Deed::ReplaceSecret, overlap, format!("{}，旧密钥：{}", environment.label(), overlap.label()))
        }
        (Some(_), None) => return Err(Problems::one(OVERLAP, "请选择一项").into()),
    };
    clients::save(&mut tx, &client, now).await?;
    secrets::add(&mut tx, &client.id, &secret.digest(), who.staff.id, now, now + overlap.length()).await?;
    who.record(&mut tx, id, deed, Words::detail(&detail), now).await?;
    tx.commit().await?;
    Ok((client, secret))
}

/// One that has ended already is left as it is.
pub async fn revoke(app: &App, who: &Who, id: Uuid, environment: Environment, secret: Uuid) -> Done<()> {
    who.must_be(AGENCY_SIDE)?;
    let ((mut tx, system), now) = (who.lock(app, id).await?, app.now());
    issued(&mut tx, &system, environment, secret, now).await?;
    let client = changeable(&mut tx, &system, environment).await?;
    if secrets::end(&mut tx, &client.id, secret, now).await? {
        clients::save(&mut tx, &Client { version: client.version + 1, ..client }, now).await?;
        who.record(&mut tx, id, Deed::RevokeSecret, Words::detail(environment.label()), now).await?;
    }
    Ok(tx.commit().await?)
}

pub async fn issued(
    db: &mut Db,
    system: &System,
    environment: Environment,
    id: Uuid,
    now: Time,
) -> Done<IssuedSecret> {
    let mut all = secrets::of_system(db, system.id, now).await?.into_iter();
    all.find(|secret| (secret.id, secret.environment) == (id, environment)).ok_or(Failure::NotFound)
}

/// Asks each agency to rotate the secrets that someone who has lost access collected.
pub(super) async fn warn_of_leaver(
    app: &App,
    who: &Who,
    tx: &mut Tx,
    leaver: &Staff,
    only: Option<Uuid>,
) -> Done<()> {
    let mut systems = secrets::exposed_systems(tx, &who.staff, Some(leaver.id), app.now()).await?;
    systems.retain(|system| only.is_none_or(|id| id == system.id));
    for system in systems {
        let body =
            format!("{}已不能访问门户中的这个系统，但其领取的密钥仍在使用。建议尽快轮换。", leaver.name);
        let people = notify::concerned(app, tx, &system, &[Role::Accessor], Some(who)).await?;
        notify::tell_at_once(
            app,
            tx,
            &people,
            &notify::about(&system, "请轮换密钥", body, paths::EXPOSED.into()),
        )
        .await?;
    }
    Ok(())
}

/// Asks the agency, once for each secret, to rotate one that a browser has sent.
pub async fn warn_of_exposure(
    app: &App,
    tx: &mut Tx,
    client: &Client,
    secret: Uuid,
    (call, from): (&Logged, IpAddr),
) -> anyhow::Result<()> {
    let system = systems::any(tx, client.system).await?;
    let (true, Some(system)) = (secrets::mark_exposed(tx, secret, call.at).await?, system) else {
        return Ok(());
    };
    let environment = client.environment.label();
    let body = format!(
        "{} 平台收到了由浏览器发出的{environment} client_secret（参考编号 {}），任何用户都可能看到它。\n\
         请改由服务端调用，再轮换密钥并立即停用旧的。",
        time::show(call.at),
        call.reference,
    );
    let news = notify::about(
        &system,
        "密钥出现在浏览器里，请轮换",
        body,
        paths::secret(system.id, client.environment),
    );
    let people = notify::concerned(app, tx, &system, AGENCY_SIDE, None).await?;
    notify::tell_at_once(app, tx, &people, &news).await?;
    let entry = audit::Entry::by_citizen(None, Deed::ExposeSecret, from, call.at);
    audit::add(
        tx,
        audit::Entry { system: Some(system.id), succeeded: false, detail: environment.into(), ..entry },
    )
    .await
}

/// Test addresses need no review. False if the client has changed since version `seen`.
pub async fn edit_test_site(
    app: &App,
    who: &Who,
    id: Uuid,
    typed: &Answers,
    seen: Option<i64>,
) -> Done<bool> {
    let Some((mut tx, mut client)) = begin_change(app, who, id, Environment::Test, seen).await? else {
        return Ok(false);
    };
    let mut reader = Reader::new(typed);
    let site = Site::read(&mut reader, Environment::Test);
    let listed = |site: &Site| site.addresses().chain(site.logout_addresses()).collect::<Vec<_>>().join("\n");
    let before = listed(&client.registration.site);
    let [old, new] = [client.registration.site.clone(), reader.finish(site)?]
        .map(|test_site| Unreviewed { test_site, ..Unreviewed::default() });
    let system = who.find(app, &mut tx, id).await?;
    direct_edits::note(&mut tx, &system, &old, &new).await?;
    client.registration.site = new.test_site;
    clients::save(&mut tx, &client, app.now()).await?;
    callbacks::claim(&mut tx, id, &client.registration.site).await?;
    let note = listed(&client.registration.site);
    let changes = &app::domain::audit::change("地址", &before, &note).replace('\n', " ");
    who.record(&mut tx, id, Deed::EditTestSite, Words { detail: "", note: &note, changes }, app.now())
        .await?;
    tx.commit().await?;
    Ok(true)
}

async fn begin_change(
    app: &App,
    who: &Who,
    id: Uuid,
    environment: Environment,
    seen: Option<i64>,
) -> Done<Option<(Tx, Client)>> {
    who.must_be(AGENCY_SIDE)?;
    let (mut tx, system) = who.lock(app, id).await?;
    let client = changeable(&mut tx, &system, environment).await?;
    Ok((seen == Some(client.version)).then(|| (tx, Client { version: client.version + 1, ..client })))
}
