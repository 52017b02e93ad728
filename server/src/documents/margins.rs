//! What ties each page to its form: the QR code at its head, and the same in words at its foot.

use anyhow::Result;
use app::domain::{attachment::Annex, records::Revision};
use qrcode::{Color, EcLevel, QrCode};
use scans::{PageLabel, QR_LEFT, QR_SIDE, QR_TOP, SealPlace};

use super::{
    canvas::{Canvas, Type},
    table::{Align, BOTTOM, LEFT, WIDTH, write},
};

pub struct Margins {
    record: String,
    annex: Annex,
    check_code: String,
    foot: String,
}

/// As the standard names it.
pub fn annex_letter(annex: Annex) -> char {
    match annex {
        Annex::Application => 'A',
        Annex::Report => 'B',
    }
}

impl Margins {
    pub fn of(record: &str, revision: &Revision, is_demo: bool) -> Self {
        let demo = if is_demo { "演示　" } else { "" };
        let kind = if record.starts_with("BG-") { "变更申请" } else { "申请" };
        Self {
            record: record.into(),
            annex: revision.annex(),
            check_code: revision.check_code.clone(),
            foot: format!(
                "{demo}{kind}编号 {record}　第 {} 版　校验码 {}",
                revision.number, revision.check_code
            ),
        }
    }

    pub fn draw(&self, canvas: &mut Canvas, pages: usize, seal: SealPlace) -> Result<()> {
        let (at, small) = ((LEFT, BOTTOM + 16.0), Type { size: 8.5, bold: false });
        for index in 0..pages {
            let label = PageLabel {
                record: self.record.clone(),
                annex: annex_letter(self.annex),
                check_code: self.check_code.clone(),
                page: u16::try_from(index + 1)?,
                pages: u16::try_from(pages)?,
                seal,
            };
            draw_code(canvas, index, &label)?;
            write(canvas, index, at, WIDTH, Align::Left, &self.foot, small);
            let count = format!("第 {} 页，共 {pages} 页", label.page);
            write(canvas, index, at, WIDTH, Align::Right(0.0), &count, small);
        }
        Ok(())
    }
}

/// More error correction would make the modules smaller, and blur is what photos suffer from.
fn draw_code(canvas: &mut Canvas, page: usize, label: &PageLabel) -> Result<()> {
    let code =
        QrCode::with_error_correction_level(label.to_string(), EcLevel::M).map_err(anyhow::Error::msg)?;
    let (width, colours) = (code.width(), code.to_colors());
    let module = QR_SIDE / width as f32;
    let dark = (0..colours.len()).filter(|&index| colours[index] == Color::Dark);
    let square = |index: usize| {
        let (column, row) = ((index % width) as f32, (index / width) as f32);
        [QR_LEFT + column * module, QR_TOP + row * module, module, module]
    };
    canvas.fill(page, dark.map(square));
    Ok(())
}
