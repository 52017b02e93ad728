//! The commands and their flags. Doc comments here are the help.

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, Parser, Subcommand, ValueEnum};
use clap_complete::Shell;

use crate::{
    Mode,
    settings::{Given, Place, Suite},
};

/// 粤基座：公众统一身份认证的接入门户和认证平台
#[derive(Parser)]
#[command(name = "yuejizuo", version)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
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
    /// 导入已有的记录
    #[command(subcommand)]
    Import(ImportCommand),
    /// 处理档案包，不需要数据库
    #[command(subcommand)]
    Archive(ArchiveCommand),
    /// 打印带注释的设置文件，其中列有全部设置
    Settings,
    /// 打印命令补全脚本
    Completions {
        /// 所用的 shell
        shell: Shell,
    },
}

#[derive(Subcommand)]
pub enum ImportCommand {
    /// 导入台账，不必停止服务。有任何问题时一行也不导入，退出码为 1
    Ledger {
        /// CSV、XLSX 或 XLS，不超过 50 MB、50,000 行。模板在门户的“导入台账”页
        file: PathBuf,
        /// 只检查文件，把整理后的各行以 JSON 打印出来，不需要数据库
        #[arg(long)]
        dry_run: bool,
        /// 导入为申请草稿，或已接入的系统 [默认 drafts]
        #[arg(long = "as", value_name = "KIND")]
        outcome: Option<As>,
        #[command(flatten)]
        store: Whereabouts,
    },
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum As {
    Drafts,
    Connected,
}

#[derive(Subcommand)]
pub enum AuditCommand {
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
pub enum KeysCommand {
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
pub enum StaffCommand {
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
pub enum ArchiveCommand {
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
pub struct Whereabouts {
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
    pub fn given(self) -> Result<Given> {
        let Self { config, data, database_url, key_file } = self;
        Given { config, data, database_url, key_file, ..Given::default() }.with_file()
    }

    pub fn place(self) -> Result<Place> {
        self.given()?.place(Mode::Serve)
    }
}
