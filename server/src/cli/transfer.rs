//! `backup`, `restore` and `copy`.

use std::path::Path;

use anyhow::{Result, ensure};
use app::domain::audit::Deed;

use crate::{
    Clock,
    context::make_data_folder,
    settings::Place,
    store::{Location, audit, transfer},
};

pub async fn backup(place: &Place, file: &Path) -> Result<()> {
    let rows = transfer::backup(&place.database, &place.key_file, file).await?;
    println!("已备份到 {}，共 {rows} 条记录，核对一致。", file.display());
    finish(place, Deed::BackUp, format!("{rows} 条记录")).await
}

pub async fn restore(place: &Place, file: &Path) -> Result<()> {
    make_data_folder(&place.data)?;
    let rows = transfer::restore(file, &place.key_file, &place.database).await?;
    println!("已恢复 {rows} 条记录，核对一致。备份之后吊销的密钥、令牌和停用的账号，需要重新处理。");
    finish(place, Deed::Restore, format!("从备份恢复 {rows} 条记录")).await
}

pub async fn copy(place: &Place) -> Result<()> {
    ensure!(
        matches!(place.database, Location::Postgres(_)),
        "请用 --database-url 指定要复制到的 PostgreSQL 库"
    );
    let rows =
        transfer::copy(&place.data.join(crate::settings::SQLITE_FILE), &place.key_file, &place.database)
            .await?;
    println!("已复制 {rows} 条记录，核对一致。SQLite 库没有改动；设置 database_url 后启动服务即可。");
    finish(place, Deed::Restore, format!("从 SQLite 复制 {rows} 条记录")).await
}

/// The copy stands even if the trail cannot take the event, as in a store of an older version.
async fn finish(place: &Place, deed: Deed, detail: String) -> Result<()> {
    println!(
        "主密钥 {} 不在其中，没有它就无法读取数据。请把它与数据库和备份分开保管。",
        place.key_file.display()
    );
    let noted = async {
        let store = super::open(place).await?;
        audit::add_alone(&store, audit::Entry::by_server(deed, detail, Clock::default().now())).await?;
        store.close().await;
        anyhow::Ok(())
    };
    if noted.await.is_err() {
        eprintln!("注意：这次操作没有写入审计记录，因为库还是旧版本的结构，或者现在不能写入。");
    }
    Ok(())
}
