//! The data folder, the store, its key, and the CAs in it.

use anyhow::Result;
use app::domain::{Keyed, time};
use chrono::TimeDelta;

use super::Report;
use crate::{
    Clock,
    cli::keys,
    settings::Settings,
    store::{Location, Store, authorities, facts, health, outbox, schema},
};

pub async fn check(report: &mut Report, settings: &Settings) -> Result<()> {
    check_folder(report, settings);
    match health::version(&settings.database).await {
        Err(error) if error.is::<health::Empty>() => {
            report.caution("库", error, "全新安装的，启动一次服务即可创建库和主密钥");
            return Ok(());
        }
        Err(error) => {
            report.fault("库", error, "确认数据库在运行，database_url 的主机、账号和密码正确，程序不比库旧");
            return Ok(());
        }
        Ok(version) if version < schema::latest() => {
            report.caution(
                "库",
                format!("结构是第 {version} 版，这个程序使用第 {} 版", schema::latest()),
                "先用 backup 备份，再启动服务，它会完成升级",
            );
            return Ok(());
        }
        Ok(version) => report.good("库", format!("可以连接，结构是第 {version} 版")),
    }
    match Store::open_existing(&settings.database, &settings.key_file).await {
        Ok(store) => {
            check_key(report, settings, &store).await?;
            check_contents(report, settings, &store).await?;
        }
        Err(error) => {
            report.fault("密钥", error, "从单独保管的副本取回主密钥文件，或从其他节点复制。不要新建")
        }
    }
    Ok(())
}

fn check_folder(report: &mut Report, settings: &Settings) {
    let (data, what) = (&settings.data, "数据目录");
    if !data.exists() {
        return report.caution(
            what,
            format!("{} 还不存在", data.display()),
            "服务启动时会创建它；已有数据的，请核对 data",
        );
    }
    match tempfile::tempfile_in(data).and_then(|_| fs4::available_space(data)).map(|bytes| bytes >> 20) {
        Err(error) => report.fault(
            what,
            format!("无法写入 {}：{error}", data.display()),
            "用服务的系统账号运行，并让它拥有这个目录",
        ),
        Ok(free @ ..100) => report.fault(what, format!("只剩 {free} MB"), "清理或扩充磁盘，服务会自行恢复"),
        Ok(free @ ..1024) => report.caution(what, format!("只剩 {free} MB"), "清理或扩充磁盘"),
        Ok(free) => report.good(what, format!("{} 可以写入，剩余 {} GB", data.display(), free / 1024)),
    }
}

async fn check_key(report: &mut Report, settings: &Settings, store: &Store) -> Result<()> {
    report.good("密钥", format!("主密钥与库匹配，现用的数据密钥是{}", keys::described(store)));
    let file = settings.key_file.canonicalize()?;
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::mode(&file.metadata()?) & 0o007 != 0 {
        report.fault(
            "密钥",
            "本机的其他用户可以访问主密钥文件",
            &format!("运行 chmod 600 {}，再运行 keys rotate-master", file.display()),
        );
    }
    if matches!(settings.database, Location::Sqlite(_)) && file.starts_with(settings.data.canonicalize()?) {
        report.caution(
            "密钥",
            "主密钥与库在同一个目录，复制这个目录就能读到全部数据",
            "把它移到别处，并用 key_file 指定",
        );
    }
    if facts::get(&mut store.read().await?, keys::UNFINISHED).await?.is_some_and(|number| !number.is_empty())
    {
        report.caution("密钥", "有一次轮换还没有完成", "再次运行 keys rotate");
    }
    Ok(())
}

async fn check_contents(report: &mut Report, settings: &Settings, store: &Store) -> Result<()> {
    let (mut db, now) = (store.read().await?, Clock::default().now());
    for fault in health::faults(&mut db).await? {
        match settings.database {
            Location::Sqlite(_) => {
                report.fault("库", format!("文件已损坏：{fault}"), "停止服务，用 restore 从备份恢复")
            }
            Location::Postgres(_) => report.caution(
                "库",
                format!("{fault}，断电时可能丢失已确认的操作"),
                "在 PostgreSQL 中把它设为 on",
            ),
        }
    }
    if let stuck @ 1.. = outbox::count_unsent(&mut db, true).await? {
        report.caution("邮件", format!("有 {stuck} 封没有发出"), "在门户的“邮件”页查看原因并重发");
    }
    for authority in authorities::all(&mut db).await? {
        let (what, remedy) = (
            format!("CA {}（{}）", authority.name, authority.environment.label()),
            "在门户的“认证设置”中更新",
        );
        let expiry = format!("证书有效期至 {}", time::day(authority.not_after));
        match authority.crl_period {
            _ if authority.not_after < now => report.fault(&what, expiry, remedy),
            None => report.fault(
                &what,
                format!("没有 CRL，它签发的证书都不能使用。{}", authority.trouble),
                remedy,
            ),
            Some((_, lapses_at)) if lapses_at < now => {
                report.fault(&what, format!("CRL 已过期。{}", authority.trouble), remedy)
            }
            _ if !authority.trouble.is_empty() => {
                report.caution(&what, format!("上次下载 CRL 失败：{}", authority.trouble), remedy)
            }
            _ if authority.not_after < now + TimeDelta::days(30) => report.caution(&what, expiry, remedy),
            _ => report.good(&what, expiry),
        }
    }
    Ok(())
}
