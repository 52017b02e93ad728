//! The register of archived systems, and the key that signs their records.

use app::{
    domain::{system::System, text, time},
    pages::portal::register as page,
};

use crate::{
    archive::Signer,
    http::{Visit, call::Call, download, reply::Reply, route::Outcome},
    store::systems::{self, Order, Search},
};

pub async fn list(visit: Visit) -> Outcome {
    let (app, listing) = (&visit.app, visit.listing());
    // What is not a year finds nothing, and the page then offers to clear it.
    let year = visit
        .query
        .has("year")
        .then(|| text::fold(visit.query.get("year")).trim_end_matches('年').parse().unwrap_or(0));
    let search =
        Search { words: listing.words(), archived: Some(year), order: Order::Archived, ..Search::default() };
    let cells = |system: System| {
        let (at, until) = (
            system.archived_at.map(time::show),
            system.in_force.and_then(|form| Some(form.security_until?.to_string())),
        );
        let System { archive_number, name, agency, first_number, state, .. } = system;
        [
            archive_number.unwrap_or_default(),
            name,
            agency.name,
            agency.credit_code,
            first_number,
            at.unwrap_or_default(),
            until.unwrap_or_default(),
            state.label().into(),
        ]
    };
    let heads = [
        "备案编号",
        "业务系统",
        "接入单位",
        "统一社会信用代码",
        "申请编号",
        "归档时间",
        "测评报告有效期至",
        "现状",
    ];
    if let Some(file) = super::systems::export(&visit, "档案台账", &search, heads, cells).await? {
        return Ok(file);
    }
    let found =
        systems::search(&mut app.store.read().await?, &visit.who.staff, &search, visit.range(), app.now())
            .await?;
    let fingerprint = Signer::of(app.store.archive_key())?.fingerprint();
    Ok(Reply::page(|| page::page(listing, found, fingerprint)))
}

pub async fn key(call: Call) -> Outcome {
    Ok(download::attachment(
        "archive-key.pem",
        "application/x-pem-file",
        Signer::of(call.app.store.archive_key())?.pem(),
    ))
}
