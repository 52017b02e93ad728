//! The decoding process. Its request is an argument and its file is standard input. It answers with a line of
//! JSON, followed by the pictures that the line lists.

use std::{
    io::{self, Read, Write},
    process::ExitCode,
};

use serde::{Deserialize, Serialize};

use crate::{Format, Inspection, Size, document::Document, inspect, limits, picture};

/// The first argument that makes the program this process.
pub const COMMAND: &str = "decode-upload";

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Request {
    pub format: Format,
    pub task: Task,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Task {
    Inspect {
        reads_codes: bool,
    },
    /// Pages count from 1.
    Render {
        page: u32,
        size: Size,
        turns: u8,
    },
}

#[derive(Default)]
pub struct Answer {
    pub inspection: Inspection,
    pub pictures: Vec<Picture>,
}

pub struct Picture {
    pub page: u32,
    pub size: Size,
    pub jpeg: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
struct Head {
    inspection: Inspection,
    /// Each picture's page, size and length.
    pictures: Vec<(u32, Size, usize)>,
}

impl Answer {
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let end = bytes.iter().position(|&byte| byte == b'\n')?;
        let head: Head = serde_json::from_slice(&bytes[..end]).ok()?;
        let mut rest = &bytes[end + 1..];
        let mut pictures = Vec::new();
        for (page, size, length) in head.pictures {
            pictures.push(Picture { page, size, jpeg: rest.split_off(..length)?.into() });
        }
        Some(Self { inspection: head.inspection, pictures })
    }

    fn write(self, out: &mut impl Write) -> io::Result<()> {
        let pictures = self.pictures.iter().map(|each| (each.page, each.size, each.jpeg.len())).collect();
        serde_json::to_writer(&mut *out, &Head { inspection: self.inspection, pictures })?;
        out.write_all(b"\n")?;
        self.pictures.iter().try_for_each(|each| out.write_all(&each.jpeg))?;
        out.flush()
    }
}

/// `font` draws the Chinese text of a PDF that embeds no font.
pub fn main(request: &str, font: &'static [u8]) -> ExitCode {
    // A panic's message may quote the file.
    std::panic::set_hook(Box::new(|_| {}));
    match limits::impose().and_then(|()| answer(request, font)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(_) => ExitCode::from(COULD_NOT_START),
    }
}

/// The exit code that blames the machine and not the file.
pub const COULD_NOT_START: u8 = 3;

fn answer(request: &str, font: &'static [u8]) -> io::Result<()> {
    let Request { format, task } = serde_json::from_str(request)?;
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    let answer = match task {
        Task::Inspect { reads_codes } => inspect::run(format, bytes, font, reads_codes),
        Task::Render { page, size, turns } => {
            let drawn =
                Document::open(format, bytes, font).and_then(|mut all| all.page(page, size.longest()));
            let jpeg = drawn.ok().and_then(|drawn| picture::jpeg(&drawn, size, turns));
            Answer {
                pictures: jpeg.map(|jpeg| Picture { page, size, jpeg }).into_iter().collect(),
                ..Answer::default()
            }
        }
    };
    answer.write(&mut io::stdout().lock())
}
