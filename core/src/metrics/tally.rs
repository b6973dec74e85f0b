//! The scores that pool their time over pieces: exact chords and inversions.

use super::align::Overlap;
use crate::chord::Label;

/// Seconds, of those in which the reference is not `X`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Tally {
    labelled: f64,
    exact: f64,
    inverted_in_reference: f64,
    inverted_in_estimate: f64,
    inverted_alike: f64,
}

impl Tally {
    pub(super) fn of(overlaps: &[Overlap]) -> Self {
        let notes = |label: Label| label.chord().map(|chord| (chord.root(), chord.pitches()));
        let inversion = |label: Label| {
            let notes = label.chord().map(|chord| (chord.root(), chord.bass()));
            notes.filter(|(root, bass)| root != bass)
        };
        let seconds = |holds: &dyn Fn(Label, Label) -> bool| {
            (overlaps.iter())
                .filter(|pair| pair.reference != Label::Unknown)
                .filter(|pair| holds(pair.reference, pair.estimate))
                .fold(0.0, |sum, pair| sum + pair.seconds)
        };
        Self {
            labelled: seconds(&|_, _| true),
            exact: seconds(&|a, b| b != Label::Unknown && notes(a) == notes(b)),
            inverted_in_reference: seconds(&|a, _| inversion(a).is_some()),
            inverted_in_estimate: seconds(&|_, b| inversion(b).is_some()),
            inverted_alike: seconds(&|a, b| inversion(a).is_some() && inversion(a) == inversion(b)),
        }
    }

    pub(super) fn plus(self, other: Self) -> Self {
        Self {
            labelled: self.labelled + other.labelled,
            exact: self.exact + other.exact,
            inverted_in_reference: self.inverted_in_reference + other.inverted_in_reference,
            inverted_in_estimate: self.inverted_in_estimate + other.inverted_in_estimate,
            inverted_alike: self.inverted_alike + other.inverted_alike,
        }
    }

    pub(super) fn exact(self) -> Option<f64> {
        share(self.exact, self.labelled)
    }

    pub(super) fn inversion_recall(self) -> Option<f64> {
        share(self.inverted_alike, self.inverted_in_reference)
    }

    pub(super) fn inversion_precision(self) -> Option<f64> {
        share(self.inverted_alike, self.inverted_in_estimate)
    }

    pub(super) fn inversion_f(self) -> Option<f64> {
        let both = self.inverted_in_reference + self.inverted_in_estimate;
        share(2.0 * self.inverted_alike, both)
    }
}

fn share(part: f64, whole: f64) -> Option<f64> {
    (whole > 0.0).then(|| part / whole)
}
