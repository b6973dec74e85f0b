//! The chords along project time, with the bass in a lane of its own.

pub mod block;
mod edges;
pub mod marks;
mod overview;
mod ranges;
pub mod ruler;
mod viewport;

use concord_core::chord::Label;
use concord_core::timeline::{Chart, Entry};
use egui::{Align2, Id, Painter, Pos2, Rect, Sense, Shape, Stroke, Ui, pos2, vec2};

use super::corrections;
use super::scene::Scene;
use super::selection::Selection;
use super::theme;
use super::widgets::{self, cut_top, with_accidentals};
use block::Emphasis;
use edges::EdgeTool;
use ranges::RangeTool;
use viewport::Viewport;

const GUTTER: f32 = 58.0;
const BASS_HEIGHT: f32 = 28.0;
/// With more seconds than this in sight, names become hard to read.
const LONGEST_GLANCE: f64 = 40.0;

#[derive(Default)]
pub struct TimelineView {
    view: Viewport,
    /// Where it was last drawn.
    lanes: Option<Rect>,
    /// Whether the view has been put on the music.
    placed: bool,
    ranges: RangeTool,
    edges: EdgeTool,
}

impl TimelineView {
    pub fn fit(&mut self, chart: &Chart) {
        if let (Some(first), Some(last)) = (chart.entries.first(), chart.entries.last()) {
            self.view.fit((first.start, last.end));
        }
    }

    pub fn bring_into_sight(&mut self, start: f64, end: f64) {
        if !(self.view.contains(start) && self.view.contains(end)) {
            self.view.fit((start, end.min(start + LONGEST_GLANCE)));
        }
        self.placed = true;
    }

    pub fn seconds_under(&self, pointer: Pos2) -> Option<f64> {
        self.lanes?
            .contains(pointer)
            .then(|| self.view.seconds(pointer.x))
    }

    /// About `anchor` if that is in sight, and else about the middle.
    pub fn zoom(&mut self, factor: f64, anchor: Option<f64>) {
        let anchor = anchor.filter(|seconds| self.view.contains(*seconds));
        self.view.zoom(
            factor,
            anchor.unwrap_or(self.view.start.midpoint(self.view.end())),
        );
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        scene: &Scene,
        selection: &mut Selection,
        follow: &mut bool,
    ) {
        let lanes = rect
            .with_min_x(rect.left() + GUTTER)
            .with_max_x(rect.right() - 8.0);
        let (lanes, strip) = cut_top(lanes, lanes.height() - overview::HEIGHT, 0.0);
        let chords = lanes
            .with_min_y(lanes.top() + ruler::HEIGHT + 2.0)
            .with_max_y(lanes.bottom() - BASS_HEIGHT - 8.0);
        let bass = lanes
            .with_min_y(chords.bottom() + 4.0)
            .with_max_y(lanes.bottom() - 4.0);
        (self.view.screen, self.lanes) = (lanes.x_range(), Some(lanes));
        self.navigate(ui, lanes, scene, selection, follow);
        overview::show(ui, strip, &mut self.view, scene, follow);
        self.view.keep_near(overview::extent(scene));

        let ruler_title = if scene.chart.tempo.is_some() {
            "Bar"
        } else {
            "Time"
        };
        for (y, title) in [
            (lanes.top() + 13.0, ruler_title),
            (chords.center().y, "Chord"),
            (bass.center().y, "Bass"),
        ] {
            widgets::caption(
                ui.painter(),
                pos2(rect.left() + 10.0, y),
                Align2::LEFT_CENTER,
                title,
            );
        }
        let painter = ui.painter_at(lanes);
        ruler::paint(&painter, lanes, &self.view, scene.chart.tempo.as_ref());
        // Before the chords, which would get no clicks under it.
        self.ranges
            .show(ui, &painter, lanes, &self.view, scene, selection);
        self.chord_lane(ui, &painter, chords, scene, selection);
        self.bass_lane(&painter, bass, scene);
        ruler::keys(&painter, lanes, &self.view, scene.chart);

        if !self.ranges.is_moving() {
            self.edges.show(ui, &painter, chords, &self.view, scene);
        }
        let (both, view) = (chords.union(bass), self.view);
        let over = |lane: Rect, start, end| {
            let rect = Rect::from_x_y_ranges(view.x(start)..=view.x(end), lane.y_range());
            Some(rect.intersect(lane)).filter(Rect::is_positive)
        };
        for silence in &scene.chart.silent {
            if let Some(rect) = over(both, silence.start, silence.end) {
                marks::silence(ui, &painter, rect, scene, silence);
            }
        }
        for stray in &scene.chart.strays {
            if let Some(rect) = over(chords, stray.start, stray.end) {
                marks::stray(ui, &painter, rect, scene, stray);
            }
        }
        if let Some(playhead) = scene.playhead {
            let (x, top) = (self.view.x(playhead.seconds), lanes.top() + 2.0);
            let colour = if playhead.playing {
                theme::TEXT
            } else {
                theme::TEXT_MUTED
            };
            painter.vline(x, top..=lanes.bottom(), (1.5, colour));
            let head = vec![pos2(x - 5.0, top), pos2(x + 5.0, top), pos2(x, top + 7.0)];
            painter.add(Shape::convex_polygon(head, colour, Stroke::NONE));
        }
    }

    fn navigate(
        &mut self,
        ui: &Ui,
        lanes: Rect,
        scene: &Scene,
        selection: &mut Selection,
        follow: &mut bool,
    ) {
        if !std::mem::replace(&mut self.placed, true) {
            self.view.start = scene.chart.entries.first().map_or(0.0, |entry| entry.start);
        }
        let ground = ui.interact(lanes, Id::unique("timeline"), Sense::CLICK | Sense::DRAG);
        if ground.clicked() {
            *selection = Selection::Nothing;
        }
        let mut scrolled = ground.drag_delta().x;
        if let Some(pointer) = ui
            .ctx()
            .pointer_hover_pos()
            .filter(|_| ground.contains_pointer())
        {
            let (wheel, zoom) = ui.input(|input| (input.smooth_scroll_delta(), input.zoom_delta()));
            scrolled += wheel.x + wheel.y;
            if zoom != 1.0 {
                self.view.zoom(zoom.into(), self.view.seconds(pointer.x));
            }
        }
        if scrolled != 0.0 {
            self.view.start -= f64::from(scrolled) / self.view.points_per_second();
            *follow = false;
        }
        if let Some(seconds) = scene
            .playing_at()
            .filter(|_| *follow && !self.edges.is_moving())
        {
            self.view.follow(seconds);
        }
    }

    /// Cut off a little outside the lane.
    fn place(&self, entry: &Entry, lane: Rect) -> Rect {
        let (start, end) = self.edges.times(entry);
        let (left, right) = (self.view.x(start), self.view.x(end));
        let gap = if right - left > 7.0 { 1.0 } else { 0.0 };
        Rect::from_x_y_ranges(left + gap..=right - gap, lane.y_range()).intersect(lane.expand(20.0))
    }

    fn chord_lane(
        &self,
        ui: &Ui,
        painter: &Painter,
        lane: Rect,
        scene: &Scene,
        selection: &mut Selection,
    ) {
        for entry in self.view.visible(scene.chart) {
            let rect = self.place(entry, lane);
            let holds = |seconds: &f64| (entry.start..entry.end).contains(seconds);
            let selected = selection.point().filter(holds);
            let response = ui.interact(
                rect.intersect(lane),
                Id::unique(("chord", entry.start.to_bits())),
                Sense::CLICK,
            );
            let response = block::describe(response, entry, selected.is_some());
            if let Some(pointer) = response
                .interact_pointer_pos()
                .filter(|_| response.clicked())
            {
                let seconds = Some(self.view.seconds(pointer.x)).filter(holds);
                selection.pick_chord(
                    ui,
                    scene.chart,
                    entry,
                    seconds.unwrap_or(corrections::middle(entry)),
                );
            }
            scene.sound(&response, entry.label);
            let lit = response.hovered() || scene.playing_at().as_ref().is_some_and(holds);
            block::paint(
                painter,
                rect,
                entry,
                Emphasis {
                    selected: selected.is_some(),
                    lit,
                },
            );
            if let Some(point) =
                selected.and_then(|seconds| corrections::split_point(scene, entry, seconds))
            {
                painter.vline(
                    self.view.x(point),
                    rect.bottom() - 10.0..=rect.bottom(),
                    (1.5, theme::TEXT),
                );
            }
        }
    }

    /// A bass that is not the root is filled in, so that inversions stand out.
    fn bass_lane(&self, painter: &Painter, lane: Rect, scene: &Scene) {
        for entry in self.view.visible(scene.chart) {
            let Some(chord) = entry.label.chord() else {
                continue;
            };
            let rect = self.place(entry, lane);
            let colour = theme::chord_colour(Label::Chord(
                chord.transposed(chord.bass().above(chord.root())),
            ));
            let (ground, ink) = if chord.bass() == chord.root() {
                (theme::tint(colour, 0.13), colour)
            } else {
                (colour, theme::TEXT_ON_COLOUR)
            };
            painter.rect_filled(rect, 5.0, ground);
            let seen = rect.intersect(lane);
            if seen.width() > 22.0 {
                let (shape, key) = scene.chart.fingered(entry.label, entry.start);
                let shape = shape.chord().unwrap_or(chord);
                let name = with_accidentals(&shape.spell(shape.bass(), key));
                let at = seen.left_center() + vec2((0.1 * seen.width()).min(10.0), 0.0);
                painter.text(at, Align2::LEFT_CENTER, name, theme::strong(12.0), ink);
            }
        }
    }
}
