//! A fixed set of threads for one kind of heavy work, which would hold up the threads that answer requests.

use std::{
    panic::{self, AssertUnwindSafe},
    sync::{Arc, Mutex, mpsc},
    thread,
};

use anyhow::{Context, Result};
use tokio::sync::oneshot;

type Job = Box<dyn FnOnce() + Send>;

/// The threads end with its last clone.
#[derive(Clone)]
pub struct Workers(mpsc::Sender<Job>);

pub fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

impl Workers {
    /// The higher `niceness` is, the more they give way to other threads. Only Linux keeps one for each thread.
    pub fn start(name: &str, count: usize, niceness: i32) -> Result<Self> {
        let (sender, jobs) = mpsc::channel::<Job>();
        let jobs = Arc::new(Mutex::new(jobs));
        for _ in 0..count {
            let jobs = jobs.clone();
            let next = move || jobs.lock().ok()?.recv().ok();
            thread::Builder::new().name(name.into()).stack_size(8 << 20).spawn(move || {
                #[cfg(target_os = "linux")]
                let _ = rustix::process::nice(niceness);
                std::iter::from_fn(next).for_each(|job| job());
            })?;
        }
        Ok(Self(sender))
    }

    /// The work is queued at once, and is skipped if nobody waits for it any more. `None` if it panicked.
    pub fn try_run<T, F>(&self, work: F) -> impl Future<Output = Option<T>> + use<T, F>
    where
        T: Send + 'static,
        F: FnOnce() -> T + Send + 'static,
    {
        let (sender, answer) = oneshot::channel();
        let _ = self.0.send(Box::new(move || {
            if !sender.is_closed() {
                let _ = sender.send(panic::catch_unwind(AssertUnwindSafe(work)).ok());
            }
        }));
        async { answer.await.ok().flatten() }
    }

    pub fn run<T, F>(&self, work: F) -> impl Future<Output = Result<T>> + use<T, F>
    where
        T: Send + 'static,
        F: FnOnce() -> Result<T> + Send + 'static,
    {
        let outcome = self.try_run(work);
        async { outcome.await.context("a worker panicked")? }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_panic_ends_the_job_and_not_the_thread() {
        let workers = Workers::start("test", 1, 0).unwrap();
        assert_eq!(workers.try_run(|| Vec::<u8>::new().remove(0)).await, None);
        assert_eq!(workers.try_run(|| 7).await, Some(7));
    }

    #[cfg(target_os = "linux")]
    #[tokio::test]
    async fn only_the_workers_give_way() {
        let niceness = || Ok(rustix::process::getpriority_process(None)?);
        let own = niceness().unwrap();
        assert_eq!(Workers::start("test", 1, 12).unwrap().run(niceness).await.unwrap(), (own + 12).min(19));
        assert_eq!(niceness().unwrap(), own);
    }
}
