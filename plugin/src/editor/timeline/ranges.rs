//! Selecting bars on the ruler, and dragging the selection.

use egui::accesskit::Role;
use egui::{CursorIcon, Id, Painter, Rect, Sense, Ui, WidgetInfo};

use super::viewport::Viewport;
use super::{marks, ruler};
use crate::editor::range_strip;
use crate::editor::scene::Scene;
use crate::editor::selection::Selection;

#[derive(Default)]
pub struct RangeTool {
    /// The time at which the selection was taken hold of, and where it would start.
    held: Option<(f64, f64)>,
}

impl RangeTool {
    pub fn is_moving(&self) -> bool {
        self.held.is_some()
    }

    pub fn show(
        &mut self,
        ui: &Ui,
        painter: &Painter,
        lanes: Rect,
        view: &Viewport,
        scene: &Scene,
        selection: &mut Selection,
    ) {
        let edge = lanes.top() + ruler::HEIGHT;
        select_bars(ui, lanes.with_max_y(edge), view, scene, selection);
        let Some(seconds) = selection.range() else {
            self.held = None;
            return;
        };
        let place = |start: f64| {
            let across = view.x(start)..=view.x(start + seconds.end - seconds.start);
            Rect::from_x_y_ranges(across, lanes.y_range().shrink(2.0)).intersect(lanes.expand(4.0))
        };

        let body = place(seconds.start).with_min_y(edge).intersect(lanes);
        let response = ui.interact(body, Id::unique("selection"), Sense::DRAG);
        let response = response.on_hover_cursor(CursorIcon::Grab);
        let (origin, pointer, is_drag) = ui.input(|input| {
            let pointer = &input.pointer;
            (
                pointer.press_origin(),
                pointer.latest_pos(),
                pointer.is_decidedly_dragging(),
            )
        });
        if let Some((origin, pointer)) = origin
            .zip(pointer)
            .filter(|_| response.dragged() && is_drag)
        {
            let (from, to) = self
                .held
                .get_or_insert((view.seconds(origin.x), seconds.start));
            *to = scene
                .bars()
                .beats_on(seconds.start, view.seconds(pointer.x) - *from);
            marks::selection(painter, place(*to));
            ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
        } else if let Some((_, to)) = self.held.take()
            && (to - seconds.start).abs() > 1e-6
        {
            range_strip::move_to(scene, selection, to);
        }
        marks::selection(painter, place(seconds.start));
    }
}

fn select_bars(ui: &Ui, rect: Rect, view: &Viewport, scene: &Scene, selection: &mut Selection) {
    let response = ui.interact(rect, Id::unique("ruler"), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Ruler"));
    let response = response.on_hover_text_at_pointer("Click or drag to select bars.");
    let Some(pointer) = response.interact_pointer_pos() else {
        return;
    };
    let bar = |x: f32| scene.bars().around(view.seconds(rect.x_range().clamp(x)));
    if response.clicked() || response.drag_started() {
        let origin = ui.input(|input| input.pointer.press_origin());
        selection.pick_bar(ui, scene.chart, bar(origin.unwrap_or(pointer).x));
    }
    if response.dragged() {
        selection.extend(scene.chart, bar(pointer.x));
    }
}
