//! The command line.

mod audit;
mod doctor;
mod keys;
mod recover;
mod serve;
mod transfer;

use std::{
    path::{Path, PathBuf},
    process::ExitCode,
};

use anyhow::{Context, Result};
use clap::{Args, Parser, Subcommand};

use crate::{
    Mode, archive,
    settings::{Given, Place, Suite},
    store::Store,
};

/// 粤基座：公众统一身份认证的接入门户和认证平台
#[derive(Parser)]
#[command(name = "yuejizuo", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// 用虚构的数据运行演示，可一键登录各个角色
    Demo(Given),
    /// 正式运行。库为空时会打印创建第一个管理员的链接
    Serve(Given),
    /// 检查设置、库、密钥、邮件、网关和证书，并说明如何处理。有错误时，退出码为 1
    Doctor(Given),
    /// 把整个库备份为一个文件，不必停止服务
    Backup {
        /// 新的备份文件
        file: PathBuf,
        #[command(flatten)]
        store: Whereabouts,
    },
    /// 把备份恢复到一个空的库
    Restore {
        /// backup 生成的文件
        file: PathBuf,
        #[command(flatten)]
        store: Whereabouts,
    },
    /// 把数据目录中的 SQLite 库复制到 --database-url 指定的空库，并逐表核对。须先停止服务
    Copy(Whereabouts),
    /// 校验审计记录，或签发检查点
    #[command(subcommand)]
    Audit(AuditCommand),
    /// 轮换密钥，不必停止服务
    #[command(subcommand)]
    Keys(KeysCommand),
    /// 处理门户账号
    #[command(subcommand)]
    Staff(StaffCommand),
    /// 处理档案包，不需要数据库
    #[command(subcommand)]
    Archive(ArchiveCommand),
}

#[derive(Subcommand)]
enum AuditCommand {
    /// 校验每一条记录，指出最早被改动、删除或调换的。有任何不符时，退出码为 1
    Verify {
        /// 含有检查点的文件，可以是日志。有了它才能发现末尾被整段删去
        #[arg(long, value_name = "FILE")]
        checkpoint: Option<PathBuf>,
        #[command(flatten)]
        store: Whereabouts,
    },
    /// 打印一行带签名的检查点，请保存到别的机器上
    Checkpoint(Whereabouts),
}

#[derive(Subcommand)]
enum KeysCommand {
    /// 换用新的数据密钥，并重新加密已有的数据。中断后再次运行即可继续
    Rotate {
        /// 同时更换算法
        #[arg(long, value_name = "SUITE")]
        cipher: Option<Suite>,
        #[command(flatten)]
        store: Whereabouts,
    },
    /// 在主密钥文件中加入新的主密钥，并用它保护数据密钥
    RotateMaster(Whereabouts),
}

#[derive(Subcommand)]
enum StaffCommand {
    /// 恢复无法登录的账号：启用它，清除密码和身份验证器，并打印重设密码的链接
    Recover {
        /// 登录邮箱
        email: String,
        /// 用户访问平台的地址，用于拼出链接
        #[arg(long, env = "YUEJIZUO_BASE_URL", value_name = "URL")]
        base_url: Option<String>,
        #[command(flatten)]
        store: Whereabouts,
    },
}

#[derive(Subcommand)]
enum ArchiveCommand {
    /// 校验档案包的签名和每个文件。有任何不符时，退出码为 1
    Verify {
        /// 从门户下载的 ZIP 文件
        file: PathBuf,
        /// 平台公布的公钥文件（/archive-key.pem）或其指纹
        #[arg(long)]
        key: Option<String>,
    },
}

// The settings of `serve` that find its store. A doc comment here would replace each command's own.
#[derive(Args)]
struct Whereabouts {
    /// 服务所用的 TOML 设置文件
    #[arg(long, env = "YUEJIZUO_CONFIG", value_name = "FILE")]
    config: Option<PathBuf>,
    /// 数据目录 [默认 data]
    #[arg(long, env = "YUEJIZUO_DATA", value_name = "DIR")]
    data: Option<PathBuf>,
    /// PostgreSQL 地址 postgres://… [默认用数据目录中的 SQLite]
    #[arg(long, env = "YUEJIZUO_DATABASE_URL", value_name = "URL", hide_env_values = true)]
    database_url: Option<String>,
    /// 主密钥文件 [默认为数据目录中的 master.key]
    #[arg(long, env = "YUEJIZUO_KEY_FILE", value_name = "FILE")]
    key_file: Option<PathBuf>,
}

impl Whereabouts {
    fn given(self) -> Result<Given> {
        let Self { config, data, database_url, key_file } = self;
        Given { config, data, database_url, key_file, ..Given::default() }.with_file()
    }

    fn place(self) -> Result<Place> {
        self.given()?.place(Mode::Serve)
    }
}

async fn open(place: &Place) -> Result<Store> {
    Store::open_existing(&place.database, &place.key_file).await
}

pub fn run() -> ExitCode {
    let command = Cli::parse().command;
    let runtime = tokio::runtime::Runtime::new().context("无法启动");
    match runtime.and_then(|runtime| runtime.block_on(perform(command))) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("错误：{error:#}");
            ExitCode::FAILURE
        }
    }
}

async fn perform(command: Command) -> Result<()> {
    match command {
        Command::Demo(given) => serve::run(Mode::Demo, given).await,
        Command::Serve(given) => serve::run(Mode::Serve, given).await,
        Command::Doctor(given) => doctor::run(given).await,
        Command::Backup { file, store } => transfer::backup(&store.place()?, &file).await,
        Command::Restore { file, store } => transfer::restore(&store.place()?, &file).await,
        Command::Copy(store) => transfer::copy(&store.place()?).await,
        Command::Audit(AuditCommand::Verify { checkpoint, store }) => {
            audit::verify(&store.place()?, checkpoint).await
        }
        Command::Audit(AuditCommand::Checkpoint(store)) => audit::checkpoint(&store.place()?).await,
        Command::Keys(KeysCommand::Rotate { cipher, store }) => keys::rotate(&store.place()?, cipher).await,
        Command::Keys(KeysCommand::RotateMaster(store)) => keys::rotate_master(&store.place()?).await,
        Command::Staff(StaffCommand::Recover { email, base_url, store }) => {
            recover::run(store.given()?, &email, base_url).await
        }
        Command::Archive(ArchiveCommand::Verify { file, key }) => verify_archive(&file, key.as_deref()),
    }
}

fn verify_archive(file: &Path, key: Option<&str>) -> Result<()> {
    let verdict = archive::verify(file, key)?;
    verdict.facts.iter().chain(&verdict.faults).for_each(|line| println!("{line}"));
    anyhow::ensure!(verdict.faults.is_empty(), "校验未通过，有 {} 处不符", verdict.faults.len());
    match key {
        Some(_) => println!("校验通过：文件完整，签名者与指定的密钥一致。"),
        None => println!("校验通过：文件完整。请核对上面的指纹，或用 --key 指定平台公布的公钥。"),
    }
    Ok(())
}
