use super::snap::Snap;
use crate::chord::{Detail, Key, Label, Notation, Voicing};
use crate::decode::DEFAULT_READINESS;
use serde::{Deserialize, Serialize};

/// Whose bars a chart has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Grid {
    /// Those of the host's tempo map.
    #[default]
    Project,
    /// Those that were found in the music, or given for it.
    Song,
}

/// How a timeline becomes a chart. None of it needs the audio again.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Settings {
    /// How much of each chord is named.
    pub detail: Detail,
    /// Whether basses other than the root are named.
    pub slash_chords: bool,
    /// How readily chords change, from 0 to 1.
    pub readiness: f32,
    /// The grid that changes are moved to, where there is a tempo map.
    pub snap: Snap,
    /// One key for everything, before transposing, to decide spelling and numerals; `None` detects keys.
    pub key: Option<Key>,
    /// Letters, numerals or numbers.
    pub notation: Notation,
    /// The grid to use. If only the other is known, that one is.
    pub grid: Grid,
    /// Semitones by which chords, keys and notes are raised.
    pub transpose: i8,
    /// The fret of a capo: names are those of the shapes behind it, and nothing else changes.
    pub capo: u8,
    /// How chords become MIDI notes.
    pub voicing: Voicing,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            detail: Detail::Full,
            slash_chords: true,
            readiness: DEFAULT_READINESS,
            snap: Snap::Off,
            key: None,
            notation: Notation::Letters,
            grid: Grid::Project,
            transpose: 0,
            capo: 0,
            voicing: Voicing::Close,
        }
    }
}

impl Settings {
    /// A label from a chart, or one typed over it, at the pitch at which it was heard.
    pub fn as_heard(&self, label: Label) -> Label {
        label.transposed(-i32::from(self.transpose))
    }

    /// A key from a chart, or one chosen for it, at the pitch at which it was heard.
    pub fn key_as_heard(&self, key: Key) -> Key {
        key.transposed(-i32::from(self.transpose))
    }

    /// A label that was heard in `key`, simplified and transposed.
    pub(super) fn show(&self, label: Label, key: Key) -> Label {
        self.simplify_in(label, key)
            .transposed(self.transpose.into())
    }

    /// As [`simplify`](Self::simplify), but triads without a third get the one that `key` implies.
    pub(super) fn simplify_in(&self, label: Label, key: Key) -> Label {
        match self.simplify(label) {
            Label::Chord(chord) if self.detail == Detail::Triads => {
                Label::Chord(key.with_implied_third(chord))
            }
            label => label,
        }
    }

    /// A heard label with no more detail than these settings show. [`Chart::show`](super::Chart::show)
    /// also transposes it, and knows the key.
    pub fn simplify(&self, label: Label) -> Label {
        label.chord().map_or(label, |chord| {
            Label::Chord(
                chord
                    .simplified(self.detail)
                    .with_bass(if self.slash_chords {
                        chord.bass()
                    } else {
                        chord.root()
                    }),
            )
        })
    }
}
