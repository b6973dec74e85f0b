//! What the user has corrected or set.

use super::passage::Passage;
use super::stretch::{Stretch, overlap, stretch};
use crate::chord::{Key, Label};
use crate::labels::Interval;
use std::ops::Range;

/// A chord that the user set, with the music that it was meant for.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Correction {
    pub label: Label,
    pub passage: Passage,
    /// The project's tempo at the time, which tells how far the music may since have been stretched.
    pub bpm: Option<f64>,
}

impl Correction {
    pub fn interval(&self) -> Interval {
        Interval {
            start: self.passage.seconds.start,
            end: self.passage.seconds.end,
            label: self.label,
        }
    }

    pub fn is_mostly_in(&self, seconds: &Range<f64>) -> bool {
        let (start, end) = self.times();
        !seconds.is_empty() && overlap(self, seconds) > 0.5 * (end - start)
    }
}

impl Stretch for Correction {
    fn times(&self) -> (f64, f64) {
        self.passage.seconds.times()
    }

    fn set_times(&mut self, start: f64, end: f64) {
        self.passage.seconds = start..end;
    }

    fn retime(&mut self, map: &dyn Fn(f64) -> f64) {
        self.passage.retime(map);
    }
}

/// A key that the user set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct SetKey {
    pub start: f64,
    pub end: f64,
    pub key: Key,
}
stretch!(SetKey);

/// A timeline's corrections, strays and set keys: a light step for an undo history.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Edits {
    corrections: Vec<Correction>,
    /// The corrections again, in the form that callers borrow.
    intervals: Vec<Interval>,
    /// Corrections that have lost their music. They may overlap.
    pub(super) strays: Vec<Correction>,
    pub(super) keys: Vec<SetKey>,
}

impl Edits {
    pub(super) fn corrections(&self) -> &[Correction] {
        &self.corrections
    }

    pub(super) fn intervals(&self) -> &[Interval] {
        &self.intervals
    }

    pub(super) fn change(&mut self, change: impl FnOnce(&mut Vec<Correction>)) {
        change(&mut self.corrections);
        self.intervals = self.corrections.iter().map(Correction::interval).collect();
    }
}
