//! Sizing, turning and encoding a page's pixels.

use std::{borrow::Cow, sync::Arc};

use image::{DynamicImage, ImageBuffer, Pixel, RgbImage, codecs::jpeg::JpegEncoder, imageops};
use pic_scale::{
    ImageSize, ImageStore, ImageStoreMut, PicScaleError, Resampling, ResamplingFunction, Scaler,
};

use crate::{Fault, Size};

/// More than a phone's 64-megapixel mode, or A3 at 600 dpi.
const MOST_PIXELS: u64 = 80_000_000;

impl Size {
    pub(crate) fn longest(self) -> u32 {
        match self {
            Self::Thumbnail => 240,
            Self::Preview => 2100,
        }
    }
}

pub fn check_size((width, height): (u32, u32)) -> Result<(), Fault> {
    if u64::from(width) * u64::from(height) > MOST_PIXELS { Err(Fault::OverLimit) } else { Ok(()) }
}

/// What is transparent would otherwise turn black.
pub fn on_white(picture: DynamicImage) -> RgbImage {
    if !picture.color().has_alpha() {
        return picture.into_rgb8();
    }
    let picture = picture.into_rgba8();
    RgbImage::from_fn(picture.width(), picture.height(), |x, y| {
        let [red, green, blue, alpha] = picture[(x, y)].0.map(u16::from);
        [red, green, blue].map(|channel| (255 - (255 - channel) * alpha / 255) as u8).into()
    })
}

/// The size at which a picture is `longest` pixels long.
pub fn scaled((width, height): (u32, u32), longest: u32) -> (u32, u32) {
    let scale =
        |side: u32| (u64::from(side) * u64::from(longest) / u64::from(width.max(height))).max(1) as u32;
    (scale(width), scale(height))
}

/// It is never enlarged.
pub fn reduced(picture: &RgbImage, longest: u32) -> Cow<'_, RgbImage> {
    if picture.width().max(picture.height()) <= longest {
        return Cow::Borrowed(picture);
    }
    resized(picture, scaled(picture.dimensions(), longest), Scaler::plan_rgb_resampling)
        .map_or(Cow::Borrowed(picture), Cow::Owned)
}

type Planner<const N: usize> =
    fn(&Scaler, ImageSize, ImageSize) -> Result<Arc<Resampling<u8, N>>, PicScaleError>;

/// `plan` is the one for pixels of this kind. The `image` crate takes several times as long.
pub fn resized<P: Pixel<Subpixel = u8>, const N: usize>(
    picture: &ImageBuffer<P, Vec<u8>>,
    (width, height): (u32, u32),
    plan: Planner<N>,
) -> Option<ImageBuffer<P, Vec<u8>>> {
    let mut result = ImageBuffer::new(width, height);
    let source = ImageStore::from_slice(picture, picture.width() as usize, picture.height() as usize).ok()?;
    let mut target = ImageStoreMut::from_slice(&mut result, width as usize, height as usize).ok()?;
    let resampling = plan(&Scaler::new(ResamplingFunction::CatmullRom), source.size(), target.size()).ok()?;
    resampling.resample(&source, &mut target).ok()?;
    Some(result)
}

/// `turns` are quarter turns, clockwise.
pub fn jpeg(picture: &RgbImage, size: Size, turns: u8) -> Option<Vec<u8>> {
    let picture = reduced(picture, size.longest());
    let turned = match turns % 4 {
        0 => picture,
        1 => Cow::Owned(imageops::rotate90(&*picture)),
        2 => Cow::Owned(imageops::rotate180(&*picture)),
        _ => Cow::Owned(imageops::rotate270(&*picture)),
    };
    let mut bytes = Vec::new();
    JpegEncoder::new_with_quality(&mut bytes, 80).encode_image(&*turned).ok()?;
    Some(bytes)
}

/// Light and even, but for a scanner's edges and some specks.
pub fn is_blank(picture: &RgbImage) -> bool {
    let (width, height) = picture.dimensions();
    let rows = height / 20..height - height / 20;
    let inner = rows.flat_map(|y| (width / 20..width - width / 20).map(move |x| (x, y)));
    inner.filter(|&at| picture[at].0[1] < 190).count() < (width * height / 2000) as usize
}
