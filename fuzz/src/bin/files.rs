//! Input: a file. `<GAP>` in it stands for the zeros that make it as large as an upload may be.

#![no_main]

use std::{
    io::{self, Cursor, Read, Seek},
    sync::Mutex,
};

use fuzz::{detect, domain::attachment::FileKind};
use peak_alloc::PeakAlloc;

const MB: usize = 1024 * 1024;
const GAP: &[u8] = b"<GAP>";

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;
static ZEROS: Mutex<Vec<u8>> = Mutex::new(Vec::new());

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some(gap) = find(input, GAP) else { return judge(input, input) };
    let (head, tail) = (&input[..gap], &input[gap + GAP.len()..]);
    let mut file = ZEROS.lock().unwrap();
    if file.is_empty() {
        *file = vec![0; 50 * MB];
    }
    let end = file.len() - tail.len();
    file[..gap].copy_from_slice(head);
    file[end..].copy_from_slice(tail);
    judge(&file, input);
    file[..gap].fill(0);
    file[end..].fill(0);
});

fn judge(bytes: &[u8], input: &[u8]) {
    let mut file = Metered { file: Cursor::new(bytes), read: 0, calls: 0 };
    // An upload arrives with its cursor at the end.
    file.file.set_position(bytes.len() as u64);
    HEAP.reset_peak_usage();
    let before = HEAP.current_usage();
    let kind = detect::kind(&mut file).expect("only a failing disk is an error");
    let memory = HEAP.peak_usage() - before;

    // Work is counted, not timed, so that a busy machine finds the same.
    assert!(memory <= (MB + 64 * bytes.len()).min(32 * MB), "{memory} bytes allocated");
    assert!(file.read <= 3 * MB, "{} bytes read", file.read);
    assert!(file.calls <= 1000 + 4 * bytes.len().min(MB), "{} reads and seeks", file.calls);

    let has = |name: &[u8]| find(&input.to_ascii_lowercase(), name).is_some();
    assert!(match kind {
        Some(FileKind::Jpeg) => bytes.starts_with(b"\xFF\xD8\xFF"),
        Some(FileKind::Png) => bytes.starts_with(b"\x89PNG"),
        Some(FileKind::Tiff) => bytes.starts_with(b"II") || bytes.starts_with(b"MM"),
        Some(FileKind::Bmp) => bytes.starts_with(b"BM"),
        Some(FileKind::WebP) => bytes.starts_with(b"RIFF") && has(b"webp"),
        Some(FileKind::Pdf) =>
            find(bytes, b"%PDF-").is_some_and(|at| at < 1024 && !bytes[..at].contains(&b'<')),
        Some(FileKind::Ofd) => bytes.starts_with(b"PK") && has(b"ofd.xml"),
        Some(FileKind::Docx) => bytes.starts_with(b"PK") && has(b"word/document"),
        Some(FileKind::Doc) => bytes.starts_with(b"\xD0\xCF\x11\xE0") && has(b"w\0o\0r\0d\0d\0o\0c\0"),
        None => !bytes.starts_with(b"%PDF-"),
    });
}

fn find(bytes: &[u8], part: &[u8]) -> Option<usize> {
    bytes.windows(part.len()).position(|window| window == part)
}

struct Metered<'a> {
    file: Cursor<&'a [u8]>,
    read: usize,
    calls: usize,
}

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.calls += 1;
        self.file.read(buffer).inspect(|read| self.read += read)
    }
}

impl Seek for Metered<'_> {
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        self.calls += 1;
        self.file.seek(to)
    }
}
