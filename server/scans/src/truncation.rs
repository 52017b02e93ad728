//! Whether a file lacks its end, as after a transfer that broke off. Decoders often show such a file in part.

use crate::Format;

pub fn is_truncated(format: Format, bytes: &[u8]) -> bool {
    let declared = |at: usize| bytes.get(at..)?.first_chunk().map(|&size| u32::from_le_bytes(size) as usize);
    match format {
        Format::Pdf => {
            let end = bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
            !contains(&bytes[end.saturating_sub(2048)..end], b"%%EOF")
        }
        Format::Jpeg => !compressed_data(bytes).is_some_and(|data| contains(data, b"\xFF\xD9")),
        Format::Png => !contains(bytes, b"IEND\xAE\x42\x60\x82"),
        Format::Bmp => declared(2).is_none_or(|size| size > bytes.len()),
        Format::WebP => declared(4).is_none_or(|size| size + 8 > bytes.len()),
        // Neither has an end mark.
        Format::Tiff | Format::Doc => false,
    }
}

/// What follows a JPEG's headers. They are skipped because a camera's thumbnail in them has an end mark too.
fn compressed_data(jpeg: &[u8]) -> Option<&[u8]> {
    let mut rest = jpeg.get(2..)?;
    loop {
        rest = match *rest {
            [0xFF, 0xDA, ..] => return Some(rest),
            [0xFF, 0xC0..=0xFE, high, low, ..] => {
                rest.get(2 + usize::from(u16::from_be_bytes([high, low]))..)?
            }
            _ => rest.get(1..)?,
        };
    }
}

fn contains(bytes: &[u8], part: &[u8]) -> bool {
    bytes.windows(part.len()).any(|window| window == part)
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use image::{ImageFormat, RgbImage};

    use super::*;

    #[test]
    fn a_picture_is_whole_until_any_of_its_end_is_cut() {
        let picture = RgbImage::from_fn(40, 30, |x, y| [(x * y) as u8, x as u8, y as u8].into());
        for (format, encoding) in [
            (Format::Jpeg, ImageFormat::Jpeg),
            (Format::Png, ImageFormat::Png),
            (Format::Bmp, ImageFormat::Bmp),
            (Format::WebP, ImageFormat::WebP),
        ] {
            let mut bytes = Vec::new();
            picture.write_to(&mut Cursor::new(&mut bytes), encoding).unwrap();
            assert!(!is_truncated(format, &bytes), "{format:?}");
            assert!((0..bytes.len()).all(|kept| is_truncated(format, &bytes[..kept])), "{format:?}");
        }
    }

    #[test]
    fn a_thumbnails_end_is_not_the_photos_and_a_trailer_does_no_harm() {
        let cut = b"\xFF\xD8\xFF\xE1\0\x06\xFF\xDA\xFF\xD9\xFF\xDA data";
        assert!(is_truncated(Format::Jpeg, cut));
        assert!(!is_truncated(Format::Jpeg, &[cut, &b"\xFF\xD9 a motion photo's video"[..]].concat()));
    }
}
