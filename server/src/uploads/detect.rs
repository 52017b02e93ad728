//! Tells a file's kind from its content. Nothing is unpacked or decoded.

use std::io::{self, Read, Seek};

use app::domain::attachment::FileKind;

/// Listing a container reads its directory into memory, so it may read only this much.
const DIRECTORY_BUDGET: usize = 2 * 1024 * 1024;

pub fn kind(file: &mut (impl Read + Seek)) -> io::Result<Option<FileKind>> {
    let head = head(file)?;
    Ok(if infer::image::is_jpeg(&head) {
        Some(FileKind::Jpeg)
    } else if infer::image::is_png(&head) {
        Some(FileKind::Png)
    } else if is_tiff(&head) {
        Some(FileKind::Tiff)
    } else if is_bmp(&head) {
        Some(FileKind::Bmp)
    } else if head.starts_with(b"RIFF") && infer::image::is_webp(&head) {
        Some(FileKind::WebP)
    } else if infer::archive::is_zip(&head) {
        zipped(file)
    } else if is_pdf(&head) {
        Some(FileKind::Pdf)
    } else {
        // Excel and PowerPoint use the same container.
        has_stream(file, "/WordDocument").then_some(FileKind::Doc)
    })
}

/// The first kilobyte. The file is left at its start.
pub fn head(file: &mut (impl Read + Seek)) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    file.rewind()?;
    file.by_ref().take(1024).read_to_end(&mut head)?;
    file.rewind()?;
    Ok(head)
}

/// Whether it is a compound file, as older Office files are, with this stream.
pub fn has_stream(file: impl Read + Seek, name: &str) -> bool {
    cfb::CompoundFile::open(Rationed::new(file)).is_ok_and(|container| container.is_stream(name))
}

fn is_tiff(head: &[u8]) -> bool {
    [b"II*\0", b"MM\0*"].iter().any(|mark| head.starts_with(*mark))
}

/// Text can start with the two letters too, so the size of the header that follows is checked.
fn is_bmp(head: &[u8]) -> bool {
    head.starts_with(b"BM") && matches!(head.get(14..18), Some([12 | 40 | 52 | 56 | 64 | 108 | 124, 0, 0, 0]))
}

/// Some scanners put a few bytes before the header, and readers accept that. Markup there is a page.
fn is_pdf(head: &[u8]) -> bool {
    head.windows(5).position(|window| window == b"%PDF-").is_some_and(|start| !head[..start].contains(&b'<'))
}

/// Only for a look at a ZIP's directory. `None` if that is damaged or too large.
pub fn listing(file: impl Read + Seek) -> Option<zip::ZipArchive<impl Read + Seek>> {
    zip::ZipArchive::new(Rationed::new(file)).ok()
}

fn zipped(file: impl Read + Seek) -> Option<FileKind> {
    listing(file)?.file_names().flatten().find_map(|name| {
        match name.trim_start_matches('/').to_ascii_lowercase().as_str() {
            "ofd.xml" => Some(FileKind::Ofd),
            "word/document.xml" | "word/document2.xml" => Some(FileKind::Docx),
            _ => None,
        }
    })
}

struct Rationed<F> {
    file: F,
    left: usize,
}

impl<F> Rationed<F> {
    fn new(file: F) -> Self {
        Self { file, left: DIRECTORY_BUDGET }
    }
}

impl<F: Read> Read for Rationed<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.file.read(buffer)?;
        self.left = self.left.checked_sub(read).ok_or(io::ErrorKind::FileTooLarge)?;
        Ok(read)
    }
}

impl<F: Seek> Seek for Rationed<F> {
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

#[cfg(test)]
mod tests {
    use std::io::{Cursor, Write};

    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    fn kind_of(bytes: &[u8]) -> Option<FileKind> {
        kind(&mut Cursor::new(bytes)).unwrap()
    }

    fn zip_with(names: impl IntoIterator<Item = impl ToString>) -> Vec<u8> {
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for name in names {
            zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
            zip.write_all(b"<x/>").unwrap();
        }
        zip.finish().unwrap().into_inner()
    }

    fn compound_with(stream: &str) -> Vec<u8> {
        let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
        file.create_stream(stream).unwrap().write_all(b"content").unwrap();
        file.into_inner().into_inner()
    }

    #[test]
    fn each_accepted_kind_is_found() {
        assert_eq!(kind_of(b"%PDF-1.7\n"), Some(FileKind::Pdf));
        assert_eq!(kind_of(b"\xEF\xBB\xBF\r\n%PDF-1.4\n"), Some(FileKind::Pdf));
        assert_eq!(kind_of(b"\xFF\xD8\xFF\xE1 exif"), Some(FileKind::Jpeg));
        assert_eq!(kind_of(b"\x89PNG\r\n\x1A\n"), Some(FileKind::Png));
        assert_eq!(kind_of(b"MM\0*\0\0\0\x08"), Some(FileKind::Tiff));
        assert_eq!(kind_of(b"BM..........\0\0\x28\0\0\0"), Some(FileKind::Bmp));
        assert_eq!(kind_of(b"RIFF....WEBPVP8 "), Some(FileKind::WebP));
        assert_eq!(kind_of(&zip_with(["Doc_0/Document.xml", "OFD.xml"])), Some(FileKind::Ofd));
        assert_eq!(kind_of(&zip_with(["docProps/app.xml", "word/document.xml"])), Some(FileKind::Docx));
        assert_eq!(kind_of(&compound_with("/WordDocument")), Some(FileKind::Doc));
    }

    #[test]
    fn look_alikes_are_not() {
        assert_eq!(kind_of(b"<html><!-- %PDF-1.7 -->"), None);
        assert_eq!(kind_of(b"BM is how this text starts"), None);
        assert_eq!(kind_of(b"<html>  WEBP"), None);
        assert_eq!(kind_of(&zip_with(["xl/workbook.xml"])), None);
        assert_eq!(kind_of(&zip_with(["word/document.xml"])[..40]), None);
        assert_eq!(kind_of(&compound_with("/Workbook")), None);
    }

    #[test]
    fn a_huge_directory_is_not_read_to_its_end() {
        let names = (0..2000).map(|number| format!("{number:01100}")).chain(["OFD.xml".to_owned()]);
        assert_eq!(kind_of(&zip_with(names)), None);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..Default::default() })]

        #[test]
        fn a_damaged_container_is_its_kind_or_none(at in any::<prop::sample::Index>(), byte: u8) {
            for (mut bytes, whole) in [(zip_with(["OFD.xml"]), FileKind::Ofd), (compound_with("/WordDocument"), FileKind::Doc)] {
                *at.get_mut(&mut bytes) = byte;
                prop_assert!(kind_of(&bytes).is_none_or(|kind| kind == whole));
            }
        }
    }
}
