//! The bottom row: the way into this host first, and every other way in a menu.

mod folder;
mod routes;

use std::path::PathBuf;

use concord_core::export::Format;
use egui::{CursorIcon, Rect, Ui, vec2};

pub use folder::default_folder;

use super::dialogs::{Answer, Dialogs, Question, in_background};
use super::messages::Messages;
use super::scene::Scene;
use super::theme;
use super::widgets::{self, Button, Icon};
use crate::document::{Command, MarkerKind};
use routes::Action;

const NOTHING_TO_EXPORT: &str = "There are no chords to export yet. Play the track first.";

enum Request {
    Reaper(MarkerKind),
    Drag,
    ExplainDrag,
    Save(Format),
    Copy(Format),
}

pub struct ExportBar {
    folder: PathBuf,
    ask_where: bool,
}

impl ExportBar {
    pub fn new(folder: PathBuf) -> Self {
        Self {
            folder,
            ask_where: true,
        }
    }

    /// Returns a file that the user has begun to drag.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        scene: &Scene,
        dialogs: &Dialogs,
        messages: &Messages,
    ) -> Option<PathBuf> {
        let request = self.controls(ui, rect.shrink2(vec2(theme::GAP, 0.0)), scene)?;
        if !scene.chart.has_chords() {
            messages.warn(NOTHING_TO_EXPORT);
            return None;
        }
        messages.withdraw();
        match request {
            Request::Reaper(kind) => scene.send(Command::WriteMarkers(kind)),
            Request::Drag => {
                let saved = folder::save(&self.folder, Format::Midi, scene.chart);
                return saved
                    .inspect_err(|cause| messages.warn(not_exported(cause)))
                    .ok();
            }
            Request::ExplainDrag => messages.tell("Hold the button and drag it into your DAW."),
            Request::Save(format) => self.save(format, scene, dialogs, messages),
            Request::Copy(format) => {
                let mut text = Vec::new();
                match format.write(scene.chart, &mut text) {
                    Ok(()) => {
                        ui.ctx().copy_text(String::from_utf8_lossy(&text).into());
                        messages.tell("Copied to the clipboard.");
                    }
                    Err(cause) => messages.warn(not_exported(&cause.to_string())),
                }
            }
        }
        None
    }

    fn controls(&mut self, ui: &mut Ui, rect: Rect, scene: &Scene) -> Option<Request> {
        let route = routes::best(&scene.daw.name, scene.daw.takes_markers);
        let mut request = None;
        let right = &mut widgets::row_from_right(ui, rect);
        let more = right.add(Button::new("Export…").icon(Icon::Save));
        widgets::menu(&more, 250.0, |ui| request = self.menu(ui, scene));
        if route.action != Action::DragMidi {
            request = request.or(action_button(right, Action::DragMidi, false));
        }
        let left = &mut widgets::row(ui, rect.with_max_x(right.min_rect().left() - 6.0));
        request = request.or(action_button(left, route.action, true));
        left.add_space(4.0);
        widgets::line(left, route.steps, theme::plain(12.0), theme::TEXT_MUTED);
        request
    }

    fn menu(&mut self, ui: &mut Ui, scene: &Scene) -> Option<Request> {
        let mut request = None;
        if scene.daw.takes_markers && widgets::menu_item(ui, "Write regions", "REAPER", false) {
            request = Some(Request::Reaper(MarkerKind::Regions));
        }
        for (format, title) in routes::CLIPBOARD {
            if widgets::menu_item(ui, title, "", false) {
                request = Some(Request::Copy(format));
            }
        }
        widgets::menu_heading(ui, "Save as");
        for (format, title, reader) in routes::FILES {
            if widgets::menu_item(ui, title, reader, false) {
                request = Some(Request::Save(format));
            }
        }
        ui.horizontal(|ui| {
            ui.add_space(8.0);
            widgets::switch(ui, "Ask where to save", &mut self.ask_where)
                .on_hover_text(format!("When off, files go to {}.", self.folder.display()));
        });
        request
    }

    /// Saves the chart as it is now, however long the dialog stays open.
    fn save(&self, format: Format, scene: &Scene, dialogs: &Dialogs, messages: &Messages) {
        let (chart, folder, reply) = (scene.chart.clone(), self.folder.clone(), messages.clone());
        let write = move |answer| {
            let saved = match answer {
                Answer::Chosen(path) => format
                    .save(&chart, &path)
                    .map(|()| path)
                    .map_err(|cause| cause.to_string()),
                Answer::NoDialog => folder::save(&folder, format, &chart),
                Answer::Cancelled => return,
            };
            match saved {
                Ok(path) => reply.tell(format!("Saved {}", path.display())),
                Err(cause) => reply.warn(not_exported(&cause)),
            }
        };
        if self.ask_where {
            let suggestion = self.folder.join(folder::file_name(format, 1));
            dialogs.ask(Question::Save { suggestion }, messages, write);
        } else {
            in_background(messages, move || write(Answer::NoDialog));
        }
    }
}

fn action_button(ui: &mut Ui, action: Action, primary: bool) -> Option<Request> {
    match action {
        Action::WriteMarkers => {
            let response = ui.add(
                Button::new("Write markers")
                    .icon(Icon::Flag)
                    .primary(primary),
            );
            response
                .clicked()
                .then_some(Request::Reaper(MarkerKind::Markers))
        }
        Action::Save(format) => {
            let title = format!("Save {}…", routes::title(format));
            let response = ui.add(Button::new(&title).icon(Icon::Save).primary(primary));
            response.clicked().then_some(Request::Save(format))
        }
        Action::DragMidi => {
            let button = Button::new("Drag MIDI")
                .icon(Icon::Grip)
                .primary(primary)
                .draggable();
            let response = ui.add(button).on_hover_cursor(CursorIcon::Grab);
            let explain = response.clicked().then_some(Request::ExplainDrag);
            response
                .drag_started_by(egui::PointerButton::Primary)
                .then_some(Request::Drag)
                .or(explain)
        }
    }
}

fn not_exported(cause: &str) -> String {
    format!("Nothing was exported: {cause}.")
}
