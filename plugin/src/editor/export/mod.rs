//! The bottom row: the way into this host first, then the way in for audio, and every other way
//! out in a menu. While a range is selected, files hold only that.

mod files;
mod menu;
mod projects;
mod routes;

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use concord_core::export::Format;
use concord_core::project::Daw;
use concord_core::timeline::{Chart, Grid};
use egui::{CursorIcon, PointerButton, Rect, Ui, vec2};

pub use files::default_folder;

use super::bars::OVERHANG_SECONDS;
use super::dialogs::{Answer, Dialogs, Question, in_background};
use super::messages::Messages;
use super::scene::Scene;
use super::theme;
use super::widgets::{self, Button, Icon};
use crate::document::Command;
use files::Export;
use routes::Action;

const NOTHING_TO_EXPORT: &str = "There are no chords to export yet. Play the track first.";
const NOTHING_SELECTED: &str = "There are no chords to export in the selection.";

pub struct ExportBar {
    folder: PathBuf,
    ask_where: bool,
    dialogs: Arc<Dialogs>,
    messages: Messages,
    last_dragged: Option<PathBuf>,
}

impl ExportBar {
    pub fn new(folder: PathBuf, dialogs: Arc<Dialogs>, messages: Messages) -> Self {
        Self {
            folder,
            ask_where: true,
            dialogs,
            messages,
            last_dragged: None,
        }
    }

    pub fn last_dragged(&self) -> Option<&Path> {
        self.last_dragged.as_deref()
    }

    /// Returns a file that the user has begun to drag.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        scene: &Scene,
        range: Option<Range<f64>>,
    ) -> Option<PathBuf> {
        let action = self.controls(
            ui,
            rect.shrink2(vec2(theme::GAP, 0.0)),
            scene,
            range.is_some(),
        )?;
        // Markers replace all of ours, so a part would delete the rest.
        let range = range.filter(|_| !matches!(action, Action::WriteMarkers(_) | Action::Mark(_)));
        let chart = self.chart(scene, range.clone())?;
        match action {
            Action::WriteMarkers(kind) => scene.send(Command::WriteMarkers(kind)),
            Action::DragMidi => {
                let chart = if range.is_some() {
                    clip(&chart, scene).into()
                } else {
                    chart
                };
                let saved = Export::new(chart, Format::Midi).save_in(&self.folder);
                self.last_dragged = saved
                    .map_err(|cause| self.messages.not_exported(cause))
                    .ok();
                return self.last_dragged.clone();
            }
            Action::Save(format) => self.save(Export::new(chart, format)),
            Action::Print(paper) => self.save(Export {
                paper,
                ..Export::new(chart, Format::Pdf)
            }),
            Action::Mark(daw) => self.ask_for_project(daw, chart),
            Action::Copy(format) => match Export::new(chart, format).text() {
                Ok(text) => {
                    ui.ctx().copy_text(text);
                    self.messages.tell("Copied to the clipboard.");
                }
                Err(cause) => self.messages.not_exported(cause),
            },
        }
        None
    }

    /// For a project that was dropped on the window.
    pub fn mark(&self, scene: &Scene, daw: Daw, original: PathBuf) {
        if let Some(chart) = self.chart(scene, None) {
            let reply = self.messages.clone();
            in_background(&self.messages, move || {
                projects::mark(daw, &original, &chart, &reply)
            });
        }
    }

    /// `None`, with a warning, if it has no chords.
    fn chart(&self, scene: &Scene, range: Option<Range<f64>>) -> Option<Arc<Chart>> {
        let (chart, lack) = match range {
            Some(seconds) => (scene.chart.excerpt(seconds).into(), NOTHING_SELECTED),
            None => (scene.chart.clone(), NOTHING_TO_EXPORT),
        };
        self.messages.withdraw();
        if !Chart::has_chords(&chart) {
            self.messages.warn(lack);
            return None;
        }
        Some(chart)
    }

    fn controls(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        scene: &Scene,
        has_range: bool,
    ) -> Option<Action> {
        let best = routes::best(scene.daw);
        let (route, second) = if has_range {
            (routes::for_clip(scene.daw), best.action)
        } else {
            (best, Action::DragMidi)
        };
        let mut action = None;
        let right = &mut widgets::row_from_right(ui, rect);
        let more = right.add(Button::new("Export…").icon(Icon::Save));
        widgets::menu(&more, menu::WIDTH, |ui| {
            action = menu::show(ui, scene.daw.takes_markers);
            ui.horizontal(|ui| self.footer(ui, has_range));
        });
        let open = right.add(Button::new("Open audio…").quiet());
        if open
            .on_hover_text("Chart a file without playing it. You can drop one on this window, too.")
            .clicked()
        {
            self.dialogs.ask_for_audio(scene, &self.messages);
        }
        if second != route.action {
            action = action.or(self.button(right, second, false));
        }
        let left = &mut widgets::row(ui, rect.with_max_x(right.min_rect().left() - 6.0));
        action = action.or(self.button(left, route.action, true));
        left.add_space(4.0);
        widgets::line(left, route.steps, theme::plain(12.0), theme::TEXT_MUTED);
        action
    }

    fn footer(&mut self, ui: &mut Ui, has_range: bool) {
        ui.add_space(8.0);
        widgets::switch(ui, "Ask where to save", &mut self.ask_where)
            .on_hover_text(format!("When off, files go to {}.", self.folder.display()));
        if has_range {
            let remark = "Only the selection, except for markers in a project.";
            widgets::line(ui, remark, theme::plain(12.0), theme::ACCENT);
        }
    }

    fn button(&self, ui: &mut Ui, action: Action, primary: bool) -> Option<Action> {
        let (title, icon) = match action {
            Action::DragMidi => ("Drag MIDI".into(), Icon::Grip),
            Action::WriteMarkers(_) => ("Write markers".into(), Icon::Flag),
            Action::Mark(_) => ("Mark project…".into(), Icon::Flag),
            Action::Save(format) | Action::Copy(format) => {
                (format!("Save {}…", routes::title(format)), Icon::Save)
            }
            Action::Print(_) => ("Save PDF…".into(), Icon::Save),
        };
        let button = Button::new(&title).icon(icon).primary(primary);
        if action != Action::DragMidi {
            return ui.add(button).clicked().then_some(action);
        }
        let response = ui.add(button.draggable()).on_hover_cursor(CursorIcon::Grab);
        if response.clicked() {
            self.messages
                .tell("Hold the button and drag it into your DAW.");
        }
        response
            .drag_started_by(PointerButton::Primary)
            .then_some(action)
    }

    fn save(&self, export: Export) {
        let (folder, reply) = (self.folder.clone(), self.messages.clone());
        let suggestion = export.suggestion(&folder);
        let write = move |answer| {
            let saved = match answer {
                Answer::Chosen(path) => export.save_as(path),
                Answer::NoDialog => export.save_in(&folder),
                Answer::Cancelled => return,
            };
            match saved {
                Ok(path) => reply.tell(format!("Saved {}", path.display())),
                Err(cause) => reply.not_exported(cause),
            }
        };
        if self.ask_where {
            self.dialogs
                .ask(Question::Save { suggestion }, &self.messages, write);
        } else {
            in_background(&self.messages, move || write(Answer::NoDialog));
        }
    }

    fn ask_for_project(&self, daw: Daw, chart: Arc<Chart>) {
        let reply = self.messages.clone();
        self.dialogs.ask(
            Question::Project(daw),
            &self.messages,
            move |answer| match answer {
                Answer::Chosen(original) => projects::mark(daw, &original, &chart, &reply),
                Answer::Cancelled => {}
                Answer::NoDialog => reply.warn(
                    "This desktop has no file dialog. Drop the project's file on this window.",
                ),
            },
        );
    }
}

/// It starts on the bar line before its first chord, and loops if its last ends on one. The bars
/// that are shown become the file's, and so the project's, whatever their tempo.
fn clip(excerpt: &Chart, scene: &Scene) -> Chart {
    let chords = || {
        excerpt
            .entries
            .iter()
            .filter(|it| it.label.chord().is_some())
    };
    let start = scene
        .bars()
        .line_before(chords().next().map_or(0.0, |it| it.start));
    let last = chords().next_back().map_or(0.0, |it| it.end);
    let line = scene.bars().around(last).start;
    let overhangs = start < line && last - line <= OVERHANG_SECONDS;
    let end = if overhangs { line } else { last };
    let mut clip = excerpt.excerpt(start..end).starting_at(start);
    if clip.grid == Grid::Song {
        clip.project_tempo = None;
    }
    clip
}
