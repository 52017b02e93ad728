//! Lays a titled table out over pages. A long row continues on the next; nothing is clipped.

use scans::{QR_LEFT, QR_SIDE, QR_TOP, SealPlace};

use super::{
    canvas::{Canvas, PAGE_HEIGHT, PAGE_WIDTH, Type},
    fonts::Faces,
};

pub const WIDTH: f32 = 495.0;
pub const LEFT: f32 = (PAGE_WIDTH - WIDTH) / 2.0;
/// The four modules around a QR code that must stay white.
const QUIET_ZONE: f32 = 10.0;
const TOP: f32 = QR_TOP + QR_SIDE + QUIET_ZONE;
pub const BOTTOM: f32 = PAGE_HEIGHT - 46.0;
const PADDING: f32 = 5.0;
const LEADING: f32 = 14.5;
const BODY: f32 = 10.0;
const LOWEST_ROW: f32 = 25.0;
/// A row up to this high moves to the next page whole.
const KEPT_TOGETHER: f32 = 160.0;
/// Of a longer row, these lines go to the next page with the row that it must stay with.
const CARRIED_LINES: usize = 3;

pub struct Sheet {
    pub title: &'static str,
    pub rows: Vec<Vec<Cell>>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Align {
    #[default]
    Left,
    Centre,
    /// With this much left free after it.
    Right(f32),
}

#[derive(Clone, Default)]
pub struct Cell {
    pub text: String,
    width: f32,
    least_height: f32,
    align: Align,
    bold: bool,
    /// A label is repeated on each page that its row reaches.
    is_label: bool,
    joins_above: bool,
    /// It shares a box with the cell above, but has text of its own.
    continues_above: bool,
    /// Its row ends on the page on which the next row starts.
    keeps_with_next: bool,
    holds_seal: bool,
}

impl Cell {
    pub fn text(width: f32, text: impl Into<String>) -> Self {
        Self { text: text.into(), width, ..Self::default() }
    }

    pub fn label(width: f32, text: impl Into<String>) -> Self {
        Self { is_label: true, ..Self::text(width, text).centred() }
    }

    pub fn heading(width: f32, text: &str) -> Self {
        Self { bold: true, ..Self::label(width, text) }
    }

    pub fn centred(self) -> Self {
        Self { align: Align::Centre, ..self }
    }

    pub fn right(self, margin: f32) -> Self {
        Self { align: Align::Right(margin), ..self }
    }

    pub fn at_least(self, least_height: f32) -> Self {
        Self { least_height, ..self }
    }

    /// One label for several rows.
    pub fn joins_above(self, joins_above: bool) -> Self {
        Self { joins_above, ..self }
    }

    pub fn continues_above(self) -> Self {
        Self { continues_above: true, ..self }
    }

    pub fn keeps_with_next(self, keeps_with_next: bool) -> Self {
        Self { keeps_with_next, ..self }
    }

    pub fn holds_seal(self) -> Self {
        Self { holds_seal: true, ..self }
    }
}

/// A cell, or the part of one that is on one page.
struct Placed<'a> {
    cell: &'a Cell,
    page: usize,
    x: f32,
    y: f32,
    height: f32,
    /// The height of the box around it, or none if the box above has grown to hold it.
    frame: Option<f32>,
    lines: Vec<String>,
}

struct Layout<'a> {
    placed: Vec<Placed<'a>>,
    page: usize,
    y: f32,
}

/// Rows that share a box, with each cell's lines.
struct Group<'a> {
    rows: Vec<(&'a [Cell], Vec<Vec<String>>)>,
    height: f32,
    /// The room that what follows needs on the group's last page.
    reserve: f32,
}

pub struct Drawn {
    /// The index of the page after its last.
    pub end: usize,
    pub seal: Option<SealPlace>,
}

impl Sheet {
    /// Starts on the page with this index.
    pub fn draw(&self, canvas: &mut Canvas, first: usize) -> Drawn {
        let mut layout = Layout { placed: Vec::new(), page: first, y: TOP };
        for group in self.groups(&canvas.faces) {
            layout.add(group);
        }
        let title = Type { size: 15.0, bold: true };
        // Centred, unless it would then reach into the QR code's quiet zone.
        let width = canvas.faces.width(self.title) * title.size;
        let left = ((PAGE_WIDTH - width) / 2.0).min(QR_LEFT - QUIET_ZONE - width);
        canvas.text(first, (left, TOP - 18.0), self.title, title);
        let seal = layout.placed.iter().find(|placed| placed.cell.holds_seal).map(Placed::seal_place);
        for Placed { cell, page, x, y, height, frame, lines } in layout.placed {
            if let Some(frame) = frame {
                canvas.rectangle(page, (x, y), cell.width, frame);
            }
            let mut baseline =
                y + (height - lines.len() as f32 * LEADING) / 2.0 + LEADING / 2.0 + BODY * 0.36;
            for line in lines {
                let kind = Type { size: BODY, bold: cell.bold };
                write(
                    canvas,
                    page,
                    (x + PADDING, baseline),
                    cell.width - 2.0 * PADDING,
                    cell.align,
                    &line,
                    kind,
                );
                baseline += LEADING;
            }
        }
        Drawn { end: layout.page + 1, seal }
    }

    fn groups(&self, faces: &Faces) -> Vec<Group<'_>> {
        let wrap = |cell: &Cell| faces.wrap(&cell.text, (cell.width - 2.0 * PADDING) / BODY);
        let mut groups: Vec<Group> = Vec::new();
        // From the last, since each needs to know the one after it.
        for rows in self.rows.chunk_by(|_, next| next.iter().any(|cell| cell.continues_above)).rev() {
            let keeps_with_next = rows.iter().flatten().any(|cell| cell.keeps_with_next);
            let next = groups.last().filter(|next| keeps_with_next && next.height <= KEPT_TOGETHER);
            let reserve = match next {
                Some(next) => next.height + next.reserve,
                // A heading needs room for the first row under it.
                None if rows[0].iter().all(|cell| cell.bold) => KEPT_TOGETHER,
                None => 0.0,
            };
            let rows: Vec<(&[Cell], Vec<_>)> =
                rows.iter().map(|row| (&row[..], row.iter().map(wrap).collect())).collect();
            let height = rows.iter().map(|(row, lines)| height(row, lines)).sum();
            groups.push(Group { rows, height, reserve });
        }
        groups.reverse();
        groups
    }
}

impl Placed<'_> {
    /// A seal goes over the name in its cell.
    fn seal_place(&self) -> SealPlace {
        let x = match self.cell.align {
            Align::Right(margin) => self.x + self.cell.width - margin - 50.0,
            Align::Left | Align::Centre => self.x + self.cell.width / 2.0,
        };
        SealPlace { page: self.page as u16 + 1, x: x as u16, y: (self.y + self.height / 2.0) as u16 }
    }
}

impl<'a> Layout<'a> {
    /// On a new page if it is short and does not fit this one.
    fn add(&mut self, group: Group<'a>) {
        let is_short = group.height <= KEPT_TOGETHER;
        let needed = if is_short { group.height + group.reserve } else { KEPT_TOGETHER };
        if self.y + needed > BOTTOM {
            self.turn_page();
        }
        for (row, lines) in group.rows {
            self.add_row(row, lines, if is_short { 0.0 } else { group.reserve });
        }
    }

    fn add_row(&mut self, row: &'a [Cell], mut remaining: Vec<Vec<String>>, reserve: f32) {
        loop {
            let mut room = ((BOTTOM - self.y - 2.0 * PADDING) / LEADING).max(1.0) as usize;
            let longest =
                row.iter().zip(&remaining).filter(|(cell, _)| !cell.is_label).map(|(_, lines)| lines.len());
            if reserve > 0.0 && self.y + height(row, &remaining) + reserve > BOTTOM {
                room = room.min(longest.max().unwrap_or(0).saturating_sub(CARRIED_LINES).max(1));
            }
            let take = |(cell, lines): (&Cell, &mut Vec<String>)| match cell.is_label {
                true => lines.clone(),
                false => lines.drain(..room.min(lines.len())).collect(),
            };
            let here: Vec<Vec<String>> = row.iter().zip(&mut remaining).map(take).collect();
            let (height, mut x) = (height(row, &here), LEFT);
            for (cell, lines) in row.iter().zip(here) {
                self.place(Placed {
                    cell,
                    page: self.page,
                    x,
                    y: self.y,
                    height,
                    frame: Some(height),
                    lines,
                });
                x += cell.width;
            }
            self.y += height;
            if row.iter().zip(&remaining).all(|(cell, lines)| cell.is_label || lines.is_empty()) {
                return;
            }
            self.turn_page();
        }
    }

    fn place(&mut self, mut new: Placed<'a>) {
        let above = self
            .placed
            .iter_mut()
            .rev()
            .find(|old| old.page == new.page && old.x == new.x && old.frame.is_some());
        if let Some(above) = above.filter(|_| new.cell.joins_above || new.cell.continues_above) {
            above.frame = above.frame.map(|frame| frame + new.height);
            if new.cell.joins_above {
                above.height += new.height;
                return;
            }
            new.frame = None;
        }
        self.placed.push(new);
    }

    fn turn_page(&mut self) {
        self.page += 1;
        self.y = TOP;
    }
}

fn height(row: &[Cell], lines: &[Vec<String>]) -> f32 {
    let each = row
        .iter()
        .zip(lines)
        .map(|(cell, lines)| (lines.len() as f32 * LEADING + 2.0 * PADDING).max(cell.least_height));
    each.fold(LOWEST_ROW, f32::max)
}

pub fn write(
    canvas: &mut Canvas,
    page: usize,
    (x, baseline): (f32, f32),
    width: f32,
    align: Align,
    text: &str,
    kind: Type,
) {
    let spare = width - canvas.faces.width(text) * kind.size;
    let indent = match align {
        Align::Left => 0.0,
        Align::Centre => spare / 2.0,
        Align::Right(margin) => spare - margin,
    };
    canvas.text(page, (x + indent, baseline), text, kind);
}
