//! The contents of a form that may be on paper.

use anyhow::Result;
use app::domain::{Keyed, attachment::Annex, paper::Print};
use uuid::Uuid;

use super::{
    Db, Tx, forms,
    query::{Row, sql},
};

fn place(application: Uuid, annex: Annex, check_code: &str) -> String {
    format!("prints/{application}/{}/{check_code}", annex.key())
}

/// Printing it again makes it the latest.
pub async fn put(tx: &mut Tx, application: Uuid, print: &Print) -> Result<()> {
    let annex = print.form.annex();
    sql!(
        "INSERT INTO prints (application_id, annex, check_code, sealed_form, printed_at) VALUES ($1, $2, $3, $4, $5)
         ON CONFLICT (application_id, annex, check_code) DO UPDATE SET printed_at = $5",
        application,
        annex.key(),
        print.check_code.as_str(),
        tx.vault.seal(&place(application, annex, &print.check_code), &print.form)?,
        print.at,
    )
    .done(tx)
    .await
}

/// Newest first, each code once. Earlier releases kept no prints, so what was submitted counts too.
pub async fn of(db: &mut Db, application: Uuid, annex: Annex) -> Result<Vec<Print>> {
    let query = sql!(
        "SELECT check_code, sealed_form, printed_at FROM prints WHERE application_id = $1 AND annex = $2",
        application,
        annex.key(),
    );
    let read = |db: &Db, row: &Row| {
        let check_code: String = row.get("check_code")?;
        let form = db.vault.open(&place(application, annex, &check_code), row.get("sealed_form")?)?;
        Ok(Print { check_code, form, at: row.get("printed_at")? })
    };
    let mut all = query.each(db, read).await?;
    for number in 1..=forms::count_revisions(db, application, annex).await? {
        if let Some(revision) = forms::revision(db, application, annex, number).await?
            && let Some(at) = revision.submitted_at
            && all.iter().all(|print| print.check_code != revision.check_code)
        {
            all.push(Print { check_code: revision.check_code, form: revision.form, at });
        }
    }
    all.sort_by_key(|print| std::cmp::Reverse(print.at));
    Ok(all)
}
