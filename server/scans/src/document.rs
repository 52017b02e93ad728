//! An uploaded file as pages of pixels.

use std::{
    io::{Cursor, Read},
    sync::Arc,
};

use hayro::{
    PixmapSettings, RenderCache, RenderSettings,
    hayro_interpret::{InterpreterSettings, font::FontQuery},
    hayro_syntax::{DecryptionError, LoadPdfError, Pdf},
    vello_cpu::color::palette::css::WHITE,
};
use image::{
    DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, RgbImage, metadata::Orientation,
};

use crate::{Fault, Format, picture, tiff_pages::TiffPages};

pub enum Document {
    Pdf(Pdf, &'static [u8]),
    Tiff(Box<TiffPages>),
    Picture(ImageFormat, Vec<u8>),
    WithoutPages,
}

impl Document {
    pub fn open(format: Format, bytes: Vec<u8>, font: &'static [u8]) -> Result<Self, Fault> {
        match format {
            Format::Pdf => match Pdf::new(bytes) {
                Ok(pdf) if pdf.pages().is_empty() => Err(Fault::Undecodable),
                Ok(pdf) => Ok(Self::Pdf(pdf, font)),
                Err(LoadPdfError::Decryption(DecryptionError::PasswordProtected)) => Err(Fault::Password),
                Err(_) => Err(Fault::Undecodable),
            },
            Format::Tiff => Ok(Self::Tiff(Box::new(TiffPages::open(bytes)?))),
            Format::Jpeg => Ok(Self::Picture(ImageFormat::Jpeg, bytes)),
            Format::Png => Ok(Self::Picture(ImageFormat::Png, bytes)),
            Format::Bmp => Ok(Self::Picture(ImageFormat::Bmp, bytes)),
            Format::WebP => Ok(Self::Picture(ImageFormat::WebP, bytes)),
            Format::Doc if has_password(&bytes) => Err(Fault::Password),
            Format::Doc => Ok(Self::WithoutPages),
        }
    }

    pub fn pages(&self) -> u32 {
        match self {
            Self::Pdf(pdf, _) => u32::try_from(pdf.pages().len()).unwrap_or(u32::MAX),
            Self::Tiff(tiff) => tiff.count,
            Self::Picture(..) => 1,
            Self::WithoutPages => 0,
        }
    }

    /// Pages count from 1. A PDF's is drawn `longest` pixels long, and a picture comes at its own size.
    pub fn page(&mut self, page: u32, longest: u32) -> Result<RgbImage, Fault> {
        let index = page.checked_sub(1).filter(|_| page <= self.pages()).ok_or(Fault::Undecodable)? as usize;
        let drawn = match self {
            Self::Pdf(pdf, font) => draw(pdf, index, longest, font)?,
            Self::Tiff(tiff) => tiff.page(index)?,
            Self::Picture(format, bytes) => decode(*format, bytes)?,
            Self::WithoutPages => return Err(Fault::Undecodable),
        };
        if drawn.width() == 0 || drawn.height() == 0 { Err(Fault::Undecodable) } else { Ok(drawn) }
    }
}

fn draw(pdf: &Pdf, index: usize, longest: u32, font: &'static [u8]) -> Result<RgbImage, Fault> {
    let page = &pdf.pages()[index];
    let (width, height) = page.render_dimensions();
    let scale = longest as f32 / width.max(height);
    let standard = InterpreterSettings::default().font_resolver;
    let settings = InterpreterSettings {
        font_resolver: Arc::new(move |query| match query {
            FontQuery::Fallback(wanted) if wanted.character_collection.is_some() => Some((Arc::new(font), 0)),
            _ => standard(query),
        }),
        ..InterpreterSettings::default()
    };
    let target = PixmapSettings { x_scale: scale, y_scale: scale, bg_color: WHITE };
    let drawn = hayro::render(page, &RenderCache::new(), &settings, &RenderSettings::default(), &target);
    let pixels = drawn.data().iter().flat_map(|pixel| [pixel.r, pixel.g, pixel.b]).collect();
    RgbImage::from_raw(drawn.width().into(), drawn.height().into(), pixels).ok_or(Fault::Undecodable)
}

fn decode(format: ImageFormat, bytes: &[u8]) -> Result<RgbImage, Fault> {
    let fault =
        |error| if matches!(error, ImageError::Limits(_)) { Fault::OverLimit } else { Fault::Undecodable };
    let mut decoder = ImageReader::with_format(Cursor::new(bytes), format).into_decoder().map_err(fault)?;
    picture::check_size(decoder.dimensions())?;
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut decoded = DynamicImage::from_decoder(decoder).map_err(fault)?;
    decoded.apply_orientation(orientation);
    Ok(picture::on_white(decoded))
}

/// MS-DOC 2.5.2: `fEncrypted` is the lowest bit of the twelfth byte.
fn has_password(doc: &[u8]) -> bool {
    let mut head = [0; 12];
    let read = cfb::CompoundFile::open(Cursor::new(doc))
        .and_then(|mut container| container.open_stream("/WordDocument")?.read_exact(&mut head));
    read.is_ok() && head[11] & 1 == 1
}
