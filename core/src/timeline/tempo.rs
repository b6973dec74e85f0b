//! Seconds, quarter notes and bars. A host gives no tempo map, so it is learnt from what is played.

use super::meter::Meter;
use super::tempo_curve::{FARTHEST_BEAT, Line, TempoCurve};
use std::ops::Range;

/// Positions this close to a bar line, in quarter notes, are on it.
const ON_THE_LINE: f64 = 0.01;
/// Bounds the saved state if a host's bar lines are nonsense.
const MOST_METERS: usize = 1000;

/// What a host says at the start of a block.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Position {
    /// From the project's start.
    pub seconds: f64,
    /// Quarter notes from the project's start.
    pub beats: f64,
    /// Quarter notes a minute.
    pub bpm: f64,
    /// The time signature.
    pub meter: Meter,
    /// Where the host thinks that the bar began, in quarter notes.
    pub bar_start: Option<f64>,
}

/// One bar of the grid.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bar {
    /// The bar at the project's start, or the song's first whole bar, is 1. A pickup is in bar 0.
    pub number: i64,
    /// In quarter notes.
    pub beats: Range<f64>,
    /// Its time signature.
    pub meter: Meter,
}

/// Converts between seconds, quarter notes ("beats") and bars.
#[derive(Clone, Debug, PartialEq)]
pub struct TempoMap {
    pub(super) curve: TempoCurve,
    /// Each with the beat at which it starts a bar. Never empty, and rising from 0.
    pub(crate) meters: Vec<(f64, Meter)>,
    /// For a grid that was found, the seconds from its first beat to its last.
    pub(super) found: Option<Range<f64>>,
}

impl TempoMap {
    /// A steady grid from time zero. `None` unless `bpm` is at least 1 and below 2,000.
    pub fn constant(bpm: f64, meter: Meter) -> Option<Self> {
        Some(Self {
            curve: TempoCurve::steady(Line::point(0.0, 0.0, bpm)?),
            meters: vec![(0.0, meter)],
            found: None,
        })
    }

    /// A grid from time zero with each tempo and each time signature from its quarter note on. `None`
    /// unless both lists rise from 0 and [`constant`](Self::constant) takes every tempo.
    pub fn from_steps(tempos: &[(f64, f64)], meters: &[(f64, Meter)]) -> Option<Self> {
        Some(Self {
            curve: TempoCurve::stepped(tempos)?,
            meters: meters.to_vec(),
            found: None,
        })
        .filter(Self::is_valid)
    }

    /// The quarter notes at a time.
    pub fn beats_at(&self, seconds: f64) -> f64 {
        self.curve.beats_at(seconds)
    }

    /// The time of a position in quarter notes.
    pub fn seconds_at(&self, beats: f64) -> f64 {
        self.curve.seconds_at(beats)
    }

    /// Quarter notes a minute at a time.
    pub fn bpm_at(&self, seconds: f64) -> f64 {
        self.curve.bpm_at(seconds)
    }

    /// Whether it has one tempo throughout.
    pub fn is_steady(&self) -> bool {
        self.curve.is_steady()
    }

    /// The median tempo of a stretch of time.
    pub fn typical_bpm(&self, seconds: Range<f64>) -> f64 {
        let mut tempos = samples(seconds).map(|time| self.bpm_at(time));
        tempos.sort_by(f64::total_cmp);
        tempos[tempos.len() / 2]
    }

    /// The time signature that fills most of a stretch of time.
    pub fn typical_meter(&self, seconds: Range<f64>) -> Meter {
        let meters = samples(seconds).map(|time| self.bar_at(self.beats_at(time)).meter);
        let count = |meter: &Meter| meters.iter().filter(|other| *other == meter).count();
        meters
            .into_iter()
            .max_by_key(count)
            .unwrap_or(Meter::COMMON)
    }

    /// The bar that holds a position in quarter notes.
    pub fn bar_at(&self, beats: f64) -> Bar {
        let beats = beats + ON_THE_LINE;
        let at = self
            .meters
            .partition_point(|(start, _)| *start <= beats)
            .saturating_sub(1);
        let bars_of = |pair: &[(f64, Meter)]| {
            ((pair[1].0 - pair[0].0 - ON_THE_LINE) / pair[0].1.bar_length()).ceil()
        };
        let earlier: f64 = self.meters[..=at].windows(2).map(bars_of).sum();
        let (origin, meter) = self.meters[at];
        let within = ((beats - origin) / meter.bar_length()).floor();
        let start = origin + within * meter.bar_length();
        let cut = self
            .meters
            .get(at + 1)
            .map_or(f64::INFINITY, |(next, _)| *next);
        Bar {
            number: (earlier + within + 1.0) as i64,
            beats: start..cut.min(start + meter.bar_length()),
            meter,
        }
    }

    /// The bars from the one at `seconds` on, without end.
    pub fn bars_from(&self, seconds: f64) -> impl Iterator<Item = Bar> {
        std::iter::successors(Some(self.bar_at(self.beats_at(seconds))), |bar| {
            Some(self.bar_at(bar.beats.end))
        })
    }

    /// The beats at which the tempo may change, in order.
    pub(crate) fn corners(&self) -> impl Iterator<Item = f64> {
        self.curve.corners()
    }

    /// Corrects the map where the host disagrees with it, and says whether it did.
    pub(super) fn observe(&mut self, position: &Position) -> bool {
        Line::point(position.seconds, position.beats, position.bpm)
            .is_some_and(|seen| self.curve.observe(seen) | self.observe_bar(position))
    }

    fn observe_bar(&mut self, position: &Position) -> bool {
        let Position { beats, meter, .. } = *position;
        let fits = |start: &f64| (-ON_THE_LINE..meter.bar_length()).contains(&(beats - start));
        // Ardour reports four quarters for every bar, whatever the metre, so those values prove nothing.
        let proves = |start: &f64| (start + ON_THE_LINE).rem_euclid(4.0) > 2.0 * ON_THE_LINE;
        let bar = self.bar_at(beats);
        let told = position.bar_start.filter(fits).filter(proves);
        let line = told.unwrap_or(bar.beats.start);
        let known = bar.meter == meter && (line - bar.beats.start).abs() <= ON_THE_LINE;
        // Just before a bar line, the host is still in the old bar while the map is in the new one.
        if known || line < 0.0 || beats < bar.beats.start {
            return false;
        }
        let line = if line < ON_THE_LINE { 0.0 } else { line };
        let from = self
            .meters
            .partition_point(|(start, _)| *start < line - ON_THE_LINE);
        // A later change to this same metre was only where a seek first met it.
        let superseded = |(start, later): &&(f64, Meter)| {
            *start <= beats.max(line) + ON_THE_LINE || *later == meter
        };
        let to = from + self.meters[from..].iter().take_while(superseded).count();
        if from == to && self.meters.len() >= MOST_METERS {
            return false;
        }
        // A change that the user took away: the metre before it simply goes on.
        let undone = told.is_none() && from > 0 && self.meters[from - 1].1 == meter;
        let change = (if from == 0 { 0.0 } else { line }, meter);
        self.meters.splice(from..to, (!undone).then_some(change));
        true
    }

    pub(super) fn is_valid(&self) -> bool {
        self.curve.is_valid()
            && self.meters.first().is_some_and(|(start, _)| *start == 0.0)
            && self
                .found
                .as_ref()
                .is_none_or(|found| found.start <= found.end)
            && self.meters.is_sorted_by(|a, b| a.0 < b.0)
            && self
                .meters
                .iter()
                .all(|(start, _)| *start <= FARTHEST_BEAT + 1.0)
    }
}

/// Evenly spread times.
fn samples(seconds: Range<f64>) -> [f64; 101] {
    std::array::from_fn(|at| {
        seconds.start + (seconds.end - seconds.start) * (at as f64 + 0.5) / 101.0
    })
}
