//! Captions, lines of text and meters.

use egui::accesskit::Role;
use egui::text::{LayoutJob, TextFormat};
use egui::{
    Align2, Color32, FontId, Id, Label, Painter, Pos2, Rect, Response, RichText, Sense, Ui,
    WidgetInfo,
};

use crate::editor::theme;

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
pub fn describe(ui: &Ui, rect: Rect, description: &str) -> Response {
    let response = ui.interact(rect, Id::unique(description), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, description));
    response
}

/// A chance, in the same words wherever one is shown.
pub fn percent(chance: f32) -> String {
    if chance < 0.01 {
        "<1%".into()
    } else {
        format!("{:.0}%", 100.0 * chance)
    }
}

/// A bar that is filled from 0 to 1.
pub fn meter(painter: &Painter, rect: Rect, share: f32, colour: Color32) {
    painter.rect_filled(rect, 2.0, theme::CONTROL);
    painter.rect_filled(
        rect.with_max_x(egui::lerp(rect.x_range(), share)),
        2.0,
        colour,
    );
}
