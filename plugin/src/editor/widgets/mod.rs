//! The editor's controls. They take clicks but never the keyboard, which stays the host's.

mod button;
mod icon;
mod menu;
mod symbol;

pub use button::Button;
pub use icon::Icon;
pub use menu::{dropdown, menu, menu_heading, menu_item};
pub use symbol::{Symbol, with_accidentals};

use egui::accesskit::Role;
use egui::text::{LayoutJob, TextFormat};
use egui::{
    Align, Align2, Color32, FontId, Id, Label, Layout, Margin, Painter, Pos2, Rect, Response,
    RichText, Sense, Stroke, StrokeKind, TextEdit, Ui, UiBuilder, WidgetInfo, pos2, vec2,
};

use super::theme::{self, CONTROL_HEIGHT};

pub fn card(painter: &Painter, rect: Rect) {
    let edge = Stroke::new(1.0, theme::HAIRLINE);
    painter.rect(
        rect,
        theme::CARD_RADIUS,
        theme::CARD,
        edge,
        StrokeKind::Inside,
    );
}

/// A row of controls in `rect`, from its left edge.
pub fn row(ui: &mut Ui, rect: Rect) -> Ui {
    ui.new_child(
        UiBuilder::new()
            .max_rect(rect)
            .layout(Layout::left_to_right(Align::Center)),
    )
}

/// A row of controls in `rect`, from its right edge.
pub fn row_from_right(ui: &mut Ui, rect: Rect) -> Ui {
    ui.new_child(
        UiBuilder::new()
            .max_rect(rect)
            .layout(Layout::right_to_left(Align::Center)),
    )
}

/// Small spaced capitals that title something.
pub fn caption(painter: &Painter, at: Pos2, anchor: Align2, title: &str) -> Rect {
    let format = TextFormat {
        extra_letter_spacing: 0.9,
        ..TextFormat::simple(theme::strong(9.5), theme::TEXT_FAINT)
    };
    let galley = painter.layout_job(LayoutJob::single_section(title.to_uppercase(), format));
    let rect = anchor.anchor_size(at, galley.size());
    painter.galley(rect.min, galley, theme::TEXT_FAINT);
    rect
}

/// One line that is cut short where it does not fit, and then shown whole on hover.
pub fn line(ui: &mut Ui, text: &str, font: FontId, colour: Color32) -> Response {
    ui.add(Label::new(RichText::new(text).font(font).color(colour)).truncate())
}

/// Tells screen readers, and tests, what was painted in `rect`.
pub fn describe(ui: &Ui, rect: Rect, description: &str) {
    let response = ui.interact(rect, Id::unique(description), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, description));
}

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

pub fn divider(ui: &mut Ui) {
    let (rect, _) = ui.allocate_exact_size(vec2(9.0, 18.0), Sense::hover());
    ui.painter()
        .vline(rect.center().x, rect.y_range(), (1.0, theme::CONTROL));
}
