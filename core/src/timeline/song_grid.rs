//! A song's own grid: how it is made from beats, put right by hand, and fitted into a file.

use super::meter::Meter;
use super::tempo::TempoMap;
use super::tempo_curve::{Knot, TempoCurve};
use std::ops::Range;

/// The tempo at a found beat is the mean over this many beats on either side.
const BEATS_AVERAGED: usize = 4;
/// A beat up to this many seconds before a stretch of time is counted at its start.
const BARELY_EARLY: f64 = 0.03;
/// In quarter notes.
const SIXTEENTH: f64 = 0.25;

/// A beat as one taps it, so 6/8 has two in a bar.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Beat {
    /// In seconds.
    pub time: f64,
    /// Its position in the bar, from 1.
    pub beat: u8,
}

impl TempoMap {
    /// A steady grid whose bar 1 starts at `bar_one` seconds. `None` as for [`constant`](Self::constant).
    pub fn steady(bpm: f64, meter: Meter, bar_one: f64) -> Option<Self> {
        Some(Self {
            curve: TempoCurve::through([Knot {
                seconds: bar_one,
                beats: 0.0,
                bpm,
            }])?,
            meters: vec![(0.0, meter)],
            found: None,
        })
    }

    /// The grid through these beats, with bar 1 at the first whose position is 1. A bar with fewer
    /// beats than `meter` gets a time signature of its own. `None` unless two or more beats rise
    /// at a tempo that [`constant`](Self::constant) takes.
    pub fn from_beats(beats: &[Beat], meter: Meter) -> Option<Self> {
        let (first, last) = (beats.first()?, beats.last()?);
        let pulse = meter.pulse_length();
        let lines: Vec<_> = (0..beats.len()).filter(|at| beats[*at].beat == 1).collect();
        let bar_one = lines.first().copied().unwrap_or(0);
        let position = |at: usize| (at as f64 - bar_one as f64) * pulse;
        let knot = |at: usize| {
            let from = at.saturating_sub(BEATS_AVERAGED);
            let to = (at + BEATS_AVERAGED).min(beats.len() - 1);
            Knot {
                seconds: beats[at].time,
                beats: position(at),
                bpm: 60.0 * (position(to) - position(from)) / (beats[to].time - beats[from].time),
            }
        };
        let mut curve = TempoCurve::through((0..beats.len()).map(knot))?;
        let even = |at: usize| (knot(at).bpm - knot(0).bpm).abs() < 1e-6;
        if (0..beats.len()).all(even) && curve.is_steady() {
            // One knot says it all, and rounding gives back the tempo that the beats were made from.
            let bpm = (knot(0).bpm * 1e6).round() / 1e6;
            curve = TempoCurve::through([Knot {
                bpm,
                ..knot(bar_one)
            }])?;
        }

        let bar = |pair: &[usize]| {
            let length = (position(pair[1]) - position(pair[0])) / meter.beat_length();
            let own = Meter::new(length.round() as i32, meter.denominator().into());
            (position(pair[0]), own.unwrap_or(meter))
        };
        let last_bar = (lines.last().map_or(0.0, |at| position(*at)), meter);
        let mut meters: Vec<_> = lines.windows(2).map(bar).chain([last_bar]).collect();
        meters.dedup_by_key(|(_, meter)| *meter);
        Some(Self {
            curve,
            meters,
            found: Some(first.time..last.time),
        })
    }

    /// The beats in a stretch of time. A grid that was found has none beyond the music's.
    pub fn beats(&self, seconds: Range<f64>) -> Vec<Beat> {
        let (mut from, mut to) = (seconds.start - BARELY_EARLY, seconds.end - BARELY_EARLY);
        if let Some(found) = &self.found {
            let beyond = |time: f64, beats: f64| self.seconds_at(self.beats_at(time) + beats);
            from = from.max(beyond(found.start, -0.4));
            to = to.min(beyond(found.end, 0.6));
        }
        let bars = self
            .bars_from(from)
            .take_while(|bar| self.seconds_at(bar.beats.start) < to);
        let beats = bars.flat_map(|bar| {
            let place = move |beat: u8| {
                (
                    beat,
                    bar.beats.start + f64::from(beat - 1) * bar.meter.pulse_length(),
                )
            };
            let places = (1..=u8::MAX).map(place);
            places.take_while(move |(_, beats)| *beats < bar.beats.end - 1e-6)
        });
        beats
            .map(|(beat, beats)| (beat, self.seconds_at(beats)))
            .filter(|(_, time)| (from..to).contains(time))
            .map(|(beat, time)| Beat {
                time: time.max(seconds.start),
                beat,
            })
            .collect()
    }

    /// Half the tempo, from the same bar 1. `None` if that is too slow.
    pub fn halved(&self) -> Option<Self> {
        self.scaled(0.5)
    }

    /// Twice the tempo, from the same bar 1. `None` if that is too fast.
    pub fn doubled(&self) -> Option<Self> {
        self.scaled(2.0)
    }

    /// The same beats, with every bar line that many of them later.
    pub fn bar_line_moved(&self, beats: i32) -> Self {
        self.counted_from(f64::from(beats) * self.last_meter().pulse_length())
    }

    /// The same tempo with bar 1 at a time: just there if it is steady, or else on the nearest beat.
    pub fn with_bar_one(&self, seconds: f64) -> Self {
        let meter = self.last_meter();
        if self.is_steady() {
            return self.counted_from(self.beats_at(seconds)).with_meter(meter);
        }
        let beat = (self.beats_at(seconds) / meter.pulse_length()).round() * meter.pulse_length();
        let (bar, moved) = (self.bar_at(beat), self.counted_from(beat));
        if (bar.beats.start - beat).abs() > 1e-6 {
            return moved.with_meter(meter);
        }
        // The bar lines were right, so the odd bars that follow are too.
        Self {
            meters: self.meters_from(beat, 0.0).collect(),
            ..moved
        }
    }

    /// The same quarter notes and bar 1, with one time signature throughout.
    pub fn with_meter(&self, meter: Meter) -> Self {
        Self {
            meters: vec![(0.0, meter)],
            ..self.clone()
        }
    }

    /// The same grid `seconds` later. A move to an absurd time changes nothing.
    pub fn shifted(&self, seconds: f64) -> Self {
        self.retimed(&|time| time + seconds)
    }

    /// The grid of the same music, once `map` has moved each moment of it.
    pub(super) fn retimed(&self, map: &dyn Fn(f64) -> f64) -> Self {
        let moved = self.remapped(|knot| {
            let stretch = map(knot.seconds + 0.5) - map(knot.seconds - 0.5);
            Knot {
                seconds: map(knot.seconds),
                bpm: knot.bpm / ((stretch * 1e9).round() / 1e9),
                ..knot
            }
        });
        let found = self
            .found
            .as_ref()
            .map(|found| map(found.start)..map(found.end));
        moved.map_or_else(|| self.clone(), |moved| Self { found, ..moved })
    }

    /// The same bar lines with beat 0 at time zero, as a MIDI file needs them. What comes before the
    /// first line is a short bar of whole sixteenths, the last of which takes up the difference.
    pub(super) fn counted_from_zero(&self) -> Self {
        let zero = self.beats_at(0.0);
        if zero.abs() < 1e-9 {
            return self.clone();
        }
        let bar = self.bar_at(zero);
        let on_a_line = zero - bar.beats.start < SIXTEENTH / 2.0;
        let line = if on_a_line {
            bar.beats.start
        } else {
            bar.beats.end
        };
        let sixteenths = ((line - zero) / SIXTEENTH).round().max(0.0);
        let lead_in = sixteenths * SIXTEENTH;
        // From this beat of the new count on, the two grids agree.
        let joined = if lead_in > 0.0 { lead_in } else { 1.0 };
        let knot = |old: f64, beats: f64| Knot {
            seconds: self.seconds_at(old).max(0.0),
            beats,
            bpm: self.bpm_at(self.seconds_at(old)),
        };
        let opening = [
            knot(zero, 0.0),
            knot(zero + joined - SIXTEENTH, joined - SIXTEENTH),
            knot(line - lead_in + joined, joined),
        ];
        let recounted = |knot: Knot| Knot {
            beats: knot.beats - line + lead_in,
            ..knot
        };
        let later = self
            .curve
            .knots()
            .map(recounted)
            .filter(|knot| knot.beats > joined);
        let short = [4, 2, 1]
            .into_iter()
            .find(|unit| sixteenths as i32 % unit == 0)
            .and_then(|unit| Meter::new(sixteenths as i32 / unit, 16 / unit));
        let first = (lead_in > 0.0).then(|| (0.0, short.unwrap_or(bar.meter)));
        let meters = first.into_iter().chain(self.meters_from(line, lead_in));
        TempoCurve::through(opening.into_iter().chain(later)).map_or_else(
            || self.clone(),
            |curve| Self {
                curve,
                meters: meters.collect(),
                found: self.found.clone(),
            },
        )
    }

    /// The time signatures from the bar line at `line` on, as if that line were at `place`.
    fn meters_from(&self, line: f64, place: f64) -> impl Iterator<Item = (f64, Meter)> {
        let later = self
            .meters
            .iter()
            .filter(move |(start, _)| *start > line + 1e-6);
        [(place, self.bar_at(line).meter)]
            .into_iter()
            .chain(later.map(move |(start, meter)| (start - line + place, *meter)))
    }

    /// A song's odd bars are short, so this is its own time signature.
    fn last_meter(&self) -> Meter {
        self.meters
            .last()
            .map_or(Meter::COMMON, |(_, meter)| *meter)
    }

    fn counted_from(&self, beats: f64) -> Self {
        let moved = self.remapped(|knot| Knot {
            beats: knot.beats - beats,
            ..knot
        });
        moved.unwrap_or_else(|| self.clone())
    }

    fn scaled(&self, factor: f64) -> Option<Self> {
        let scaled = self.remapped(|knot| Knot {
            beats: knot.beats * factor,
            bpm: knot.bpm * factor,
            ..knot
        });
        Some(scaled?.with_meter(self.last_meter()))
    }

    fn remapped(&self, map: impl Fn(Knot) -> Knot) -> Option<Self> {
        Some(Self {
            curve: TempoCurve::through(self.curve.knots().map(map))?,
            meters: self.meters.clone(),
            found: self.found.clone(),
        })
    }
}
