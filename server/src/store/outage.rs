//! Tells a store that cannot work just now from a fault of ours.

use std::io::ErrorKind;

use rusqlite::ffi;

const FULL: &str = "服务器的存储空间不足，这次操作没有保存。请联系平台运营方，恢复后再试。";
const AWAY: &str = "数据库暂时不可用。请稍后刷新页面，确认这次操作是否已经生效。";

/// What to tell the user, if this is an outage.
pub fn explain(error: &anyhow::Error) -> Option<&'static str> {
    error.chain().find_map(|cause| {
        if let Some(error) = cause.downcast_ref::<std::io::Error>() {
            return matches!(error.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded).then_some(FULL);
        }
        if let Some(error) = cause.downcast_ref::<rusqlite::Error>() {
            return match error.sqlite_error()?.extended_code {
                ffi::SQLITE_FULL | ffi::SQLITE_IOERR_SHMSIZE => Some(FULL),
                ffi::SQLITE_BUSY => Some(AWAY),
                _ => None,
            };
        }
        match cause.downcast_ref::<sqlx::Error>()? {
            sqlx::Error::Io(_) | sqlx::Error::Tls(_) | sqlx::Error::PoolTimedOut => Some(AWAY),
            sqlx::Error::Database(error) => match error.code()?.as_ref() {
                // disk_full. "53100" => Some(FULL),
                // too_many_connections and read_only_sql_transaction.
                "53300" | "25006" => Some(AWAY),
                code => (code.starts_with("57P") || code.starts_with("08")).then_some(AWAY),
            },
            _ => None,
        }
    })
}
