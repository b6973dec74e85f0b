//! Switches, sliders and text fields.

use egui::accesskit::Role;
use egui::{
    Align2, Color32, Id, Margin, Rect, Response, Sense, TextEdit, Ui, WidgetInfo, pos2, vec2,
};

use crate::editor::theme::{self, CONTROL_HEIGHT};

pub fn switch(ui: &mut Ui, title: &str, on: &mut bool) -> Response {
    let galley = ui
        .painter()
        .layout_no_wrap(title.into(), theme::body(), Color32::PLACEHOLDER);
    let (rect, mut response) =
        ui.allocate_exact_size(vec2(42.0 + galley.size().x, CONTROL_HEIGHT), Sense::CLICK);
    if response.clicked() {
        *on = !*on;
        response.mark_changed();
    }
    response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, *on, title));

    let track = Align2::LEFT_CENTER.anchor_size(rect.left_center(), vec2(28.0, 16.0));
    let (fill, knob, offset) = if *on {
        (theme::ACCENT, theme::TEXT_ON_COLOUR, 6.0)
    } else {
        (theme::CONTROL_HOVERED, theme::TEXT_MUTED, -6.0)
    };
    let text = if *on || response.hovered() {
        theme::TEXT
    } else {
        theme::TEXT_MUTED
    };
    let painter = ui.painter();
    painter.rect_filled(track, 8.0, fill);
    painter.circle_filled(track.center() + vec2(offset, 0.0), 5.5, knob);
    painter.galley(
        track.right_center() + vec2(7.0, -galley.size().y / 2.0),
        galley,
        text,
    );
    response
}

/// From 0 to 1. A double click returns to `default`.
pub fn slider(ui: &mut Ui, title: &str, value: &mut f32, default: f32) -> Response {
    let size = vec2(ui.available_width(), CONTROL_HEIGHT);
    let (rect, response) = ui.allocate_exact_size(size, Sense::CLICK | Sense::DRAG);
    let track = Rect::from_center_size(rect.center(), vec2(rect.width() - 14.0, 4.0));
    if response.double_clicked() {
        *value = default;
    } else if let Some(pointer) = response.interact_pointer_pos() {
        // Each new value decodes the timeline again, so there are only twenty steps.
        *value = (egui::remap_clamp(pointer.x, track.x_range(), 0.0..=20.0)).round() / 20.0;
    }
    response.widget_info(|| WidgetInfo::slider(true, f64::from(*value), title));

    let knob = pos2(egui::lerp(track.x_range(), *value), track.center().y);
    let painter = ui.painter();
    painter.rect_filled(track, 2.0, theme::CONTROL_HOVERED);
    painter.rect_filled(track.with_max_x(knob.x), 2.0, theme::ACCENT);
    painter.circle_filled(
        knob,
        if response.hovered() { 7.0 } else { 6.0 },
        theme::TEXT,
    );
    response
}

/// Whether the text was entered with the return key.
pub fn text_field(ui: &mut Ui, hint: &str, text: &mut String, width: f32) -> bool {
    let field = TextEdit::singleline(text)
        .id(Id::unique(hint))
        .hint_text(hint.to_owned())
        .margin(Margin::symmetric(8, 6));
    let response = ui.add_sized([width, CONTROL_HEIGHT], field);
    response.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter))
}
