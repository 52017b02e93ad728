//! What the portal hands out on paper: the annexes as PDFs, and blank forms.

mod annex_a;
mod annex_b;
mod blank_a;
mod blank_ledger;
mod canvas;
mod evidence;
mod fonts;
mod margins;
mod sample_seal;
mod table;

pub use blank_a::blank_application;
pub use blank_ledger::blank_ledger;
pub use fonts::NOTO_SANS_SC;
pub use margins::annex_letter;

use std::{collections::BTreeSet, path::PathBuf, sync::Arc};

use anyhow::Result;
use app::domain::{
    Keyed,
    records::{Form, Revision},
    workbench::evidence::Evidence,
};

use self::{
    canvas::Canvas,
    fonts::{Fonts, Glyph},
    margins::Margins,
    table::{Cell, Sheet},
};
use crate::workers::Workers;

#[derive(Clone)]
pub struct Printer {
    fonts: Arc<Fonts>,
    demo: bool,
    /// One thread. printpdf copies the font for each document, and the allocator would keep some 30 MB for each
    /// thread that had made one.
    worker: Workers,
}

impl Printer {
    pub fn new(fallback_fonts: &[PathBuf], demo: bool) -> Result<Self> {
        let fonts = Arc::new(Fonts::load(fallback_fonts)?);
        Ok(Self { fonts, demo, worker: Workers::start("printer", 1, 0)? })
    }

    /// The revision's PDF, and a name for it.
    pub async fn annex(&self, number: &str, revision: &Revision) -> Result<(String, Vec<u8>)> {
        // Two prints of one draft differ only in their code.
        let code =
            if revision.submitted_at.is_none() { format!("-{}", revision.check_code) } else { String::new() };
        let name = format!("{}-{number}{code}-第{}版.pdf", revision.annex().label(), revision.number);
        let margins = Margins::of(number, revision, self.demo);
        Ok((
            name,
            self.print(sheets(&revision.form, revision.evidence.as_ref()), Some(margins), false).await?,
        ))
    }

    /// For the demo: the revision as if it were sealed and scanned, with a seal that says it is made up.
    pub async fn sample_scan(&self, number: &str, revision: &Revision) -> Result<Vec<u8>> {
        self.print(sheets(&revision.form, None), Some(Margins::of(number, revision, self.demo)), true).await
    }

    /// A page that says it is a stand-in, for the demo's attachments.
    pub async fn stand_in(&self) -> Result<Vec<u8>> {
        let row = vec![
            Cell::text(table::WIDTH, "这是演示用的示例附件，不是真实的测评报告或截图。")
                .centred()
                .at_least(200.0),
        ];
        self.print(vec![Sheet { title: "示例附件", rows: vec![row] }], None, false).await
    }

    /// The characters of a form that would print as empty boxes.
    pub fn unprintable(&self, form: &Form, evidence: Option<&Evidence>) -> Result<Vec<char>> {
        let (faces, sheets) = (self.fonts.faces()?, sheets(form, evidence));
        let characters =
            sheets.iter().flat_map(|sheet| &sheet.rows).flatten().flat_map(|cell| cell.text.chars());
        let missing: BTreeSet<char> =
            characters.filter(|&c| c != '\n' && faces.glyph(c).0 == Glyph::Missing).collect();
        Ok(missing.into_iter().collect())
    }

    /// Each sheet starts a page, so that an annex looks the same with or without what follows.
    async fn print(
        &self,
        sheets: Vec<Sheet>,
        margins: Option<Margins>,
        has_sample_seal: bool,
    ) -> Result<Vec<u8>> {
        let fonts = self.fonts.clone();
        let printed = self.worker.run(move || {
            let mut canvas = Canvas::new(&fonts)?;
            let (mut pages, mut seal) = (0, None);
            for sheet in &sheets {
                let drawn = sheet.draw(&mut canvas, pages);
                (pages, seal) = (drawn.end, seal.or(drawn.seal));
            }
            if let Some((margins, seal)) = margins.zip(seal) {
                margins.draw(&mut canvas, pages, seal)?;
                if has_sample_seal {
                    sample_seal::draw(&mut canvas, pages, seal);
                }
            }
            canvas.finish(sheets.first().map_or("", |first| first.title))
        });
        printed.await
    }
}

fn sheets(form: &Form, seen: Option<&Evidence>) -> Vec<Sheet> {
    match form {
        Form::Application(form) => vec![annex_a::sheet(form)],
        Form::Report(form) => {
            [annex_b::sheet(form)].into_iter().chain(seen.map(|seen| evidence::sheet(form, seen))).collect()
        }
    }
}
