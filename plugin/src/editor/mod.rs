//! The plugin's window.
//!
//! [`window`] ties a [`View`] to the host. The view itself needs only a [`Shared`], and draws the
//! parts from top to bottom: header, current chord and settings, chords, export bar. It is drawn
//! again only on input, or when [`Shared`] tells of a change.

mod chart;
mod chords;
mod corrections;
mod current;
mod dialogs;
mod export;
mod header;
mod inspector;
mod keyboard;
mod messages;
mod native;
mod settings;
#[cfg(test)]
mod tests;
mod theme;
mod timeline;
mod widgets;
mod window;

use std::path::PathBuf;
use std::sync::Arc;

use concord_core::chord::{Key, Label};
use concord_core::timeline::{Chart, Settings};
use egui::{Rect, Ui, vec2};

pub use window::{Editor, create};

use crate::shared::{Playhead, Shared};
use dialogs::Dialogs;
use messages::Messages;
use theme::GAP;

const HEADER_HEIGHT: f32 = 48.0;
const EXPORT_HEIGHT: f32 = 52.0;
const SETTINGS_WIDTH: f32 = 290.0;

/// What one frame draws. It is read once, so that all parts agree.
struct Scene<'a> {
    shared: &'a Arc<Shared>,
    chart: Arc<Chart>,
    settings: Settings,
    playhead: Option<Playhead>,
}

impl Scene<'_> {
    fn key(&self) -> Key {
        self.chart.key.unwrap_or(Key::C_MAJOR)
    }

    fn name(&self, label: Label) -> String {
        label.name(self.settings.notation, self.key())
    }

    /// The playhead's time, while it moves.
    fn playing_at(&self) -> Option<f64> {
        self.playhead
            .filter(|playhead| playhead.playing)
            .map(|playhead| playhead.seconds)
    }
}

/// All that an open window remembers.
struct View {
    shared: Arc<Shared>,
    header: header::Header,
    chords: chords::Chords,
    export: export::ExportBar,
    dialogs: Dialogs,
    messages: Messages,
}

impl View {
    fn new(shared: Arc<Shared>, dialogs: Dialogs, export_folder: PathBuf) -> Self {
        Self {
            header: header::Header::default(),
            chords: chords::Chords::default(),
            export: export::ExportBar::new(export_folder),
            messages: Messages::new(shared.clone()),
            dialogs,
            shared,
        }
    }

    /// Returns a file that the user has begun to drag out of the window.
    fn show(&mut self, ui: &mut Ui) -> Option<PathBuf> {
        let scene = Scene {
            shared: &self.shared,
            chart: self.shared.chart(),
            settings: self.shared.settings(),
            playhead: self.shared.playhead(),
        };
        let window = ui.max_rect();
        ui.painter().rect_filled(window, 0.0, theme::BACKDROP);
        let (header, rest) = cut_top(window.shrink2(vec2(GAP, 0.0)), HEADER_HEIGHT, 0.0);
        let (top, rest) = cut_top(
            rest,
            (0.32 * window.height()).clamp(176.0, 230.0).round(),
            GAP,
        );
        let (chords, export) = cut_top(rest, rest.height() - EXPORT_HEIGHT, 0.0);
        let settings = top.with_min_x(top.right() - SETTINGS_WIDTH);
        let current = top.with_max_x(settings.left() - GAP);

        self.header
            .show(ui, header, &scene, &self.dialogs, &self.messages);
        settings::show(ui, settings, &scene);
        self.chords.show(ui, chords, &scene, &self.messages);
        current::show(ui, current, &scene, self.chords.selected(&scene));
        let dragged = self
            .export
            .show(ui, export, &scene, &self.dialogs, &self.messages);
        self.messages.show(
            ui,
            chords.center_bottom() - vec2(0.0, inspector::HEIGHT + GAP),
        );
        dragged
    }
}

/// The top `height` of `rect`, and what is left below it after a gap.
fn cut_top(rect: Rect, height: f32, gap: f32) -> (Rect, Rect) {
    let edge = rect.top() + height;
    (rect.with_max_y(edge), rect.with_min_y(edge + gap))
}
