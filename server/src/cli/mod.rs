//! The command line.

mod audit;
mod commands;
mod doctor;
mod help;
mod import;
mod keys;
mod recover;
mod serve;
mod transfer;

use std::{io::Write, path::Path, process::ExitCode};

use anyhow::{Context, Result};
use app::domain::ledger::Outcome;
use clap::FromArgMatches;

use self::commands::{
    ArchiveCommand, As, AuditCommand, Cli, Command, ImportCommand, KeysCommand, StaffCommand,
};
use crate::{
    Mode, archive,
    settings::{self, Place},
    store::Store,
};

async fn open(place: &Place) -> Result<Store> {
    Store::open_existing(&place.database, &place.key_file).await
}

/// Only the place: a panic's message may quote a secret or what someone typed.
fn report_panic(panic: &std::panic::PanicHookInfo) {
    let place = panic.location().map(ToString::to_string).unwrap_or_default();
    match tracing::dispatcher::has_been_set() {
        true => tracing::error!("a panic at {place}"),
        false => eprintln!("内部错误：{place}"),
    }
}

pub fn run() -> ExitCode {
    let mut arguments = std::env::args_os().skip(1);
    if arguments.next().is_some_and(|first| first == scans::child::COMMAND) {
        let request = arguments.next().unwrap_or_default();
        return scans::child::main(&request.to_string_lossy(), crate::documents::NOTO_SANS_SC);
    }
    std::panic::set_hook(Box::new(report_panic));
    let command = match help::command().try_get_matches().and_then(|matches| Cli::from_arg_matches(&matches))
    {
        Ok(cli) => cli.command,
        Err(error) => {
            let Some(words) = help::explain(&error) else { error.exit() };
            eprintln!("错误：{words}");
            return ExitCode::from(2);
        }
    };
    for warning in
        settings::stray_variables(std::env::vars_os().filter_map(|(name, _)| name.into_string().ok()))
    {
        eprintln!("警告：{warning}");
    }
    let runtime = tokio::runtime::Runtime::new().context("无法启动");
    match runtime.and_then(|runtime| runtime.block_on(perform(command))) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("错误：{error:#}");
            ExitCode::FAILURE
        }
    }
}

async fn perform(command: Command) -> Result<()> {
    match command {
        Command::Demo(given) => serve::run(Mode::Demo, given).await,
        Command::Serve(given) => serve::run(Mode::Serve, given).await,
        Command::Doctor(given) => doctor::run(given).await,
        Command::Backup { file, store } => transfer::backup(&store.place()?, &file).await,
        Command::Restore { file, store } => transfer::restore(&store.place()?, &file).await,
        Command::Copy(store) => transfer::copy(&store.place()?).await,
        Command::Audit(AuditCommand::Verify { checkpoint, store }) => {
            audit::verify(&store.place()?, checkpoint).await
        }
        Command::Audit(AuditCommand::Checkpoint(store)) => audit::checkpoint(&store.place()?).await,
        Command::Keys(KeysCommand::Rotate { cipher, store }) => keys::rotate(&store.place()?, cipher).await,
        Command::Keys(KeysCommand::RotateMaster(store)) => keys::rotate_master(&store.place()?).await,
        Command::Staff(StaffCommand::Recover { email, base_url, store }) => {
            recover::run(store.given()?, &email, base_url).await
        }
        Command::Import(ImportCommand::Ledger { file, dry_run: true, .. }) => import::dry_run(&file),
        Command::Import(ImportCommand::Ledger { file, outcome, store, .. }) => {
            let outcome = if outcome == Some(As::Connected) { Outcome::Connected } else { Outcome::Drafts };
            import::run(&store.place()?, &file, outcome).await
        }
        Command::Settings => Ok(std::io::stdout().write_all(settings::SAMPLE.as_bytes())?),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut help::command(), "yuejizuo", &mut script);
            Ok(std::io::stdout().write_all(&script)?)
        }
        Command::Archive(ArchiveCommand::Verify { file, key }) => verify_archive(&file, key.as_deref()),
    }
}

fn verify_archive(file: &Path, key: Option<&str>) -> Result<()> {
    let verdict = archive::verify(file, key)?;
    verdict.facts.iter().chain(&verdict.faults).for_each(|line| println!("{line}"));
    anyhow::ensure!(verdict.faults.is_empty(), "校验未通过，有 {} 处不符", verdict.faults.len());
    match key {
        Some(_) => println!("校验通过：文件完整，签名者与指定的密钥一致。"),
        None => println!("校验通过：文件完整。请核对上面的指纹，或用 --key 指定平台公布的公钥。"),
    }
    Ok(())
}
