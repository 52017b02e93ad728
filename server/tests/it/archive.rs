//! The record as a ZIP, and the command that verifies it.

use std::{
    collections::BTreeMap,
    io::{Cursor, Read, Write},
    process::Command,
};

use crate::support::{Office, STRAIGHT, files};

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
fn verify(zip: &[u8], key: Option<&[u8]>) -> (i32, String) {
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
        .post(case.edit("application").await.attach("security_report", "等保 报告(终版).pdf", files::PDF))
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
