//! What is drawn over the chords: passages that have fallen silent, corrections that have lost
//! their music, and the selection. The chart draws the same marks.

use std::ops::Range;

use concord_core::labels::Interval;
use egui::{Id, Painter, Rect, StrokeKind, Ui, UiBuilder, pos2, vec2};

use crate::document::Edit;
use crate::editor::scene::Scene;
use crate::editor::theme;
use crate::editor::widgets::{self, Button, Icon, with_accidentals};

const HATCH_SPACING: f32 = 9.0;

pub fn hatch(painter: &Painter, rect: Rect) {
    let painter = painter.with_clip_rect(rect);
    painter.rect_filled(rect, 0.0, theme::WELL.gamma_multiply(0.45));
    let seen = painter.clip_rect();
    // Counted from the window's edge, so that neighbours join up.
    let first = ((seen.left() - rect.height()) / HATCH_SPACING).floor() as i32;
    for step in first..=(seen.right() / HATCH_SPACING) as i32 {
        let foot = pos2(step as f32 * HATCH_SPACING, rect.bottom());
        let ends = [foot, foot + vec2(rect.height(), -rect.height())];
        painter.line_segment(ends, (1.0, theme::TEXT_MUTED.gamma_multiply(0.3)));
    }
}

/// With its own button, where there is room for one.
pub fn silence(ui: &mut Ui, painter: &Painter, rect: Rect, scene: &Scene, seconds: &Range<f64>) {
    hatch(painter, rect);
    if rect.width() < 40.0 {
        return;
    }
    let title = "Remove this passage, whose sound has gone";
    let corner = Rect::from_min_size(rect.right_bottom() - vec2(28.0, 28.0), vec2(28.0, 28.0));
    painter.rect_filled(corner, theme::CONTROL_RADIUS, theme::CARD);
    if at(ui, corner, ("silence", seconds.start))
        .add(Button::icon_only(Icon::Bin, title))
        .clicked()
    {
        scene.edit(Edit::EraseSilent(seconds.clone()));
    }
}

pub fn stray_outline(painter: &Painter, rect: Rect) {
    painter.rect_stroke(rect, 5.0, (1.5, theme::WARNING), StrokeKind::Inside);
}

pub fn stray(ui: &mut Ui, painter: &Painter, rect: Rect, scene: &Scene, stray: &Interval) {
    stray_outline(painter, rect);
    if rect.width() < 40.0 {
        return;
    }
    let name = with_accidentals(&scene.chart.name(stray.label, stray.start));
    let corner = Rect::from_min_size(
        rect.left_bottom() + vec2(4.0, -32.0),
        vec2(rect.width(), 28.0),
    );
    let button = at(ui, corner, ("stray", stray.start)).add(Button::new(&format!("{name}?")));
    let button = button.on_hover_text(
        "You set this chord for music that is no longer here, so it does not apply.",
    );
    widgets::menu(&button, 190.0, |ui| {
        if widgets::menu_item(ui, "Apply it here", "", false) {
            scene.edit(Edit::KeepStrays(stray.start..stray.end));
        }
        if widgets::menu_item(ui, "Drop it", "", false) {
            scene.edit(Edit::DropStrays(stray.start..stray.end));
        }
    });
}

pub fn selection(painter: &Painter, rect: Rect) {
    let (wash, edge) = (theme::ACCENT.gamma_multiply(0.08), (1.0, theme::ACCENT));
    painter.rect(rect, 3.0, wash, edge, StrokeKind::Inside);
}

fn at(ui: &mut Ui, rect: Rect, (kind, seconds): (&str, f64)) -> Ui {
    ui.new_child(
        UiBuilder::new()
            .max_rect(rect)
            .scope_id(Id::unique((kind, seconds.to_bits()))),
    )
}
