//! `serve` and `demo`: start, greet, drain and stop.

use std::{io::IsTerminal, time::Duration};

use anyhow::{Context, Result};
use app::paths;
use tokio::{
    net::TcpListener,
    sync::watch,
    time::{sleep, timeout},
};
use tracing::level_filters::LevelFilter;
use tracing_subscriber::{Layer, filter::Targets, layer::SubscriberExt, util::SubscriberInitExt};

use crate::{
    App, Clock, Mode, demo, first_administrator_link, http, jobs, metrics,
    settings::{Given, LogFormat, Settings},
};

pub async fn run(mode: Mode, given: Given) -> Result<()> {
    let stop = stop_signal()?;
    let given = given.with_file()?;
    start_log(given.log_format);
    let listen = given.listen_address();
    let listener = TcpListener::bind(listen).await;
    let listener = listener
        .with_context(|| format!("无法监听 {listen}，可以用 --listen 另选地址，如 127.0.0.1:8081"))?;
    let for_metrics = match given.metrics_listen.as_deref() {
        Some(address) => Some(
            TcpListener::bind(address)
                .await
                .with_context(|| format!("无法监听 metrics_listen 指定的 {address}"))?,
        ),
        None => None,
    };
    let settings = Settings { is_own_program: true, ..given.settle(mode, listener.local_addr()?)? };
    let app = App::open(settings, Clock::default()).await?;
    greet(&app).await?;
    if let Some(listener) = for_metrics {
        println!("指标：http://{}/metrics", listener.local_addr()?);
        tokio::spawn(metrics::serve(app.clone(), listener));
    }

    // How long requests under way may take once the listener is closed.
    let grace = Duration::from_secs(if app.is_demo() { 3 } else { 20 });
    tokio::select! {
        served = http::serve(app.clone(), listener, drained(app.clone(), stop.clone())) => served?,
        () = async { drained(app.clone(), stop).await; sleep(grace).await } => {}
        () = jobs::run(&app) => {}
    }
    // Everything acknowledged is on disk already; this only tidies up.
    let _ = timeout(Duration::from_secs(1), jobs::chain(&app)).await;
    let _ = timeout(Duration::from_secs(1), app.close()).await;
    Ok(())
}

/// Gives a load balancer the time to see `/readyz` fail, and to send its requests elsewhere.
async fn drained(app: App, mut stop: watch::Receiver<bool>) {
    drop(stop.wait_for(|&asked| asked).await);
    app.door.drain();
    sleep(app.settings.serving.drain).await;
}

fn start_log(format: Option<LogFormat>) {
    let layer = tracing_subscriber::fmt::layer().with_writer(std::io::stderr).with_target(false);
    let layer = match format {
        Some(LogFormat::Json) => layer.json().flatten_event(true).with_span_list(false).boxed(),
        _ => layer.with_ansi(std::io::stderr().is_terminal()).boxed(),
    };
    // Only our own lines: a library's may quote addresses or values.
    tracing_subscriber::registry()
        .with(layer)
        .with(Targets::new().with_target("yuejizuo", LevelFilter::INFO))
        .init();
}

async fn greet(app: &App) -> Result<()> {
    if app.is_demo() {
        let file = demo::prepare(app).await?;
        println!("演示已就绪：{}", app.url("/"));
        println!("一键登录各角色：{}", app.url(paths::LOGIN));
        println!("演示账号和接入参数：{}", file.display());
        return Ok(());
    }
    println!("服务已就绪：{}", app.url(paths::PORTAL));
    if let Some(link) = first_administrator_link(app).await? {
        println!("请打开下面的链接创建第一个管理员（1 小时内有效，过期后重启即可得到新链接）：\n{link}");
    }
    if app.mailer.is_none() {
        println!("未设置 smtp_host，邮件将在发件箱中等待。");
    }
    Ok(())
}

/// Listens from now on, so that a signal during start-up also ends cleanly.
fn stop_signal() -> Result<watch::Receiver<bool>> {
    let (sender, receiver) = watch::channel(false);
    #[cfg(unix)]
    let mut terminate = tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate())?;
    tokio::spawn(async move {
        #[cfg(unix)]
        let terminated = terminate.recv();
        #[cfg(not(unix))]
        let terminated = std::future::pending::<()>();
        tokio::select! {
            _ = terminated => {}
            _ = tokio::signal::ctrl_c() => {}
        }
        sender.send_replace(true);
    });
    Ok(receiver)
}
