//! Says what a refused file is, and what to send in its place.

use std::io::{self, Read, Seek};

use app::domain::attachment::ACCEPTED;

use super::detect;

const HEIC: &str = "暂不支持 HEIC（HEIF）格式的照片。iPhone 请在“设置 > 相机 > 格式”中选择“兼容性最佳”后重新拍摄，\
    或将照片导出为 JPEG；其他手机请在相机设置中关闭“高效格式”。只改扩展名无效";
const ENCRYPTED: &str = "该 Office 文档设有打开密码，请取消密码后重新上传";
const BROKEN_ZIP: &str = "文件不完整或已损坏，可能是传输中断所致。请重新保存或下载后上传";

/// For a file that `detect::kind` does not take.
pub fn explain(file: &mut (impl Read + Seek)) -> io::Result<String> {
    let head = detect::head(file)?;
    if infer::image::is_avif(&head) {
        return Ok(convert("AVIF 图片"));
    }
    if is_heif(&head) {
        return Ok(HEIC.into());
    }
    if infer::archive::is_zip(&head) {
        return Ok(of_zip(file));
    }
    if detect::has_stream(&mut *file, "/EncryptedPackage") {
        return Ok(ENCRYPTED.into());
    }
    for (stream, kind) in [("/Workbook", "Excel 表格"), ("/PowerPoint Document", "PowerPoint 演示文稿")]
    {
        if detect::has_stream(&mut *file, stream) {
            return Ok(convert(kind));
        }
    }
    let Some(found) = infer::get(&head) else { return Ok(unknown()) };
    Ok(match found.extension() {
        ending @ ("rar" | "7z" | "gz" | "tar" | "xz" | "bz2") => unpack(&ending.to_uppercase()),
        "html" => convert("网页文件"),
        _ if found.matcher_type() == infer::MatcherType::Video => convert("视频文件"),
        "doc" | "xls" | "ppt" | "msi" => unknown(),
        ending => convert(&format!("{} 文件", ending.to_uppercase())),
    })
}

pub fn unknown() -> String {
    format!("文件内容不是 {ACCEPTED}，或者已损坏、已加密。请另存为 PDF 后上传，只改扩展名无效")
}

fn convert(kind: &str) -> String {
    let space = if kind.starts_with(|first: char| first.is_ascii()) { " " } else { "" };
    format!("暂不支持{space}{kind}。请另存为 PDF 或 JPEG 后上传，只改扩展名无效")
}

fn unpack(kind: &str) -> String {
    format!("暂不支持 {kind} 压缩包。请解压后选择其中的文件，可一次选择多个")
}

/// By its major brand (ISO/IEC 23008-12).
fn is_heif(head: &[u8]) -> bool {
    let brand = head.get(4..12).and_then(|start| start.strip_prefix(b"ftyp"));
    matches!(brand, Some(b"heic" | b"heix" | b"heim" | b"heis" | b"hevc" | b"hevx" | b"mif1" | b"msf1"))
}

fn of_zip(file: impl Read + Seek) -> String {
    let Some(zip) = detect::listing(file) else { return BROKEN_ZIP.into() };
    let has = |part: &str| zip.index_for_name(part).is_some();
    if has("xl/workbook.xml") {
        convert("Excel 表格")
    } else if has("ppt/presentation.xml") {
        convert("PowerPoint 演示文稿")
    } else {
        unpack("ZIP")
    }
}
