//! Pictures of a printed form, as a scanner would make them.

use std::io::Cursor;

use hayro::{PixmapSettings, hayro_syntax::Pdf, vello_cpu::color::palette::css::WHITE};
use image::{ImageFormat, Rgb, RgbImage};

/// Pixels for each point of the page.
const SCALE: f32 = 1.4;

pub fn pages(pdf: &[u8]) -> Vec<RgbImage> {
    let pdf = Pdf::new(pdf.to_vec()).unwrap();
    let target = PixmapSettings { x_scale: SCALE, y_scale: SCALE, bg_color: WHITE };
    let draw = |page| {
        let drawn =
            hayro::render(page, &Default::default(), &Default::default(), &Default::default(), &target);
        let pixels = drawn.data().iter().flat_map(|pixel| [pixel.r, pixel.g, pixel.b]).collect();
        RgbImage::from_raw(drawn.width().into(), drawn.height().into(), pixels).unwrap()
    };
    pdf.pages().iter().map(draw).collect()
}

/// With a red ring of a seal's size around this point of the page.
pub fn sealed(page: &RgbImage, (x, y): (f32, f32)) -> RgbImage {
    let mut page = page.clone();
    for step in 0..2000 {
        let (sin, cos) = (step as f32 / 2000.0 * std::f32::consts::TAU).sin_cos();
        for radius in [55.0, 55.7, 56.4, 57.1, 57.8] {
            page[(((x + radius * cos) * SCALE) as u32, ((y + radius * sin) * SCALE) as u32)] =
                Rgb([214, 48, 54]);
        }
    }
    page
}

pub fn encode(picture: &RgbImage, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Vec::new();
    picture.write_to(&mut Cursor::new(&mut bytes), format).unwrap();
    bytes
}

/// The quickest to make in a debug build.
pub fn bmp(picture: &RgbImage) -> Vec<u8> {
    encode(picture, ImageFormat::Bmp)
}

pub fn tiff(pages: &[RgbImage]) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let mut encoder = tiff::encoder::TiffEncoder::new(&mut bytes).unwrap();
    for page in pages {
        encoder.write_image::<tiff::encoder::colortype::RGB8>(page.width(), page.height(), page).unwrap();
    }
    bytes.into_inner()
}

pub fn small(format: ImageFormat) -> Vec<u8> {
    encode(&RgbImage::from_fn(60, 40, |x, y| Rgb([x as u8 * 4, y as u8 * 6, 90])), format)
}

pub fn dimensions(jpeg: &[u8]) -> (u32, u32) {
    image::ImageReader::with_format(Cursor::new(jpeg), ImageFormat::Jpeg).into_dimensions().unwrap()
}
