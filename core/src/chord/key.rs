//! Keys, and the spelling of notes that follows from them.

use super::{Chord, ParseError, PitchClass};
use std::fmt;
use std::str::FromStr;

/// In major keys, then in minor ones: how long major and minor chords sound on each semitone above
/// the tonic. Counted in the McGill Billboard songs (CC0) that keep one tonic.
const PERCENT_OF_TIME: [[[u8; 12]; 2]; 2] = [
    [
        [39, 0, 2, 1, 1, 18, 0, 17, 1, 1, 3, 0],
        [1, 0, 5, 0, 2, 1, 0, 1, 0, 5, 0, 0],
    ],
    [
        [4, 0, 1, 6, 0, 7, 0, 6, 10, 0, 10, 0],
        [45, 0, 1, 0, 0, 6, 0, 4, 0, 0, 0, 0],
    ],
];
/// Added to each, so that no chord rules a key out.
const RARE_PERCENT: f64 = 0.3;
/// In nats: music tends to start and end at home, and minor keys are the rarer ones.
const HOME_AT_AN_END: f64 = 0.1;
const MINOR_COST: f64 = 0.15;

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

    /// The key that best fits these chords, each with its length, in order of time.
    pub fn detect(chords: &[(Chord, f64)]) -> Option<Self> {
        let ends = [chords.first()?.0, chords.last()?.0];
        let total: f64 = chords.iter().map(|(_, length)| length).sum();
        let mut shares = [[0.0; 12]; 2];
        for (chord, length) in chords {
            shares[usize::from(chord.is_minor())][chord.root().index()] += length / total;
        }
        let fit = |key: &Self| {
            let usual = PERCENT_OF_TIME[usize::from(key.minor)];
            let likelihood = |at: usize| {
                let (third, degree) = (at / 12, at % 12);
                let root = key.tonic.transposed(degree as i32);
                shares[third][root.index()] * (f64::from(usual[third][degree]) + RARE_PERCENT).ln()
            };
            let is_home =
                |chord: &&Chord| chord.root() == key.tonic && chord.is_minor() == key.minor;
            (0..24).map(likelihood).sum::<f64>()
                + HOME_AT_AN_END * ends.iter().filter(is_home).count() as f64
                - MINOR_COST * f64::from(key.minor)
        };
        Self::all()
            .map(|key| (key, -fit(&key)))
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(key, _)| key)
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
        let signature = self.home().0 - if self.minor { 3 } else { 0 };
        match note.0 {
            _ if (-1..=5).contains(&(note.0 - signature)) => note,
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

impl FromStr for Key {
    type Err = ParseError;

    /// Takes `Eb`, `F#m` and `A minor` alike.
    fn from_str(text: &str) -> Result<Self, ParseError> {
        let chord = super::Label::from_symbol(text)
            .ok()
            .and_then(super::Label::chord);
        let triad = chord.filter(|chord| {
            chord.tones().len() == 3 && chord.has(7) && (chord.has(3) || chord.has(4))
        });
        let key = triad.map(|chord| Self {
            tonic: chord.root(),
            minor: chord.is_minor(),
        });
        key.ok_or_else(|| ParseError::new(text, "key", "write it like Eb or F#m"))
    }
}
