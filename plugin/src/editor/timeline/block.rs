//! One chord as a coloured block. The chart draws the same blocks.

use std::f32::consts::FRAC_PI_2;

use concord_core::chord::Chord;
use concord_core::sheet::split_name;
use concord_core::timeline::Entry;
use egui::accesskit::Role;
use egui::{
    Align2, CornerRadius, Painter, Rect, Response, Shape, Stroke, StrokeKind, Vec2, WidgetInfo,
    pos2, vec2,
};

use crate::editor::theme;
use crate::editor::widgets::{Symbol, with_accidentals};

const RADIUS: u8 = 5;
const NAME_SIZES: [f32; 4] = [22.0, 17.0, 13.0, 10.0];

#[derive(Clone, Copy)]
pub struct Emphasis {
    pub selected: bool,
    /// Hovered, or under the playhead.
    pub lit: bool,
}

/// The name stays inside the part of `rect` that `painter` shows.
pub fn paint(painter: &Painter, rect: Rect, entry: &Entry, emphasis: Emphasis) {
    let colour = theme::chord_colour(entry.label);
    let is_chord = entry.label.chord().is_some();
    if rect.width() < 5.0 {
        painter.rect_filled(
            rect,
            0.0,
            theme::tint(colour, if is_chord { 0.6 } else { 0.1 }),
        );
        return;
    }
    let strength = if is_chord && !entry.is_doubtful() {
        0.27
    } else {
        0.1
    };
    let lift = if emphasis.lit || emphasis.selected {
        0.13
    } else {
        0.0
    };
    // Translucent, so that the bar lines show through.
    painter.rect_filled(rect, RADIUS, colour.gamma_multiply(strength + lift));
    if entry.is_doubtful() {
        let edge = rect.shrink(1.0);
        let corners = [
            edge.left_top(),
            edge.right_top(),
            edge.right_bottom(),
            edge.left_bottom(),
            edge.left_top(),
        ];
        painter.extend(Shape::dashed_line(
            &corners,
            Stroke::new(1.0, theme::tint(colour, 0.8)),
            4.0,
            3.0,
        ));
    } else if is_chord {
        let cap = CornerRadius {
            nw: RADIUS,
            ne: RADIUS,
            sw: 0,
            se: 0,
        };
        painter.rect_filled(rect.with_max_y(rect.top() + 4.0), cap, colour);
    }
    if emphasis.selected {
        painter.rect_stroke(rect, RADIUS, (1.5, theme::TEXT), StrokeKind::Inside);
    }

    let seen = rect.intersect(painter.clip_rect());
    let margin = (0.1 * seen.width()).clamp(2.0, 10.0);
    let largest = NAME_SIZES
        .partition_point(|size| *size > if is_chord { 0.45 * rect.height() } else { 13.0 });
    let ink = if is_chord {
        theme::TEXT
    } else {
        theme::TEXT_FAINT
    };
    let is_tall = rect.height() > 60.0;
    let fitted = |name: &str| {
        Symbol::fitted(
            painter,
            name,
            &NAME_SIZES[largest..],
            seen.width() - 2.0 * margin,
        )
    };
    let left = pos2(seen.left() + margin, rect.center().y + 1.0);
    if let Some(symbol) = fitted(&entry.name) {
        symbol.paint(painter, left, ink);
    } else if is_chord
        && is_tall
        && seen.width() > 12.0
        && let Some(symbol) = Symbol::fitted(painter, &entry.name, &[13.0], rect.height() - 24.0)
    {
        // Too narrow for its name, which then runs upward as on the spine of a book.
        let foot = seen.center() + vec2(0.0, symbol.width() / 2.0);
        symbol.paint_turned(painter, foot, -FRAC_PI_2, ink);
    } else if is_chord && let Some(symbol) = fitted(&format!("{}…", split_name(&entry.name).0)) {
        symbol.paint(painter, left, ink);
    }
    let corner = rect.right_bottom() - Vec2::splat(if is_tall { 9.0 } else { 6.0 });
    if entry.corrected && rect.width() > 16.0 {
        painter.circle_filled(corner, 2.5, theme::TEXT);
    } else if entry.is_doubtful() && rect.width() > 16.0 && is_tall {
        painter.text(
            corner,
            Align2::CENTER_CENTER,
            "?",
            theme::strong(11.0),
            colour,
        );
    }
}

/// What to add to a name that not every musician knows.
pub fn kind(chord: Chord) -> &'static str {
    match (chord.is_bass_alone(), chord.lacks_third()) {
        (true, _) => ", a bass note alone",
        (_, true) => ", a power chord with no third",
        _ => "",
    }
}

/// For screen readers, and for a block whose name needs a word or has no room.
pub fn describe(response: Response, entry: &Entry, selected: bool) -> Response {
    let description = || {
        let kind = entry.label.chord().map_or("", kind);
        let remark = match (entry.corrected, entry.is_doubtful()) {
            (true, _) => ", corrected",
            (false, true) => ", doubtful",
            (false, false) => "",
        };
        format!("{}{kind}{remark}", with_accidentals(&entry.name))
    };
    response.widget_info(|| {
        WidgetInfo::selected(
            Role::Button,
            true,
            selected,
            format!("Chord {}", description()),
        )
    });
    let is_unusual = entry.label.chord().is_some_and(Chord::lacks_third);
    let is_cramped = response.rect.width() < 24.0 + 8.0 * entry.name.len() as f32;
    if (is_unusual || is_cramped) && response.hovered() {
        response.on_hover_text_at_pointer(description())
    } else {
        response
    }
}
