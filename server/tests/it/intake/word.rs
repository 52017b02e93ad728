//! Annex A as a Word file.

use std::io::{Cursor, Write};

use crate::support::{Office, Page, files};

async fn upload(office: &Office, bytes: &[u8]) -> Page {
    let form = office.accessor.get("/portal/systems/from-word").await.form("读入草稿");
    office.accessor.post(form.attach("word", "申请表.docx", bytes)).await
}

async fn draft(office: &Office, bytes: &[u8]) -> Page {
    office.accessor.get(&upload(office, bytes).await.location()).await
}

fn docx(body: &str) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("word/document.xml", zip::write::SimpleFileOptions::default()).unwrap();
    write!(zip, r#"<w:document xmlns:w="urn:made-up"><w:body>{body}</w:body></w:document>"#).unwrap();
    zip.finish().unwrap().into_inner()
}

fn run(text: &str) -> String {
    format!("<w:r><w:t>{text}</w:t></w:r>")
}

/// Annex A with these runs beside this label.
fn annex_with(label: &str, runs: &str) -> Vec<u8> {
    let row = |label: &str, runs: &str| {
        format!("<w:tr><w:tc><w:p>{}</w:p></w:tc><w:tc><w:p>{runs}</w:p></w:tc></w:tr>", run(label))
    };
    let others =
        ["单位联系人", "申请时间", "系统开发商", "开发商联系人"].map(|label| row(label, "")).concat();
    docx(&format!("<w:tbl>{others}{}</w:tbl>", row(label, runs)))
}

#[tokio::test]
async fn our_blank_filled_in_and_the_standards_own_layout_become_drafts() {
    let office = Office::open().await;
    let expected = [
        ("system_name", "场馆预约系统"),
        ("agency_name", "示例市文化局（高新区）"),
        ("contact_name", "测䶮"),
        ("applied_on", "2024-03-15"),
        ("contact_phone", "19900000001"),
        ("contact_email", "clerk1@agency.example"),
        ("description", "群众登录后预约。\n查询进度。"),
        ("yearly_logins", "120"),
        ("terminal_pc", ""),
        ("terminal_official_account", "on"),
        ("test_home", "https://test.old1.example/"),
        ("production_home", "https://old1.example/"),
        ("test_callback_1", "https://test.old1.example/cb"),
        ("production_callback_1", "https://old1.example/cb"),
        ("production_callback_2", "https://old1.example/index.php?s=/cb"),
        ("developer", "示例软件有限公司"),
        ("developer_contact", "测开发"),
        ("developer_phone", "问经办人"),
        ("remarks", ""),
    ];
    let samples: [&[u8]; 2] =
        [include_bytes!("../../samples/filled.docx"), include_bytes!("../../samples/standard.docx")];
    for (bytes, item) in samples.into_iter().zip(["on", ""]) {
        let page = draft(&office, bytes).await;
        let form = page.is(200).says("已把 Word 申请表的内容存为草稿").form("保存");
        assert_eq!(expected.map(|(name, _)| (name, form.get(name))), expected);
        assert_eq!([form.get("item_name"), form.get("item_mobile")], [item, ""]);
        assert!(page.problem("developer_phone").contains("手机号"));
    }
    assert_eq!(office.site.store.count("files").await, 0);

    let blank =
        draft(&office, &office.site.browser().get("/application.docx").await.bytes).await.form("保存");
    assert_eq!(
        ["yearly_logins", "terminal_pc", "test_home", "remarks", "item_name"].map(|name| blank.get(name)),
        [""; 5]
    );
}

#[tokio::test]
async fn each_usual_tick_is_read_and_tracked_changes_count_as_accepted() {
    let office = Office::open().await;
    let symbol = |font, code| format!(r#"<w:r><w:sym w:font="{font}" w:char="{code}"/></w:r>"#);
    let lettered = |font, letter| {
        format!(r#"<w:r><w:rPr><w:rFonts w:ascii="{font}"/></w:rPr><w:t>{letter}</w:t></w:r>"#)
    };
    let field = |state| {
        format!("<w:r><w:fldChar><w:ffData><w:checkBox>{state}</w:checkBox></w:ffData></w:fldChar></w:r>")
    };
    let control = |state| {
        format!(r#"<w:sdt><w:sdtPr><w:checkbox><w:checked w:val="{state}"/></w:checkbox></w:sdtPr></w:sdt>"#)
    };
    let ticks = [
        (run("☒"), run("☐")),
        (symbol("Wingdings", "F0FE"), symbol("Wingdings", "F0A8")),
        (symbol("Wingdings 2", "0052"), symbol("Wingdings 2", "00A3")),
        (lettered("Wingdings 2", "R"), lettered("Wingdings 2", "£")),
        (
            field("<w:default w:val=\"0\"/><w:checked/>"),
            field("<w:default w:val=\"1\"/><w:checked w:val=\"0\"/>"),
        ),
        (control(1), control(0)),
        (r"<w:r><w:instrText>eq \o\ac(□,√)</w:instrText></w:r>".into(), run("□")),
        (
            format!("<w:ins>{}</w:ins>", run("☑")),
            format!("<w:del>{}</w:del>{}", symbol("Wingdings", "F0FE"), run("□")),
        ),
    ];
    for (ticked, empty) in ticks {
        let runs = format!("{ticked}{}{}{empty}{}", run("P"), run("C 端 "), run("公众号"));
        let form = draft(&office, &annex_with("业务系统终端分类", &runs)).await.form("保存");
        assert_eq!([form.get("terminal_pc"), form.get("terminal_official_account")], ["on", ""], "{ticked}");
    }
    let hidden = "<w:r><w:rPr><w:vanish/></w:rPr><w:t>隐藏</w:t></w:r>";
    let runs = format!(
        "<w:moveFrom>{0}</w:moveFrom>{1}{hidden}<w:moveTo>{0}</w:moveTo>",
        run("在后"),
        run("&lt;b&gt;")
    );
    assert_eq!(draft(&office, &annex_with("备 注", &runs)).await.form("保存").get("remarks"), "<b>在后");
}

#[tokio::test]
async fn another_file_is_refused_with_its_cause_and_makes_no_draft() {
    let office = Office::open().await;
    let cases = [
        (files::doc(), "旧的 DOC 格式"),
        (files::PDF.into(), "不是 DOCX"),
        (docx(&run("会议纪要")), "没有找到接入申请表"),
        (docx(&format!("{}{}", "<w:p>".repeat(50_000), "</w:p>".repeat(50_000))), "损坏"),
        (docx(&" ".repeat(33 << 20)), "解压后超过 32 MB"),
        (vec![0; (10 << 20) + 1], "10 MB 的上限"),
    ];
    for (bytes, expected) in cases {
        let problem = upload(&office, &bytes).await.is(422).problem("word");
        assert!(problem.contains(expected), "{problem}");
    }
    assert_eq!(office.site.store.count("systems").await, 0);
}
