//! The record as a ZIP, and the command that verifies it.

use std::{
    collections::BTreeMap,
    io::{Cursor, Read, Write},
    process::Command,
};

use crate::support::{Api, Office, STRAIGHT, files};

type Entries = BTreeMap<String, Vec<u8>>;

fn unpack(bytes: &[u8]) -> Entries {
    let mut zip = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let entry = |index| {
        let (mut file, mut content) = (zip.by_index(index).unwrap(), Vec::new());
        file.read_to_end(&mut content).unwrap();
        (file.name().unwrap().into(), content)
    };
    (0..zip::ZipArchive::new(Cursor::new(bytes)).unwrap().len()).map(entry).collect()
}

/// As a person's own tool would: compressed, in another order, with a folder's entry.
fn pack(entries: &Entries) -> Vec<u8> {
    let (mut zip, options) =
        (zip::ZipWriter::new(Cursor::new(Vec::new())), zip::write::SimpleFileOptions::default());
    zip.add_directory("BA", options).unwrap();
    for (name, content) in entries {
        zip.start_file(name, options.compression_method(zip::CompressionMethod::Deflated)).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// The exit status and all that was printed, in a folder with no store.
pub fn verify(zip: &[u8], key: Option<&[u8]>) -> (i32, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("档案.zip"), zip).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_yuejizuo"));
    command.current_dir(&folder).args(["archive", "verify", "档案.zip"]);
    if let Some(key) = key {
        std::fs::write(folder.path().join("key.pem"), key).unwrap();
        command
            .args(["--key", if key.starts_with(b"---") { "key.pem" } else { str::from_utf8(key).unwrap() }]);
    }
    let output = command.output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[tokio::test]
async fn a_record_holds_every_revision_and_a_change_only_adds_to_it() {
    let office = Office::open().await;
    let case = office.case_after(&["submit", "return"]).await;
    office
        .accessor
        .post(case.edit("application").await.set("remove_security_report", "on").attach(
            "security_report",
            "等保 报告(终版).pdf",
            files::PDF,
        ))
        .await
        .is(303);
    case.walk(&STRAIGHT).await;
    let first = office.operator.get(&case.at("/archive.zip")).await.bytes;
    assert_eq!(office.accessor.get(&case.at("/archive.zip")).await.bytes, first);

    let before = unpack(&first);
    let ending = |entries: &Entries, end: &str| entries.keys().filter(|name| name.ends_with(end)).count();
    assert_eq!(["版.pdf", "/盖章件.png", "/等保 报告(终版).pdf"].map(|end| ending(&before, end)), [3, 3, 1]);
    let history = before.iter().find(|(name, _)| name.ends_with("办理记录.txt")).unwrap().1;
    assert!(
        ["虚构的原因", "确认上线并归档 BA-"]
            .iter()
            .all(|words| String::from_utf8_lossy(history).contains(words))
    );
    let name = before.keys().find(|name| name.ends_with("(终版).pdf")).unwrap();
    // In the name's entry of the directory, bit 11 of the flags says UTF-8 (APPNOTE §4.4.4).
    let at = first.windows(name.len()).rposition(|window| window == name.as_bytes()).unwrap();
    assert_eq!((&first[at - 46..at - 42], first[at - 37] & 0x08), (&b"PK\x01\x02"[..], 0x08));
    let header = first
        .windows(name.len())
        .enumerate()
        .position(|(at, each)| each == name.as_bytes() && first[at - 30..].starts_with(b"PK"))
        .unwrap();
    assert_eq!(first[header - 30 + 7] & 0x08, 0x08, "the flag that says UTF-8");

    case.change(&[("remarks", "不成的")], &["submit", "refuse"]).await;
    case.change(&[("remarks", "成的")], &["submit", "approve", "issue_change"]).await;
    let second = office.operator.get(&case.at("/archive.zip")).await.bytes;
    let after = unpack(&second);
    assert!(before.iter().all(|(name, content)| name.starts_with("manifest") || after[name] == *content));
    assert_eq!(
        after.keys().filter(|name| name.contains("-B1/")).count(),
        7,
        "two revisions with two files each, and the timeline"
    );

    case.walk(&["retire"]).await;
    let last = office.operator.get(&case.at("/archive.zip")).await.bytes;
    let closing = unpack(&last).into_iter().find(|(name, _)| name.ends_with("-B2/办理记录.txt")).unwrap().1;
    assert!(String::from_utf8(closing).unwrap().contains("注销了系统"));
    assert_eq!([first, second, last].map(|zip| verify(&zip, None).0), [0, 0, 0]);
}

#[tokio::test]
async fn verify_names_each_fault_and_knows_the_signer() {
    let office = Office::open().await;
    let zip = office.operator.get(&office.case_after(&STRAIGHT).await.at("/archive.zip")).await.bytes;
    let (key, fingerprint) = (
        office.site.browser().get("/archive-key.pem").await.bytes,
        office.operator.get("/portal/archive").await.one("#fingerprint"),
    );
    let (status, printed) = verify(&zip, Some(&key));
    assert!(status == 0 && printed.contains(&fingerprint), "{printed}");
    let good = unpack(&zip);
    assert_eq!(verify(&pack(&good), Some(fingerprint.to_uppercase().as_bytes())).0, 0);

    for name in good.keys() {
        let (mut changed, mut removed) = (good.clone(), good.clone());
        let content = changed.get_mut(name).unwrap();
        let middle = content.len() / 2;
        content[middle] ^= 1;
        removed.remove(name);
        for (status, printed) in [verify(&pack(&changed), None), verify(&pack(&removed), None)] {
            assert!(status == 1 && printed.contains(name.as_str()), "{name}: {printed}");
        }
    }
    let mut added = good.clone();
    added.insert("多余\n校验通过.txt".into(), b"x".into());
    let (status, printed) = verify(&pack(&added), None);
    assert!(status == 1 && printed.contains("多出文件：多余 校验通过.txt"), "{printed}");

    // A second entry under a listed name, which the library that reads the ZIP would hide.
    let mut twice = good.clone();
    twice.insert("manifest.siG".into(), good["manifest.sig"].clone());
    let mut twice = pack(&twice);
    while let Some(at) = twice.windows(12).position(|each| each == b"manifest.siG") {
        twice[at + 11] = b'g';
    }
    assert_eq!(verify(&twice, None).0, 1);

    let other = Office::open().await.site.browser().get("/archive-key.pem").await.bytes;
    for (zip, key, words) in [
        (&zip[..], Some(&other[..]), "签名者不符"),
        (&zip[..zip.len() / 2], None, "不是 ZIP 文件"),
        (files::PDF, None, "不是 ZIP 文件"),
        (b"", None, "不是 ZIP 文件"),
        (&files::zip_with("word/document.xml"), None, "不是粤基座的档案包"),
    ] {
        let (status, printed) = verify(zip, key);
        assert!(status == 1 && printed.contains(words), "{printed}");
    }
}

fn text_ending(entries: &Entries, end: &str) -> String {
    String::from_utf8(entries.iter().find(|(name, _)| name.ends_with(end)).unwrap().1.clone()).unwrap()
}

#[tokio::test]
async fn the_log_quotes_comments_on_fields_and_marks_the_approval_that_stood() {
    let office = Office::open().await;
    let case = office.case_after(&["submit", "approve", "revoke_approval"]).await;
    let comment = async |words| {
        let typed = [("comment_data_purpose", words)];
        office.administrator.press(&case.at("/actions/return"), "确认", &typed).await.is(303);
    };
    comment("用途过于笼统。\n请写明事项。").await;
    case.walk(&STRAIGHT[..6]).await;
    case.walk(&["return_report", "submit_report", "archive"]).await;
    case.change(&[("remarks", "不成的")], &["submit", "approve", "withdraw", "discard"]).await;
    case.change(&[("remarks", "成的")], &["submit"]).await;
    comment("变更的意见。").await;
    case.walk(&["submit", "approve", "return_approval", "approve", "issue_change"]).await;

    let log =
        text_ending(&unpack(&office.operator.get(&case.at("/archive.zip")).await.bytes), "-B1/办理记录.txt");
    // Each number without its date, and each step without its time and author.
    let day = &case.number().await[2..12];
    let log = log.replace(day, "");
    let lines = log
        .lines()
        .skip(1)
        .filter(|line| ["版", "的意见：", "请写明"].iter().any(|word| line.contains(word)));
    let lines: Vec<&str> = lines
        .map(|line| if line.starts_with('2') { line.splitn(5, ' ').last().unwrap() } else { line })
        .collect();
    let purpose = app::domain::form_a::questions::DATA_PURPOSE.label;
    assert_eq!(
        lines.join("\n").replace(purpose, "用途"),
        "获批版本：SQ0001 第 2 版、BG0002 第 2 版
提交了接入申请 第 1 版
批准了申请 第 1 版【已撤销】
撤销了审批 第 1 版
    对“用途”的意见：用途过于笼统。
    请写明事项。
提交了接入申请 第 2 版【获批版本】
批准了申请 第 2 版【获批版本】
提交了上线报告 第 1 版
提交了上线报告 第 2 版【归档版本】
提交了接入申请 BG0001 第 1 版
批准了申请 BG0001 第 1 版【申请已撤回，批准失效】
撤回了申请 BG0001 第 1 版
提交了接入申请 BG0002 第 1 版
    对“用途”的意见：变更的意见。
提交了接入申请 BG0002 第 2 版【获批版本】
批准了申请 BG0002 第 2 版【已退回重审】
将申请退回重审 BG0002 第 2 版
批准了申请 BG0002 第 2 版【获批版本】"
    );
}

#[tokio::test]
async fn a_correction_adds_a_volume_at_any_time_and_rewrites_nothing() {
    let office = Office::open().await;
    let case = office.case_after(&STRAIGHT[..6]).await;
    let (operator, page) = (&office.operator, case.at("/archive/correct"));
    operator.get(&page).await.is(409).says("尚未归档");
    case.walk(&["archive"]).await;
    let before = unpack(&operator.get(&case.at("/archive.zip")).await.bytes);
    case.change(&[("remarks", "办理中")], &["submit", "approve"]).await;

    let form =
        operator.get(&operator.get(&case.at("?tab=archive")).await.link("更正档案")).await.form("确认更正");
    let wrong =
        operator.post(form.set("reason", "盖章件传错").attach("enclosure", "正确的.pdf", files::PDF)).await;
    assert_eq!(wrong.is(422).problem("content"), "请填写此项");
    let form = wrong.form("确认更正").set("content", "以本卷附件为准。");
    operator.submit(form.clone()).await.says("本档案已作更正").says("正确的.pdf");
    operator.post(form).await.is(409).says("以本卷附件为准");
    office.accessor.get("/portal/inbox").await.says("档案已更正");

    case.walk(&["issue_change", "retire"]).await;
    let api = Api::of(&office.site, &office.administrator, "read write").await;
    let version = &api.get(&case.path).await.json()["version"];
    let body = serde_json::json!({"version": version, "reason": "日期有误", "content": "应为次日。"});
    api.send(reqwest::Method::POST, &case.at("/archive/corrections"), body).await.is(200);

    let zip = operator.get(&case.at("/archive.zip")).await.bytes;
    let after = unpack(&zip);
    assert!(before.iter().all(|(name, content)| name.starts_with("manifest") || after[name] == *content));
    let statement = text_ending(&after, "-B1-更正/更正说明.txt");
    assert!(statement.contains("盖章件传错") && statement.contains("以本卷附件为准"), "{statement}");
    assert_eq!(text_ending(&after, "-B1-更正/更正材料/正确的.pdf").as_bytes(), files::PDF);
    assert!(text_ending(&after, "-B4-更正/办理记录.txt").contains("日期有误"));
    let count = |volume| after.keys().filter(|name| name.contains(volume)).count();
    assert_eq!(["-B1-更正/", "-B2/"].map(count), [3, 4], "the open change waits for its own volume");
    let key = office.site.browser().get("/archive-key.pem").await.bytes;
    assert_eq!(verify(&zip, Some(&key)).0, 0);
}
