//! The inside of a bar: its chords, and strokes that show on which beat each comes.

use super::canvas::{CAPITAL, Canvas, Type};
use super::spacing::{Claim, share};
use crate::sheet::measure::{Measure, Run};
use crate::sheet::symbol::{split_name, with_accidentals};
use std::ops::Range;

/// Of the bar lines.
pub const HEIGHT: f32 = 38.0;
const CHORD: Type = Type::bold(21.0);
const BASELINE: f32 = 23.0;
/// Between two chords, as a share of their size.
const GAP: f32 = 0.35;
/// A crowded bar has its chords narrowed this far, and then made smaller.
const NARROWEST: f32 = 0.75;
const STROKE_GREY: f32 = 0.45;

/// The width below which a bar's chords must be made smaller.
pub fn least_width(canvas: &Canvas, bar: &Measure) -> f32 {
    NARROWEST * claims(canvas, bar, CHORD).map(|it| it.least).sum::<f32>()
}

fn claims(canvas: &Canvas, bar: &Measure, style: Type) -> impl Iterator<Item = Claim> {
    bar.runs.iter().map(move |run| Claim {
        weight: run.slots as f32,
        least: width(canvas, &run.name, style) + GAP * style.size * style.stretch,
    })
}

pub fn draw(canvas: &mut Canvas, bar: &Measure, across: Range<f32>, top: f32) {
    let room = across.end - across.start;
    let fit = (NARROWEST * room / least_width(canvas, bar)).min(1.0);
    let stretch = fit.max(NARROWEST);
    let style = Type {
        stretch,
        ..CHORD.scaled(fit / stretch)
    };
    let widths = share(room, &Vec::from_iter(claims(canvas, bar, style)));
    let mut left = across.start;
    for (run, width) in bar.runs.iter().zip(widths) {
        symbol(canvas, &run.name, left, top + BASELINE, style);
        if bar.runs.len() > 1 || bar.lead_in > 0 {
            let across = left..left + width;
            canvas.in_grey(STROKE_GREY, |canvas| strokes(canvas, bar, run, across, top));
        }
        left += width;
    }
}

/// The sign for a bar that is like the one before.
pub fn draw_ditto(canvas: &mut Canvas, middle: f32, top: f32) {
    let centre = top + BASELINE - CAPITAL * CHORD.size / 2.0;
    canvas.slash(middle - 6.5, centre + 7.0, 14.0, 3.2);
    canvas.dot(middle - 5.5, centre - 3.5, 1.7);
    canvas.dot(middle + 5.5, centre + 3.5, 1.7);
}

/// A stroke for each beat, and an "&" under a chord that comes between two.
fn strokes(canvas: &mut Canvas, bar: &Measure, run: &Run, across: Range<f32>, top: f32) {
    let step = (across.end - across.start) / run.slots as f32;
    for at in 0..run.slots {
        let (left, bottom) = (across.start + 1.5 + at as f32 * step, top + HEIGHT - 1.0);
        if (run.slot + at).is_multiple_of(bar.slots_per_beat) {
            canvas.slash(left, bottom, 7.5, 1.5);
        } else if at == 0 {
            canvas.text(left, bottom - 0.5, "&", Type::plain(8.5));
        }
    }
}

/// A large root, then a smaller quality and bass: each with its type and how far it is raised.
fn parts(name: &str, style: Type) -> [(String, Type, f32); 4] {
    let (root, quality, bass) = split_name(name);
    let letter = root.trim_end_matches(['b', '#']);
    let (lesser, capital) = (style.scaled(0.68), CAPITAL * style.size);
    // A Nashville seventh is raised, or 5 with a 7 would read as 57.
    let (quality, lift) =
        (quality.strip_prefix('^')).map_or((quality, 0.0), |digits| (digits, 0.45));
    [
        (letter, style, 0.0),
        (&root[letter.len()..], style.scaled(0.78), 0.3),
        (quality, lesser, lift),
        (bass, style.scaled(0.78), 0.0),
    ]
    .map(|(text, style, lift)| (with_accidentals(text), style, lift * capital))
}

fn width(canvas: &Canvas, name: &str, style: Type) -> f32 {
    let widths = parts(name, style).map(|(text, style, _)| canvas.measure(&text, style));
    widths.iter().sum()
}

fn symbol(canvas: &mut Canvas, name: &str, mut left: f32, baseline: f32, style: Type) {
    canvas.meaning(&with_accidentals(name), |canvas| {
        for (text, style, lift) in parts(name, style) {
            left = canvas.text(left, baseline - lift, &text, style);
        }
    });
}
