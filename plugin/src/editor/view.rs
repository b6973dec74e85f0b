//! Lays the panels out, from top to bottom: header, current chord and settings, chords, export bar.

use std::path::PathBuf;
use std::sync::Arc;

use egui::{Ui, vec2};

use super::dialogs::Dialogs;
use super::drops::{self, Dropped};
use super::messages::Messages;
use super::scene::{HostApp, Scene};
use super::screen::Screen;
use super::theme::{self, GAP};
use super::widgets::cut_top;
use super::{chords, current, export, header, inspector, keys, settings};
use crate::document::{Command, Commands};

const HEADER_HEIGHT: f32 = 48.0;
const EXPORT_HEIGHT: f32 = 52.0;
const SETTINGS_WIDTH: f32 = 290.0;

/// All that an open window remembers.
pub struct View {
    screen: Arc<Screen>,
    pub commands: Commands,
    pub daw: HostApp,
    header: header::Header,
    chords: chords::Chords,
    export: export::ExportBar,
    keys: keys::KeyMenu,
    dialogs: Arc<Dialogs>,
    pub messages: Messages,
}

impl View {
    pub fn new(
        screen: Arc<Screen>,
        commands: Commands,
        daw: HostApp,
        dialogs: Dialogs,
        export_folder: PathBuf,
    ) -> Self {
        let (dialogs, messages) = (Arc::new(dialogs), Messages::new(screen.clone()));
        Self {
            keys: keys::KeyMenu::default(),
            header: header::Header::default(),
            chords: chords::Chords::default(),
            export: export::ExportBar::new(export_folder, dialogs.clone(), messages.clone()),
            messages,
            dialogs,
            screen,
            commands,
            daw,
        }
    }

    /// Returns a file that the user has begun to drag out of the window.
    pub fn show(&mut self, ui: &mut Ui) -> Option<PathBuf> {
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
        settings::show(ui, settings, &scene, &mut self.keys, &self.chords.selection);
        self.chords.show(ui, chords, &scene, &self.messages);
        current::show(ui, current, &scene, &self.chords.selection);
        let dragged = self
            .export
            .show(ui, export, &scene, self.chords.selection.range());
        self.messages.show(
            ui,
            &scene,
            chords.center_bottom() - vec2(0.0, inspector::HEIGHT + GAP),
        );
        let (at, place) = self.chords.place_for_drop(ui, &scene);
        match drops::take(ui, self.export.last_dragged(), &place) {
            Some(Dropped::Audio(path)) => scene.send(Command::Open { path, at }),
            Some(Dropped::Project(daw, path)) => self.export.mark(&scene, daw, path),
            None => {}
        }
        if ui.input(|input| input.pointer.primary_released()) {
            scene.send(Command::Release);
        }
        dragged
    }
}
