//! Several files in a slot.

use std::io::Cursor;

use reqwest::Method;
use serde_json::{Value, json};

use super::names;
use crate::support::{Api, Browser, Office, Page, STRAIGHT, files};

/// The form that one file's button sends.
fn button(page: &Page, slot: &str, label: &str) -> crate::support::Form {
    let value = &page.attributes(&format!("button[aria-label='{label}']"), "value")[0];
    page.form("保存草稿").set(&format!("arrange_{slot}"), value)
}

#[tokio::test]
async fn files_are_added_ordered_and_removed_without_losing_what_was_typed() {
    let office = Office::open().await;
    let case = office.draft(&[]).await;
    let slot = "other_application";
    let form = case.edit("application").await.set("intent", "save");
    let form = form.attach(slot, "甲.png", files::PNG).attach(slot, "乙.jpg", files::JPEG);
    office.accessor.post(form.clone()).await.is(303);
    let page = office.accessor.submit(form.attach(slot, "丙.pdf", files::PDF)).await;
    assert_eq!(names(&page, slot), ["甲.png", "乙.jpg", "丙.pdf"]);

    let page = office.accessor.submit(button(&page, slot, "上移 丙.pdf").set("remarks", "还在")).await;
    let page = office.accessor.submit(button(&page, slot, "下移 甲.png")).await;
    assert_eq!(names(&page, slot), ["丙.pdf", "甲.png", "乙.jpg"]);
    let page = office.accessor.submit(button(&page, slot, "删除 甲.png")).await;
    assert_eq!(names(&page, slot), ["丙.pdf", "乙.jpg"]);
    assert_eq!(page.form("保存草稿").get("remarks"), "还在");
    assert_eq!(page.attributes("#draft button", "name")[0], "intent", "Enter must not press a file's button");

    case.walk(&["submit"]).await;
    assert_eq!(office.administrator.get(&case.path).await.all(".facts .file a")[2..], ["丙.pdf", "乙.jpg"]);
}

#[tokio::test]
async fn a_slot_takes_twenty_files_and_says_so() {
    let office = Office::open().await;
    let case = office.draft(&[]).await;
    let docx = files::zip_with("word/document.xml");
    let form = case.edit("application").await;
    let form =
        (1..=21).fold(form, |form, number| form.attach("security_report", &format!("{number}.docx"), &docx));
    let page = office.accessor.post(form).await;
    assert!(page.is(422).problem("security_report").contains("最多上传 20 个"));
    assert_eq!(names(&page, "security_report").len(), 20);
}

#[tokio::test]
async fn a_change_and_the_archive_keep_every_file_though_two_share_a_name() {
    let office = Office::open().await;
    let case = office.draft(&[]).await;
    let form = case.edit("application").await.attach("security_report", "image.jpg", files::JPEG);
    office.accessor.post(form.attach("security_report", "image.jpg", files::PNG)).await.is(303);
    case.walk(&STRAIGHT).await;

    let zip = office.operator.get(&case.at("/archive.zip")).await.bytes;
    let listed = zip::ZipArchive::new(Cursor::new(&zip)).unwrap();
    assert_eq!(listed.file_names().flatten().filter(|name| name.ends_with("/image.jpg")).count(), 2);

    case.walk(&["start_change"]).await;
    let page = office.accessor.get(&case.at("/forms/application")).await;
    assert_eq!(names(&page, "security_report"), ["测评报告.pdf", "image.jpg", "image.jpg"]);
    let form = page.form("下一步").attach("other_application", "说明.pdf", files::PDF);
    assert!(office.accessor.submit(form).await.one(".diff").contains("其他附件"));
}

#[tokio::test]
async fn the_evidence_names_each_screenshot() {
    let office = Office::open().await;
    let case = office.case_after(&STRAIGHT[..5]).await;
    let form = case.report().await.attach("entry_screenshot", "首页.png", files::PNG);
    office.accessor.post(form.attach("entry_screenshot", "弹窗.jpg", files::JPEG)).await.is(303);
    case.walk(&["submit_report"]).await;
    office.operator.get(&case.path).await.says("截图：首页.png").says("截图：弹窗.jpg");
}

#[tokio::test]
async fn put_replaces_a_slot_unless_it_appends() {
    let office = Office::open().await;
    let case = office.draft(&[]).await;
    let (api, slot) =
        (Api::of(&office.site, &office.accessor, "write").await, case.at("/attachments/security_report"));
    let put = async |query: &str, content: &'static [u8]| {
        Browser::send(api.request(Method::PUT, &format!("{slot}?{query}")).body(content)).await
    };
    let listed = |draft: Page, field: &str| -> Vec<Value> {
        draft.is(200).json()["attachments"]
            .as_array()
            .unwrap()
            .iter()
            .map(|each| each[field].clone())
            .collect()
    };
    put("name=a.png", files::PNG).await;
    let ids = listed(put("name=b.jpg&append=true", files::JPEG).await, "file");
    let order = async |files: Value| api.send(Method::PATCH, &slot, json!({"files": files})).await;
    assert_eq!(listed(order(json!([ids[1], ids[0]])).await, "name"), ["b.jpg", "a.png"]);
    order(json!([ids[1]])).await.is(422);

    let removed = api.send(Method::DELETE, &format!("{slot}/{}", ids[1].as_str().unwrap()), json!({})).await;
    assert_eq!(listed(removed, "name"), ["a.png"]);
    put("name=c.jpg&append=true", files::JPEG).await;
    assert_eq!(listed(put("name=d.pdf", files::PDF).await, "name"), ["d.pdf"]);
}

#[tokio::test]
async fn a_vendor_changes_no_file_of_form_a() {
    let office = Office::open().await;
    let case = office.case_after(&["submit", "return"]).await;
    let vendor = office.vendor(&case).await;
    let form =
        vendor.get(&case.at("/forms/application")).await.form("保存草稿").set("remove_security_report", "on");
    vendor.post(form.clone().attach("other_application", "甲.png", files::PNG)).await.is(303);
    let action = case.at("/attachments/security_report");
    vendor.post(crate::support::Form { action, ..form }).await.is(403);
    office.accessor.get(&case.at("/forms/application")).await.says("测评报告.pdf").lacks("甲.png");
}
