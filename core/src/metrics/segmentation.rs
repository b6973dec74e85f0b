//! How well two sequences agree on when chords change, whatever the chords are.

use std::ops::Range;

use crate::chord::Label;
use crate::labels::Interval;

/// One minus the directional Hamming distances between two sequences. 1 is best.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Segmentation {
    /// Falls when the estimate splits the reference's chords.
    pub overseg: f64,
    /// Falls when the estimate joins the reference's chords.
    pub underseg: f64,
    /// The lower of the two, in each piece.
    pub seg: f64,
}

impl Segmentation {
    pub(super) fn of(reference: &[Interval], estimate: &[Interval]) -> Self {
        let (reference, estimate) = (runs(reference), runs(estimate));
        let overseg = unbroken_share(&reference, &estimate);
        let underseg = unbroken_share(&estimate, &reference);
        Self {
            overseg,
            underseg,
            seg: overseg.min(underseg),
        }
    }
}

/// The stretches over which the same notes sound, however they are spelled.
fn runs(intervals: &[Interval]) -> Vec<Range<f64>> {
    let sound_alike = |a: &Interval, b: &Interval| match (a.label, b.label) {
        (Label::Chord(a), Label::Chord(b)) => {
            (a.root(), a.bass(), a.pitches()) == (b.root(), b.bass(), b.pitches())
        }
        (a, b) => a == b,
    };
    intervals
        .chunk_by(sound_alike)
        .map(|run| run[0].start..run[run.len() - 1].end)
        .collect()
}

/// What is left of `runs` when each keeps only its longest part between the edges of `others`.
fn unbroken_share(runs: &[Range<f64>], others: &[Range<f64>]) -> f64 {
    let (Some(first), Some(last)) = (runs.first(), runs.last()) else {
        return 0.0;
    };
    let mut edges = others
        .iter()
        .flat_map(|other| [other.start, other.end])
        .peekable();
    let mut lost = 0.0;
    for run in runs {
        let (mut part_start, mut longest) = (run.start, 0.0_f64);
        while let Some(edge) = edges.next_if(|&edge| edge < run.end) {
            longest = longest.max(edge - part_start);
            part_start = part_start.max(edge);
        }
        lost += run.end - run.start - longest.max(run.end - part_start);
    }
    1.0 - lost / (last.end - first.start)
}
