use super::TempoMap;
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

/// See [`Settings::snap`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Snap {
    /// Changes stay where they were heard.
    #[default]
    Off,
    /// To half a beat of the metre.
    HalfBeat,
    /// To a beat of the metre.
    Beat,
    /// To a bar line.
    Bar,
}

impl Snap {
    /// The time of the grid line nearest to `seconds`.
    pub fn apply(self, seconds: f64, tempo: &TempoMap) -> f64 {
        let beats = tempo.beats_at(seconds);
        let bar = tempo.bar_at(beats);
        let step = match self {
            Self::Off => return seconds,
            Self::HalfBeat => bar.meter.beat_length() / 2.0,
            Self::Beat => bar.meter.beat_length(),
            Self::Bar => bar.beats.end - bar.beats.start,
        };
        tempo.seconds_at(
            (bar.beats.start + ((beats - bar.beats.start) / step).round() * step)
                .min(bar.beats.end),
        )
    }
}
