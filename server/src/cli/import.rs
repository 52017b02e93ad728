//! `import ledger`.

use std::{
    fs::File,
    io::{BufWriter, Read, Write, stdout},
    panic,
    path::Path,
};

use anyhow::{Context, Result, ensure};
use app::domain::{
    Keyed,
    audit::Deed,
    ledger::{self, Column, Ledger, Outcome, Remark, Row, Tally},
};
use serde_json::{Map, Value};

use crate::{Clock, cases, intake, progress::Progress, settings::Place, store::audit};

pub fn dry_run(file: &Path) -> Result<()> {
    let ledger = read(file)?;
    report(&ledger.notes, &ledger.problems)?;
    let mut out = BufWriter::new(stdout().lock());
    let printed =
        ledger.rows.iter().enumerate().try_for_each(|(index, row)| {
            write!(out, "{}\n{}", if index == 0 { "[" } else { "," }, json(row))
        });
    match printed.and_then(|()| writeln!(out, "\n]")).and_then(|()| out.flush()) {
        Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => Ok(()),
        printed => Ok(printed?),
    }
}

pub async fn run(place: &Place, file: &Path, outcome: Outcome) -> Result<()> {
    let ledger = read(file)?;
    if !ledger.problems.is_empty() {
        return report(&ledger.notes, &ledger.problems);
    }
    let store = super::open(place).await?;
    let mut tx = cases::ledger::begin(&store).await?;
    let mut progress = Progress::new("导入", ledger.rows.len().try_into()?);
    let by = audit::Entry::by_server(Deed::Import, String::new(), Clock::default().now());
    let plan =
        cases::ledger::import(&store, &mut tx, (&ledger, outcome), by, |rows| progress.advance(rows)).await?;
    report(&plan.notes, &plan.problems)?;
    tx.commit().await?;
    progress.finish();
    store.close().await;
    let Tally { imported, skipped, new_agencies } = plan.tally();
    println!(
        "导入了 {imported} 个{}，跳过 {skipped} 个已有的系统，新登记 {new_agencies} 个单位。",
        outcome.noun()
    );
    Ok(())
}

fn read(file: &Path) -> Result<Ledger> {
    let mut bytes = Vec::new();
    let whole = File::open(file)
        .and_then(|file| file.take(u64::from(ledger::LARGEST_FILE) + 1).read_to_end(&mut bytes));
    whole.with_context(|| format!("无法读取 {}", file.display()))?;
    panic::catch_unwind(|| intake::ledger(&bytes)).ok().context("文件已经损坏，无法读取")
}

fn report(notes: &[Remark], problems: &[Remark]) -> Result<()> {
    problems.iter().for_each(|problem| eprintln!("{problem}"));
    notes.iter().for_each(|note| eprintln!("提示：{note}"));
    ensure!(problems.is_empty(), "有 {} 处问题，没有导入任何内容", problems.len());
    Ok(())
}

/// It has every column, and no row number, so that the file's layout does not show.
fn json(row: &Row) -> Value {
    let field = |&column: &Column| match row.get(column) {
        text if column.is_secret() => (format!("has_{}", column.key()), Value::Bool(!text.is_empty())),
        text if column.is_list() => (column.key().into(), text.lines().collect()),
        text => (column.key().into(), text.into()),
    };
    Column::ALL.iter().map(field).collect::<Map<_, _>>().into()
}
