//! Reads a plan as JSON, works on a loopback port for as long as it says, and prints what it saw as JSON.
//! With a folder as its argument, it measures this machine's limits instead.

mod limits;
mod link;
mod trip;

use std::{cell::Cell, collections::BTreeMap, time::Duration};

use anyhow::{Result, ensure};
use futures_util::future::join_all;
use serde::Deserialize;
use serde_json::{Value, json};
use tokio::time::{Instant, sleep_until, timeout};

use self::{link::Link, trip::Trips};

#[derive(Deserialize)]
struct Plan {
    port: u16,
    seconds: f64,
    connections: usize,
    /// Arrivals a second. Without it, each connection begins its next as the last ends.
    rate: Option<f64>,
    work: Work,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Work {
    Trips(Box<Trips>),
    /// Each is a login form's cookie and body.
    Passwords(Vec<(String, String)>),
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let seen = match std::env::args().nth(1) {
        Some(folder) => limits::measure(folder.as_ref())?,
        None => run(&serde_json::from_str(&std::io::read_to_string(std::io::stdin())?)?).await,
    };
    println!("{seen}");
    Ok(())
}

async fn run(plan: &Plan) -> Value {
    let (start, next) = (Instant::now(), Cell::new(0));
    let outcomes = join_all((0..plan.connections).map(|_| keep_busy(plan, start, &next))).await;
    let (seconds, mut timings, mut errors) =
        (start.elapsed().as_secs_f64(), Vec::new(), BTreeMap::<_, u64>::new());
    for outcome in outcomes.into_iter().flatten() {
        match outcome {
            Ok(took) => timings.push(took),
            Err(error) => *errors.entry(error.to_string()).or_default() += 1,
        }
    }
    timings.sort_unstable();
    let ms = |percent: usize| {
        timings.get(timings.len() * percent / 100).map_or(0.0, |took| took.as_secs_f64() * 1000.0)
    };
    json!({"count": timings.len(), "seconds": seconds, "p50": ms(50), "p99": ms(99), "errors": errors})
}

async fn keep_busy(plan: &Plan, start: Instant, next: &Cell<usize>) -> Vec<Result<Duration>> {
    let (end, mut link, mut outcomes) =
        (start + Duration::from_secs_f64(plan.seconds), Link::to(plan.port), Vec::new());
    loop {
        let number = next.replace(next.get() + 1);
        // Time counts from when it was due, so that a server that falls behind is charged for the queue.
        let due =
            plan.rate.map_or_else(Instant::now, |rate| start + Duration::from_secs_f64(number as f64 / rate));
        if due >= end || Instant::now() > end + Duration::from_secs(30) {
            return outcomes;
        }
        if plan.rate.is_some() {
            sleep_until(due).await;
        }
        let outcome = timeout(Duration::from_secs(30), once(&plan.work, &mut link, number)).await;
        let outcome = outcome.map_err(Into::into).flatten();
        if outcome.is_err() {
            link = Link::to(plan.port);
        }
        outcomes.push(outcome.map(|()| due.elapsed()));
    }
}

async fn once(work: &Work, link: &mut Link, number: usize) -> Result<()> {
    match work {
        Work::Trips(trips) => trips.make(link, number).await,
        Work::Passwords(forms) => {
            let (cookie, body) = &forms[number % forms.len()];
            let reply = link.send("/login", ("cookie", cookie), Some(body)).await?;
            ensure!(reply.status == 303 && reply.sets_cookie, "the login answered {}", reply.status);
            Ok(())
        }
    }
}
