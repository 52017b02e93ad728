//! Attachments as pictures beside the form, and files that cannot be drawn.

use image::{ImageFormat, RgbImage};

use super::print;
use crate::support::{Office, files, scans};

/// Made with qpdf; `samples/README.md` says how.
const LOCKED: &[u8] = include_bytes!("../../samples/locked.pdf");

#[tokio::test]
async fn each_kind_of_picture_is_drawn_and_comes_back_the_same() {
    let office = Office::open().await;
    let case = office.draft(&[]).await;
    for (name, format, served) in [
        ("a.jpg", ImageFormat::Jpeg, "image/jpeg"),
        ("a.png", ImageFormat::Png, "image/png"),
        ("a.tiff", ImageFormat::Tiff, "image/tiff"),
        ("a.bmp", ImageFormat::Bmp, "image/bmp"),
        ("a.webp", ImageFormat::WebP, "image/webp"),
    ] {
        let content = scans::small(format);
        let form =
            case.edit("application").await.fill(&[("intent", "save"), ("remove_security_report", "on")]);
        let page = office.accessor.submit(form.attach("security_report", name, &content)).await;
        assert!(page.all(".file-warning").is_empty(), "{name}");
        let original = office.accessor.get(&page.link(name)).await;
        assert!(original.bytes == content && original.header("content-type") == served, "{name}");
        let thumbnail = office.accessor.get(&page.attributes(".thumbnail img", "src")[0]).await;
        assert!(scans::dimensions(&thumbnail.bytes) == (60, 40) && thumbnail.bytes != content, "{name}");
    }
}

#[tokio::test]
async fn the_reviewer_pages_zooms_and_turns_with_links_alone() {
    let office = Office::open().await;
    let case = office.draft(&[]).await;
    let pdf = print(&office, &case, "application").await;
    let form = case.edit("application").await.set("remove_security_report", "on");
    office.accessor.post(form.attach("security_report", "两页.pdf", &pdf)).await.is(303);
    case.walk(&["submit"]).await;

    let reviewer = &office.administrator;
    let mut page = reviewer.get(&case.path).await;
    page.says("无法预览");
    for tool in ["下一页", "下一页", "放大", "右转"] {
        page = reviewer.get(&page.link(tool)).await;
    }
    page.says("第 2 页，共 2 页").says("示例办事系统");
    let source = page.attributes(".zoom-150 img", "src").remove(0);
    let picture = reviewer.get(&source).await;
    let (width, height) = scans::dimensions(&picture.bytes);
    assert!(width > 2000 && height < width);
    assert_eq!((picture.header("content-type"), picture.header("cache-control")), ("image/jpeg", "no-store"));

    assert!(office.site.store.count("previews").await >= 3);
    assert!(!office.site.store.reveals("JFIF\0\x01").await);
    reviewer.get(&source.replace("/2?", "/3?")).await.is(404);
    office.operator.get(&source).await.is(404);
    office.agency("另一个单位", "other@office.example").await.get(&source).await.is(404);

    office.site.wait(chrono::TimeDelta::days(31));
    yuejizuo::jobs::sweep(&office.site.app).await.unwrap();
    assert_eq!(office.site.store.count("previews").await, 0);
    office.log_in_again().await;
    assert_eq!(scans::dimensions(&reviewer.get(&source).await.bytes), (width, height));
}

#[tokio::test]
async fn a_drafts_pictures_are_the_agencys_alone() {
    let office = Office::open().await;
    let case = office.case_after(&["submit", "return"]).await;
    let form = case.edit("application").await.set("intent", "save");
    let page = office
        .accessor
        .submit(form.attach("other_application", "a.png", &scans::small(ImageFormat::Png)))
        .await;
    let source = page.attributes("#other_application-files img", "src").remove(0);
    office.accessor.get(&source).await.is(200);
    office.administrator.get(&source).await.is(404);
}

#[tokio::test]
async fn a_file_with_a_fault_is_taken_with_a_warning_that_the_reviewer_sees_too() {
    let office = Office::open().await;
    let case = office.draft(&[]).await;
    let (pdf, jpeg) = (print(&office, &case, "application").await, scans::small(ImageFormat::Jpeg));
    let mut huge = scans::bmp(&RgbImage::new(1, 1));
    huge[18..26].copy_from_slice(&[[0x20, 0x4E, 0, 0]; 2].concat());
    let faulty: [(&str, &[u8], &str); 6] = [
        ("半.pdf", &pdf[..pdf.len() / 2], "文件不完整"),
        ("半.jpg", &jpeg[..jpeg.len() - 40], "文件不完整"),
        ("锁.pdf", LOCKED, "文件设有打开密码"),
        ("锁.doc", &files::compound("/WordDocument", b"\xEC\xA5\0\0\0\0\0\0\0\0\0\x01"), "文件设有打开密码"),
        ("坏.pdf", files::PDF, "文件已损坏"),
        ("巨.bmp", &huge, "文件的像素过多"),
    ];
    let form = case.edit("application").await.set("intent", "save");
    let form =
        faulty.iter().fold(form, |form, (name, content, _)| form.attach("other_application", name, content));
    let warnings = office.accessor.submit(form).await.all("#other_application-files .file-warning");
    case.walk(&["submit"]).await;
    let review = office.administrator.get(&case.path).await;
    for (index, (name, _, words)) in faulty.iter().enumerate() {
        assert!(warnings[index].starts_with(words), "{name}: {warnings:?}");
        review.says(&format!("其他附件“{name}”：{words}"));
    }
}
