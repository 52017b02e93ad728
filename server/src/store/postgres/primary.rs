//! Finds the PostgreSQL server that takes writes, among those that the URL lists.

use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use futures_util::future::join_all;
use sqlx::{Connection, PgConnection, PgPool, postgres::PgConnectOptions};
use tokio::time::timeout;

const PATIENCE: Duration = Duration::from_secs(5);
const STANDBY: &str = "这是只读的备库";

/// libpq's form, which sqlx lacks: `postgres://user@first:5432,second:5432/name`.
pub fn servers(url: &str) -> Result<Vec<PgConnectOptions>> {
    let (scheme, rest) = url.split_once("://").context("database_url 应以 postgres:// 开头")?;
    let (authority, tail) = rest.split_at(rest.find(['/', '?']).unwrap_or(rest.len()));
    let (user, hosts) = authority.split_at(authority.rfind('@').map_or(0, |at| at + 1));
    // The parser's own message may quote the password.
    let unreadable = |_| anyhow!("database_url 无法解析。密码中的 @ / ? # 等符号须写成 %40 这样的形式");
    hosts
        .split(',')
        .map(|host| format!("{scheme}://{user}{host}{tail}").parse().map_err(unreadable))
        .collect()
}

/// With two that take writes, choosing either could split the data.
pub async fn find(servers: &[PgConnectOptions]) -> Result<PgConnectOptions> {
    let (mut writable, mut causes) = (Vec::new(), Vec::new());
    for (server, outcome) in servers.iter().zip(join_all(servers.iter().map(probe)).await) {
        match outcome {
            Ok(()) => writable.push(server),
            Err(cause) => causes.push(format!("{}:{}：{cause}", server.get_host(), server.get_port())),
        }
    }
    match writable[..] {
        [server] => Ok(server.clone()),
        [] => bail!("{}", causes.join("；")),
        _ => bail!("database_url 中有多台服务器可以写入。请先停掉原来的主库"),
    }
}

async fn probe(server: &PgConnectOptions) -> Result<()> {
    let attempt = async {
        let mut connection = PgConnection::connect_with(server).await?;
        prepare(&mut connection).await?;
        connection.close().await
    };
    Ok(timeout(PATIENCE, attempt).await.context("5 秒内没有答复")??)
}

/// Refuses a standby. The timeout frees the rows that a vanished node had locked.
pub async fn prepare(connection: &mut PgConnection) -> sqlx::Result<()> {
    let sql = "SELECT pg_is_in_recovery(), set_config('idle_in_transaction_session_timeout', '60s', FALSE)";
    match sqlx::query_scalar(sql).fetch_one(connection).await? {
        true => Err(sqlx::Error::InvalidArgument(STANDBY.into())),
        false => Ok(()),
    }
}

pub async fn follow(pool: &PgPool, servers: &[PgConnectOptions]) -> Result<()> {
    if let Ok(Ok(_)) = timeout(Duration::from_secs(1), pool.acquire()).await {
        return Ok(());
    }
    let (old, new) = (pool.connect_options(), find(servers).await?);
    if (old.get_host(), old.get_port()) != (new.get_host(), new.get_port()) {
        tracing::warn!("the database's primary is now {}:{}", new.get_host(), new.get_port());
        pool.set_connect_options(new);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_listed_host_gets_the_user_and_the_database() {
        let servers =
            super::servers("postgres://u:p,w@a.example:1,[::1]:2,b.example/db?sslmode=require").unwrap();
        let read: Vec<_> =
            servers.iter().map(|each| (each.get_port(), each.get_username(), each.get_database())).collect();
        assert_eq!(read, [1, 2, 5432].map(|port| (port, "u", Some("db"))));
        assert_eq!(servers[2].get_host(), "b.example");
        assert!(
            !super::servers("postgres://u:se/cret@a.example/db").unwrap_err().to_string().contains("cret")
        );
    }
}
