//! What every panel is given for one frame.

use std::sync::Arc;

use concord_core::chord::{Key, Label};
use concord_core::timeline::{Chart, Settings};

use crate::document::{Command, Commands, Edit, Playhead, Preference, Snapshot};

/// What the editor knows of the program that it runs in.
#[derive(Clone, Default)]
pub struct Daw {
    /// The name that it gives itself, such as "REAPER" or "Ardour". Empty if it gives none.
    pub name: String,
    /// Whether it offers REAPER's marker functions.
    pub takes_markers: bool,
}

/// One snapshot, so that all panels agree, and the way to change what it shows.
pub struct Scene<'a> {
    pub document: &'a Snapshot,
    pub chart: &'a Arc<Chart>,
    pub settings: Settings,
    pub playhead: Option<Playhead>,
    pub daw: &'a Daw,
    pub commands: &'a Commands,
}

impl<'a> Scene<'a> {
    pub fn new(document: &'a Snapshot, daw: &'a Daw, commands: &'a Commands) -> Self {
        Self {
            document,
            chart: document.chart(),
            settings: document.settings(),
            playhead: document.playhead,
            daw,
            commands,
        }
    }

    pub fn send(&self, command: Command) {
        self.commands.send(command);
    }

    pub fn edit(&self, edit: Edit) {
        self.send(Command::Edit(edit));
    }

    pub fn prefer(&self, preference: Preference) {
        self.send(Command::Prefer(preference));
    }

    pub fn key(&self) -> Key {
        self.chart.key.unwrap_or(Key::C_MAJOR)
    }

    pub fn name(&self, label: Label) -> String {
        label.name(self.settings.notation, self.key())
    }

    /// The playhead's time, while it moves.
    pub fn playing_at(&self) -> Option<f64> {
        self.playhead
            .filter(|playhead| playhead.playing)
            .map(|playhead| playhead.seconds)
    }
}
