//! Seconds, quarter notes and bars. A host gives no tempo map, so it is learnt from what is played.

use serde::{Deserialize, Serialize};
use std::fmt;
use std::ops::Range;
use std::str::FromStr;

/// A position further than this from the map adds an anchor to it.
const TOLERANCE_SECONDS: f64 = 0.002;
/// Positions this close to a bar line, in quarter notes, are on it.
const ON_THE_LINE: f64 = 0.01;
const TEMPOS: Range<f64> = 1.0..2000.0;
const FARTHEST_BEAT: f64 = 1e8;

/// A time signature. It parses from and displays as `6/8`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Meter {
    numerator: u8,
    denominator: u8,
}

impl Meter {
    /// 4/4.
    pub const COMMON: Self = Self {
        numerator: 4,
        denominator: 4,
    };

    /// `None` unless the numerator is from 1 to 255 and the denominator a power of two up to 64.
    pub fn new(numerator: i32, denominator: i32) -> Option<Self> {
        Some(Self {
            numerator: numerator.try_into().ok()?,
            denominator: denominator.try_into().ok()?,
        })
        .filter(|meter| meter.is_valid())
    }

    /// Beats in a bar.
    pub fn numerator(self) -> u8 {
        self.numerator
    }

    /// The note value of a beat.
    pub fn denominator(self) -> u8 {
        self.denominator
    }

    /// The length of a beat in quarter notes.
    pub fn beat_length(self) -> f64 {
        4.0 / f64::from(self.denominator)
    }

    fn bar_length(self) -> f64 {
        f64::from(self.numerator) * self.beat_length()
    }

    fn is_valid(self) -> bool {
        self.numerator > 0 && self.denominator.is_power_of_two() && self.denominator <= 64
    }
}

impl fmt::Display for Meter {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.numerator, self.denominator)
    }
}

/// Text that is not a time signature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("write a metre like 3/4 or 6/8, with a power of two below the line")]
#[non_exhaustive]
pub struct MeterError;

impl FromStr for Meter {
    type Err = MeterError;

    fn from_str(text: &str) -> Result<Self, MeterError> {
        let parse = |(above, below): (&str, &str)| {
            Self::new(above.trim().parse().ok()?, below.trim().parse().ok()?)
        };
        text.split_once('/').and_then(parse).ok_or(MeterError)
    }
}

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
    /// The bar at the project's start is 1.
    pub number: i64,
    /// In quarter notes.
    pub beats: Range<f64>,
    /// Its time signature.
    pub meter: Meter,
}

/// From here on, until the next anchor, the tempo is steady.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Anchor {
    pub seconds: f64,
    pub beats: f64,
    pub bpm: f64,
}

impl Anchor {
    fn is_valid(&self) -> bool {
        TEMPOS.contains(&self.bpm)
            && self.beats.abs() < FARTHEST_BEAT
            && self.seconds.abs() < super::FARTHEST_SECONDS
    }
}

/// Converts between seconds, quarter notes ("beats") and bars.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TempoMap {
    /// Never empty, and rising in both seconds and beats.
    pub(crate) anchors: Vec<Anchor>,
    /// Each with the beat at which it starts a bar. Never empty, and rising from 0.
    pub(crate) meters: Vec<(f64, Meter)>,
}

impl TempoMap {
    /// A steady grid from time zero. `None` unless `bpm` is at least 1 and below 2,000.
    pub fn constant(bpm: f64, meter: Meter) -> Option<Self> {
        Self::starting(&Position {
            seconds: 0.0,
            beats: 0.0,
            bpm,
            meter,
            bar_start: None,
        })
    }

    pub(super) fn starting(position: &Position) -> Option<Self> {
        let anchor = Anchor {
            seconds: position.seconds,
            beats: position.beats,
            bpm: position.bpm,
        };
        anchor.is_valid().then(|| Self {
            anchors: vec![anchor],
            meters: vec![(0.0, position.meter)],
        })
    }

    /// The quarter notes at a time.
    pub fn beats_at(&self, seconds: f64) -> f64 {
        let anchor = self.anchor_at(seconds);
        anchor.beats + (seconds - anchor.seconds) * anchor.bpm / 60.0
    }

    /// The time of a position in quarter notes.
    pub fn seconds_at(&self, beats: f64) -> f64 {
        let anchor = self.anchors[self
            .anchors
            .partition_point(|anchor| anchor.beats <= beats)
            .saturating_sub(1)];
        anchor.seconds + (beats - anchor.beats) * 60.0 / anchor.bpm
    }

    /// Quarter notes a minute at a time.
    pub fn bpm_at(&self, seconds: f64) -> f64 {
        self.anchor_at(seconds).bpm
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

    /// Corrects the map where the host disagrees with it, and says whether it did.
    pub(super) fn observe(&mut self, position: &Position) -> bool {
        let seen = Anchor {
            seconds: position.seconds,
            beats: position.beats,
            bpm: position.bpm,
        };
        if !seen.is_valid() {
            return false;
        }
        let drifted =
            (self.beats_at(seen.seconds) - seen.beats).abs() * 60.0 / seen.bpm > TOLERANCE_SECONDS;
        let moved = drifted || (self.bpm_at(seen.seconds) / seen.bpm - 1.0).abs() > 0.01;
        if moved {
            // What cannot lie on one rising line with the news dates from before a tempo edit.
            self.anchors
                .retain(|old| (old.seconds - seen.seconds) * (old.beats - seen.beats) > 0.0);
            self.anchors.insert(
                self.anchors
                    .partition_point(|old| old.seconds < seen.seconds),
                seen,
            );
        }

        // Ardour reports four quarters for every bar, whatever the metre, so those values prove nothing.
        let fits = |start: &f64| {
            (-ON_THE_LINE..position.meter.bar_length()).contains(&(seen.beats - start))
        };
        let told = position
            .bar_start
            .filter(fits)
            .filter(|start| (start + ON_THE_LINE).rem_euclid(4.0) > 2.0 * ON_THE_LINE);
        let bar = self.bar_at(seen.beats);
        let line = told.unwrap_or(bar.beats.start);
        let rebarred = line >= 0.0
            && (bar.meter != position.meter || (line - bar.beats.start).abs() > ON_THE_LINE);
        if rebarred {
            let line = if line < ON_THE_LINE { 0.0 } else { line };
            self.meters.retain(|(start, _)| {
                !(line - ON_THE_LINE..=seen.beats.max(line) + ON_THE_LINE).contains(start)
            });
            self.meters.insert(
                self.meters.partition_point(|(start, _)| *start < line),
                (line, position.meter),
            );
        }
        moved || rebarred
    }

    pub(super) fn is_valid(&self) -> bool {
        let anchors = self.anchors.iter().all(Anchor::is_valid)
            && self
                .anchors
                .is_sorted_by(|a, b| a.seconds < b.seconds && a.beats < b.beats);
        let meters = self
            .meters
            .iter()
            .all(|(start, meter)| *start < FARTHEST_BEAT && meter.is_valid())
            && self.meters.is_sorted_by(|a, b| a.0 < b.0);
        anchors
            && meters
            && !self.anchors.is_empty()
            && self.meters.first().is_some_and(|(start, _)| *start == 0.0)
    }

    fn anchor_at(&self, seconds: f64) -> Anchor {
        self.anchors[self
            .anchors
            .partition_point(|anchor| anchor.seconds <= seconds)
            .saturating_sub(1)]
    }
}
