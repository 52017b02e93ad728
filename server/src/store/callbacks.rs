//! Which systems have asked for a callback, to warn the reviewer of one that is shared.

use anyhow::Result;
use app::domain::{form_a::Site, web_address};
use uuid::Uuid;

use super::{Db, Tx, query::sql};

pub async fn claim(tx: &mut Tx, system: Uuid, site: &Site) -> Result<()> {
    for address in site.claims() {
        sql!(
            "INSERT INTO claimed_callbacks (address, system_id) VALUES ($1, $2) ON CONFLICT DO NOTHING",
            address,
            system,
        )
        .done(tx)
        .await?;
    }
    Ok(())
}

/// Other systems, of any agency, that are not ended: only an administrator may be shown these.
pub async fn others(db: &mut Db, system: Uuid, address: &str) -> Result<Vec<String>> {
    let query = sql!(
        "SELECT s.name || '（' || s.first_number || '）' AS name FROM claimed_callbacks c
         JOIN systems s ON s.id = c.system_id
         WHERE c.address = $1 AND s.id <> $2 AND s.standing <> 'retired'
         AND s.stage NOT IN ('refused', 'discarded')
         ORDER BY s.first_number LIMIT 3",
        web_address::normal(address),
        system,
    );
    query.each(db, |_, row| row.get("name")).await
}
