//! Why a client secret was refused.

use anyhow::Result;
use app::domain::{
    records::Client,
    text, time,
    workbench::log::{Contrast, Diagnosis},
};

use super::diagnose::{Fault, wrong_environment};
use crate::{
    secret::{Digest, Secret},
    store::{Db, secrets},
};

const QUOTES: &str = "\"'“”";

impl Fault<'_> {
    pub(super) async fn of_secret(&self, db: &mut Db, client: &Client) -> Result<Diagnosis> {
        let sent = self.sent.get("client_secret").unwrap_or_default();
        let is_stray = |c: char| c.is_whitespace() || text::is_invisible(c) || QUOTES.contains(c);
        let bare: String = sent.chars().filter(|&c| !is_stray(c)).collect();
        Ok(match secrets::recognise(db, client.system, &Digest::of(&bare)).await? {
            Some((environment, _)) if environment != client.environment => {
                wrong_environment(self.heard, "密钥", environment)
            }
            Some((_, Some(end))) if end <= self.heard.at => Diagnosis::new(
                format!("用的是已被轮换或吊销的旧密钥，它在 {} 停用", time::show(end)),
                "把所有节点的配置换成最新领取的密钥并重启。没有保存新密钥的，请再轮换一次。",
            ),
            Some(_) => {
                let dots = |text: &str| {
                    text.chars()
                        .map(|c| {
                            if QUOTES.contains(c) {
                                c
                            } else if is_stray(c) {
                                '␣'
                            } else {
                                '•'
                            }
                        })
                        .collect::<String>()
                };
                let sent: String = dots(sent).chars().take(2 * Secret::LENGTH).collect();
                Diagnosis::new(
                    "密钥本身正确，但带有多余的空格、换行或引号",
                    "删去配置中标出的字符。从文件读取密钥的，请去掉行尾的换行。",
                )
                .beside(Contrast::of(&sent, "应为", &dots(&bare)))
            }
            None if client.secret_collected_at.is_none() => {
                Diagnosis::new("这个环境的密钥还没有领取", "请在“接入参数”中领取密钥，它只显示一次。")
            }
            None => {
                let length = |count: usize| format!("{count} 个字符");
                let wrong = self.named("密钥不正确，不是本系统领取过的任何一个");
                match sent.chars().count() {
                    // An imported secret may have any length.
                    count if count == Secret::LENGTH || secrets::is_imported(db, &client.id).await? => wrong,
                    count => wrong.beside(Contrast::whole(length(count), "应为", length(Secret::LENGTH))),
                }
            }
        })
    }
}
