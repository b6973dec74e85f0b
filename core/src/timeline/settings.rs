use super::Snap;
use crate::chord::{Detail, Key, Label, Notation};
use crate::decode::DEFAULT_READINESS;
use serde::{Deserialize, Serialize};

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
    /// The key that decides spelling and numerals; `None` detects it.
    pub key: Option<Key>,
    /// Letters, numerals or numbers.
    pub notation: Notation,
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
        }
    }
}

impl Settings {
    /// A heard label as these settings show it.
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
