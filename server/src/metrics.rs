//! Prometheus metrics, on a listener of their own. No label holds anything that a request chose.

use std::time::Duration;

use anyhow::Result;
use axum::{Router, extract::State, http::header::CONTENT_TYPE, response::IntoResponse, routing::get};
use prometheus_client::{
    encoding::text::encode,
    metrics::{
        counter::Counter,
        family::Family,
        gauge::Gauge,
        histogram::{Histogram, exponential_buckets},
    },
    registry::Registry,
};
use tokio::{net::TcpListener, time::timeout};

use crate::{
    App,
    store::{audit_chain, outbox},
};

type Labels = Vec<(&'static str, String)>;

pub struct Metrics {
    registry: Registry,
    requests: Family<Labels, Counter>,
    seconds: Family<Labels, Histogram>,
    job_failures: Family<Labels, Counter>,
    pub refused_connections: Counter,
    pub leads: Gauge,
    connections: Gauge,
    database_up: Gauge,
    unsent_mail: Gauge,
    unchained_events: Gauge,
}

impl Metrics {
    pub fn new() -> Self {
        let mut registry = Registry::with_prefix("yuejizuo");
        macro_rules! add {
            ($name:literal, $help:literal, $metric:expr) => {{
                let metric = $metric;
                registry.register($name, $help, metric.clone());
                metric
            }};
        }
        let histogram: fn() -> Histogram = || Histogram::new(exponential_buckets(0.005, 3.0, 8));
        Self {
            requests: add!("requests", "Answers by route and status", Family::default()),
            seconds: add!(
                "request_seconds",
                "Time to an answer's head",
                Family::new_with_constructor(histogram)
            ),
            job_failures: add!("job_failures", "Failed runs by job", Family::default()),
            refused_connections: add!("refused_connections", "Connections past a limit", Counter::default()),
            leads: add!("leads", "1 on the node that runs the jobs", Gauge::default()),
            connections: add!("connections", "Open connections", Gauge::default()),
            database_up: add!("database_up", "1 while the database answers", Gauge::default()),
            unsent_mail: add!("unsent_mail", "Letters in the outbox", Gauge::default()),
            unchained_events: add!(
                "unchained_events",
                "Audit events that wait for the chain",
                Gauge::default()
            ),
            registry,
        }
    }

    pub fn count_request(&self, route: &str, status: u16, took: Duration) {
        self.seconds.get_or_create(&vec![("route", route.into())]).observe(took.as_secs_f64());
        self.requests.get_or_create(&vec![("route", route.into()), ("status", status.to_string())]).inc();
    }

    pub fn count_failure(&self, job: &str) {
        self.job_failures.get_or_create(&vec![("job", job.into())]).inc();
    }
}

pub async fn serve(app: App, listener: TcpListener) -> std::io::Result<()> {
    axum::serve(listener, Router::new().route("/metrics", get(scrape)).with_state(app)).await
}

async fn scrape(State(app): State<App>) -> impl IntoResponse {
    let (metrics, mut text) = (&app.metrics, String::new());
    metrics
        .database_up
        .set(matches!(timeout(Duration::from_secs(2), read_store(&app)).await, Ok(Ok(()))).into());
    metrics.connections.set(app.door.connections().try_into().unwrap_or(i64::MAX));
    // Writing to a string does not fail.
    let _ = encode(&mut text, &metrics.registry);
    ([(CONTENT_TYPE, "application/openmetrics-text; version=1.0.0; charset=utf-8")], text)
}

async fn read_store(app: &App) -> Result<()> {
    let mut db = app.store.read().await?;
    app.metrics.unsent_mail.set(outbox::count_unsent(&mut db, false).await?);
    app.metrics.unchained_events.set(audit_chain::count_unchained(&mut db).await?);
    Ok(())
}
