//! Chords as values.

use super::pitch::{PitchClass, PitchSet};

/// A root, a bass and a set of intervals. It displays as a Harte label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Chord {
    pub(super) root: PitchClass,
    pub(super) bass: PitchClass,
    /// Bit `n` is `n` semitones above the root, over two octaves so that a ninth is not a second.
    pub(super) intervals: u32,
}

impl Chord {
    /// The chord with these notes. A bass outside `tones` is a plain slash bass, as in C/D.
    pub fn from_pitches(root: PitchClass, bass: PitchClass, tones: PitchSet) -> Self {
        let has = |semitones| tones.contains(root.transposed(semitones));
        let (third, seventh) = (has(3) || has(4), has(10) || has(11));
        let is_extension = |semitones| match semitones {
            1 => true,
            2 => third || has(5),
            3 => has(4),
            5 => third,
            6 | 8 => has(7),
            9 => seventh,
            _ => false,
        };
        let placed = tones
            .iter()
            .map(|tone| tone.above(root))
            .map(|low| low + 12 * i32::from(is_extension(low)));
        Self {
            root,
            bass,
            intervals: placed.fold(0, |bits, semitones| bits | 1 << semitones),
        }
    }

    /// The root.
    pub fn root(self) -> PitchClass {
        self.root
    }

    /// The lowest note.
    pub fn bass(self) -> PitchClass {
        self.bass
    }

    /// The tones in semitones above the root, upward: 14 for a ninth, 2 for a second.
    pub fn intervals(self) -> impl Iterator<Item = i32> + Clone {
        (0..24).filter(move |semitones| self.intervals >> semitones & 1 == 1)
    }

    /// The chord's own notes, without a bass that is foreign to it.
    pub fn tones(self) -> PitchSet {
        self.intervals()
            .map(|semitones| self.root.transposed(semitones))
            .collect()
    }

    /// Every note that sounds.
    pub fn pitches(self) -> PitchSet {
        self.tones().iter().chain([self.bass]).collect()
    }

    /// The same chord `semitones` higher.
    pub fn transposed(self, semitones: i32) -> Self {
        Self {
            root: self.root.transposed(semitones),
            bass: self.bass.transposed(semitones),
            ..self
        }
    }

    /// The same chord over another bass.
    pub fn with_bass(self, bass: PitchClass) -> Self {
        Self { bass, ..self }
    }

    /// Whether its third is minor.
    pub fn is_minor(self) -> bool {
        self.has(3) && !self.has(4)
    }

    /// Whether it is only a root, as a bass line gives: `C:1`.
    pub fn is_bass_alone(self) -> bool {
        self.intervals == 1
    }

    /// Whether it is a power chord or a bass note alone, and so neither major nor minor.
    pub fn lacks_third(self) -> bool {
        self.intervals & !(1 << 7) == 1
    }

    /// The chord with no more than `detail` allows, over the same bass.
    pub fn simplified(self, detail: Detail) -> Self {
        let first_of = |choices: &[u8]| {
            choices
                .iter()
                .map(|semitones| 1u32 << semitones)
                .find(|bit| self.intervals & bit != 0)
        };
        let triad =
            1 | first_of(&[4, 3, 5, 2]).unwrap_or(0) | first_of(&[7, 6, 8]).unwrap_or(1 << 7);
        match detail {
            _ if self.is_bass_alone() => self,
            Detail::Triads => Self {
                intervals: triad,
                ..self
            },
            Detail::Sevenths => Self {
                intervals: triad | first_of(&[10, 11, 9]).unwrap_or(0),
                ..self
            },
            Detail::Full => self,
        }
    }

    /// Whether a tone lies `semitones` above the root, in any octave.
    pub(crate) fn has(self, semitones: i32) -> bool {
        self.tones().contains(self.root.transposed(semitones))
    }
}

/// How much of a chord is named.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Detail {
    /// Root, third (or its suspension) and fifth.
    Triads,
    /// And a seventh or a sixth.
    Sevenths,
    /// Every tone.
    #[default]
    Full,
}

/// What sounds at a time. It parses from and displays as Harte syntax.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    /// `N`: silence, or sound without harmony.
    NoChord,
    /// `X`: not known.
    Unknown,
    /// A chord.
    Chord(Chord),
}

impl Label {
    /// The chord, if there is one.
    pub fn chord(self) -> Option<Chord> {
        if let Self::Chord(chord) = self {
            Some(chord)
        } else {
            None
        }
    }

    /// The same label `semitones` higher.
    pub fn transposed(self, semitones: i32) -> Self {
        self.chord()
            .map_or(self, |chord| Self::Chord(chord.transposed(semitones)))
    }
}
