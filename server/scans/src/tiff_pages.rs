//! TIFF as scanners write it. The `image` crate reads only the first page, and no YCbCr.

use std::io::Cursor;

use image::{DynamicImage, GrayImage, RgbImage, RgbaImage, metadata::Orientation};
use tiff::{
    ColorType, TiffError,
    decoder::{Decoder, DecodingResult},
    tags::Tag,
};

use crate::{Fault, picture};

const MOST_PAGES: u32 = 2000;

pub struct TiffPages {
    decoder: Decoder<Cursor<Vec<u8>>>,
    pub count: u32,
}

impl TiffPages {
    pub fn open(bytes: Vec<u8>) -> Result<Self, Fault> {
        let mut decoder = Decoder::new(Cursor::new(bytes)).map_err(fault)?;
        let mut count = 1;
        while count < MOST_PAGES && decoder.more_images() {
            decoder.next_image().map_err(fault)?;
            count += 1;
        }
        Ok(Self { decoder, count })
    }

    pub fn page(&mut self, index: usize) -> Result<RgbImage, Fault> {
        let decoder = &mut self.decoder;
        decoder.seek_to_image(index).map_err(fault)?;
        let (width, height) = decoder.dimensions().map_err(fault)?;
        picture::check_size((width, height))?;
        let colour = decoder.colortype().map_err(fault)?;
        let samples = match decoder.read_image().map_err(fault)? {
            DecodingResult::U8(samples) => samples,
            DecodingResult::U16(samples) => samples.into_iter().map(|sample| (sample >> 8) as u8).collect(),
            _ => return Err(Fault::Undecodable),
        };
        let rgb = |samples| RgbImage::from_raw(width, height, samples).map(DynamicImage::from);
        let grey = |samples| GrayImage::from_raw(width, height, samples).map(DynamicImage::from);
        let decoded = match colour {
            ColorType::Gray(1) => grey(from_bits(&samples, width as usize)),
            ColorType::Gray(8 | 16) => grey(samples),
            ColorType::RGB(8 | 16) => rgb(samples),
            ColorType::RGBA(8 | 16) => RgbaImage::from_raw(width, height, samples).map(DynamicImage::from),
            ColorType::YCbCr(8) => rgb(samples.as_chunks().0.iter().flat_map(from_ycbcr).collect()),
            ColorType::CMYK(8 | 16) => rgb(samples.as_chunks().0.iter().flat_map(from_cmyk).collect()),
            _ => None,
        };
        let mut decoded = decoded.ok_or(Fault::Undecodable)?;
        if let Some(orientation) =
            decoder.get_tag_unsigned(Tag::Orientation).ok().and_then(Orientation::from_exif)
        {
            decoded.apply_orientation(orientation);
        }
        Ok(picture::on_white(decoded))
    }
}

fn fault(error: TiffError) -> Fault {
    match error {
        TiffError::LimitsExceeded => Fault::OverLimit,
        TiffError::IoError(_) => Fault::Truncated,
        _ => Fault::Undecodable,
    }
}

/// Each row starts on a whole byte.
fn from_bits(packed: &[u8], width: usize) -> Vec<u8> {
    let rows = packed.chunks_exact(width.div_ceil(8).max(1));
    rows.flat_map(|row| (0..width).map(move |x| (row[x / 8] >> (7 - x % 8) & 1) * 255)).collect()
}

/// ITU-T T.871, clause 7.
fn from_ycbcr(&[y, cb, cr]: &[u8; 3]) -> [u8; 3] {
    let (y, cb, cr) = (f32::from(y), f32::from(cb) - 128.0, f32::from(cr) - 128.0);
    [y + 1.402 * cr, y - 0.344 * cb - 0.714 * cr, y + 1.772 * cb].map(|channel| channel as u8)
}

fn from_cmyk(&[cyan, magenta, yellow, black]: &[u8; 4]) -> [u8; 3] {
    [cyan, magenta, yellow].map(|ink| (u16::from(255 - ink) * u16::from(255 - black) / 255) as u8)
}
