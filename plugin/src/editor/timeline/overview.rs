//! The whole piece in a thin strip, which is also the scroll bar.

use egui::accesskit::Role;
use egui::{Id, Rangef, Rect, Sense, StrokeKind, Ui, WidgetInfo};

use super::viewport::Viewport;
use crate::editor::scene::Scene;
use crate::editor::theme;

pub const HEIGHT: f32 = 20.0;

pub fn show(ui: &Ui, rect: Rect, view: &mut Viewport, scene: &Scene, follow: &mut bool) {
    let mut whole = Viewport {
        screen: rect.x_range(),
        ..*view
    };
    let (start, end) = extent(scene);
    (whole.start, whole.length) = (start, (end - start).max(view.length));
    let response = ui.interact(rect, Id::unique("overview"), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Overview"));
    if let Some(pointer) = response.interact_pointer_pos() {
        view.start = whole.seconds(pointer.x) - view.length / 2.0;
        *follow = false;
    }

    let (painter, strip) = (
        ui.painter_at(rect.expand(3.0)),
        Rangef::point(rect.center().y - 1.0).expand(2.0),
    );
    let mut reached = f32::MIN;
    for entry in scene
        .chart
        .entries
        .iter()
        .filter(|entry| entry.label.chord().is_some())
    {
        // Hours of chords cost no more than one rectangle for each point.
        let (left, right) = (whole.x(entry.start).max(reached), whole.x(entry.end));
        if right - left >= 1.0 || left > reached {
            reached = right.max(left + 1.0);
            let colour = theme::tint(theme::chord_colour(entry.label), 0.6);
            painter.rect_filled(Rect::from_x_y_ranges(left..=reached, strip), 0.0, colour);
        }
    }
    let seen = Rangef::new(whole.x(view.start), whole.x(view.end())).intersection(rect.x_range());
    let ink = if response.hovered() {
        theme::TEXT_MUTED
    } else {
        theme::TEXT_FAINT
    };
    painter.rect_stroke(
        Rect::from_x_y_ranges(seen, strip).expand(3.0),
        4.0,
        (1.0, ink),
        StrokeKind::Inside,
    );
}

/// From the project's start, or a pre-roll, to the last chord or the playhead.
pub fn extent(scene: &Scene) -> (f64, f64) {
    let entries = &scene.chart.entries;
    let ends = [
        entries.first().map(|entry| entry.start),
        entries.last().map(|entry| entry.end),
        scene.playing_at(),
    ];
    ends.into_iter()
        .flatten()
        .fold((0.0, 0.0), |(start, end), seconds| {
            (seconds.min(start), seconds.max(end))
        })
}
