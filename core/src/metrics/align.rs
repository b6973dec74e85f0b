//! Lays an estimate beside its reference.

use std::collections::HashMap;

use crate::chord::Label;
use crate::labels::Interval;

/// The time during which the reference has one label and the estimate another.
pub(super) struct Overlap {
    pub reference: Label,
    pub estimate: Label,
    pub seconds: f64,
}

/// `intervals` cut to run from `start` to `end`, with no chord added at either side if needed.
pub(super) fn fitted(intervals: &[Interval], start: f64, end: f64) -> Vec<Interval> {
    let cut = |interval: &Interval| Interval {
        start: interval.start.max(start),
        end: interval.end.min(end),
        label: interval.label,
    };
    let lasts = |interval: &Interval| interval.end > interval.start;
    let inside: Vec<Interval> = intervals.iter().map(cut).filter(lasts).collect();
    let silence = |start, end| Interval {
        start,
        end,
        label: Label::NoChord,
    };
    let before = silence(start, inside.first().map_or(end, |first| first.start));
    let after = silence(inside.last().map_or(end, |last| last.end), end);
    [before]
        .into_iter()
        .chain(inside)
        .chain([after])
        .filter(lasts)
        .collect()
}

/// One entry for each pair of labels that meet, for two sequences over the same time.
/// As in `mir_eval`, a label holds through a gap after it.
pub(super) fn overlaps(reference: &[Interval], estimate: &[Interval]) -> Vec<Overlap> {
    let held_until = |intervals: &[Interval], index: usize| {
        intervals
            .get(index + 1)
            .map_or(intervals[index].end, |next| next.start)
    };
    let mut overlaps: Vec<Overlap> = Vec::new();
    let mut places = HashMap::new();
    let (mut r, mut e) = (0, 0);
    while r < reference.len() && e < estimate.len() {
        let (reference_end, estimate_end) = (held_until(reference, r), held_until(estimate, e));
        let seconds = reference_end.min(estimate_end) - reference[r].start.max(estimate[e].start);
        let labels = (reference[r].label, estimate[e].label);
        if seconds > 0.0 {
            let place = *places.entry(labels).or_insert_with(|| {
                overlaps.push(Overlap {
                    reference: labels.0,
                    estimate: labels.1,
                    seconds: 0.0,
                });
                overlaps.len() - 1
            });
            overlaps[place].seconds += seconds;
        }
        if reference_end <= estimate_end {
            r += 1;
        } else {
            e += 1;
        }
    }
    overlaps
}
