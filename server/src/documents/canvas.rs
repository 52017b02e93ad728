//! Draws text and lines on A4 pages. Positions are points from the top left corner.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use printpdf::{
    Color, CurTransMat, FontId, Line, LinePoint, Mm, Op, PaintMode, ParsedFont, PdfDocument, PdfFont,
    PdfFontHandle, PdfPage, PdfSaveOptions, Point, Polygon, PolygonRing, Pt, Rgb, TextItem,
    TextRenderingMode, WindingOrder,
};

use super::fonts::{Faces, Fonts, Glyph};

pub const PAGE_WIDTH: f32 = 595.28;
pub const PAGE_HEIGHT: f32 = 841.89;

#[derive(Clone, Copy)]
pub struct Type {
    pub size: f32,
    pub bold: bool,
}

pub struct Canvas<'a> {
    fonts: &'a Fonts,
    pub faces: Faces<'a>,
    /// The fonts that were drawn with, by their index.
    used: BTreeMap<usize, FontId>,
    pages: Vec<Vec<Op>>,
}

impl<'a> Canvas<'a> {
    pub fn new(fonts: &'a Fonts) -> Result<Self> {
        Ok(Self { fonts, faces: fonts.faces()?, used: BTreeMap::new(), pages: Vec::new() })
    }

    pub fn text(&mut self, page: usize, (mut x, baseline): (f32, f32), text: &str, kind: Type) {
        let glyphs: Vec<(char, Glyph)> = text.chars().map(|c| (c, self.faces.glyph(c).0)).collect();
        for run in glyphs.chunk_by(|a, b| a.1 == b.1 && matches!(a.1, Glyph::InFont(_))) {
            let words: String = run.iter().map(|(c, _)| c).collect();
            let width = self.faces.width(&words) * kind.size;
            match run[0].1 {
                Glyph::InFont(font) => self.run(page, (x, baseline), words, font, kind),
                glyph => self.tick_box(page, (x, baseline), kind.size, glyph == Glyph::Box { ticked: true }),
            }
            x += width;
        }
    }

    pub fn rectangle(&mut self, page: usize, (x, y): (f32, f32), width: f32, height: f32) {
        self.line(page, &corners([x, y, width, height]), true);
    }

    /// Each is its left, top, width and height. They make one path, so that no seam shows where two meet.
    pub fn fill(&mut self, page: usize, rectangles: impl IntoIterator<Item = [f32; 4]>) {
        let rings = rectangles.into_iter().map(|each| PolygonRing { points: line_points(&corners(each)) });
        let polygon =
            Polygon { rings: rings.collect(), mode: PaintMode::Fill, winding_order: WindingOrder::NonZero };
        self.ops(page).push(Op::DrawPolygon { polygon });
    }

    pub fn circle(&mut self, page: usize, (x, y): (f32, f32), radius: f32, thickness: f32) {
        let angles = (0..72_u8).map(|step| (f32::from(step) * 5.0).to_radians());
        let points: Vec<_> =
            angles.map(|angle| (x + radius * angle.cos(), y + radius * angle.sin())).collect();
        self.stroke(page, &points, true, thickness);
    }

    /// For all that is drawn on the page afterwards.
    pub fn set_colour(&mut self, page: usize, [red, green, blue]: [f32; 3]) {
        let colour = || Color::Rgb(Rgb::new(red, green, blue, None));
        self.ops(page).extend([Op::SetFillColor { col: colour() }, Op::SetOutlineColor { col: colour() }]);
    }

    /// Turns all that is on the page about its centre.
    pub fn tilt(&mut self, page: usize, degrees: f32) {
        let (sin, cos) = degrees.to_radians().sin_cos();
        let (x, y) = (PAGE_WIDTH / 2.0, PAGE_HEIGHT / 2.0);
        let matrix = CurTransMat::Raw([cos, sin, -sin, cos, x - x * cos + y * sin, y - x * sin - y * cos]);
        self.ops(page).insert(0, Op::SetTransformationMatrix { matrix });
    }

    pub fn finish(self, title: &str) -> Result<Vec<u8>> {
        let mut document = PdfDocument::new(title);
        for (index, id) in self.used {
            let font = ParsedFont::from_bytes(&self.fonts.0[index], 0, &mut Vec::new())
                .context("a PDF font cannot be parsed")?;
            document.resources.fonts.map.insert(id, PdfFont::new(font));
        }
        let pages = self.pages.into_iter().map(|ops| PdfPage::new(Mm(210.0), Mm(297.0), ops)).collect();
        Ok(document.with_pages(pages).save(&PdfSaveOptions::default(), &mut Vec::new()))
    }

    fn run(&mut self, page: usize, at: (f32, f32), words: String, font: usize, kind: Type) {
        let font = self.used.entry(font).or_insert_with(|| FontId(format!("Font{font}"))).clone();
        // One weight is shipped; an outline stands in for bold.
        let mode = if kind.bold { TextRenderingMode::FillStroke } else { TextRenderingMode::Fill };
        self.ops(page).extend([
            Op::SetOutlineThickness { pt: Pt(kind.size / 36.0) },
            Op::StartTextSection,
            Op::SetFont { font: PdfFontHandle::External(font), size: Pt(kind.size) },
            Op::SetTextRenderingMode { mode },
            Op::SetTextCursor { pos: point(at) },
            Op::ShowText { items: vec![TextItem::Text(words)] },
            Op::EndTextSection,
        ]);
    }

    fn tick_box(&mut self, page: usize, (x, baseline): (f32, f32), size: f32, ticked: bool) {
        let (left, top, side) = (x + size * 0.1, baseline - size * 0.78, size * 0.8);
        self.rectangle(page, (left, top), side, side);
        if ticked {
            let tick =
                [(0.18, 0.5), (0.42, 0.78), (0.85, 0.2)].map(|(dx, dy)| (left + side * dx, top + side * dy));
            self.line(page, &tick, false);
        }
    }

    fn line(&mut self, page: usize, points: &[(f32, f32)], is_closed: bool) {
        self.stroke(page, points, is_closed, 0.6);
    }

    fn stroke(&mut self, page: usize, points: &[(f32, f32)], is_closed: bool, thickness: f32) {
        self.ops(page).extend([
            Op::SetOutlineThickness { pt: Pt(thickness) },
            Op::DrawLine { line: Line { points: line_points(points), is_closed } },
        ]);
    }

    fn ops(&mut self, page: usize) -> &mut Vec<Op> {
        if self.pages.len() <= page {
            self.pages.resize_with(page + 1, Vec::new);
        }
        &mut self.pages[page]
    }
}

fn point((x, y): (f32, f32)) -> Point {
    Point { x: Pt(x), y: Pt(PAGE_HEIGHT - y) }
}

fn line_points(points: &[(f32, f32)]) -> Vec<LinePoint> {
    points.iter().map(|&at| LinePoint { p: point(at), bezier: false }).collect()
}

fn corners([x, y, width, height]: [f32; 4]) -> [(f32, f32); 4] {
    [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]
}
