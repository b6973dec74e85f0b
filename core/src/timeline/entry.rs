//! The chords of a chart, from what was heard and what was corrected.

use super::stretch::{Stretch, cut_out, stretch};
use crate::chord::Label;
use crate::decode::{DOUBTFUL, Segment};
use crate::labels::Interval;

/// What a correction leaves of a heard chord is dropped if it is shorter than this many seconds.
pub(super) const SLIVER: f64 = 0.25;

/// A chord of a [`Chart`](super::Chart).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// In seconds; negative in a pre-roll.
    pub start: f64,
    /// In seconds.
    pub end: f64,
    /// The chord, or no chord: transposed, but whatever the capo.
    pub label: Label,
    /// Its name in the chart's notation and the key in force, under any capo.
    pub name: String,
    /// The chance that it is right, in all that the settings show of it; 1 if it was corrected.
    pub confidence: f32,
    /// Whether the user set it.
    pub corrected: bool,
}

impl Entry {
    /// Whether it is a chord that may well be wrong.
    pub fn is_doubtful(&self) -> bool {
        self.label.chord().is_some() && self.confidence < DOUBTFUL
    }

    pub(super) fn middle(&self) -> f64 {
        self.start.midpoint(self.end)
    }

    fn new(start: f64, end: f64, label: Label, confidence: Option<f32>) -> Self {
        Self {
            start,
            end,
            label,
            name: String::new(),
            confidence: confidence.unwrap_or(1.0),
            corrected: confidence.is_none(),
        }
    }
}

stretch!(Entry);

/// Unnamed entries: the segments, each with the label that `shown` gives it, under the corrections.
pub(super) fn entries(
    segments: &[Segment],
    corrections: &[Interval],
    shown: impl Fn(&Segment) -> Label,
) -> Vec<Entry> {
    let heard = |segment: &Segment| {
        let confidence = Some(segment.confidence);
        Entry::new(segment.start, segment.end, shown(segment), confidence)
    };
    let mut entries = join_equals(segments.iter().map(heard).collect());
    for correction in corrections {
        overlay(
            &mut entries,
            Entry::new(correction.start, correction.end, correction.label, None),
        );
    }
    entries
}

pub(super) fn join_equals(mut entries: Vec<Entry>) -> Vec<Entry> {
    entries.dedup_by(|next, last| {
        let same = next.label == last.label
            && !next.corrected
            && !last.corrected
            && next.start - last.end < 1e-3;
        if same {
            let share = ((next.end - next.start) / (next.end - last.start)) as f32;
            (last.end, last.confidence) = (
                next.end,
                last.confidence + share * (next.confidence - last.confidence),
            );
        }
        same
    });
    entries
}

/// A later pass moves boundaries a little, which must not bring back a sliver of the wrong chord.
fn overlay(entries: &mut Vec<Entry>, mut correction: Entry) {
    let (start, end) = correction.times();
    let mostly_covered = |entry: &&Entry| {
        !entry.corrected
            && entry.end.min(end) - entry.start.max(start) > 0.5 * (entry.end - entry.start)
    };
    let at = |seconds: f64| {
        entries
            .get(entries.partition_point(|entry| entry.end <= seconds))
            .filter(mostly_covered)
    };
    let from = at(start)
        .map(|entry| entry.start)
        .filter(|from| (start - SLIVER..start).contains(from))
        .unwrap_or(start);
    let to = at(end)
        .map(|entry| entry.end)
        .filter(|to| (end..end + SLIVER).contains(to))
        .unwrap_or(end);
    let at = cut_out(entries, from, to);
    // The slivers go to the neighbours, or to the correction where it has no heard neighbour.
    match at.checked_sub(1).map(|before| &mut entries[before]) {
        Some(before) if before.end == from && !before.corrected => before.end = start,
        _ => correction.start = from,
    }
    match entries.get_mut(at) {
        Some(after) if after.start == to => after.start = end,
        _ => correction.end = to,
    }
    entries.insert(at, correction);
}
