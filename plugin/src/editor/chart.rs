//! The chords bar by bar, in rows like a lead sheet.

use std::ops::Range;

use concord_core::timeline::{Entry, TempoMap};
use egui::accesskit::Role;
use egui::{Align2, Id, Rangef, Rect, ScrollArea, Sense, Ui, UiBuilder, WidgetInfo, pos2, vec2};

use super::bars::{Bars, OVERHANG_SECONDS, SECONDS_PER_CELL};
use super::scene::Scene;
use super::selection::Selection;
use super::theme;
use super::timeline::block::{self, Emphasis};
use super::timeline::marks;
use super::timeline::ruler::{clock, key_flag};
use super::widgets::Symbol;
use crate::document::common;

const ROW_HEIGHT: f32 = 58.0;
const NUMBER_HEIGHT: f32 = 16.0;

/// Bars by their number, or else steps of the clock.
struct Cells<'a>(Option<&'a TempoMap>);

impl Cells<'_> {
    /// Counted from 0 at the project's start.
    fn index_at(&self, seconds: f64) -> i64 {
        Bars(self.0).number_at(seconds) - 1
    }

    /// The seconds of a cell, searched for near `within`, since metres may change anywhere.
    fn seconds(&self, index: i64, within: &Range<f64>) -> Range<f64> {
        let Some(tempo) = self.0 else {
            return index as f64 * SECONDS_PER_CELL..(index + 1) as f64 * SECONDS_PER_CELL;
        };
        let (mut low, mut high) = (within.start, within.end);
        loop {
            let middle = low.midpoint(high);
            let bar = tempo.bar_at(tempo.beats_at(middle));
            if bar.number - 1 == index || high - low < 1e-6 {
                return tempo.seconds_at(bar.beats.start)..tempo.seconds_at(bar.beats.end);
            }
            *(if bar.number - 1 < index {
                &mut low
            } else {
                &mut high
            }) = middle;
        }
    }

    fn title(&self, index: i64) -> String {
        match self.0 {
            Some(_) if index == -1 => "Pickup".into(),
            Some(_) => (index + 1).to_string(),
            None => clock(index.max(0) * SECONDS_PER_CELL as i64),
        }
    }
}

pub fn show(ui: &mut Ui, rect: Rect, scene: &Scene, selection: &mut Selection, follow: &mut bool) {
    let entries = &scene.chart.entries;
    // A silent lead-in would take the first row, and a small window has only two.
    let first = entries.iter().find(|it| it.label.chord().is_some());
    let Some((first, last)) = first.or(entries.first()).zip(entries.last()) else {
        return;
    };
    let (cells, heard) = (Cells(scene.chart.tempo.as_ref()), first.start..last.end);
    let overhang = OVERHANG_SECONDS.min((heard.end - heard.start) / 4.0);
    let used = cells.index_at(heard.start + overhang)..=cells.index_at(heard.end - overhang);
    let columns = if rect.width() < 1200.0 { 4 } else { 8 };
    // Rows begin where phrases do: at bars 1, 5, 9 and so on.
    let first_row = used.start().div_euclid(columns);
    let row_of = |index: i64| (index.div_euclid(columns) - first_row) as f32;

    let ui = &mut ui.new_child(UiBuilder::new().max_rect(rect.shrink2(vec2(8.0, 4.0))));
    if ui.rect_contains_pointer(rect) && ui.input(|input| input.smooth_scroll_delta().y != 0.0) {
        *follow = false;
    }
    ScrollArea::vertical()
        .id_salt("chart")
        .auto_shrink(false)
        .show_viewport(ui, |ui, seen| {
            ui.set_height((row_of(*used.end()) + 1.0) * ROW_HEIGHT);
            let (origin, size) = (
                ui.max_rect().min,
                vec2(ui.max_rect().width() / columns as f32, ROW_HEIGHT),
            );
            let place = |index: i64| {
                Rect::from_min_size(
                    origin + size * vec2(index.rem_euclid(columns) as f32, row_of(index)),
                    size,
                )
            };
            let rows = first_row + (seen.top() / ROW_HEIGHT) as i64
                ..first_row + (seen.bottom() / ROW_HEIGHT) as i64 + 1;
            for index in
                (rows.start * columns..rows.end * columns).filter(|index| used.contains(index))
            {
                cell(
                    ui,
                    place(index),
                    &cells.title(index),
                    cells.seconds(index, &heard),
                    scene,
                    selection,
                );
            }
            if let Some(seconds) = scene.playing_at().filter(|_| *follow) {
                ui.scroll_to_rect(
                    place(cells.index_at(seconds).min(*used.end()).max(*used.start())),
                    None,
                );
            }
        });
}

fn cell(
    ui: &Ui,
    rect: Rect,
    title: &str,
    seconds: Range<f64>,
    scene: &Scene,
    selection: &mut Selection,
) {
    let painter = ui.painter();
    let lane = rect
        .shrink2(vec2(4.0, 2.0))
        .with_min_y(rect.top() + NUMBER_HEIGHT);
    let line = painter.round_to_pixel_center(rect.left() + 0.5);
    painter.vline(
        line,
        rect.top() + 4.0..=lane.bottom(),
        (1.0, theme::BAR_LINE),
    );
    painter.text(
        pos2(lane.left() + 2.0, rect.top() + 2.0),
        Align2::LEFT_TOP,
        title,
        theme::plain(10.0),
        theme::TEXT_MUTED,
    );

    let number = ui.interact(
        rect.with_max_y(lane.top()),
        Id::unique(("number", title)),
        Sense::CLICK,
    );
    number.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Bar {title}")));
    if number.clicked() {
        selection.pick_bar(ui, scene.chart, seconds.clone());
    }
    let keys = scene
        .chart
        .keys
        .iter()
        .filter(|_| scene.chart.keys.len() > 1);
    for change in keys.filter(|it| seconds.contains(&(it.start + OVERHANG_SECONDS))) {
        key_flag(
            painter,
            pos2(lane.left() + 44.0, rect.top() + 1.0),
            change.key,
        );
    }

    let parts = parts(&scene.chart.entries, &seconds);
    // Each name gets its room first, and only the rest is shared out by length.
    let need = |entry: &Entry| Symbol::new(painter, &entry.name, 13.0).width() + 16.0;
    let needed: f32 = parts.iter().map(|(entry, _)| need(entry)).sum();
    let (squeeze, spare) = (
        (lane.width() / needed).min(1.0),
        (lane.width() - needed).max(0.0),
    );
    let share = |at: f64| ((at - seconds.start) / (seconds.end - seconds.start)) as f32;
    let mut left = lane.left();
    for (entry, times) in parts {
        let room = squeeze * need(entry);
        let across = Rangef::new(
            left + spare * share(times.start),
            left + room + spare * share(times.end),
        );
        left += room;
        let part = Rect::from_x_y_ranges(across.shrink(1.0), lane.y_range());
        let holds = |at: f64| (entry.start..entry.end).contains(&at);
        let selected = selection.holds(entry, &times);
        let response = ui.interact(
            part,
            Id::unique(("bar", times.start.to_bits())),
            Sense::CLICK,
        );
        let response = block::describe(response, entry, selected);
        if response.clicked() {
            selection.pick_chord(ui, scene.chart, entry, times.start.midpoint(times.end));
        }
        scene.sound(&response, entry.label);
        let lit = response.hovered() || scene.playing_at().is_some_and(holds);
        block::paint(painter, part, entry, Emphasis { selected, lit });
        let covers = |mark: &Range<f64>| {
            common(mark, &times)
                .is_some_and(|both| both.end - both.start > (times.end - times.start) / 2.0)
        };
        if scene.chart.silent.iter().any(covers) {
            marks::hatch(painter, part);
        }
        if scene
            .chart
            .strays
            .iter()
            .any(|it| covers(&(it.start..it.end)))
        {
            marks::stray_outline(painter, part);
        }
        if let Some(playhead) = scene
            .playhead
            .filter(|playhead| times.contains(&playhead.seconds))
        {
            let x = egui::lerp(
                across,
                egui::remap(playhead.seconds, times.start..=times.end, 0.0..=1.0) as f32,
            );
            painter.vline(x, lane.y_range().expand(2.0), (1.5, theme::TEXT));
        }
    }
}

/// The chords of a bar, each with its seconds there.
fn parts<'a>(entries: &'a [Entry], bar: &Range<f64>) -> Vec<(&'a Entry, Range<f64>)> {
    let from = entries.partition_point(|entry| entry.end <= bar.start);
    entries[from..]
        .iter()
        .take_while(|entry| entry.start < bar.end)
        .map(|entry| (entry, entry.start.max(bar.start)..entry.end.min(bar.end)))
        .filter(|(entry, times)| {
            // However short, a chord is shown in one of its bars. A moment's rest is not.
            let half = entry.label.chord().map(|_| (entry.end - entry.start) / 2.0);
            times.end - times.start >= OVERHANG_SECONDS.min(half.unwrap_or(f64::INFINITY))
        })
        .collect()
}
