//! Test people, the evidence for Annex B, and a ticket about a call.

use anyhow::Context;
use app::domain::{
    Keyed,
    answers::Answers,
    attachment::Annex,
    audit::Deed,
    citizen::records::Invitee,
    environment::Environment,
    lifecycle::{Action, Stage, Standing},
    matter::{BODY, MatterKind, TITLE},
    records::Client,
    system::System,
    time,
    workbench::{
        evidence::Evidence,
        log::Logged,
        test_people::{self, AGENT, COMPANY, Cast},
    },
};
use chrono::TimeDelta;
use uuid::Uuid;

use super::{
    AGENCY_SIDE, Done, Failure, Who, Words,
    citizens::{Visitor, agents, entry, own},
    matters::{self, Post},
};
use crate::{
    App, secret,
    store::{self, Db, Tx, accounts, attachments, calls, clients, forms, sightings, timeline},
};

const SETS_AN_HOUR: i64 = 20;

/// Production first. There is no workbench before the first parameters.
pub async fn clients_of(db: &mut Db, system: &System) -> Done<Vec<Client>> {
    match clients::of_system(db, system.id).await? {
        none if none.is_empty() => {
            Err(Failure::Conflict("运营方分配测试参数之后，才能使用联调工作台。".into()))
        }
        clients => Ok(clients),
    }
}

/// Makes the agency's test people, in place of any it had. Asking twice with one `id` makes one set.
pub async fn make_people(app: &App, who: &Who, system: &System, id: Uuid) -> Done<()> {
    who.must_be(AGENCY_SIDE)?;
    let (agency, now) = (system.agency.id, app.now());
    super::ration(app, &format!("test people {agency}"), SETS_AN_HOUR).await?;
    let mut cast = Cast { id, password: format!("Cs1-{}", secret::random_text(12)), people: Vec::new() };
    let hash = app.hasher.hash(&cast.password).await?;
    let (mut tx, _) = who.lock(app, system.id).await?;
    match store::test_people::lock(&mut tx, agency).await? {
        Some(old) if old.id == id => return Ok(()),
        Some(old) => dismiss(app, &mut tx, old).await?,
        None => {}
    }
    let visitor = Visitor {
        app: app.clone(),
        environment: Environment::Test,
        address: who.address,
        browser: String::new(),
    };
    let (prefix, mut agent, mut company) = (secret::random_text(6).to_lowercase(), None, None);
    for mut part in test_people::parts(now) {
        (part.profile.login, part.profile.test_agency) = (format!("t{prefix}_{}", part.name), Some(agency));
        let invitee = part.profile.name.clone().zip(part.profile.mobile.clone());
        let account = entry::open(&visitor, &mut tx, part.profile, &hash).await?;
        match part.name {
            AGENT => agent = invitee.map(|(name, mobile)| (account, Invitee { name, mobile })),
            COMPANY => company = Some(account),
            _ => {}
        }
        cast.people.push((part.purpose.into(), account));
    }
    let ((agent, invitee), company) = agent.zip(company).context("the set lacks its agent or company")?;
    agents::appoint(&visitor, &mut tx, company, agent, &invitee, time::day(now + TimeDelta::days(3650)))
        .await?;
    store::test_people::put(&mut tx, agency, &cast).await?;
    who.record(&mut tx, system.id, Deed::MakeTestPeople, Words::default(), now).await?;
    Ok(tx.commit().await?)
}

async fn dismiss(app: &App, tx: &mut Tx, cast: Cast) -> Done<()> {
    for (_, account) in cast.people {
        if accounts::lock(tx, account).await?.is_some() {
            own::erase(app, tx, account).await?;
        }
    }
    Ok(())
}

/// As it would be frozen if the report were submitted now.
pub async fn evidence(app: &App, db: &mut Db, system: &System) -> Done<Evidence> {
    let traffic = sightings::traffic(db, system.id, Environment::Production, app.now()).await?;
    let draft = forms::draft(db, system.id, Annex::Report).await?.answers;
    let attached = attachments::of(db, system.id, Annex::Report, attachments::DRAFT).await?;
    Ok(Evidence::weigh(&traffic, &draft, &attached, app.now()))
}

/// What has come up against a report since it was submitted, while it waits for the operator.
pub async fn since_submission(app: &App, db: &mut Db, system: &System) -> Done<Vec<String>> {
    if system.first_stage != Stage::AwaitingConfirmation || system.state.standing == Standing::Retired {
        return Ok(Vec::new());
    }
    let entries = timeline::of(db, system.id).await?.into_iter();
    let since = entries.take_while(|entry| entry.event != Action::SubmitReport.into());
    let moves = since.filter(|entry| entry.event == Deed::RestartEvidence.into());
    let mut warnings: Vec<String> = moves
        .map(|entry| {
            format!("报告提交后，生产环境地址于 {} 变更，所附证据仅适用于原地址。", time::show(entry.at))
        })
        .collect();

    let number = forms::count_revisions(db, system.id, Annex::Report).await?;
    let frozen =
        forms::revision(db, system.id, Annex::Report, number).await?.and_then(|report| report.evidence);
    let frozen = frozen.unwrap_or(Evidence { taken_at: system.first_since, lines: Vec::new() });
    let traffic = sightings::traffic(db, system.id, Environment::Production, app.now()).await?;
    warnings.extend(frozen.faults_since(&traffic).into_iter().map(|seen| {
        let (what, at) = (seen.signal.label(), time::show(seen.last_at));
        format!("报告提交后检测到：{what}（最近一次 {at}，参考编号 {}）。", seen.last_reference)
    }));
    Ok(warnings)
}

pub async fn readiness(app: &App, db: &mut Db, system: &System, environment: Environment) -> Done<Evidence> {
    Ok(Evidence::readiness(&sightings::traffic(db, system.id, environment, app.now()).await?, app.now()))
}

/// A call of this system.
pub async fn call(db: &mut Db, system: &System, reference: &str) -> Done<Option<calls::Stored>> {
    let clients = clients::of_system(db, system.id).await?;
    Ok(calls::by_reference(db, reference)
        .await?
        .filter(|found| clients.iter().any(|own| own.id == found.client)))
}

/// Each call has one ticket, whose id this gives. Its text names no detail, since administrators read tickets too.
pub async fn ask_about(app: &App, who: &Who, system: &System, call: &Logged) -> Done<Uuid> {
    let id = app.derive_id(&format!("ticket about {}", call.reference));
    let code = call.errcode.map(|code| format!("，错误代码 {code}")).unwrap_or_default();
    let typed = Answers::from_iter([
        (TITLE.name, format!("{}{}遇到问题{code}", call.environment.label(), call.endpoint.label())),
        (
            BODY.name,
            format!("请协助排查 {} 的这次调用，参考编号 {}。", time::show_exactly(call.at), call.reference),
        ),
    ]);
    let post = Post { id, typed: &typed, file: None };
    matters::open_about(app, who, system.id, MatterKind::Ticket, post, Some(call)).await?;
    Ok(id)
}
