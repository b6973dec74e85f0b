//! The plugin's window.
//!
//! [`window`] ties a [`View`] to the host. The view draws a snapshot of the document, in
//! panels from top to bottom: header, current chord and settings, chords, export bar. It is drawn
//! again only on input, or for a new snapshot. Panels change the document by sending commands.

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
pub mod scene;
pub mod screen;
mod settings;
#[cfg(test)]
mod tests;
mod theme;
mod timeline;
mod widgets;
pub mod window;

use std::path::PathBuf;
use std::sync::Arc;

use egui::{Ui, vec2};

use crate::document::Commands;
use dialogs::Dialogs;
use messages::Messages;
use scene::{Daw, Scene};
use screen::Screen;
use theme::GAP;
use widgets::cut_top;

const HEADER_HEIGHT: f32 = 48.0;
const EXPORT_HEIGHT: f32 = 52.0;
const SETTINGS_WIDTH: f32 = 290.0;

/// All that an open window remembers.
struct View {
    screen: Arc<Screen>,
    commands: Commands,
    daw: Daw,
    header: header::Header,
    chords: chords::Chords,
    export: export::ExportBar,
    dialogs: Dialogs,
    messages: Messages,
}

impl View {
    fn new(
        screen: Arc<Screen>,
        commands: Commands,
        daw: Daw,
        dialogs: Dialogs,
        export_folder: PathBuf,
    ) -> Self {
        Self {
            header: header::Header::default(),
            chords: chords::Chords::default(),
            export: export::ExportBar::new(export_folder),
            messages: Messages::new(screen.clone()),
            dialogs,
            screen,
            commands,
            daw,
        }
    }

    /// Returns a file that the user has begun to drag out of the window.
    fn show(&mut self, ui: &mut Ui) -> Option<PathBuf> {
        let document = self.screen.snapshot();
        let scene = Scene::new(&document, &self.daw, &self.commands);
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
            &scene,
            chords.center_bottom() - vec2(0.0, inspector::HEIGHT + GAP),
        );
        dragged
    }
}
