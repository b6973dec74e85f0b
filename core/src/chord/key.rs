//! Keys, and the spelling of notes that follows from them.

use super::pitch::PitchClass;
use super::value::Chord;
use std::fmt;

/// A major or minor key. It parses from and displays as `Eb` or `F#m`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    /// The home note.
    pub tonic: PitchClass,
    /// Minor, or else major.
    pub minor: bool,
}

/// A spelled note, as its place on the line of fifths: F is -1, C is 0, G is 1 and F# is 6.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Spelled(pub i32);

impl Spelled {
    /// The spelling of `note` among the twelve places from `lowest` up.
    pub fn from(lowest: i32, note: PitchClass) -> Self {
        Self(lowest + (7 * note.index() as i32 - lowest).rem_euclid(12))
    }

    /// Sharps, or flats when negative.
    pub fn accidentals(self) -> i32 {
        (self.0 + 1).div_euclid(7)
    }

    /// 0 for C up to 6 for B.
    pub fn step(self) -> usize {
        (4 * self.0).rem_euclid(7) as usize
    }

    pub fn signs(self) -> String {
        (if self.accidentals() < 0 { "b" } else { "#" })
            .repeat(self.accidentals().unsigned_abs() as usize)
    }
}

impl fmt::Display for Spelled {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "{}{}",
            &"CDEFGAB"[self.step()..=self.step()],
            self.signs()
        )
    }
}

impl Key {
    /// The key in which names have the fewest accidentals, for music without one.
    pub const C_MAJOR: Self = Self {
        tonic: PitchClass::new(0),
        minor: false,
    };

    /// The twelve major keys, then the twelve minor ones.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..24).map(|at| Self {
            tonic: PitchClass::new(at),
            minor: at >= 12,
        })
    }

    /// The same mode `semitones` higher.
    pub fn transposed(self, semitones: i32) -> Self {
        Self {
            tonic: self.tonic.transposed(semitones),
            ..self
        }
    }

    /// The sharps of its signature, or the flats when negative.
    pub fn sharps(self) -> i32 {
        self.home().0 - if self.minor { 3 } else { 0 }
    }

    /// A power chord or a lone bass note as the triad that this key has on its root. Roots outside
    /// the scale take a major third, as borrowed chords mostly do. Other chords stay as they are.
    pub fn with_implied_third(self, chord: Chord) -> Chord {
        if !chord.lacks_third() {
            return chord;
        }
        let minor_degrees: &[i32] = if self.minor {
            &[0, 2, 5, 7]
        } else {
            &[2, 4, 9, 11]
        };
        let minor = minor_degrees.contains(&chord.root().above(self.tonic));
        Chord {
            intervals: 1 | 1 << if minor { 3 } else { 4 } | 1 << 7,
            ..chord
        }
    }

    /// The name of a note that belongs to no chord in particular.
    pub fn spell(self, note: PitchClass) -> String {
        self.readable(Spelled::from(self.home().0 - 5, note))
            .to_string()
    }

    /// Major keys run from Db to F#, and minor ones from Eb to G#.
    pub(super) fn home(self) -> Spelled {
        Spelled::from(if self.minor { -3 } else { -5 }, self.tonic)
    }

    /// The root as theory has it, which may be unreadable: Bbb in Db.
    pub(super) fn strict_root(self, chord: Chord) -> Spelled {
        let chord = self.with_implied_third(chord);
        // Leading-note chords are written sharp, and borrowed major chords flat.
        let lowest = match (chord.is_minor(), self.minor) {
            (true, _) if !chord.has(7) && chord.has(6) => {
                if self.minor {
                    -3
                } else {
                    -1
                }
            }
            (true, false) => -3,
            (true, true) => -5,
            (false, _) => -6,
        };
        Spelled::from(self.home().0 + lowest, chord.root())
    }

    pub(super) fn root(self, chord: Chord) -> Spelled {
        self.readable(self.strict_root(chord))
    }

    /// Cb, Fb, E# and B# are kept only where the key signature has them.
    fn readable(self, note: Spelled) -> Spelled {
        match note.0 {
            _ if (-1..=5).contains(&(note.0 - self.sharps())) => note,
            ..-6 => Spelled(note.0 + 12),
            11.. => Spelled(note.0 - 12),
            _ => note,
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "{}{}",
            self.home(),
            if self.minor { "m" } else { "" }
        )
    }
}
