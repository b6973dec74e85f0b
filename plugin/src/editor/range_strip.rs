//! The strip under the chords while several are selected.

use std::ops::Range;

use egui::{Rect, Ui};

use super::bars::OVERHANG_SECONDS;
use super::messages::Messages;
use super::scene::Scene;
use super::selection::Selection;
use super::theme;
use super::widgets::{self, Button, Icon};
use crate::document::Edit;

#[derive(Default)]
pub struct RangeStrip {
    typed_bar: String,
}

impl RangeStrip {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        scene: &Scene,
        selection: &mut Selection,
        messages: &Messages,
    ) {
        let Some(seconds) = selection.range() else {
            return;
        };
        let (bars, right) = (scene.bars(), &mut widgets::row_from_right(ui, rect));
        if right
            .add(Button::icon_only(Icon::Close, "Deselect"))
            .clicked()
        {
            *selection = Selection::Nothing;
        }
        if right
            .add(Button::icon_only(Icon::Bin, "Clear the selection"))
            .clicked()
        {
            scene.edit(Edit::Erase(seconds.clone()));
            *selection = Selection::Nothing;
        }
        widgets::divider(right);

        let (line, mut to) = (bars.line_before(seconds.start), None);
        if widgets::text_field(right, "To bar…", &mut self.typed_bar, 72.0) {
            match bars.start_of(&std::mem::take(&mut self.typed_bar)) {
                Ok(start) => to = Some(seconds.start + start - line),
                Err(why) => messages.warn(why),
            }
        }
        let playhead = right.add_enabled(scene.playhead.is_some(), Button::new("To the playhead"));
        if playhead
            .on_hover_text("Move the selection. In the timeline it can be dragged, too.")
            .clicked()
        {
            to = scene.playhead.map(|playhead| playhead.seconds);
        }
        for (icon, title, target) in [
            (
                Icon::Right,
                "Move a bar later",
                bars.around(line + OVERHANG_SECONDS).end,
            ),
            (
                Icon::Left,
                "Move a bar earlier",
                bars.around(line - OVERHANG_SECONDS).start,
            ),
        ] {
            if right.add(Button::icon_only(icon, title)).clicked() {
                to = Some(seconds.start + target - line);
            }
        }
        if let Some(to) = to {
            move_to(scene, selection, to);
        }
        let left = &mut widgets::row(ui, rect.with_max_x(right.min_rect().left() - 6.0));
        widgets::line(left, &describe(scene, seconds), theme::body(), theme::TEXT);
    }
}

/// The selection goes with what it holds.
pub fn move_to(scene: &Scene, selection: &mut Selection, to: f64) {
    if let Some(seconds) = selection.range().filter(|seconds| seconds.start != to) {
        *selection = Selection::of(to..to + seconds.end - seconds.start);
        scene.edit(Edit::Move(seconds, to));
    }
}

fn describe(scene: &Scene, seconds: Range<f64>) -> String {
    let ends = [
        seconds.start + OVERHANG_SECONDS,
        seconds.end - OVERHANG_SECONDS,
    ];
    let [first, last] = ends.map(|time| scene.bars().number_at(time));
    let entries = scene.chart.excerpt(seconds).entries;
    let chords = match entries.iter().filter_map(|it| it.label.chord()).count() {
        1 => "1 chord".into(),
        count => format!("{count} chords"),
    };
    match scene.chart.tempo {
        None => chords,
        Some(_) if first < 1 && last >= 1 => format!("{chords} up to bar {last}"),
        Some(_) if first >= last => format!("{chords} in bar {first}"),
        Some(_) => format!("{chords} in bars {first} to {last}"),
    }
}
