//! Finds our QR codes in a picture.

use std::collections::HashSet;

use image::{GrayImage, RgbImage, imageops};
use rxing::{
    BarcodeFormat, BinaryBitmap, DecodeHints, Luma8LuminanceSource, common::HybridBinarizer,
    multi::MultipleBarcodeReader, qrcode::cpp_port::QrReader,
};

use crate::{PageLabel, picture};

pub type Point = (f32, f32);

pub struct Code {
    pub label: PageLabel,
    /// Its own top left, top right, bottom left and bottom right, in the pixels of the preview.
    pub corners: [Point; 4],
}

/// The picture's length in pixels, and the radius of the blur to undo. The first that reads a code ends the search.
const ATTEMPTS: [(u32, f32); 6] =
    [(2100, 0.0), (2100, 2.5), (1400, 1.5), (3000, 3.5), (1700, 3.0), (4100, 0.0)];

/// `preview` is `full` at a smaller size.
pub fn find(full: &RgbImage, preview: &RgbImage) -> Vec<Code> {
    let small = red_channel(preview);
    for (longest, radius) in ATTEMPTS {
        let sized = if longest > small.width().max(small.height()) {
            resized(&red_channel(&picture::reduced(full, longest)), longest)
        } else {
            resized(&small, longest)
        };
        let scale = preview.width() as f32 / sized.width() as f32;
        let codes = decode(if radius > 0.0 { sharpened(sized, radius) } else { sized }, scale);
        if !codes.is_empty() {
            return codes;
        }
    }
    Vec::new()
}

/// A red seal that overlaps the code is nearly white in it.
fn red_channel(picture: &RgbImage) -> GrayImage {
    GrayImage::from_fn(picture.width(), picture.height(), |x, y| [picture[(x, y)].0[0]].into())
}

fn resized(picture: &GrayImage, longest: u32) -> GrayImage {
    let (width, height) = picture::scaled(picture.dimensions(), longest);
    imageops::resize(picture, width, height, imageops::Triangle)
}

/// An unsharp mask.
fn sharpened(mut picture: GrayImage, radius: f32) -> GrayImage {
    let blurred = imageops::fast_blur(&picture, radius);
    for (pixel, &around) in picture.iter_mut().zip(blurred.iter()) {
        *pixel = (3 * i16::from(*pixel) - 2 * i16::from(around)).clamp(0, 255) as u8;
    }
    picture
}

fn decode(picture: GrayImage, scale: f32) -> Vec<Code> {
    let (width, height) = picture.dimensions();
    let Ok(source) = Luma8LuminanceSource::new(picture.into_raw(), width, height) else { return Vec::new() };
    let hints = DecodeHints {
        TryHarder: Some(true),
        PossibleFormats: Some(HashSet::from([BarcodeFormat::QR_CODE])),
        ..DecodeHints::default()
    };
    let mut bitmap = BinaryBitmap::new(HybridBinarizer::new(source));
    let found = QrReader.decode_multiple_with_hints(&mut bitmap, &hints).unwrap_or_default();
    let code = |found: &rxing::RXingResult| {
        let corners = found.getPoints().first_chunk()?.map(|point| (point.x * scale, point.y * scale));
        Some(Code { label: PageLabel::parse(found.getText())?, corners })
    };
    found.iter().filter_map(code).collect()
}

impl Code {
    /// The code's top edge and its left edge, each averaged with the opposite one.
    pub fn axes(&self) -> (Point, Point) {
        let [a, b, c, d] = self.corners;
        let across = ((b.0 - a.0 + d.0 - c.0) / 2.0, (b.1 - a.1 + d.1 - c.1) / 2.0);
        let down = ((c.0 - a.0 + d.0 - b.0) / 2.0, (c.1 - a.1 + d.1 - b.1) / 2.0);
        (across, down)
    }

    /// Quarter turns, clockwise.
    pub fn turns_to_upright(&self) -> u8 {
        let ((x, y), _) = self.axes();
        (-(y.atan2(x) / std::f32::consts::FRAC_PI_2).round() as i32).rem_euclid(4) as u8
    }
}
