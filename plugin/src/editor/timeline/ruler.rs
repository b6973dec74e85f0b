//! Bar numbers and grid lines, or clock times where the host has told no tempo.

use concord_core::chord::Key;
use concord_core::timeline::{Chart, TempoMap};
use egui::{Align2, Painter, Pos2, Rect, pos2, vec2};

use super::viewport::Viewport;
use crate::editor::{keys, theme};

pub const HEIGHT: f32 = 24.0;
/// In points.
const CLOSEST_NUMBERS: f64 = 44.0;
const CLOSEST_BEATS: f64 = 12.0;

pub fn paint(painter: &Painter, rect: Rect, view: &Viewport, tempo: Option<&TempoMap>) {
    let numbered = |seconds: f64, number: String| {
        let x = painter.round_to_pixel_center(view.x(seconds));
        painter.vline(x, rect.top() + 7.0..=rect.bottom(), (1.0, theme::BAR_LINE));
        let at = pos2(x + 5.0, rect.top() + 6.0);
        painter.text(
            at,
            Align2::LEFT_TOP,
            number,
            theme::small(),
            theme::TEXT_MUTED,
        );
    };
    let Some(tempo) = tempo else {
        let steps = [1, 2, 5, 10, 30, 60, 120, 300, 600];
        let wide = |step: &i64| *step as f64 * view.points_per_second() >= 1.5 * CLOSEST_NUMBERS;
        let step = steps.into_iter().find(wide).unwrap_or(3600);
        for tick in (view.start as i64 / step).max(0)..=view.end() as i64 / step {
            numbered((tick * step) as f64, clock(tick * step));
        }
        return;
    };

    // Stepping by whole groups of bars keeps the work the same at any zoom.
    let mut beats = tempo.beats_at(view.start);
    for _ in 0..rect.width() as usize {
        let bar = tempo.bar_at(beats);
        let (start, end) = (
            tempo.seconds_at(bar.beats.start),
            tempo.seconds_at(bar.beats.end),
        );
        if start > view.end() {
            break;
        }
        let width = (end - start) * view.points_per_second();
        let group = ((CLOSEST_NUMBERS / width).clamp(1.0, 1e6).ceil() as u32).next_power_of_two();
        let into_group = (bar.number - 1).rem_euclid(group.into());
        if into_group == 0 {
            numbered(start, bar.number.to_string());
        }
        if width / f64::from(bar.meter.numerator()) >= CLOSEST_BEATS {
            for beat in 1..bar.meter.numerator() {
                let seconds =
                    tempo.seconds_at(bar.beats.start + f64::from(beat) * bar.meter.beat_length());
                let x = painter.round_to_pixel_center(view.x(seconds));
                painter.vline(
                    x,
                    rect.top() + HEIGHT - 4.0..=rect.bottom(),
                    (1.0, theme::BEAT_LINE),
                );
            }
        }
        let bars_ahead = (i64::from(group) - into_group) as f64;
        beats = bar.beats.start + bars_ahead * (bar.beats.end - bar.beats.start) + 1e-3;
    }
}

/// Where each key begins, if there is more than one.
pub fn keys(painter: &Painter, rect: Rect, view: &Viewport, chart: &Chart) {
    for change in chart.keys.iter().filter(|_| chart.keys.len() > 1) {
        if view.contains(change.start) {
            key_flag(
                painter,
                pos2(view.x(change.start) + 26.0, rect.top() + 6.0),
                change.key,
            );
        }
    }
}

pub fn key_flag(painter: &Painter, at: Pos2, key: Key) {
    let galley = painter.layout_no_wrap(keys::title(key), theme::small(), theme::ACCENT);
    let ground = Rect::from_min_size(at, galley.size()).expand2(vec2(4.0, 0.0));
    painter.rect_filled(ground, 3.0, theme::tint(theme::ACCENT, 0.15));
    painter.galley(at, galley, theme::ACCENT);
}

pub fn clock(seconds: i64) -> String {
    format!("{}:{:02}", seconds / 60, seconds % 60)
}
