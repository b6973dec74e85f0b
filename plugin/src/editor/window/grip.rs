//! The corner that resizes the window, for hosts whose plugin windows have no frame to drag.

use egui::{CursorIcon, Event, Id, Rect, Sense, Ui, Vec2, vec2};

use crate::editor::native::Native;
use crate::editor::theme::{self, SMALLEST_SIZE};

/// Returns the size that it is dragged to.
pub fn show(ui: &Ui, native: &mut Native) -> Option<Vec2> {
    let corner = ui.max_rect().max;
    let grip = Rect::from_min_max(corner - Vec2::splat(14.0), corner);
    let response = ui
        .interact(grip, Id::unique("resize"), Sense::DRAG)
        .on_hover_cursor(CursorIcon::ResizeNwSe);
    for reach in [7.0, 11.0] {
        let ends = [corner - vec2(reach, 3.0), corner - vec2(3.0, reach)];
        ui.painter().line_segment(ends, (1.0, theme::TEXT_FAINT));
    }
    if response.drag_started() || response.drag_stopped() {
        native.set_resizing(response.dragged());
    }
    // The pointer's speed is no guide: egui forgets it whenever the pointer outruns the window.
    let moved = ui.input(|input| {
        input
            .events
            .iter()
            .any(|event| matches!(event, Event::PointerMoved(_)))
    });
    let pointer = response
        .interact_pointer_pos()
        .filter(|_| moved && response.dragged())?;
    Some(
        (pointer.to_vec2() + grip.size() / 2.0)
            .max(SMALLEST_SIZE)
            .round(),
    )
}
