//! The switches that are saved with the project, and are no part of undo.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    /// While frozen, playing leaves the timeline alone. Corrections still apply.
    pub frozen: bool,
    pub midi_out: bool,
    pub midi_source: MidiSource,
    /// Pressing a chord makes no sound.
    pub quiet: bool,
    /// The user has seen that the song is at the first of these tempos and the project at the second.
    pub known_misfit: Option<(u32, u32)>,
    /// The model file that the user chose in place of the shipped model.
    #[serde(serialize_with = "as_text")]
    pub model_path: Option<PathBuf>,
    /// Width and height in logical pixels, once the editor has reported them.
    pub window_size: Option<(f32, f32)>,
    /// The first of the marker numbers that this instance uses in REAPER.
    pub first_marker_id: Option<i32>,
}

/// What MIDI out plays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum MidiSource {
    /// With the live chord where it has nothing yet.
    #[default]
    Timeline,
    Live,
}

/// A new value for one of the [`Preferences`].
pub enum Preference {
    Frozen(bool),
    MidiOut(bool),
    MidiSource(MidiSource),
    Quiet(bool),
    KnownMisfit((u32, u32)),
    Model(Option<PathBuf>),
    WindowSize((f32, f32)),
    FirstMarkerId(i32),
}

impl Preferences {
    pub(super) fn set(&mut self, preference: Preference) {
        match preference {
            Preference::Frozen(on) => self.frozen = on,
            Preference::MidiOut(on) => self.midi_out = on,
            Preference::MidiSource(source) => self.midi_source = source,
            Preference::Quiet(on) => self.quiet = on,
            Preference::KnownMisfit(tempos) => self.known_misfit = Some(tempos),
            Preference::Model(path) => self.model_path = path,
            Preference::WindowSize(size) if is_window_size(size) => self.window_size = Some(size),
            Preference::WindowSize(_) => {}
            Preference::FirstMarkerId(id) => self.first_marker_id = Some(id),
        }
    }
}

pub(super) fn is_window_size((width, height): (f32, f32)) -> bool {
    [width, height]
        .iter()
        .all(|side| (100.0..=16_384.0).contains(side))
}

/// A path that is not Unicode must not keep the chords from being saved.
fn as_text<S: serde::Serializer>(path: &Option<PathBuf>, serializer: S) -> Result<S::Ok, S::Error> {
    path.as_ref()
        .map(|path| path.to_string_lossy())
        .serialize(serializer)
}
