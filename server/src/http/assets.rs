//! Styles, icons and islands, built into the binary.

use std::{fs, path::Path};

use anyhow::{Context as _, Result, bail, ensure};
use aws_lc_rs::digest::{Context, SHA256};
use axum::{body::Bytes, http::header};

use super::{call::Call, reply::Reply, route::Outcome};
use crate::cases::Failure;

macro_rules! styles {
    ($($name:literal)+) => { concat!($(include_str!(concat!("../../../style/", $name, ".css"))),+) };
}

const WASM: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/islands_bg.wasm"));
const FILES: [(&str, &str, &[u8]); 5] = [
    (
        "style.css",
        "text/css; charset=utf-8",
        styles!("tokens" "base" "layout" "controls" "blocks" "progress" "casework" "files" "public" "citizen" "workbench" "large" "print")
            .as_bytes(),
    ),
    ("logo.svg", "image/svg+xml", include_bytes!("../../../public/logo.svg")),
    ("start.js", "text/javascript", include_bytes!("../../../public/start.js")),
    ("islands.js", "text/javascript", include_bytes!(concat!(env!("OUT_DIR"), "/islands.js"))),
    ("islands_bg.wasm", "application/wasm", WASM),
];

const OWN_LOGO: &str = "logo";
const LARGEST_LOGO: usize = 200 * 1024;

pub struct Assets {
    /// Named after their content, so that browsers may keep them for good.
    pub folder: String,
    /// The office's own, with its media type.
    logo: Option<(&'static str, Bytes)>,
}

impl Assets {
    pub fn new(logo: Option<&Path>) -> Result<Self> {
        let (logo, mut hash) = (logo.map(read_logo).transpose()?, Context::new(&SHA256));
        FILES.iter().for_each(|(.., bytes)| hash.update(bytes));
        logo.iter().for_each(|(_, bytes)| hash.update(bytes));
        Ok(Self { folder: format!("/assets/{}", hex::encode(&hash.finish().as_ref()[..6])), logo })
    }

    pub fn logo_path(&self) -> String {
        format!("{}/{}", self.folder, if self.logo.is_some() { OWN_LOGO } else { "logo.svg" })
    }

    pub fn has_islands(&self) -> bool {
        !WASM.is_empty()
    }
}

fn read_logo(path: &Path) -> Result<(&'static str, Bytes)> {
    let bytes = fs::read(path).with_context(|| format!("无法读取 logo 指定的 {}", path.display()))?;
    ensure!(bytes.len() <= LARGEST_LOGO, "logo 超过 200 KB。它在每个登录页上，请缩小后再用");
    let media_type = match &bytes[..] {
        bytes if infer::image::is_png(bytes) => "image/png",
        bytes if infer::image::is_jpeg(bytes) => "image/jpeg",
        bytes if String::from_utf8_lossy(bytes).contains("<svg") => "image/svg+xml",
        _ => bail!("logo 应为 PNG、JPEG 或 SVG 图片"),
    };
    Ok((media_type, bytes.into()))
}

pub async fn serve(call: Call) -> Outcome {
    let (media_type, bytes) = match call.segment("name") {
        OWN_LOGO => call.app.assets.logo.clone(),
        wanted => {
            FILES.into_iter().find(|(name, ..)| *name == wanted).map(|(_, kind, bytes)| (kind, bytes.into()))
        }
    }
    .ok_or(Failure::NotFound)?;
    // During an upgrade another node's page may ask for another build's file.
    let is_ours = call.app.assets.folder.strip_prefix("/assets/") == Some(call.segment("build"));
    let keep = if is_ours { "public, max-age=31536000, immutable" } else { "no-store" };
    Ok(Reply::raw(([(header::CONTENT_TYPE, media_type), (header::CACHE_CONTROL, keep)], bytes)))
}
