//! Attachments: judged by content, returned byte for byte, never served as a page.

use percent_encoding::percent_decode_str;

use crate::support::{Office, files};

const LIMIT: usize = 50 * 1024 * 1024;

#[tokio::test]
async fn each_kind_is_taken_by_content_and_comes_back_the_same() {
    let office = Office::open().await;
    let case = office.draft(&[]).await;
    let kinds = [
        ("等保 报告(终版).pdf", "application/pdf", files::pdf_of_size(600_000), "application/pdf"),
        (
            "报告.docx",
            "application/wps-office.docx",
            files::zip_with("word/document.xml"),
            "wordprocessingml",
        ),
        ("报告.ofd", "application/octet-stream", files::zip_with("OFD.xml"), "application/ofd"),
        ("旧式.doc", "text/html", files::doc(), "application/msword"),
        ("扫描.JPG", "image/png", files::JPEG.into(), "image/jpeg"),
        ("a;b=c'%.png", "image/png", files::PNG.into(), "image/png"),
    ];
    for (name, declared, content, served) in kinds {
        let form = case.edit("application").await.attach_as("security_report", name, declared, &content);
        let file = office.accessor.get(&office.accessor.submit(form).await.link(name)).await;
        assert!(file.bytes == content, "{name}");
        assert!(file.header("content-type").contains(served), "{name}");
        let (kind, encoded) = file.header("content-disposition").split_once("filename*=UTF-8''").unwrap();
        assert!(
            kind.starts_with("attachment;") && file.header("content-security-policy").contains("sandbox")
        );
        assert_eq!(percent_decode_str(encoded).decode_utf8().unwrap(), name);
    }
}

#[tokio::test]
async fn other_content_is_refused_whatever_its_name_and_the_rest_of_the_form_survives() {
    let office = Office::open().await;
    let case = office.draft(&[]).await;
    let refused: [(&[u8], &str); 11] = [
        (b"\0\0\0\x18ftypheic\0\0\0\0mif1heic", "iPhone 请在“设置 > 相机 > 格式”"),
        (b"GIF89a\x01\0\x01\0", "暂不支持 GIF 文件"),
        (b"Rar!\x1A\x07\x01\0", "RAR 压缩包。请解压"),
        (&files::zip_with("照片.jpg"), "ZIP 压缩包。请解压"),
        (&files::compound("/Workbook", b"x"), "Excel 表格"),
        (&files::compound("/EncryptedPackage", b"x"), "设有打开密码"),
        (b"plain words", "文件内容不是"),
        (b"<html><script>alert(1)</script>%PDF-1.7", "只改扩展名无效"),
        (&files::zip_with("xl/workbook.xml"), "只改扩展名无效"),
        (&files::zip_with("OFD.xml")[..40], "已损坏"),
        (b"", "文件是空的"),
    ];
    for (content, message) in refused {
        let form = case.edit("application").await.set("remarks", message);
        let page = office
            .accessor
            .post(form.attach_as("security_report", "x.pdf", "application/pdf", content))
            .await;
        assert!(page.is(422).says("测评报告.pdf").problem("security_report").contains(message));
        assert_eq!(page.form("保存草稿").get("remarks"), message);
    }
}

#[tokio::test]
async fn the_limit_is_taken_and_one_byte_more_is_not() {
    let office = Office::open().await;
    let case = office.draft(&[]).await;
    let content = files::pdf_of_size(LIMIT + 1);
    let form = case.edit("application").await.set("remarks", "还在");
    let page = office.accessor.post(form.attach("security_report", "大.pdf", &content)).await;
    assert!(page.is(422).problem("security_report").contains("50 MB"));

    let page = office
        .accessor
        .submit(page.form("下一步").attach("security_report", "大.pdf", &content[..LIMIT]))
        .await;
    assert!(office.accessor.get(&page.says("还在").link("大.pdf")).await.bytes == content[..LIMIT]);
}

#[tokio::test]
async fn a_file_is_reached_through_its_own_system_only() {
    let office = Office::open().await;
    let (case, other) =
        (office.case_after(&["submit", "return"]).await, office.case_after(&["submit"]).await);
    let link = office.administrator.get(&case.path).await.link("测评报告.pdf");
    office.administrator.get(&link).await.is(200);
    office.administrator.get(&link.replace(&case.path, &other.path)).await.is(404);

    let form = case.edit("application").await.attach("security_report", "未提交.pdf", files::PDF);
    office.administrator.get(&office.accessor.submit(form).await.link("未提交.pdf")).await.is(404);
}

#[tokio::test]
async fn the_sweep_takes_files_that_nothing_refers_to_and_leaves_the_rest() {
    let office = Office::open().await;
    let case = office.draft(&[]).await;
    office
        .accessor
        .post(case.edit("application").await.set("remove_security_report", "on").attach(
            "security_report",
            "新.png",
            files::PNG,
        ))
        .await
        .is(303);
    office.site.wait(chrono::TimeDelta::days(3));
    yuejizuo::jobs::sweep(&office.site.app).await.unwrap();

    assert_eq!(office.site.store.count("files").await, 1);
    office.log_in_again().await;
    assert_eq!(
        office.accessor.get(&office.accessor.get(&case.path).await.link("新.png")).await.bytes,
        files::PNG
    );
}
