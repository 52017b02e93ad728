//! `doctor`: looks at everything that a node needs, and changes nothing.

mod network;
mod storage;

use std::fmt::Display;

use anyhow::{Context, Result, ensure};

use crate::{
    Mode,
    documents::Printer,
    settings::{Given, Settings},
};

#[derive(Default)]
struct Report {
    faults: usize,
    cautions: usize,
}

impl Report {
    fn good(&mut self, what: &str, words: impl Display) {
        println!("[正常] {what}：{words}");
    }

    fn caution(&mut self, what: &str, words: impl Display, remedy: &str) {
        self.cautions += 1;
        println!("[注意] {what}：{words}\n       处理：{remedy}");
    }

    fn fault(&mut self, what: &str, words: impl Display, remedy: &str) {
        self.faults += 1;
        println!("[错误] {what}：{words:#}\n       处理：{remedy}");
    }
}

pub async fn run(given: Given) -> Result<()> {
    let mut report = Report::default();
    match settle(given).await {
        Err(error) => report.fault("设置", error, "改正后再运行一次。设置有误时，其余各项无法检查"),
        Ok(settings) => {
            check_settings(&mut report, &settings);
            storage::check(&mut report, &settings).await?;
            network::check(&mut report, &settings).await;
        }
    }
    ensure!(report.faults == 0, "有 {} 项错误，{} 项需要注意", report.faults, report.cautions);
    println!("没有错误，{} 项需要注意。", report.cautions);
    Ok(())
}

async fn settle(given: Given) -> Result<Settings> {
    let given = given.with_file()?;
    let resolve = async |name: &str, address: &str| {
        let found = tokio::net::lookup_host(address).await.ok().and_then(|mut found| found.next());
        found.with_context(|| format!("{name} 应写作 地址:端口，如 127.0.0.1:8080"))
    };
    if let Some(address) = &given.metrics_listen {
        resolve("metrics_listen", address).await?;
    }
    let bound = resolve("listen", given.listen_address()).await?;
    given.settle(Mode::Serve, bound)
}

fn check_settings(report: &mut Report, settings: &Settings) {
    match (settings.is_https(), &settings.serving.tls) {
        (false, _) => report.caution(
            "设置",
            format!("{} 只能在本机使用", settings.base_url),
            "对外服务请把 base_url 设为 https:// 地址",
        ),
        (true, None) if settings.trusted_proxies.is_empty() => report.caution(
            "设置",
            "HTTPS 由反向代理提供，但没有信任它，所有用户会被当作来自同一个地址",
            "把代理的地址写入 trusted_proxies",
        ),
        (true, _) => report.good("设置", format!("用户通过 {} 访问", settings.base_url)),
    }
    if let Err(error) = crate::http::Assets::new(settings.logo.as_deref()) {
        report.fault("标志", error, "改正 logo，或去掉它");
    }
    if let Err(error) = Printer::new(&settings.pdf_fonts, false) {
        report.fault("字体", error, "改正 pdf_fonts，或去掉它");
    }
}
