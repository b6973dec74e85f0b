//! Dragging the edge of a chord.

use concord_core::timeline::Entry;
use egui::{CursorIcon, Id, Painter, Rangef, Rect, Sense, Ui};

use super::viewport::Viewport;
use crate::editor::corrections::Boundary;
use crate::editor::scene::Scene;
use crate::editor::theme;

/// How near to a boundary, in points, a press takes hold of it.
const GRIP: f32 = 5.0;

#[derive(Default)]
pub struct EdgeTool {
    /// The boundary being dragged, and where it would land.
    held: Option<(Boundary, f64)>,
}

impl EdgeTool {
    pub fn is_moving(&self) -> bool {
        self.held.is_some()
    }

    /// With a dragged boundary where it would land.
    pub fn times(&self, entry: &Entry) -> (f64, f64) {
        let stretch = |(boundary, to): &(Boundary, f64)| boundary.stretch(entry, *to);
        self.held.as_ref().map_or((entry.start, entry.end), stretch)
    }

    pub fn show(&mut self, ui: &Ui, painter: &Painter, lane: Rect, view: &Viewport, scene: &Scene) {
        let (pointer, pressed_at) =
            ui.input(|input| (input.pointer.latest_pos(), input.pointer.press_origin()));
        let near = pressed_at
            .or(pointer)
            .filter(|at| lane.contains(*at))
            .and_then(|at| edge_near(view, scene, at.x));
        let Some(seconds) = self.held.as_ref().map(|(_, to)| *to).or(near) else {
            return;
        };
        let x = view.x(seconds);
        let grip = Rect::from_x_y_ranges(Rangef::point(x).expand(GRIP), lane.y_range());
        let response = ui.interact(grip, Id::unique("boundary"), Sense::DRAG);
        if response.hovered() || response.dragged() {
            ui.ctx().set_cursor_icon(CursorIcon::ResizeHorizontal);
            painter.vline(x, lane.y_range(), (2.0, theme::TEXT));
        }
        if response.drag_started() {
            self.held = Some((Boundary::at(&scene.chart.entries, seconds), seconds));
        }
        if let Some(((boundary, to), pointer)) = self.held.as_mut().zip(pointer)
            && response.drag_delta().x != 0.0
        {
            *to = boundary
                .landing(scene, view.seconds(pointer.x))
                .unwrap_or(*to);
            ui.ctx().request_repaint();
        }
        if !response.dragged()
            && let Some((boundary, to)) = self.held.take()
        {
            boundary.move_to(scene, to);
        }
    }
}

/// A narrow chord keeps its middle for clicks.
fn edge_near(view: &Viewport, scene: &Scene, x: f32) -> Option<f64> {
    let under = scene
        .chart
        .index_at(view.seconds(x))
        .map(|at| &scene.chart.entries[at]);
    let reach = under.map_or(GRIP, |entry| {
        GRIP.min((view.x(entry.end) - view.x(entry.start)) / 4.0)
    });
    let mut edges = view
        .visible(scene.chart)
        .iter()
        .flat_map(|entry| [entry.start, entry.end]);
    edges.find(|edge| (view.x(*edge) - x).abs() <= reach)
}
