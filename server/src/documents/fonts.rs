//! The PDF's fonts: which one draws a character, how wide it is, and where lines break.

use std::{borrow::Cow, fs, path::PathBuf};

use anyhow::{Context, Result, ensure};
use ttf_parser::Face;
use unicode_linebreak::linebreaks;

pub static NOTO_SANS_SC: &[u8] = include_bytes!("../../../public/fonts/NotoSansSC-Regular.ttf");

pub const TICKED: char = '☑';
pub const UNTICKED: char = '☐';

/// Ours first, then the fallbacks from the settings.
pub struct Fonts(pub Vec<Cow<'static, [u8]>>);

pub struct Faces<'a>(Vec<Face<'a>>);

#[derive(Clone, Copy, PartialEq)]
pub enum Glyph {
    InFont(usize),
    /// Drawn with lines, as the font has no tick boxes.
    Box {
        ticked: bool,
    },
    Missing,
}

impl Fonts {
    pub fn load(fallbacks: &[PathBuf]) -> Result<Self> {
        let mut fonts = vec![Cow::Borrowed(NOTO_SANS_SC)];
        for path in fallbacks {
            let bytes = fs::read(path).with_context(|| format!("无法读取字体文件 {}", path.display()))?;
            ensure!(Face::parse(&bytes, 0).is_ok(), "{} 不是 TrueType 或 OpenType 字体", path.display());
            fonts.push(Cow::Owned(bytes));
        }
        Ok(Self(fonts))
    }

    pub fn faces(&self) -> Result<Faces<'_>> {
        Ok(Faces(self.0.iter().map(|bytes| Face::parse(bytes, 0)).collect::<Result<_, _>>()?))
    }
}

impl Faces<'_> {
    /// With its width in ems.
    pub fn glyph(&self, c: char) -> (Glyph, f32) {
        if c == TICKED || c == UNTICKED {
            return (Glyph::Box { ticked: c == TICKED }, 1.0);
        }
        let found = self.0.iter().enumerate().find_map(|(index, face)| {
            let advance = face.glyph_hor_advance(face.glyph_index(c)?)?;
            Some((Glyph::InFont(index), f32::from(advance) / f32::from(face.units_per_em())))
        });
        found.unwrap_or((Glyph::Missing, 1.0))
    }

    pub fn width(&self, text: &str) -> f32 {
        text.chars().map(|c| self.glyph(c).1).sum()
    }

    /// Breaks where Unicode allows it, and inside a word only if that alone overflows a line.
    pub fn wrap(&self, text: &str, ems: f32) -> Vec<String> {
        let mut lines = Vec::new();
        for paragraph in text.split('\n') {
            let (mut line, mut used, mut start) = (String::new(), 0.0, 0);
            for (end, _) in linebreaks(paragraph) {
                let word = &paragraph[start..end];
                start = end;
                let pieces = match self.width(word.trim_end()) {
                    width if width > ems => word.split_inclusive(|_| true).collect(),
                    _ => vec![word],
                };
                for piece in pieces {
                    if used + self.width(piece.trim_end()) > ems && !line.is_empty() {
                        lines.push(std::mem::take(&mut line));
                        used = 0.0;
                    }
                    line.push_str(piece);
                    used += self.width(piece);
                }
            }
            lines.push(line);
        }
        lines.iter().map(|line| line.trim_end().to_owned()).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    #[test]
    fn a_line_does_not_start_with_a_full_stop() {
        let fonts = Fonts::load(&[]).unwrap();
        assert_eq!(fonts.faces().unwrap().wrap("一二三四。五", 4.0), ["一二三", "四。五"]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..Default::default() })]

        #[test]
        fn wrapping_loses_nothing_and_overflows_nowhere(text in "[a-zW/ 测，。𠮷\n]{0,120}", ems in 2.0_f32..40.0) {
            let fonts = Fonts::load(&[]).unwrap();
            let faces = fonts.faces().unwrap();
            let lines = faces.wrap(&text, ems);
            prop_assert!(lines.iter().all(|line| faces.width(line) <= ems + 0.001));
            prop_assert_eq!(lines.concat().replace(' ', ""), text.replace([' ', '\n'], ""));
        }
    }
}
