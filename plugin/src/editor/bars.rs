//! Bars, as the user counts them. With no grid, steps of the clock stand in for them.

use std::ops::Range;

use concord_core::timeline::TempoMap;

/// What stands in for a bar.
pub const SECONDS_PER_CELL: f64 = 2.0;
/// A chord that crosses a bar line by no more than this does not count on that side.
pub const OVERHANG_SECONDS: f64 = 0.12;
const LAST_BAR: i64 = 9999;

#[derive(Clone, Copy)]
pub struct Bars<'a>(pub Option<&'a TempoMap>);

impl Bars<'_> {
    pub fn number_at(self, seconds: f64) -> i64 {
        match self.0 {
            Some(tempo) => tempo.bar_at(tempo.beats_at(seconds)).number,
            None => (seconds / SECONDS_PER_CELL).floor() as i64 + 1,
        }
    }

    pub fn around(self, seconds: f64) -> Range<f64> {
        let Some(tempo) = self.0 else {
            let start = (seconds / SECONDS_PER_CELL).floor() * SECONDS_PER_CELL;
            return start..start + SECONDS_PER_CELL;
        };
        let bar = tempo.bar_at(tempo.beats_at(seconds)).beats;
        tempo.seconds_at(bar.start)..tempo.seconds_at(bar.end)
    }

    /// The bar line at or before a chord that starts at `seconds`.
    pub fn line_before(self, seconds: f64) -> f64 {
        self.around(seconds + OVERHANG_SECONDS).start
    }

    /// The start of a bar whose number was typed.
    pub fn start_of(self, typed: &str) -> Result<f64, String> {
        let tempo = self
            .0
            .ok_or("There are no bars yet. Play the track for a moment.")?;
        let number = typed
            .trim()
            .parse()
            .ok()
            .filter(|it| (1..=LAST_BAR).contains(it));
        let number: i64 = number.ok_or(format!("A bar is a number from 1 to {LAST_BAR}."))?;
        let bar = tempo
            .bars_from(tempo.seconds_at(0.0))
            .nth(number as usize - 1);
        Ok(tempo.seconds_at(bar.map_or(0.0, |bar| bar.beats.start)))
    }

    /// `by` seconds from `from`, in whole beats.
    pub fn beats_on(self, from: f64, by: f64) -> f64 {
        self.0.map_or(from + by, |tempo| {
            let start = tempo.beats_at(from);
            let beat = tempo.bar_at(start).meter.beat_length();
            tempo.seconds_at(start + ((tempo.beats_at(from + by) - start) / beat).round() * beat)
        })
    }
}

/// A tempo with no more digits than matter.
pub fn bpm(tempo: f64) -> f64 {
    (tempo * 10.0).round() / 10.0
}
