//! The smallest files of each kind that uploads take.

use std::io::{Cursor, Write};

pub const PDF: &[u8] = b"%PDF-1.7\n% made up\n%%EOF\n";
pub const PNG: &[u8] = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR";
pub const JPEG: &[u8] = b"\xFF\xD8\xFF\xE0\0\x10JFIF\0";

pub fn pdf_of_size(size: usize) -> Vec<u8> {
    PDF.iter().copied().chain((0..=250).cycle()).take(size).collect()
}

pub fn zip_with(entry: &str) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file(entry, zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(b"<document/>").unwrap();
    zip.finish().unwrap().into_inner()
}

pub fn doc() -> Vec<u8> {
    compound("/WordDocument", b"made up")
}

/// The container of older Office files.
pub fn compound(stream: &str, content: &[u8]) -> Vec<u8> {
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream(stream).unwrap().write_all(content).unwrap();
    file.into_inner().into_inner()
}

pub fn sha256(bytes: &[u8]) -> String {
    hex::encode(aws_lc_rs::digest::digest(&aws_lc_rs::digest::SHA256, bytes))
}
