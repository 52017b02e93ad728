//! The demo's citizens. Every name and number is made up, and their checks are written directly.

use app::domain::{
    Keyed,
    citizen::{Profile, demo::DemoCitizen, document::DocumentKind::ResidentId, records::Invitee},
    environment::Environment,
    time,
    workbench::test_people::{company, person},
};
use chrono::TimeDelta;
use uuid::Uuid;

use super::{
    HERE,
    file::{AccountEntry, DemoFile},
    people::password,
};
use crate::{
    App,
    cases::{
        Done,
        citizens::{Visitor, agents, entry},
    },
};

/// The login name of the person who tries the demo's systems.
pub const TESTER: &str = "demo_tester";
const AGENT: (&str, &str) = ("测代办", "19900000006");

/// In each environment: a person at each level of Table 1, a legal person, and its agent.
pub async fn all(app: &App, file: &mut DemoFile) -> Done<()> {
    for &environment in Environment::ALL {
        let visitor = Visitor { app: app.clone(), environment, address: HERE, browser: String::new() };
        let now = app.now();
        // Born in 1920, with valid check characters.
        let numbers = ["", "", "44010619200101993X", "440106192001019956", "440106192001019972"];
        for ((level, name), number) in (1..).zip(["测一", "测二", "测三", "测四", "测五"]).zip(numbers)
        {
            let mobile = format!("1990000000{level}");
            let profile = person(
                DemoCitizen::ALL[level - 1].login(environment),
                level,
                (name, &mobile),
                (ResidentId, number),
                now,
            );
            open(&visitor, file, "person", profile).await?;
        }
        let company =
            open(&visitor, file, "legal_person", company(DemoCitizen::Company.login(environment), now))
                .await?;
        let agent =
            person(DemoCitizen::Agent.login(environment), 4, AGENT, (ResidentId, "440106192001019999"), now);
        let agent = open(&visitor, file, "agent", agent).await?;
        let invitee = Invitee { name: AGENT.0.into(), mobile: AGENT.1.into() };
        let mut tx = app.store.write().await?;
        agents::appoint(&visitor, &mut tx, company, agent, &invitee, time::day(now + TimeDelta::days(3650)))
            .await?;
        tx.commit().await?;
    }
    Ok(())
}

/// Gives the password. It is listed nowhere, so that a visitor's own people have agreed to no system yet.
pub async fn tester(app: &App) -> Done<String> {
    let password = password();
    let hash = app.hasher.hash(&password).await?;
    let mut tx = app.store.write().await?;
    for &environment in Environment::ALL {
        let visitor = Visitor { app: app.clone(), environment, address: HERE, browser: String::new() };
        let profile = person(
            TESTER.into(),
            4,
            ("测联调", "19900009901"),
            (ResidentId, "440106192003039918"),
            app.now(),
        );
        entry::open(&visitor, &mut tx, profile, &hash).await?;
    }
    tx.commit().await?;
    Ok(password)
}

async fn open(visitor: &Visitor, file: &mut DemoFile, kind: &str, profile: Profile) -> Done<Uuid> {
    let listed = AccountEntry {
        login: profile.login.clone(),
        password: password(),
        kind: kind.into(),
        level: profile.level(),
    };
    let hash = visitor.app.hasher.hash(&listed.password).await?;
    file.environment(visitor.environment).accounts.push(listed);
    let mut tx = visitor.app.store.write().await?;
    let id = entry::open(visitor, &mut tx, profile, &hash).await?;
    tx.commit().await?;
    Ok(id)
}
