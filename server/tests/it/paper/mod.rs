//! Printing a form, sealing it and bringing it back.

mod check_codes;
mod previews;
mod qr_codes;
mod slots;

use crate::support::{Case, Office, Page, scans};

/// Where Annex A's seal belongs, in points.
const SEAL_A: (f32, f32) = (350.0, 212.0);

async fn check_page(office: &Office, case: &Case<'_>, annex: &str) -> Page {
    office.accessor.get(&case.at(&format!("/forms/{annex}/check"))).await
}

async fn check_code(office: &Office, case: &Case<'_>, annex: &str) -> String {
    check_page(office, case, annex).await.form("提交").get("check_code").into()
}

async fn print(office: &Office, case: &Case<'_>, annex: &str) -> Vec<u8> {
    office.accessor.get(&case.at(&format!("/forms/{annex}/pdf"))).await.is(200).bytes.clone()
}

/// Uploads scans with 仅上传, and gives the page that follows.
async fn upload(office: &Office, case: &Case<'_>, annex: &str, scans: &[(&str, &[u8])]) -> Page {
    let form = check_page(office, case, annex).await.form("仅上传");
    let form =
        scans.iter().fold(form, |form, (name, scan)| form.attach(&format!("sealed_{annex}"), name, scan));
    match office.accessor.post(form).await {
        moved if moved.status == 303 => office.accessor.get(&moved.location()).await,
        refused => refused,
    }
}

/// With the scans that are there already.
async fn submit(office: &Office, case: &Case<'_>, annex: &str) -> Page {
    office.accessor.post(check_page(office, case, annex).await.form("提交")).await
}

/// With files in which nothing is wrong, as the usual stand-ins cannot be decoded.
pub async fn submit_on_paper(office: &Office, case: &Case<'_>) {
    let pdf = print(office, case, "application").await;
    let form = case.edit("application").await.set("remove_security_report", "on");
    office.accessor.post(form.attach("security_report", "测评报告.pdf", &pdf)).await.is(303);
    let mut pages = scans::pages(&pdf);
    pages[0] = scans::sealed(&pages[0], SEAL_A);
    upload(office, case, "application", &[("盖章件.tif", &scans::tiff(&pages))]).await;
    submit(office, case, "application").await.is(303);
}

async fn set_remarks(office: &Office, case: &Case<'_>, remarks: &str) {
    office.accessor.post(case.edit("application").await.set("remarks", remarks)).await.is(303);
}

fn names(page: &Page, slot: &str) -> Vec<String> {
    page.all(&format!("#{slot}-files .file a"))
}
