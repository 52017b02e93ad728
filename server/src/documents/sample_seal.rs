//! The demo's made-up seal. It names no agency and has no star or emblem.

use scans::SealPlace;

use super::{
    canvas::{Canvas, Type},
    table::{Align, write},
};

const RADIUS: f32 = 54.0;

/// It also tilts each page a little, as a scanner's feeder does.
pub fn draw(canvas: &mut Canvas, pages: usize, seal: SealPlace) {
    let (page, x, y) = (usize::from(seal.page) - 1, f32::from(seal.x), f32::from(seal.y));
    canvas.set_colour(page, [0.86, 0.15, 0.17]);
    canvas.circle(page, (x, y), RADIUS, 3.0);
    for (words, baseline, size) in [("示例印章", y - 16.0, 18.0), ("仅供演示", y + 27.0, 14.0)] {
        write(
            canvas,
            page,
            (x - RADIUS, baseline),
            2.0 * RADIUS,
            Align::Centre,
            words,
            Type { size, bold: true },
        );
    }
    for page in 0..pages {
        canvas.tilt(page, if page % 2 == 0 { 0.7 } else { -0.5 });
    }
}
