//! What this machine can do of the three things that no tuning removes.

use std::{
    path::Path,
    thread,
    time::{Duration, Instant},
};

use anyhow::{Result, anyhow};
use argon2::{Argon2, Block, Params};
use aws_lc_rs::{
    rand::SystemRandom,
    rsa::KeySize,
    signature::{RSA_PKCS1_SHA256, RsaKeyPair},
};
use serde_json::{Value, json};

pub fn measure(folder: &Path) -> Result<Value> {
    let key = RsaKeyPair::generate(KeySize::Rsa2048)?;
    let signatures =
        || rate(|| Ok(key.sign(&RSA_PKCS1_SHA256, &SystemRandom::new(), &[0; 300], &mut [0; 256])?));
    let hashes = || {
        let mut memory = vec![Block::default(); Params::default().block_count()];
        rate(|| {
            Ok(Argon2::default().hash_password_into_with_memory(
                b"password",
                &[0; 16],
                &mut [0; 32],
                &mut memory,
            )?)
        })
    };
    let store = rusqlite::Connection::open(folder.join("limits.sqlite"))?;
    store.execute_batch(
        "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE IF NOT EXISTS t (value)",
    )?;
    let commits = rate(|| Ok(store.execute_batch("INSERT INTO t VALUES (randomblob(100))")?))?;
    Ok(
        json!({"signatures": on_every_core(signatures)?, "hashes": on_every_core(hashes)?, "commits": commits}),
    )
}

fn rate(mut work: impl FnMut() -> Result<()>) -> Result<f64> {
    let (start, mut count) = (Instant::now(), 0.0);
    while start.elapsed() < Duration::from_secs(2) {
        work()?;
        count += 1.0;
    }
    Ok(count / start.elapsed().as_secs_f64())
}

fn on_every_core(rate: impl Fn() -> Result<f64> + Sync) -> Result<f64> {
    let cores = thread::available_parallelism()?.get();
    thread::scope(|scope| {
        let threads: Vec<_> = (0..cores).map(|_| scope.spawn(&rate)).collect();
        threads.into_iter().map(|each| each.join().map_err(|_| anyhow!("a thread panicked"))?).sum()
    })
}
