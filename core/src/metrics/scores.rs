//! Every score of a piece, and their means over pieces.

use super::align::{Overlap, fitted, overlaps};
use super::graded::Graded;
use super::level::Level;
use super::segmentation::Segmentation;
use super::shape::Shape;
use super::tally::Tally;
use crate::labels::Interval;

/// The scores at one [`Level`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LevelScore {
    /// The share of time that is right, of the time that the level counts; 0 if it counts none.
    pub mir_eval: f64,
    /// Means over the counted time in which both sides have a chord, if there is any.
    pub graded: Option<Graded>,
}

impl LevelScore {
    fn of(level: Level, overlaps: &[Overlap]) -> Self {
        let verdict = |overlap: &Overlap| level.agrees(overlap.reference, overlap.estimate);
        let binary = overlaps
            .iter()
            .filter_map(|overlap| Some((f64::from(verdict(overlap)?), overlap.seconds)));
        let counted = overlaps
            .iter()
            .filter(|overlap| level == Level::Mirex || verdict(overlap).is_some());
        let graded = counted.filter_map(|overlap| {
            let (reference, estimate) = (overlap.reference.chord()?, overlap.estimate.chord()?);
            Some((
                Graded::of(level, Shape::of(reference), Shape::of(estimate)),
                overlap.seconds,
            ))
        });
        Self {
            mir_eval: mean(binary).unwrap_or(0.0),
            graded: Graded::mean(graded),
        }
    }
}

/// The scores of an estimate against a reference, for one piece or as a mean over several.
#[derive(Clone, Debug, PartialEq)]
pub struct Scores {
    /// In the order of [`Level::ALL`].
    levels: Vec<LevelScore>,
    segmentation: Segmentation,
    tally: Tally,
    seconds: f64,
}

impl Scores {
    /// Scores one piece over the time that `reference` covers. Where `estimate` starts late or
    /// ends early, it has no chord.
    ///
    /// Both must be in order and free of overlaps, as [`crate::labels::read`] gives them.
    pub fn of(reference: &[Interval], estimate: &[Interval]) -> Self {
        let start = reference.first().map_or(0.0, |first| first.start);
        let end = reference.last().map_or(0.0, |last| last.end);
        let (reference, estimate) = (fitted(reference, start, end), fitted(estimate, start, end));
        let overlaps = overlaps(&reference, &estimate);
        Self {
            levels: Level::ALL
                .iter()
                .map(|&level| LevelScore::of(level, &overlaps))
                .collect(),
            segmentation: Segmentation::of(&reference, &estimate),
            tally: Tally::of(&overlaps),
            seconds: end - start,
        }
    }

    /// The mean over pieces, each weighted by its length, as MIREX reports it.
    pub fn mean(pieces: &[Self]) -> Self {
        Self::weighted(pieces, |piece| piece.seconds)
    }

    /// The mean over pieces, each counting the same, as studies of agreement report it.
    pub fn unweighted_mean(pieces: &[Self]) -> Self {
        Self::weighted(pieces, |_| 1.0)
    }

    fn weighted(pieces: &[Self], weight: fn(&Self) -> f64) -> Self {
        let mean_of = |score: &dyn Fn(&Self) -> f64| {
            mean(pieces.iter().map(|piece| (score(piece), weight(piece)))).unwrap_or(0.0)
        };
        let level_mean = |&level: &Level| LevelScore {
            mir_eval: mean_of(&|piece| piece.at(level).mir_eval),
            graded: Graded::mean(
                pieces
                    .iter()
                    .filter_map(|piece| Some((piece.at(level).graded?, weight(piece)))),
            ),
        };
        Self {
            levels: Level::ALL.iter().map(level_mean).collect(),
            segmentation: Segmentation {
                overseg: mean_of(&|piece| piece.segmentation.overseg),
                underseg: mean_of(&|piece| piece.segmentation.underseg),
                seg: mean_of(&|piece| piece.segmentation.seg),
            },
            tally: (pieces.iter()).fold(Tally::default(), |sum, piece| sum.plus(piece.tally)),
            seconds: pieces.iter().map(|piece| piece.seconds).sum(),
        }
    }

    /// The scores at one level.
    pub fn at(&self, level: Level) -> LevelScore {
        self.levels[level as usize]
    }

    /// How well the changes of chord line up.
    pub fn segmentation(&self) -> Segmentation {
        self.segmentation
    }

    /// Of the time in which the reference's bass is not its root, the share with both named
    /// right; `None` if there is no such time. Means pool that time over all pieces.
    pub fn inverted(&self) -> Option<f64> {
        self.tally.inversion_recall()
    }

    /// As [`Self::inverted`], of the time in which the estimate's bass is not its root.
    pub fn inversion_precision(&self) -> Option<f64> {
        self.tally.inversion_precision()
    }

    /// The harmonic mean of [`Self::inverted`] and [`Self::inversion_precision`]; `None` if
    /// neither side has an inversion.
    pub fn inversion_f(&self) -> Option<f64> {
        self.tally.inversion_f()
    }

    /// The share of time with the right root and exactly the right pitch classes, those of
    /// extensions and of the bass included. Means pool the time of all pieces.
    pub fn exact(&self) -> Option<f64> {
        self.tally.exact()
    }

    /// The length of the reference, or of all references together.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }
}

fn mean(weighted: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
    let (sum, total) = weighted.fold((0.0, 0.0), |(sum, total), (value, weight)| {
        (sum + value * weight, total + weight)
    });
    (total > 0.0).then(|| sum / total)
}
