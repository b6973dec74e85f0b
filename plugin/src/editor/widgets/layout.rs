//! Cards, rows and the cutting up of rectangles.

use egui::{Align, Layout, Painter, Rect, Sense, Stroke, StrokeKind, Ui, UiBuilder, vec2};

use crate::editor::theme;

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

pub fn divider(ui: &mut Ui) {
    let (rect, _) = ui.allocate_exact_size(vec2(9.0, 18.0), Sense::hover());
    ui.painter()
        .vline(rect.center().x, rect.y_range(), (1.0, theme::CONTROL));
}

/// The top `height` of `rect`, and what is left below it after a gap.
pub fn cut_top(rect: Rect, height: f32, gap: f32) -> (Rect, Rect) {
    let edge = rect.top() + height;
    (rect.with_max_y(edge), rect.with_min_y(edge + gap))
}
