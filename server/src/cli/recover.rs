//! `staff recover`.

use anyhow::Result;
use app::{
    domain::{Keyed, identifiers},
    paths,
};

use crate::{
    Clock, Mode,
    cases::{access::keeping, account::RESET_LIFE},
    settings::Given,
};

pub async fn run(given: Given, email: &str, base_url: Option<String>) -> Result<()> {
    let store = super::open(&given.place(Mode::Serve)?).await?;
    let (person, token) =
        keeping::recover(&store, &identifiers::fold_email(email), Clock::default().now()).await?;
    let scheme = if given.tls_cert.is_some() { "https" } else { "http" };
    let base = base_url
        .or(given.base_url.clone())
        .unwrap_or_else(|| format!("{scheme}://{}", given.listen_address()));
    println!(
        "已恢复这个{}账号：原来的密码、身份验证器、API 令牌和登录都已失效。这次操作已记入审计记录。",
        person.role.label()
    );
    let minutes = RESET_LIFE.num_minutes();
    println!("请把下面的链接交给本人，在 {minutes} 分钟内设置新密码，登录时重新绑定身份验证器：");
    println!("{}{}", base.trim().trim_end_matches('/'), paths::reset(&token.reveal()));
    Ok(())
}
