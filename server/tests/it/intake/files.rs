//! `import ledger --dry-run` on files as people save them.

use std::io::{Cursor, Write};

use serde_json::{Value, json};

use super::{LEDGER, ledger_with};
use crate::support::files;

/// Gives the exit code, standard output and standard error. No store is near.
async fn dry_run(bytes: &[u8]) -> (i32, String, String) {
    let folder = tempfile::TempDir::new().unwrap();
    std::fs::write(folder.path().join("台账 (1).dat"), bytes).unwrap();
    let mut command = tokio::process::Command::new(env!("CARGO_BIN_EXE_yuejizuo"));
    let output = command
        .args(["import", "ledger", "台账 (1).dat", "--dry-run"])
        .current_dir(&folder)
        .output()
        .await
        .unwrap();
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    let [printed, said] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), printed, said)
}

fn separated(separator: u8) -> String {
    let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(Vec::new());
    for record in csv::ReaderBuilder::new().has_headers(false).from_reader(LEDGER.as_bytes()).records() {
        writer.write_record(&record.unwrap()).unwrap();
    }
    String::from_utf8(writer.into_inner().unwrap()).unwrap()
}

#[tokio::test]
async fn each_way_to_save_a_ledger_reads_as_the_clean_one() {
    let (code, clean, said) = dry_run(LEDGER.as_bytes()).await;
    assert_eq!((code, &*said), (0, ""));
    let rows: Value = serde_json::from_str(&clean).unwrap();
    assert_eq!(rows[1]["contact_phone"], "020-00000000转801");
    assert_eq!(rows[1]["terminals"], json!(["PC 端", "公众号"]));
    assert_eq!(rows[1]["remarks"], "=1+1, \"两行\"\n第二行");
    assert_eq!((&rows[2]["contact_name"], &rows[3]), (&json!("𠮷测"), &Value::Null));

    let tabs = separated(b'\t');
    let files: [(&str, Vec<u8>); 10] = [
        ("GB18030", encoding_rs::GB18030.encode(LEDGER).0.into()),
        ("BOM", format!("\u{FEFF}{LEDGER}").into()),
        ("UTF-16LE", format!("\u{FEFF}{tabs}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE with no mark", LEDGER.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("semicolons", format!("sep=;\n{}", separated(b';')).into()),
        ("CRLF", LEDGER.replace('\n', "\r\n").into()),
        ("CR", LEDGER.replace('\n', "\r").trim_end().into()),
        ("title", format!("台账, 2025 年\n\n,,,\n{LEDGER},,,\n\n").into()),
        ("XLSX", include_bytes!("../../samples/ledger.xlsx").into()),
        ("XLS", include_bytes!("../../samples/ledger.xls").into()),
    ];
    for (name, bytes) in files {
        let (code, printed, said) = dry_run(&bytes).await;
        assert_eq!((code, printed), (0, clean.clone()), "{name}: {said}");
    }
}

#[tokio::test]
async fn a_faulty_file_prints_no_row_and_names_the_place_and_the_cause() {
    let mut bomb = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for number in 0..2001 {
        bomb.start_file(number.to_string(), zip::write::SimpleFileOptions::default()).unwrap();
    }
    let xls = |records: &[u8]| {
        let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
        file.create_stream("/Workbook").unwrap().write_all(records).unwrap();
        file.into_inner().into_inner()
    };
    let run_of_cells = [&b"\xBD\0\x06\x06\xFF\xFF\0\0"[..], &[0; 6 * 256], b"\xFF\0"].concat();
    let (head, tail) = LEDGER.split_once("测䶮").unwrap();
    let cases: [(Vec<u8>, &str); 13] = [
        (
            format!("标题\n\n{}", ledger_with(&[("统一社会信用代码", "9.14E+17")])).into(),
            "第 4 行“统一社会信用代码”，单元格 R4：“9.14E+17”",
        ),
        (LEDGER.replace("2025-01-20", "1/2/2025").into(), "第 4 行“申请时间”，单元格 D4"),
        ([head.as_bytes(), b"\xB2\xE2", tail.as_bytes()].concat(), "单元格 C2：含有乱码"),
        (LEDGER.replace("第二行\"", "第二行").into(), "第 3 行有一个引号没有闭合"),
        (LEDGER.replace("0.5", "0,5").into(), "第 3 行：R 列在表头之外"),
        (Vec::new(), "文件是空的"),
        (b"<html><table></table></html>".into(), "网页"),
        (files::PDF.into(), "不是 CSV、XLSX 或 XLS"),
        (include_bytes!("../../samples/ledger.xlsx")[..3000].into(), "损坏"),
        (bomb.finish().unwrap().into_inner(), "损坏"),
        (xls(b"\x7E\x02\x0A\0\xFF\xFF\xFF\0\0\0\0\0\0\0"), "很远的地方"),
        (xls(&run_of_cells), "很远的地方"),
        (format!("{LEDGER}{}", "甲,乙\n".repeat(50_100)).into(), "50,000 行的上限"),
    ];
    for (bytes, expected) in cases {
        let (code, printed, said) = dry_run(&bytes).await;
        assert!(code == 1 && printed.is_empty() && said.contains(expected), "{expected}: {said}");
    }
    assert!(dry_run(&vec![b'a'; (50 << 20) + 1]).await.2.contains("50 MB 的上限"));
}
