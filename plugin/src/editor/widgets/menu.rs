use std::ops::RangeInclusive;

use egui::accesskit::Role;
use egui::{Align2, Color32, Popup, PopupCloseBehavior, Response, Sense, Ui, WidgetInfo, vec2};

use super::button::Button;
use super::icon::Icon;
use super::layout::{row, row_from_right};
use super::text::{caption, line};
use crate::editor::theme::{self, CONTROL_HEIGHT};

/// Opens under `button`, and stays until a click outside or `ui.close()`.
pub fn menu(button: &Response, width: f32, contents: impl FnOnce(&mut Ui)) {
    Popup::from_toggle_button_response(button)
        .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
        .gap(4.0)
        .show(|ui| {
            ui.set_width(width);
            ui.spacing_mut().item_spacing = vec2(3.0, 3.0);
            contents(ui);
        });
}

pub fn menu_heading(ui: &mut Ui, title: &str) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 22.0), Sense::hover());
    caption(
        ui.painter(),
        rect.left_center() + vec2(8.0, 1.0),
        Align2::LEFT_CENTER,
        title,
    );
}

/// Whether it was chosen, which closes the menu. `note` stands dimly at the right.
pub fn menu_item(ui: &mut Ui, title: &str, note: &str, ticked: bool) -> bool {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 24.0), Sense::CLICK);
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, ticked, title));
    let painter = ui.painter_at(rect);
    if response.hovered() {
        painter.rect_filled(rect, theme::CONTROL_RADIUS, theme::CONTROL_HOVERED);
    }
    let ink = if ticked { theme::ACCENT } else { theme::TEXT };
    let inner = rect.shrink2(vec2(8.0, 0.0));
    painter.text(
        inner.left_center(),
        Align2::LEFT_CENTER,
        title,
        theme::body(),
        ink,
    );
    if ticked {
        Icon::Tick.paint(&painter, inner.right_center() - vec2(6.0, 0.0), ink);
    } else {
        let at = inner.right_center();
        painter.text(
            at,
            Align2::RIGHT_CENTER,
            note,
            theme::small(),
            theme::TEXT_MUTED,
        );
    }
    if response.clicked() {
        ui.close();
    }
    response.clicked()
}

/// A row of a menu that counts up and down. Says whether it changed.
pub fn stepper(
    ui: &mut Ui,
    title: &str,
    tooltip: &str,
    value: &mut i32,
    limits: RangeInclusive<i32>,
    word: impl Fn(i32) -> String,
) -> bool {
    ui.add_space(4.0);
    let (rect, _) =
        ui.allocate_exact_size(vec2(ui.available_width(), CONTROL_HEIGHT), Sense::hover());
    line(
        &mut row(ui, rect.shrink2(vec2(8.0, 0.0))),
        title,
        theme::body(),
        theme::TEXT,
    )
    .on_hover_text(tooltip);
    let (ui, before) = (&mut row_from_right(ui, rect), *value);
    let pressed = |ui: &mut Ui, icon, way, to| {
        let title = format!("{title} {way}");
        ui.add_enabled(limits.contains(&to), Button::icon_only(icon, &title))
            .clicked()
    };
    *value += i32::from(pressed(ui, Icon::Plus, "up", before + 1));
    if ui
        .add(Button::new(&word(before)).quiet().width(48.0))
        .on_hover_text("Reset")
        .clicked()
    {
        *value = 0;
    }
    *value -= i32::from(pressed(ui, Icon::Minus, "down", before - 1));
    *value != before
}

/// The closed face of a menu of choices, as wide as there is room.
pub fn dropdown(ui: &mut Ui, title: &str, value: &str) -> Response {
    let size = vec2(ui.available_width(), CONTROL_HEIGHT);
    let (rect, response) = ui.allocate_exact_size(size, Sense::CLICK);
    response.widget_info(|| WidgetInfo::labeled(Role::ComboBox, true, format!("{title}: {value}")));
    let ground: Color32 = if response.hovered() {
        theme::CONTROL_HOVERED
    } else {
        theme::CONTROL
    };
    let painter = ui.painter_at(rect);
    painter.rect_filled(rect, theme::CONTROL_RADIUS, ground);
    let at = rect.left_center() + vec2(9.0, 0.0);
    painter.text(at, Align2::LEFT_CENTER, value, theme::body(), theme::TEXT);
    Icon::Chevron.paint(
        &painter,
        rect.right_center() - vec2(13.0, 0.0),
        theme::TEXT_MUTED,
    );
    response
}
