//! Finds our QR codes in a picture.

use std::collections::HashSet;

use image::{GrayImage, RgbImage};
use pic_scale::Scaler;
use rxing::{
    BarcodeFormat, BinaryBitmap, DecodeHints, Luma8LuminanceSource, common::HybridBinarizer,
    multi::MultipleBarcodeReader, qrcode::cpp_port::QrReader,
};

use crate::{PageLabel, QR_LEFT, QR_SIDE, QR_TOP, picture};

pub type Point = (f32, f32);

pub struct Code {
    pub label: PageLabel,
    /// Its own top left, top right, bottom left and bottom right, in the pixels of the preview.
    pub corners: [Point; 4],
}

/// The picture's length in pixels, and how many pixels wide a blur to undo, if any. The first that reads a code
/// ends the search.
const ATTEMPTS: [(u32, u32); 7] =
    [(2100, 0), (2100, 5), (1400, 4), (1100, 3), (1700, 6), (2600, 8), (4100, 0)];

/// `preview` is `full` at a smaller size.
pub fn find(full: &RgbImage, preview: &RgbImage) -> Vec<Code> {
    let red = red_channel(full);
    let attempt = |(longest, blur): (u32, u32)| {
        let mut sized = resized(&red, longest)?;
        if blur > 0 {
            sharpen(&mut sized, blur)?;
        }
        let scale = preview.width() as f32 / sized.width() as f32;
        Some(decode(sized, scale)).filter(|codes| !codes.is_empty())
    };
    ATTEMPTS.into_iter().find_map(attempt).unwrap_or_default()
}

/// A red seal that overlaps the code is nearly white in it.
fn red_channel(picture: &RgbImage) -> GrayImage {
    let reds = picture.as_chunks().0.iter().map(|&[red, _, _]| red).collect();
    GrayImage::from_raw(picture.width(), picture.height(), reds).unwrap_or_default()
}

fn resized(picture: &GrayImage, longest: u32) -> Option<GrayImage> {
    picture::resized(picture, picture::scaled(picture.dimensions(), longest), Scaler::plan_planar_resampling)
}

/// An unsharp mask. Reducing and enlarging again is the quickest blur.
fn sharpen(picture: &mut GrayImage, blur: u32) -> Option<()> {
    let size = picture.dimensions();
    let small = resized(picture, size.0.max(size.1) / blur)?;
    let blurred = picture::resized(&small, size, Scaler::plan_planar_resampling)?;
    for (pixel, &around) in picture.iter_mut().zip(blurred.iter()) {
        *pixel = (3 * i16::from(*pixel) - 2 * i16::from(around)).clamp(0, 255) as u8;
    }
    Some(())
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
    fn axes(&self) -> (Point, Point) {
        let [a, b, c, d] = self.corners;
        let across = ((b.0 - a.0 + d.0 - c.0) / 2.0, (b.1 - a.1 + d.1 - c.1) / 2.0);
        let down = ((c.0 - a.0 + d.0 - b.0) / 2.0, (c.1 - a.1 + d.1 - b.1) / 2.0);
        (across, down)
    }

    /// The colour at a point of its page, if that is in the picture. Perspective is ignored.
    pub fn colour_at(&self, picture: &RgbImage, (x, y): Point) -> Option<[u8; 3]> {
        let (origin, (across, down)) = (self.corners[0], self.axes());
        let (right, below) = ((x - QR_LEFT) / QR_SIDE, (y - QR_TOP) / QR_SIDE);
        let column = (origin.0 + right * across.0 + below * down.0) as i32;
        let row = (origin.1 + right * across.1 + below * down.1) as i32;
        picture.get_pixel_checked(column.try_into().ok()?, row.try_into().ok()?).map(|pixel| pixel.0)
    }

    /// The points are well inside the page, since perspective moves its far edges by up to a quarter. Only the first
    /// page is sure to be written on that far down.
    pub fn is_page_cropped(&self, picture: &RgbImage) -> bool {
        let lowest = if self.label.page == 1 { 560.0 } else { 200.0 };
        [(200.0, 200.0), (350.0, lowest)].into_iter().any(|point| self.colour_at(picture, point).is_none())
    }

    /// Quarter turns, clockwise.
    pub fn turns_to_upright(&self) -> u8 {
        let ((x, y), _) = self.axes();
        (-(y.atan2(x) / std::f32::consts::FRAC_PI_2).round() as i32).rem_euclid(4) as u8
    }
}
