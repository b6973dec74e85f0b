//! What was heard at project time, with the user's corrections and the tempo map that was seen.

mod chart;
mod meter;
mod pace;
mod settings;
mod snap;
mod stored;
mod tempo;

pub use chart::{Chart, Entry};
pub use meter::{Meter, MeterError};
pub use settings::Settings;
pub use snap::Snap;
pub use stored::StoredError;
pub use tempo::{Bar, Position, TempoMap};

use crate::chord::Label;
use crate::decode::{Evidence, Span, decode};
use crate::labels::Interval;
use std::ops::Range;

/// Times are kept to a tenth of a millisecond, so that storing them loses nothing.
const TICKS_PER_SECOND: f64 = 1e4;
/// A week. Times further from zero than this are not believed.
const FARTHEST_SECONDS: f64 = 7.0 * 24.0 * 3600.0;

/// The chords of a project, or of a file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Timeline {
    spans: Vec<Span>,
    corrections: Vec<Interval>,
    /// `None` until a host or the user has given one.
    pub tempo: Option<TempoMap>,
    /// How far above A = 440 Hz the music was last found to be tuned.
    pub tuning_cents: Option<f32>,
}

impl Timeline {
    /// Whether nothing has been heard or corrected.
    pub fn is_empty(&self) -> bool {
        self.spans.is_empty() && self.corrections.is_empty()
    }

    /// Replaces what was heard during `spans`, which are in project seconds, and nothing else.
    pub fn record(&mut self, spans: &[Span]) {
        spans.iter().for_each(|span| put(&mut self.spans, *span));
    }

    /// Learns the tempo map from a host's position while it plays, and says whether that changed it.
    ///
    /// Call it at least once a second: time between positions further apart counts as unplayed.
    pub fn observe(&mut self, position: &Position) -> bool {
        let first = self.tempo.is_none();
        if first {
            self.tempo = TempoMap::constant(position.bpm, position.meter);
        }
        self.tempo
            .as_mut()
            .is_some_and(|tempo| tempo.observe(position) || first)
    }

    /// Fixes the chord of a stretch of time, whatever later passes hear there.
    pub fn correct(&mut self, seconds: Range<f64>, label: Label) {
        put(
            &mut self.corrections,
            Interval {
                start: seconds.start,
                end: seconds.end,
                label,
            },
        );
    }

    /// Drops the corrections in a stretch of time, so that what was heard shows again.
    pub fn revert(&mut self, seconds: Range<f64>) {
        if let Some((start, end)) = on_ticks((seconds.start, seconds.end)) {
            cut_out(&mut self.corrections, start, end);
        }
    }

    /// In order of time.
    pub fn corrections(&self) -> &[Interval] {
        &self.corrections
    }

    /// Replaces all corrections, as an undo does.
    pub fn set_corrections(&mut self, corrections: &[Interval]) {
        self.corrections.clear();
        corrections
            .iter()
            .for_each(|correction| put(&mut self.corrections, *correction));
    }

    /// Up to `count` labels that fit what was heard in a stretch of time, as `settings` would show
    /// them, with their probabilities, the best first.
    pub fn candidates(
        &self,
        seconds: Range<f64>,
        settings: &Settings,
        count: usize,
    ) -> Vec<(Label, f32)> {
        let overlap = |span: &Span| {
            (
                span.evidence,
                span.end.min(seconds.end) - span.start.max(seconds.start),
            )
        };
        let heard: Vec<_> = self
            .spans
            .iter()
            .map(overlap)
            .filter(|(_, overlap)| *overlap > 0.0)
            .collect();
        if heard.is_empty() {
            return Vec::new();
        }
        let mut candidates = Vec::<(Label, f32)>::new();
        for (label, chance) in Evidence::mean(heard).candidates(usize::MAX) {
            match candidates
                .iter_mut()
                .find(|(known, _)| *known == settings.simplify(label))
            {
                Some((_, total)) => *total += chance,
                None => candidates.push((settings.simplify(label), chance)),
            }
        }
        candidates.sort_by(|a, b| b.1.total_cmp(&a.1));
        candidates.truncate(count);
        candidates
    }

    /// Decodes what was heard, and applies corrections and settings.
    pub fn chart(&self, settings: &Settings) -> Chart {
        let segments = decode(&self.spans, settings.readiness);
        Chart {
            tuning_cents: self.tuning_cents,
            ..Chart::corrected(&segments, &self.corrections, settings, self.tempo.clone())
        }
    }
}

/// Something with a start and an end, kept in a sorted list without overlaps.
trait Stretch: Clone {
    fn times(&self) -> (f64, f64);
    fn set_times(&mut self, start: f64, end: f64);
}

macro_rules! stretch {
    ($($type:ty),*) => {$(
        impl Stretch for $type {
            fn times(&self) -> (f64, f64) {
                (self.start, self.end)
            }

            fn set_times(&mut self, start: f64, end: f64) {
                (self.start, self.end) = (start, end);
            }
        }
    )*};
}
stretch!(Span, Interval, Entry);

/// `None` for times that are empty, absurd or not numbers.
fn on_ticks((start, end): (f64, f64)) -> Option<(f64, f64)> {
    let [start, end] =
        [start, end].map(|seconds| (seconds * TICKS_PER_SECOND).round() / TICKS_PER_SECOND);
    (-FARTHEST_SECONDS <= start && start < end && end <= FARTHEST_SECONDS).then_some((start, end))
}

fn put<T: Stretch>(list: &mut Vec<T>, mut new: T) {
    if let Some((start, end)) = on_ticks(new.times()) {
        new.set_times(start, end);
        let at = cut_out(list, start, end);
        list.insert(at, new);
    }
}

/// Empties the time from `start` to `end`, and returns the place of that gap in the list.
fn cut_out<T: Stretch>(list: &mut Vec<T>, start: f64, end: f64) -> usize {
    let touched = list.partition_point(|old| old.times().1 <= start)
        ..list.partition_point(|old| old.times().0 < end);
    let rest = |old: Option<&T>, times: &dyn Fn((f64, f64)) -> (f64, f64)| {
        let (mut old, (from, to)) = (old?.clone(), times(old?.times()));
        old.set_times(from, to);
        (from < to).then_some(old)
    };
    let before = rest(list[touched.clone()].first(), &|(from, _)| (from, start));
    let after = rest(list[touched.clone()].last(), &|(_, to)| (end, to));
    let at = touched.start + usize::from(before.is_some());
    list.splice(touched, before.into_iter().chain(after));
    at
}
