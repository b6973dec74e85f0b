//! Seconds against quarter notes, learnt from a host's positions or laid through found beats.

use super::stretch::FARTHEST_SECONDS;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// A position further than this many seconds from the known line starts a new one.
const TOLERANCE: f64 = 0.002;
/// Positions further apart than this many seconds have unplayed time between them.
const LONGEST_BLOCK: f64 = 1.0;
/// Bounds the saved state, however restless the tempo.
const MOST_LINES: usize = 2500;
const TEMPOS: Range<f64> = 1.0..2000.0;
pub(super) const FARTHEST_BEAT: f64 = 1e8;

/// A place that the curve goes through, and the tempo around it.
#[derive(Clone, Copy)]
pub(super) struct Knot {
    pub seconds: f64,
    pub beats: f64,
    pub bpm: f64,
}

/// A steady tempo, seen from `start` to `end` in seconds. `beats` is the position at `start`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Line {
    start: f64,
    end: f64,
    beats: f64,
    bpm: f64,
}

impl Line {
    /// A line seen at one moment. `None` for values that no project has.
    pub fn point(seconds: f64, beats: f64, bpm: f64) -> Option<Self> {
        Some(Self {
            start: seconds,
            end: seconds,
            beats,
            bpm,
        })
        .filter(Self::is_valid)
    }

    fn origin(bpm: f64) -> Self {
        Self {
            start: 0.0,
            end: 0.0,
            beats: 0.0,
            bpm,
        }
    }

    fn is_valid(&self) -> bool {
        TEMPOS.contains(&self.bpm)
            && self.beats.abs() < FARTHEST_BEAT
            && -FARTHEST_SECONDS < self.start
            && self.start <= self.end
            && self.end < FARTHEST_SECONDS
    }

    fn beats_at(&self, seconds: f64) -> f64 {
        self.beats + (seconds - self.start) * self.bpm / 60.0
    }

    fn seconds_at(&self, beats: f64) -> f64 {
        self.start + (beats - self.beats) * 60.0 / self.bpm
    }

    fn end_beats(&self) -> f64 {
        self.beats_at(self.end)
    }

    /// How many seconds this line is off at the start of `other`.
    fn miss(&self, other: &Self) -> f64 {
        (self.seconds_at(other.beats) - other.start).abs()
    }

    /// When the two lines cross: the moment of a tempo change that fell inside a block.
    fn corner(&self, other: &Self) -> f64 {
        other.start + 60.0 * (self.beats_at(other.start) - other.beats) / (other.bpm - self.bpm)
    }

    fn precedes(&self, next: &Self) -> bool {
        self.end <= next.start && self.end_beats() <= next.beats
    }
}

/// Lines in order of time, at least one. Unplayed time between two is bridged evenly, so positions
/// never jump or run backward.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct TempoCurve(Vec<Line>);

impl TempoCurve {
    /// The tempo of `line`, from the project's start.
    pub fn steady(line: Line) -> Self {
        Self(vec![Line::origin(line.bpm)])
    }

    /// The curve through these knots, without any that fail to rise. `None` if one is absurd.
    pub fn through(knots: impl IntoIterator<Item = Knot>) -> Option<Self> {
        let point = |knot: Knot| Line::point(knot.seconds, knot.beats, knot.bpm);
        let mut lines: Vec<_> = knots.into_iter().map(point).collect::<Option<_>>()?;
        lines.dedup_by(|next, last| {
            next.start < last.start + 1e-6 || next.beats < last.beats + 1e-6
        });
        Some(Self(lines)).filter(Self::is_valid)
    }

    /// Each tempo from its beat on. `None` unless the beats rise from 0.
    pub fn stepped(steps: &[(f64, f64)]) -> Option<Self> {
        let mut lines: Vec<Line> = Vec::new();
        for &(beats, bpm) in steps {
            let seconds = match lines.last_mut() {
                None if beats == 0.0 => 0.0,
                Some(last) if beats > last.beats => {
                    let seconds = last.seconds_at(beats);
                    // A hair short, so that rounding cannot carry it past the next line's start.
                    last.end = (seconds - 1e-8).max(last.start);
                    seconds
                }
                _ => return None,
            };
            lines.push(Line::point(seconds, beats, bpm)?);
        }
        Some(Self(lines))
    }

    /// The places that [`through`](Self::through) needs to make this curve again.
    pub fn knots(&self) -> impl Iterator<Item = Knot> {
        self.0.iter().flat_map(|line| {
            [line.start, line.end].map(|seconds| Knot {
                seconds,
                beats: line.beats_at(seconds),
                bpm: line.bpm,
            })
        })
    }

    pub fn is_steady(&self) -> bool {
        let first = self.0[0];
        let follows =
            |line: &Line| (line.bpm - first.bpm).abs() < 1e-6 && first.miss(line) <= TOLERANCE;
        self.0.iter().all(follows)
    }

    pub fn is_valid(&self) -> bool {
        !self.0.is_empty()
            && self.0.iter().all(Line::is_valid)
            && self.0.is_sorted_by(Line::precedes)
    }

    pub fn beats_at(&self, seconds: f64) -> f64 {
        match self.last_where(|line| line.start <= seconds) {
            (line, Some(next)) if seconds > line.end => {
                between(seconds, line.end..next.start, line.end_beats()..next.beats)
            }
            (line, _) => line.beats_at(seconds),
        }
    }

    pub fn seconds_at(&self, beats: f64) -> f64 {
        match self.last_where(|line| line.beats <= beats) {
            (line, Some(next)) if beats > line.end_beats() => {
                between(beats, line.end_beats()..next.beats, line.end..next.start)
            }
            (line, _) => line.seconds_at(beats),
        }
    }

    /// The tempo that was seen nearest to a time.
    pub fn bpm_at(&self, seconds: f64) -> f64 {
        match self.last_where(|line| line.start <= seconds) {
            (line, Some(next)) if seconds > line.end.midpoint(next.start) => next.bpm,
            (line, _) => line.bpm,
        }
    }

    /// The beats at which the tempo may change, in order.
    pub fn corners(&self) -> impl Iterator<Item = f64> {
        self.0
            .windows(2)
            .flat_map(|pair| [pair[0].end_beats(), pair[1].beats])
    }

    /// Takes in a position, and says whether it was news.
    pub fn observe(&mut self, seen: Line) -> bool {
        let at = self.0.partition_point(|line| line.start <= seen.start);
        let known = at.checked_sub(1).map(|before| self.0[before]);
        let replayed = known.is_some_and(|line| seen.start <= line.end);
        let allowed = if replayed { 2.0 * TOLERANCE } else { TOLERANCE };
        let agrees = known.is_some_and(|line| line.miss(&seen) <= allowed);
        if replayed && agrees {
            return false;
        }

        let overtaken = self.0.get(at).filter(|next| next.beats <= seen.beats);
        if !replayed && overtaken.is_some_and(|next| next.miss(&seen) <= 2.0 * TOLERANCE) {
            return false;
        }
        // The tempo was edited, and that moves everything later too.
        let edited = replayed || overtaken.is_some();
        if edited {
            self.0.truncate(at);
        }
        if agrees {
            self.lengthen(at - 1, seen.start);
            return edited;
        }

        let jumped = known.is_none_or(|line| seen.start - line.end > LONGEST_BLOCK);
        if (edited || jumped) && seen.start > 0.0 && Line::origin(seen.bpm).miss(&seen) <= TOLERANCE
        {
            // One tempo from the project's start explains the position, so older ones are gone.
            self.0.splice(..at, [Line::origin(seen.bpm)]);
            self.lengthen(0, seen.start);
        } else if jumped || !self.turn(at - 1, seen) {
            self.insert(at, seen, replayed);
        }
        self.thin();
        true
    }

    /// Ends line `at` at a time, unless it would then overlap the next one.
    fn lengthen(&mut self, at: usize, seconds: f64) {
        let longer = Line {
            end: seconds,
            ..self.0[at]
        };
        if self.0.get(at + 1).is_none_or(|next| longer.precedes(next)) {
            self.0[at] = longer;
        }
    }

    /// Joins `seen` to line `at` where they cross, if they do so in the time between them.
    fn turn(&mut self, at: usize, seen: Line) -> bool {
        let corner = self.0[at].corner(&seen);
        let before = Line {
            end: corner.min(seen.start),
            ..self.0[at]
        };
        let after = Line {
            start: before.end,
            beats: before.end_beats(),
            ..seen
        };
        let crosses = before.start < corner && corner <= seen.start + TOLERANCE;
        let fits = crosses
            && after.is_valid()
            && self.0.get(at + 1).is_none_or(|next| after.precedes(next));
        if fits {
            self.0.splice(at..=at, [before, after]);
        }
        fits
    }

    /// Puts `seen` at `at`, in place of what contradicts it.
    fn insert(&mut self, at: usize, seen: Line, replayed: bool) {
        if let Some(before) = at.checked_sub(1).filter(|_| !replayed) {
            // A line that ran a little ahead needs room to be bridged.
            let line = &mut self.0[before];
            line.end = line.end.min(seen.start - 4.0 * TOLERANCE).max(line.start);
        }
        let kept =
            self.0[..at].partition_point(|line| line.precedes(&seen) && line.end < seen.start);
        let origin = Some(Line::origin(seen.bpm))
            .filter(|_| kept == 0 && seen.start > 0.0 && seen.beats > 0.0);
        self.0.splice(kept..at, origin.into_iter().chain([seen]));
    }

    /// When there are too many lines, leaves out those that a bridge replaces best.
    fn thin(&mut self) {
        if self.0.len() <= MOST_LINES {
            return;
        }
        let loss = |three: &[Line]| {
            let (before, line, after) = (three[0], three[1], three[2]);
            let bridged = |seconds| {
                between(
                    seconds,
                    before.end..after.start,
                    before.end_beats()..after.beats,
                )
            };
            let error = |seconds| (bridged(seconds) - line.beats_at(seconds)).abs() / line.bpm;
            error(line.start).max(error(line.end))
        };
        // Every other line, so that each bridge keeps the neighbours that it was judged by.
        let mut losses: Vec<_> = (1..).zip(self.0.windows(3).map(loss)).step_by(2).collect();
        losses.sort_by(|a, b| a.1.total_cmp(&b.1));
        losses.truncate(MOST_LINES / 16);
        losses.sort_by_key(|(at, _)| *at);
        for (at, _) in losses.into_iter().rev() {
            self.0.remove(at);
        }
    }

    /// The last line that has begun, or else the first, and the one after it.
    fn last_where(&self, begun: impl Fn(&Line) -> bool) -> (&Line, Option<&Line>) {
        let at = self.0.partition_point(begun).saturating_sub(1);
        (&self.0[at], self.0.get(at + 1))
    }
}

/// What lies as far into `to` as `value` does into `from`.
fn between(value: f64, from: Range<f64>, to: Range<f64>) -> f64 {
    to.start + (value - from.start) / (from.end - from.start) * (to.end - to.start)
}
