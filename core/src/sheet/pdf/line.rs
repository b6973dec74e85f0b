//! A line of bars, with its bar lines, repeat signs and changes of metre, key and tempo.

use super::bar::{self, HEIGHT};
use super::canvas::{CAPITAL, Canvas, Type};
use super::spacing::{Claim, share};
use crate::chord::Key;
use crate::sheet::measure::{Measure, Signs};
use crate::sheet::page::BARS_PER_LINE;
use crate::sheet::symbol::with_accidentals;
use crate::timeline::Meter;
use std::ops::Range;

const THIN: f32 = 0.9;
const THICK: f32 = 3.0;
/// Between a bar line and the first chord.
const PADDING: f32 = 7.0;
/// What a repeat sign takes from its bar.
const REPEAT_SIGN: f32 = 8.0;
/// What a crowded neighbour must leave of a bar.
const SMALLEST_BAR: f32 = 45.0;
const REMARK: Type = Type::bold(10.5);
const METER: Type = Type::bold(16.0);

#[derive(Default)]
pub struct Line<'a> {
    pub pickup: Option<&'a Measure>,
    pub bars: &'a [Measure],
    /// What may be in force when the line is reached: from the line above, or from a repeat sign.
    pub reached_with: Vec<Signs>,
    pub opens_repeat: bool,
    /// How often the repeat that ends here is played.
    pub closes_repeat: Option<usize>,
    pub is_first: bool,
    pub is_last: bool,
}

impl Line<'_> {
    pub fn draw(&self, canvas: &mut Canvas, across: Range<f32>, top: f32) {
        let Some(first) = self.pickup.or(self.bars.first()) else {
            return;
        };
        let mut widths = share(across.end - across.start, &self.claims(canvas)).into_iter();
        let mut left = across.start;
        // The line's own metre stands in the margin, so that the chords stay in columns.
        let is_new = |before: &Signs| before.meter != first.signs.meter;
        if self.is_first || self.reached_with.iter().any(is_new) {
            let meter = first.signs.meter;
            draw_meter(canvas, meter, left - 4.0 - meter_width(canvas, meter), top);
        }
        if let Some((pickup, width)) = self.pickup.iter().zip(&mut widths).next() {
            let end = left + width;
            bar::draw(canvas, pickup, left + 2.0..end, top);
            left = end;
        }
        for (at, (bar, width)) in self.bars.iter().zip(widths).enumerate() {
            self.draw_bar(canvas, at, left..left + width, top);
            let mut pen = left;
            if at == 0 && bar.number > 0 {
                let number = bar.number.to_string();
                canvas.in_grey(0.35, |canvas| {
                    pen = 6.0 + canvas.text(left, top - 4.0, &number, Type::plain(8.0));
                });
            }
            let before = self.before(at).map(|before| [before.signs]);
            let before = before.as_ref().map_or(&self.reached_with[..], |one| one);
            draw_changes(canvas, bar.signs, before, pen, top - 4.0);
            left += width;
        }
        self.draw_end(canvas, left, top);
    }

    /// Bars are equally wide, also on a short line, unless one is crowded.
    fn claims(&self, canvas: &Canvas) -> Vec<Claim> {
        let pickup = self.pickup.map(|pickup| Claim {
            weight: 0.9 - 0.7 * pickup.lead_in as f32 / pickup.beats() as f32,
            least: bar::least_width(canvas, pickup) + PADDING,
        });
        let bars = (0..BARS_PER_LINE).map(|at| Claim {
            weight: 1.0,
            least: self.bars.get(at).map_or(0.0, |bar| {
                bar::least_width(canvas, bar).max(SMALLEST_BAR) + PADDING + REPEAT_SIGN
            }),
        });
        pickup.into_iter().chain(bars).collect()
    }

    fn before(&self, at: usize) -> Option<&Measure> {
        (at.checked_sub(1).map(|at| &self.bars[at])).or(self.pickup)
    }

    fn draw_bar(&self, canvas: &mut Canvas, at: usize, across: Range<f32>, top: f32) {
        let (bar, before) = (&self.bars[at], self.before(at));
        let mut inside = across.start + PADDING..across.end;
        if at == 0 && self.opens_repeat {
            draw_heavy_line(canvas, across.start, top, 1.0, true);
            inside.start += REPEAT_SIGN;
        } else {
            canvas.rectangle(across.start - THIN / 2.0, top, THIN, HEIGHT);
        }
        if at + 1 == self.bars.len() && (self.closes_repeat.is_some() || self.is_last) {
            inside.end -= REPEAT_SIGN;
        }
        if before.is_some_and(|before| before.signs.meter != bar.signs.meter) {
            draw_meter(canvas, bar.signs.meter, inside.start - 2.0, top);
            inside.start += meter_width(canvas, bar.signs.meter) + 4.0;
        }
        // The sign would be harder to read than "N.C.", and says nothing at the start of a line.
        let has_chord = bar.runs.iter().any(|run| run.chord.is_some());
        match before.is_some_and(|before| has_chord && before.sounds_like(bar)) {
            true => bar::draw_ditto(canvas, across.start.midpoint(across.end), top),
            false => bar::draw(canvas, bar, inside, top),
        }
    }

    fn draw_end(&self, canvas: &mut Canvas, x: f32, top: f32) {
        if self.closes_repeat.is_none() && !self.is_last {
            return canvas.rectangle(x - THIN / 2.0, top, THIN, HEIGHT);
        }
        draw_heavy_line(canvas, x, top, -1.0, self.closes_repeat.is_some());
        if let Some(times) = self.closes_repeat {
            let (text, style) = (format!("{times}×"), Type::bold(12.5));
            canvas.text(
                x + 1.0 - canvas.measure(&text, style),
                top - 4.0,
                &text,
                style,
            );
        }
    }
}

/// A thick and a thin line. `inward` is 1 if the music lies to the right, and -1 if to the left.
fn draw_heavy_line(canvas: &mut Canvas, x: f32, top: f32, inward: f32, dotted: bool) {
    for (distance, thickness) in [(1.0, THICK), (5.0, THIN)] {
        let left = x + inward * distance - thickness / 2.0;
        canvas.rectangle(left, top, thickness, HEIGHT);
    }
    for share in [0.37, 0.63].into_iter().filter(|_| dotted) {
        canvas.dot(x + inward * 9.2, top + share * HEIGHT, 1.8);
    }
}

fn meter_numbers(meter: Meter) -> [String; 2] {
    [meter.numerator(), meter.denominator()].map(|number| number.to_string())
}

fn meter_width(canvas: &Canvas, meter: Meter) -> f32 {
    let [above, below] = meter_numbers(meter).map(|number| canvas.measure(&number, METER));
    above.max(below)
}

fn draw_meter(canvas: &mut Canvas, meter: Meter, left: f32, top: f32) {
    let (width, middle) = (meter_width(canvas, meter), top + HEIGHT / 2.0);
    let baselines = [middle - 1.2, middle + 1.2 + CAPITAL * METER.size];
    for (number, baseline) in meter_numbers(meter).iter().zip(baselines) {
        let indent = (width - canvas.measure(number, METER)) / 2.0;
        canvas.text(left + indent, baseline, number, METER);
    }
}

fn draw_changes(canvas: &mut Canvas, signs: Signs, before: &[Signs], mut left: f32, baseline: f32) {
    if before.iter().any(|before| before.key != signs.key) {
        left = 10.0 + canvas.text(left, baseline, &key_words(signs), REMARK);
    }
    if before.iter().any(|before| signs.needs_mark_after(*before)) {
        draw_tempo(canvas, signs, left, baseline, REMARK);
    }
}

/// Such as "Key: A major (G shapes)".
pub fn key_words(signs: Signs) -> String {
    let short = |key: Key| with_accidentals(&key.to_string());
    let mode = if signs.key.minor { "minor" } else { "major" };
    let words = format!("Key: {} {mode}", short(signs.key).trim_end_matches('m'));
    match signs.written_key == signs.key {
        true => words,
        false => format!("{words} ({} shapes)", short(signs.written_key)),
    }
}

/// A metronome mark. Returns where it ends.
pub fn draw_tempo(canvas: &mut Canvas, signs: Signs, left: f32, baseline: f32, style: Type) -> f32 {
    let unit = style.size / 10.0;
    let (x, y) = (left + 2.5 * unit, baseline - 1.5 * unit);
    canvas.oval(x, y, [2.3, 0.9, -0.6, 1.55].map(|it| it * unit));
    canvas.rectangle(x + 1.6 * unit, y - 8.0 * unit, 0.75 * unit, 7.6 * unit);
    let mut pen = x + 2.5 * unit;
    if signs.is_compound() {
        canvas.dot(pen + 1.9 * unit, y, 0.85 * unit);
        pen += 2.6 * unit;
    }
    canvas.text(pen, baseline, &format!(" = {}", signs.metronome()), style)
}
