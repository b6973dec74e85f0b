//! The top row: what was found out about the music, the switches, and undo.

use std::path::PathBuf;

use egui::{Align2, Rect, Sense, Ui, vec2};

use super::dialogs::{Answer, Dialogs, Question};
use super::messages::Messages;
use super::scene::Scene;
use super::theme;
use super::widgets::{self, Button, Icon};
use crate::document::{Command, Edit, Preference};

#[derive(Default)]
pub struct Header {
    typed_model_path: String,
}

impl Header {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        scene: &Scene,
        dialogs: &Dialogs,
        messages: &Messages,
    ) {
        let preferences = &scene.document.preferences;
        let right = &mut widgets::row_from_right(ui, rect);
        let clear = Button::new("Clear").icon(Icon::Bin).quiet();
        let clear = right.add_enabled(!scene.chart.entries.is_empty(), clear);
        if clear
            .on_hover_text("Empty the timeline. Undo brings it back.")
            .clicked()
        {
            scene.edit(Edit::Clear);
        }
        if right
            .add_enabled(
                scene.document.can_redo,
                Button::icon_only(Icon::Redo, "Redo"),
            )
            .clicked()
        {
            scene.send(Command::Redo);
        }
        if right
            .add_enabled(
                scene.document.can_undo,
                Button::icon_only(Icon::Undo, "Undo"),
            )
            .clicked()
        {
            scene.send(Command::Undo);
        }
        widgets::divider(right);
        let (mut frozen, mut midi_out) = (preferences.frozen, preferences.midi_out);
        let freeze = widgets::switch(right, "Freeze", &mut frozen);
        if freeze
            .on_hover_text("Keep the timeline as it is while the track plays.")
            .changed()
        {
            scene.prefer(Preference::Frozen(frozen));
        }
        let midi = widgets::switch(right, "MIDI out", &mut midi_out);
        if midi
            .on_hover_text("Send the current chord as MIDI notes.")
            .changed()
        {
            scene.prefer(Preference::MidiOut(midi_out));
        }
        widgets::divider(right);
        self.model_chooser(right, scene, dialogs, messages);

        let left = &mut widgets::row(ui, rect.with_max_x(right.min_rect().left()));
        wordmark(left);
        widgets::line(
            left,
            &findings(scene),
            theme::plain(12.0),
            theme::TEXT_MUTED,
        );
    }

    fn model_chooser(
        &mut self,
        ui: &mut Ui,
        scene: &Scene,
        dialogs: &Dialogs,
        messages: &Messages,
    ) {
        let chosen = &scene.document.preferences.model_path;
        let button = ui.add(Button::new("Model").quiet().selected(chosen.is_some()));
        widgets::menu(&button, 260.0, |ui| {
            widgets::menu_heading(ui, "Model for the next pass");
            if widgets::menu_item(ui, "Shipped model", "", chosen.is_none()) {
                scene.prefer(Preference::Model(None));
            }
            if let Some(path) = &chosen {
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                if widgets::menu_item(ui, &name, "", true) {
                    scene.prefer(Preference::Model(Some(path.clone())));
                }
            }
            if widgets::menu_item(ui, "Choose a file…", ".safetensors", false) {
                let (commands, reply) = (scene.commands.clone(), messages.clone());
                dialogs.ask(Question::Model, messages, move |answer| match answer {
                    Answer::Chosen(path) => commands.send(Command::Prefer(Preference::Model(Some(path)))),
                    Answer::Cancelled => {}
                    Answer::NoDialog => reply.warn(
                        "This desktop has no file dialog. Paste the file's path into the Model menu.",
                    ),
                });
            }
            let typed = &mut self.typed_model_path;
            if widgets::text_field(ui, "or paste its path", typed, 260.0)
                && !typed.trim().is_empty()
            {
                // Windows copies a path with quotes round it.
                let path = PathBuf::from(typed.trim().trim_matches('"'));
                scene.prefer(Preference::Model(Some(path)));
                typed.clear();
                ui.close();
            }
        });
    }
}

/// A stacked triad, and the name.
fn wordmark(ui: &mut Ui) {
    let (rect, _) = ui.allocate_exact_size(vec2(128.0, 28.0), Sense::hover());
    let left = rect.left_center() + vec2(6.0, 0.0);
    for (step, strength) in [(-1.0, 0.45), (0.0, 0.7), (1.0, 1.0)] {
        let note = Align2::LEFT_CENTER
            .anchor_size(left + vec2(3.0 - 3.0 * step, 6.5 * step), vec2(15.0, 5.0));
        ui.painter()
            .rect_filled(note, 2.5, theme::tint(theme::ACCENT, strength));
    }
    let at = left + vec2(29.0, 0.0);
    ui.painter().text(
        at,
        Align2::LEFT_CENTER,
        "Concord",
        theme::strong(17.0),
        theme::TEXT,
    );
}

/// Tempo, metre and tuning, as far as they are known.
fn findings(scene: &Scene) -> String {
    let mut findings = Vec::new();
    if let Some(tempo) = &scene.chart.tempo {
        let seconds = scene.playhead.map_or(0.0, |playhead| playhead.seconds);
        let bpm = (tempo.bpm_at(seconds) * 10.0).round() / 10.0;
        findings.push(format!("{bpm} BPM"));
        findings.push(tempo.bar_at(tempo.beats_at(seconds)).meter.to_string());
    }
    if let Some(cents) = scene.chart.tuning_cents {
        let hertz = 440.0 * (cents / 1200.0).exp2();
        findings.push(match cents.round() as i32 {
            0 => "A = 440 Hz".into(),
            cents => format!("A = {hertz:.1} Hz ({cents:+} ct)").replace('-', "−"),
        });
    }
    findings.join("  ·  ")
}
