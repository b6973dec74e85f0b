//! The top row: what was found out about the music, the switches, and undo.

mod grid;
mod midi;
mod model;

use egui::{Align2, Rect, Sense, Ui, vec2};

use super::dialogs::Dialogs;
use super::messages::Messages;
use super::scene::Scene;
use super::theme;
use super::widgets::{self, Button, Icon};
use crate::document::{Command, Edit, Preference};

/// In a narrower row the name makes room for the tempo.
const NARROW: f32 = 940.0;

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
        let mut frozen = preferences.frozen;
        let freeze = widgets::switch(right, "Freeze", &mut frozen);
        if freeze
            .on_hover_text("Keep the timeline as it is while the track plays.")
            .changed()
        {
            scene.prefer(Preference::Frozen(frozen));
        }
        midi::show(right, scene, messages);
        widgets::divider(right);
        model::show(right, &mut self.typed_model_path, scene, dialogs, messages);

        let left = &mut widgets::row(ui, rect.with_max_x(right.min_rect().left()));
        wordmark(left, rect.width() >= NARROW);
        grid::show(left, scene);
        if let Some(cents) = scene.chart.tuning_cents {
            widgets::line(left, &tuning(cents), theme::plain(12.0), theme::TEXT_MUTED)
                .on_hover_text("The tuning that was found in the music.");
        }
    }
}

/// A stacked triad, and the name.
fn wordmark(ui: &mut Ui, with_name: bool) {
    let (rect, _) = ui.allocate_exact_size(
        vec2(if with_name { 116.0 } else { 26.0 }, 28.0),
        Sense::hover(),
    );
    let left = rect.left_center() + vec2(6.0, 0.0);
    for (step, strength) in [(-1.0, 0.45), (0.0, 0.7), (1.0, 1.0)] {
        let note = Align2::LEFT_CENTER
            .anchor_size(left + vec2(3.0 - 3.0 * step, 6.5 * step), vec2(15.0, 5.0));
        ui.painter()
            .rect_filled(note, 2.5, theme::tint(theme::ACCENT, strength));
    }
    if !with_name {
        return;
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

fn tuning(cents: f32) -> String {
    let hertz = 440.0 * (cents / 1200.0).exp2();
    match cents.round() as i32 {
        0 => "A = 440 Hz".into(),
        cents => format!("A = {hertz:.1} Hz ({cents:+} ct)").replace('-', "−"),
    }
}
