//! Chords as MIDI notes. Nothing here allocates, so the audio thread may use it.

use super::pitch::PitchClass;
use super::value::Chord;

const LOWEST_BASS: u8 = 36;
const LOWEST_TONE: u8 = 55;
/// How far smoothly led tones may stray from the close voicing's octave, in semitones.
const LEEWAY: u8 = 6;

/// A set of MIDI notes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Notes(u128);

impl Notes {
    /// Bit 60 is middle C.
    pub const fn from_bits(bits: u128) -> Self {
        Self(bits)
    }

    /// Bit 60 is middle C.
    pub const fn bits(self) -> u128 {
        self.0
    }

    /// Whether `key` is in the set.
    pub const fn contains(self, key: u8) -> bool {
        key < 128 && self.0 >> key & 1 == 1
    }

    /// The notes, upward.
    pub fn iter(self) -> impl Iterator<Item = u8> + Clone {
        (0..128).filter(move |key| self.contains(*key))
    }

    /// The sum of the semitones from each of these notes to the nearest of `others`.
    fn distance_to(self, others: Self) -> u32 {
        let nearest = |key: u8| others.iter().map(|other| other.abs_diff(key)).min();
        self.iter().filter_map(nearest).map(u32::from).sum()
    }
}

impl FromIterator<u8> for Notes {
    /// Numbers above 127 are ignored.
    fn from_iter<I: IntoIterator<Item = u8>>(keys: I) -> Self {
        let bit = |key: u8| 1u128.checked_shl(key.into()).unwrap_or(0);
        Self(keys.into_iter().fold(0, |bits, key| bits | bit(key)))
    }
}

/// How a chord is laid out as notes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Voicing {
    /// The bass, and the tones in one fixed octave around middle C.
    #[default]
    Close,
    /// The bass, and the tones in the inversion that moves least from the chord before.
    Smooth,
    /// The bass alone.
    Bass,
    /// The tones of [`Close`](Self::Close) without the bass.
    NoBass,
}

impl Voicing {
    /// Every voicing.
    pub const ALL: &[Self] = &[Self::Close, Self::Smooth, Self::Bass, Self::NoBass];

    /// The notes of `chord`, when the chord before had the notes `previous`.
    pub fn notes(self, chord: Chord, previous: Notes) -> Notes {
        match self {
            Self::Close => voicing(chord).collect(),
            Self::Bass => voicing(chord).take(1).collect(),
            Self::NoBass => voicing(chord).skip(1).collect(),
            Self::Smooth => {
                let lowest = LOWEST_TONE - LEEWAY;
                let before: Notes = previous.iter().filter(|key| *key >= lowest).collect();
                let effort = |from: &u8| {
                    let tones: Notes = octave(chord, *from).collect();
                    let movement = tones.distance_to(before) + before.distance_to(tones);
                    (movement, from.abs_diff(LOWEST_TONE))
                };
                let from = (lowest..=LOWEST_TONE + LEEWAY).min_by_key(effort);
                let tones = octave(chord, from.unwrap_or(LOWEST_TONE));
                voicing(chord).take(1).chain(tones).collect()
            }
        }
    }
}

/// MIDI notes that play the chord, upward: the bass in the second octave, and the tones close
/// together around middle C. It does not allocate.
pub fn voicing(chord: Chord) -> impl Iterator<Item = u8> + Clone {
    [LOWEST_BASS + chord.bass().index() as u8]
        .into_iter()
        .chain(octave(chord, LOWEST_TONE))
}

/// The chord's tones among the twelve keys from `from` up.
fn octave(chord: Chord, from: u8) -> impl Iterator<Item = u8> + Clone {
    let tones = chord.tones();
    (from..from + 12).filter(move |key| tones.contains(PitchClass::new((*key).into())))
}
