//! Backup, restore and the move to PostgreSQL. Each is one checked copy, with SQLite at one end at least.

mod tables;

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use self::tables::{Table, Tally};
use super::{
    Location,
    connection::Link,
    keys,
    lead::Lead,
    master_key::{folder_of, sync_folder},
    pools::Pools,
    query::sql,
    schema,
};
use crate::progress::Progress;

type Manifest = Vec<(String, Tally)>;

/// Writes one moment of the store, of any version, to a new SQLite file. Gives the number of rows.
pub async fn backup(from: &Location, key_file: &Path, file: &Path) -> Result<i64> {
    let shown = file.display();
    ensure!(!file.exists(), "{shown} 已经存在。备份不会覆盖任何文件，请换一个名字");
    let (pools, version) = Pools::existing(from).await?;
    let mut source = pools.snapshot().await?;
    keys::check(&mut source, key_file).await?;
    // It gets its name only once it is whole.
    let partial = tempfile::Builder::new().prefix("unfinished-backup-").tempfile_in(folder_of(file));
    let partial = partial.with_context(|| format!("无法在 {} 中创建文件", folder_of(file).display()))?;
    let copy = Pools::file(partial.path(), true).await?;
    let mut target = prepare(&copy, version).await?;
    let manifest = copy_all(&mut source, &mut target).await?;
    let create =
        "CREATE TABLE backup_manifest (name TEXT PRIMARY KEY, count INTEGER NOT NULL, sum TEXT NOT NULL)";
    sql!(create).run_on(&mut target).await?;
    for (name, tally) in &manifest {
        let sql = "INSERT INTO backup_manifest (name, count, sum) VALUES ($1, $2, $3)";
        sql!(sql, name.as_str(), tally.rows, tally.sum.to_string()).run_on(&mut target).await?;
    }
    target.commit().await?;
    copy.close().await;
    partial.as_file().sync_all()?;
    partial.persist_noclobber(file).with_context(|| format!("无法写入 {shown}"))?;
    sync_folder(file)?;
    Ok(rows_in(&manifest))
}

/// Fills an empty store, wholly or not at all.
pub async fn restore(file: &Path, key_file: &Path, to: &Location) -> Result<i64> {
    let shown = file.display();
    ensure!(file.is_file(), "找不到备份文件 {shown}");
    let damaged = || format!("{shown} 不是 yuejizuo backup 生成的文件，或者已经损坏");
    let mut source =
        Pools::file(file, false).await.with_context(damaged)?.snapshot().await.with_context(damaged)?;
    let expected = read_manifest(&mut source).await.with_context(damaged)?;
    let version = schema::version(&mut source).await?;
    keys::check(&mut source, key_file).await?;
    let pools = Pools::connect(to).await?;
    let mut target = prepare(&pools, version).await?;
    let found = copy_all(&mut source, &mut target).await.context("恢复没有完成，库仍然是空的")?;
    let differs = |one: &Manifest, other: &Manifest| one.iter().find(|entry| !other.contains(entry)).cloned();
    if let Some((name, _)) = differs(&expected, &found).or_else(|| differs(&found, &expected)) {
        bail!("{shown} 已经损坏：表 {name} 与备份时记下的校验值不符。库仍然是空的");
    }
    target.commit().await?;
    pools.close().await;
    Ok(rows_in(&found))
}

/// The source stays as it is.
pub async fn copy(sqlite: &Path, key_file: &Path, to: &Location) -> Result<i64> {
    let (pools, version) = Pools::existing(&Location::Sqlite(sqlite.into())).await?;

    let _lead = Lead::of_file(sqlite)?.context("服务还在使用这个库，复制之后的改动会丢失。请先停止服务")?;
    let mut source = pools.snapshot().await?;
    keys::check(&mut source, key_file).await?;
    let mut target = prepare(&Pools::connect(to).await?, version).await?;
    let manifest = copy_all(&mut source, &mut target).await.context("复制没有完成，目标库仍然是空的")?;
    target.commit().await?;
    Ok(rows_in(&manifest))
}

/// Gives an empty store the source's schema. The next start migrates it further.
async fn prepare(pools: &Pools, version: i64) -> Result<Link> {
    let mut link = pools.read().await?;
    let present = schema::version(&mut link).await?;
    ensure!(
        present == 0 || present <= version && !keys::exist(&mut link).await?,
        "目标库不是空的，不会覆盖它。请用 --data 或 --database-url 指定一个新的库"
    );
    drop(link);
    schema::migrate(pools, version).await?;
    pools.begin(super::connection::Pace::Any).await
}

/// Copies every table, and then reads the target back to compare.
async fn copy_all(source: &mut Link, target: &mut Link) -> Result<Manifest> {
    let tables = Table::all(if source.is_sqlite() { &mut *source } else { &mut *target }).await?;
    let mut total = 0;
    for table in &tables {
        total += table.count(source).await?;
    }
    let (mut progress, mut manifest) = (Progress::new("复制", total), Manifest::new());
    for table in &tables {
        let tally = table.copy(source, target, &mut progress).await;
        manifest.push((table.name.clone(), tally.with_context(|| format!("无法复制表 {}", table.name))?));
    }
    progress.finish();
    let mut progress = Progress::new("核对", total);
    for (table, (name, tally)) in tables.iter().zip(&manifest) {
        ensure!(table.tally(target, &mut progress).await? == *tally, "表 {name} 复制后与原来的内容不一致");
    }
    progress.finish();
    Ok(manifest)
}

async fn read_manifest(link: &mut Link) -> Result<Manifest> {
    let rows = sql!("SELECT name, count, sum FROM backup_manifest").all_on(link).await?;
    rows.iter()
        .map(|row| {
            Ok((row.get("name")?, Tally { rows: row.get("count")?, sum: row.get::<String>("sum")?.parse()? }))
        })
        .collect()
}

fn rows_in(manifest: &Manifest) -> i64 {
    manifest.iter().map(|(_, tally)| tally.rows).sum()
}
