//! The demo: made-up agencies and systems, put there through the real use cases.

mod browser;
mod casework;
mod citizens;
mod file;
mod people;
mod samples;
mod stories;
mod systems;
mod traffic;

use std::{
    net::{IpAddr, Ipv4Addr},
    path::PathBuf,
};

use anyhow::{Context, Result, anyhow};
use app::domain::{environment::Environment, time};
use chrono::TimeDelta;

pub(crate) use self::samples::routes as sample_routes;
use self::{file::DemoFile, traffic::Traffic};
use crate::{
    App, Clock,
    cases::Done,
    cases::Failure,
    http::reply,
    settings::Settings,
    store::{facts, sweep},
};

const HERE: IpAddr = IpAddr::V4(Ipv4Addr::LOCALHOST);

/// Fills an empty store, and writes `demo.json` for this address. Returns that file's path.
pub async fn prepare(app: &App) -> Result<PathBuf> {
    let path = file_path(app);
    let is_filled = facts::get(&mut app.store.read().await?, "demo_filled").await?.is_some();
    let mut file = if is_filled {
        let advice = || {
            format!(
                "无法读取 {}，演示的密码只保存在这个文件里。请删除数据目录和库，重新开始演示",
                path.display()
            )
        };
        DemoFile::read(&path).with_context(advice)?
    } else {
        let cause = |failure| match failure {
            Failure::Internal(error) => error,
            other => anyhow!(reply::explain(other).2),
        };
        fill(app).await.map_err(cause).context("无法生成演示数据")?
    };
    file.set_address(app);
    samples::move_here(app, &file).await?;
    file.write(&path).with_context(|| format!("无法写入 {}", path.display()))?;
    let mut tx = app.store.write().await?;
    facts::settle(&mut tx, "demo_filled", "yes").await?;
    tx.commit().await?;
    Ok(path)
}

fn file_path(app: &App) -> PathBuf {
    app.settings.data.join("demo.json")
}

async fn fill(app: &App) -> Done<DemoFile> {
    let mut tx = app.store.write().await?;
    sweep::unfinished_demo(&mut tx).await?;
    tx.commit().await?;
    // The example webhook is allowed only here. The running demo refuses its host, and so calls nobody.
    let settings = Settings { webhook_hosts: vec![casework::WEBHOOK_HOST.into()], ..(*app.settings).clone() };
    let past = App { clock: Clock::default(), settings: settings.into(), ..app.clone() };
    let go_back = |by: TimeDelta| {
        past.clock.advance(time::start_of(time::day(app.now() - by)) + TimeDelta::hours(9) - past.now())
    };
    go_back(TimeDelta::days(stories::days_in_all() + 2));
    let mut file = DemoFile::default();
    let team = people::staff(&past, &mut file).await?;
    citizens::all(&past, &mut file).await?;
    casework::before_any_system(&past, &team).await?;
    let mut traffic = Traffic::new(&past, citizens::tester(&past).await?);
    let systems = systems::all(&past, &team, &mut file, &mut traffic).await?;
    go_back(TimeDelta::days(1));
    // The log keeps a week, so the two systems that wait for the operator call again.
    traffic.verify("talent", Environment::Production).await?;
    traffic.verify("residence", Environment::Test).await?;
    casework::on_systems(&past, &team, &systems).await?;
    Ok(file)
}
