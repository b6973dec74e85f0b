//! What every panel is given for one frame.

use std::sync::Arc;

use concord_core::chord::Label;
use concord_core::timeline::{Chart, Grid, Settings};
use egui::Response;

use super::bars::Bars;
use crate::document::{Command, Commands, Edit, Playhead, Preference, Snapshot};

/// What the editor knows of the program that it runs in.
#[derive(Clone, Default)]
pub struct HostApp {
    /// The name that it gives itself, such as "REAPER" or "Ardour". Empty if it gives none.
    pub name: String,
    /// Whether it offers REAPER's marker functions.
    pub takes_markers: bool,
}

impl HostApp {
    /// `parts` are in lower case.
    pub fn is_one_of(&self, parts: &[&str]) -> bool {
        let name = self.name.to_lowercase();
        parts.iter().any(|part| name.contains(part))
    }
}

/// One snapshot, so that all panels agree, and the way to change what it shows.
pub struct Scene<'a> {
    pub document: &'a Snapshot,
    pub chart: &'a Arc<Chart>,
    pub settings: Settings,
    pub playhead: Option<Playhead>,
    pub daw: &'a HostApp,
    pub commands: &'a Commands,
}

impl<'a> Scene<'a> {
    pub fn new(document: &'a Snapshot, daw: &'a HostApp, commands: &'a Commands) -> Self {
        Self {
            document,
            chart: document.chart(),
            settings: document.settings(),
            playhead: document.now.playhead,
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

    pub fn set(&self, change: impl FnOnce(&mut Settings)) {
        let mut settings = self.settings;
        change(&mut settings);
        self.send(Command::Set(settings));
    }

    /// Sounds one of the chart's labels while `response` is pressed.
    pub fn sound(&self, response: &Response, label: Label) {
        let pressed =
            |input: &egui::InputState| input.pointer.primary_pressed() && !input.modifiers.shift;
        if (response.is_pointer_button_down_on() || response.clicked())
            && response.ctx.input(pressed)
            && let Some(chord) = label.chord()
        {
            self.send(Command::Press(chord));
        }
    }

    /// The chart's label for one that is named as the user sees names: by its shape under the capo.
    pub fn of_shape(&self, shape: Label) -> Label {
        shape.transposed(self.settings.capo.into())
    }

    /// Those of the grid in force.
    pub fn bars(&self) -> Bars<'a> {
        Bars(self.chart.tempo.as_ref())
    }

    /// Names the project's bar at a time, so that it is not taken for one of the song's.
    pub fn project_bar(&self, seconds: f64) -> Option<String> {
        let number = Bars(Some(self.document.timeline().tempo.as_ref()?)).number_at(seconds);
        Some(match self.chart.grid {
            Grid::Project => format!("bar {number}"),
            Grid::Song => format!("project bar {number}"),
        })
    }

    /// Zero until the host has told a position.
    pub fn playhead_seconds(&self) -> f64 {
        self.playhead.map_or(0.0, |playhead| playhead.seconds)
    }

    /// The playhead's time, while it moves.
    pub fn playing_at(&self) -> Option<f64> {
        self.playhead
            .filter(|playhead| playhead.playing)
            .map(|playhead| playhead.seconds)
    }
}
