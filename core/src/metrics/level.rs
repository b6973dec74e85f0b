//! The levels of detail at which chords are compared, and the yes-or-no comparison at each.

use super::shape::Shape;
use crate::chord::Label;

const fn semitones<const N: usize>(intervals: [u8; N]) -> u16 {
    let (mut bits, mut index) = (0, 0);
    while index < N {
        bits |= 1 << intervals[index];
        index += 1;
    }
    bits
}

const MINOR_THIRD: u16 = semitones([3]);
const UP_TO_FIFTH: u16 = (1 << 8) - 1;
const OCTAVE: u16 = (1 << 12) - 1;
const MAJOR: u16 = semitones([0, 4, 7]);
const MINOR: u16 = semitones([0, 3, 7]);
const SEVENTHS: [u16; 5] = [
    MAJOR,
    MINOR,
    semitones([0, 4, 7, 11]),
    semitones([0, 4, 7, 10]),
    semitones([0, 3, 7, 10]),
];

/// How much of two chords must agree. At the `Inv` levels the bass must agree too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Level {
    /// The root.
    Root,
    /// The root, and whether the third is minor.
    Thirds,
    /// The root and the notes up to the fifth.
    Triads,
    /// As `Triads`, where the reference is major or minor.
    Majmin,
    /// The root and the notes within the octave.
    Tetrads,
    /// As `Tetrads`, where the reference is maj, min, maj7, 7 or min7.
    Sevenths,
    /// Any three notes.
    Mirex,
    /// `Thirds` and the bass.
    ThirdsInv,
    /// `Triads` and the bass.
    TriadsInv,
    /// `Majmin` and the bass.
    MajminInv,
    /// `Tetrads` and the bass.
    TetradsInv,
    /// `Sevenths` and the bass.
    SeventhsInv,
}

impl Level {
    /// Every level, in the order of declaration.
    pub const ALL: &[Self] = &[
        Self::Root,
        Self::Thirds,
        Self::Triads,
        Self::Majmin,
        Self::Tetrads,
        Self::Sevenths,
        Self::Mirex,
        Self::ThirdsInv,
        Self::TriadsInv,
        Self::MajminInv,
        Self::TetradsInv,
        Self::SeventhsInv,
    ];

    /// The name that `mir_eval` uses, such as `majmin_inv`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Root => "root",
            Self::Thirds => "thirds",
            Self::Triads => "triads",
            Self::Majmin => "majmin",
            Self::Tetrads => "tetrads",
            Self::Sevenths => "sevenths",
            Self::Mirex => "mirex",
            Self::ThirdsInv => "thirds_inv",
            Self::TriadsInv => "triads_inv",
            Self::MajminInv => "majmin_inv",
            Self::TetradsInv => "tetrads_inv",
            Self::SeventhsInv => "sevenths_inv",
        }
    }

    pub(super) fn includes_bass(self) -> bool {
        use Level::*;
        matches!(
            self,
            ThirdsInv | TriadsInv | MajminInv | TetradsInv | SeventhsInv
        )
    }

    /// The intervals that the graded scores look at. As published, those of `Thirds` stop short
    /// of the third.
    pub(super) fn graded_intervals(self) -> u16 {
        match self {
            Self::Root => semitones([0]),
            Self::Thirds | Self::ThirdsInv => semitones([0, 1, 2]),
            _ => self.compared_intervals(),
        }
    }

    fn compared_intervals(self) -> u16 {
        match self {
            Self::Root => 0,
            Self::Thirds | Self::ThirdsInv => MINOR_THIRD,
            Self::Triads | Self::TriadsInv | Self::Majmin | Self::MajminInv => UP_TO_FIFTH,
            _ => OCTAVE,
        }
    }

    /// Whether `estimate` is right, or `None` if this level passes over `reference`.
    pub(super) fn agrees(self, reference: Label, estimate: Label) -> Option<bool> {
        let reference = match reference {
            Label::Unknown => return None,
            Label::Chord(chord) => Shape::of(chord),
            // To `mir_eval`, X has the root of N and other notes than any chord.
            Label::NoChord => {
                let root_suffices = matches!(self, Self::Root | Self::Mirex);
                return Some(
                    estimate == Label::NoChord || estimate == Label::Unknown && root_suffices,
                );
            }
        };
        let counted = match self {
            Self::Majmin | Self::MajminInv => {
                [MAJOR, MINOR].contains(&(reference.intervals & UP_TO_FIFTH))
            }
            Self::Sevenths | Self::SeventhsInv => SEVENTHS.contains(&reference.intervals),
            Self::Mirex => reference.intervals.count_ones() >= 3,
            _ => true,
        };
        counted.then(|| match estimate {
            Label::NoChord => false,
            // For this one comparison, `mir_eval` takes X to hold every note.
            Label::Unknown => self == Self::Mirex,
            Label::Chord(chord) => self.chords_agree(reference, Shape::of(chord)),
        })
    }

    fn chords_agree(self, a: Shape, b: Shape) -> bool {
        if self == Self::Mirex {
            return (a.pitch_classes() & b.pitch_classes()).count_ones() >= 3;
        }
        a.root == b.root
            && (a.intervals ^ b.intervals) & self.compared_intervals() == 0
            && (a.bass == b.bass || !self.includes_bass())
    }
}
