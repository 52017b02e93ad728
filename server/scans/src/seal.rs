//! Looks for red ink where the seal belongs. It cannot tell a seal from any other red mark, let alone a true one.

use image::RgbImage;

use crate::{QR_LEFT, QR_SIDE, QR_TOP, qr::Code};

/// A seal is 119 pt across, and people set it anywhere in its cell.
const REACH: (f32, f32) = (170.0, 80.0);
/// The code gives the page's angle but not its perspective, so the area grows with its distance from the code.
const DRIFT: f32 = 0.2;
/// In square points. A seal's ring alone has about 1,000.
const LEAST_RED: usize = 150;

pub fn has_red_mark(picture: &RgbImage, code: &Code) -> bool {
    let seal = code.label.seal;
    if code.label.page != seal.page {
        return false;
    }
    let centre = (f32::from(seal.x), f32::from(seal.y));
    let drift = DRIFT * (centre.0 - QR_LEFT).hypot(centre.1 - QR_TOP);
    // Inside the margins of A4, so that a red desk does not count.
    let columns = span(centre.0, REACH.0 + drift, 50.0, 545.0);
    let rows = span(centre.1, REACH.1 + drift, QR_TOP + QR_SIDE, 842.0 + drift);
    let samples: Vec<[u8; 3]> = rows
        .flat_map(|y| columns.clone().filter_map(move |x| code.colour_at(picture, (x as f32, y as f32))))
        .collect();
    let paper = paper_colour(&samples);
    samples.iter().filter(|&&colour| is_red(colour, paper)).count() >= LEAST_RED
}

fn span(centre: f32, reach: f32, lowest: f32, highest: f32) -> std::ops::Range<i32> {
    (centre - reach).max(lowest) as i32..(centre + reach).min(highest) as i32
}

/// Lamplight makes white paper orange, so red is judged against the paper's own colour.
fn paper_colour(samples: &[[u8; 3]]) -> [f32; 3] {
    [0, 1, 2].map(|channel| {
        let mut values: Vec<u8> = samples.iter().map(|colour| colour[channel]).collect();
        values.sort_unstable();
        f32::from(values.get(values.len() * 3 / 4).copied().unwrap_or(255).max(1))
    })
}

/// Ink takes away about as much blue as green. Wood and skin are short of blue above all.
fn is_red(colour: [u8; 3], paper: [f32; 3]) -> bool {
    let [red, green, blue] = [0, 1, 2].map(|channel| f32::from(colour[channel]) / paper[channel]);
    let redness = red - green.max(blue);
    redness > 0.13 && green - blue < redness / 3.0
}
