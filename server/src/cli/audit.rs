//! `audit verify` and `audit checkpoint`.

use std::{fs, path::PathBuf};

use anyhow::{Context, Result, anyhow, ensure};

use crate::{Clock, progress::Progress, settings::Place, store::audit_chain, trail};

/// It writes nothing, so that it can look at a store that is evidence.
pub async fn verify(place: &Place, file: Option<PathBuf>) -> Result<()> {
    let store = super::open(place).await?;
    let mut checkpoints = Vec::new();
    if let Some(file) = file {
        let bytes = fs::read(&file).with_context(|| format!("无法读取 {}", file.display()))?;
        // Windows shells save redirected output as UTF-16, and a checkpoint is all ASCII.
        let found = trail::checkpoint::read_all(&store, &String::from_utf8_lossy(&bytes).replace('\0', ""));
        checkpoints = found.map_err(|cause| anyhow!("{}：{cause}", file.display()))?;
    }
    let mut progress = Progress::new("校验", audit_chain::count(&mut store.read().await?).await?);
    let verdict = trail::verify(&store, checkpoints, |count| progress.advance(count)).await?;
    progress.finish();
    verdict.facts.iter().chain(&verdict.faults).for_each(|line| println!("{line}"));
    ensure!(verdict.fault_count == 0, "校验未通过，有 {} 处不符", verdict.fault_count);
    println!("校验通过。");
    Ok(())
}

pub async fn checkpoint(place: &Place) -> Result<()> {
    println!("{}", trail::checkpoint::make(&super::open(place).await?, Clock::default().now()).await?);
    Ok(())
}
