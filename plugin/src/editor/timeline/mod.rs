//! The chords along project time, with the bass in a lane of its own.

pub mod block;
pub mod marks;
mod ranges;
pub mod ruler;
mod viewport;

use concord_core::chord::Label;
use concord_core::timeline::{Chart, Entry};
use egui::accesskit::Role;
use egui::{
    Align2, CursorIcon, Id, Painter, Pos2, Rangef, Rect, Sense, Shape, Stroke, Ui, WidgetInfo,
    pos2, vec2,
};

use super::corrections::{self, Boundary};
use super::scene::Scene;
use super::selection::Selection;
use super::theme;
use super::widgets::{self, cut_top, with_accidentals};
use block::Emphasis;
use ranges::RangeTool;
use viewport::Viewport;

const GUTTER: f32 = 58.0;
const BASS_HEIGHT: f32 = 28.0;
const OVERVIEW_HEIGHT: f32 = 20.0;
/// How near to a boundary, in points, a press takes hold of it.
const GRIP: f32 = 5.0;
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
    /// The boundary being dragged, and where it would land.
    held: Option<(Boundary, f64)>,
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
        let (lanes, overview) = cut_top(lanes, lanes.height() - OVERVIEW_HEIGHT, 0.0);
        let chords = lanes
            .with_min_y(lanes.top() + ruler::HEIGHT + 2.0)
            .with_max_y(lanes.bottom() - BASS_HEIGHT - 8.0);
        let bass = lanes
            .with_min_y(chords.bottom() + 4.0)
            .with_max_y(lanes.bottom() - 4.0);
        (self.view.screen, self.lanes) = (lanes.x_range(), Some(lanes));
        self.navigate(ui, lanes, scene, selection, follow);
        self.overview(ui, overview, scene, follow);
        self.view.keep_near(extent(scene));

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
            self.boundaries(ui, &painter, chords, scene);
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
            .filter(|_| *follow && self.held.is_none())
        {
            self.view.follow(seconds);
        }
    }

    /// The whole piece in a thin strip, which is also the scroll bar.
    fn overview(&mut self, ui: &Ui, rect: Rect, scene: &Scene, follow: &mut bool) {
        let mut whole = Viewport {
            screen: rect.x_range(),
            ..self.view
        };
        let (start, end) = extent(scene);
        (whole.start, whole.length) = (start, (end - start).max(self.view.length));
        let response = ui.interact(rect, Id::unique("overview"), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Overview"));
        if let Some(pointer) = response.interact_pointer_pos() {
            self.view.start = whole.seconds(pointer.x) - self.view.length / 2.0;
            *follow = false;
        }

        let (painter, strip) = (
            ui.painter_at(rect.expand(3.0)),
            Rangef::point(rect.center().y - 1.0).expand(2.0),
        );
        let mut reached = f32::MIN;
        for entry in scene
            .chart
            .entries
            .iter()
            .filter(|entry| entry.label.chord().is_some())
        {
            // Hours of chords cost no more than one rectangle for each point.
            let (left, right) = (whole.x(entry.start).max(reached), whole.x(entry.end));
            if right - left >= 1.0 || left > reached {
                reached = right.max(left + 1.0);
                let colour = theme::tint(theme::chord_colour(entry.label), 0.6);
                painter.rect_filled(Rect::from_x_y_ranges(left..=reached, strip), 0.0, colour);
            }
        }
        let seen = Rangef::new(whole.x(self.view.start), whole.x(self.view.end()))
            .intersection(rect.x_range());
        let ink = if response.hovered() {
            theme::TEXT_MUTED
        } else {
            theme::TEXT_FAINT
        };
        painter.rect_stroke(
            Rect::from_x_y_ranges(seen, strip).expand(3.0),
            4.0,
            (1.0, ink),
            egui::StrokeKind::Inside,
        );
    }

    fn visible<'a>(&self, scene: &'a Scene) -> &'a [Entry] {
        let entries = &scene.chart.entries;
        let after = &entries[entries.partition_point(|entry| entry.end < self.view.start)..];
        &after[..after.partition_point(|entry| entry.start <= self.view.end())]
    }

    /// With a dragged boundary where it would land, and cut off a little outside the lane.
    fn place(&self, entry: &Entry, lane: Rect) -> Rect {
        let (start, end) = self
            .held
            .as_ref()
            .map_or((entry.start, entry.end), |(boundary, to)| {
                boundary.stretch(entry, *to)
            });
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
        for entry in self.visible(scene) {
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
        for entry in self.visible(scene) {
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

    fn boundaries(&mut self, ui: &Ui, painter: &Painter, lane: Rect, scene: &Scene) {
        let (pointer, pressed_at) =
            ui.input(|input| (input.pointer.latest_pos(), input.pointer.press_origin()));
        let near = pressed_at
            .or(pointer)
            .filter(|at| lane.contains(*at))
            .and_then(|at| self.edge_near(scene, at.x));
        let Some(seconds) = self.held.as_ref().map(|(_, to)| *to).or(near) else {
            return;
        };
        let x = self.view.x(seconds);
        let grip = Rect::from_x_y_ranges(Rangef::point(x).expand(GRIP), lane.y_range());
        let response = ui.interact(grip, Id::unique("boundary"), Sense::DRAG);
        if response.hovered() || response.dragged() {
            ui.ctx().set_cursor_icon(CursorIcon::ResizeHorizontal);
            painter.vline(x, lane.y_range(), (2.0, theme::TEXT));
        }
        if response.drag_started() {
            self.held = Some((Boundary::at(&scene.chart.entries, seconds), seconds));
        }
        if let Some(((boundary, to), pointer)) = self.held.as_mut().zip(pointer)
            && response.drag_delta().x != 0.0
        {
            *to = boundary
                .landing(scene, self.view.seconds(pointer.x))
                .unwrap_or(*to);
            ui.ctx().request_repaint();
        }
        if !response.dragged()
            && let Some((boundary, to)) = self.held.take()
        {
            boundary.move_to(scene, to);
        }
    }

    /// A narrow chord keeps its middle for clicks.
    fn edge_near(&self, scene: &Scene, x: f32) -> Option<f64> {
        let under = scene
            .chart
            .index_at(self.view.seconds(x))
            .map(|at| &scene.chart.entries[at]);
        let reach = under.map_or(GRIP, |entry| {
            GRIP.min((self.view.x(entry.end) - self.view.x(entry.start)) / 4.0)
        });
        let mut edges = self
            .visible(scene)
            .iter()
            .flat_map(|entry| [entry.start, entry.end]);
        edges.find(|edge| (self.view.x(*edge) - x).abs() <= reach)
    }
}

/// From the project's start, or a pre-roll, to the last chord or the playhead.
fn extent(scene: &Scene) -> (f64, f64) {
    let entries = &scene.chart.entries;
    let ends = [
        entries.first().map(|entry| entry.start),
        entries.last().map(|entry| entry.end),
        scene.playing_at(),
    ];
    ends.into_iter()
        .flatten()
        .fold((0.0, 0.0), |(start, end), seconds| {
            (seconds.min(start), seconds.max(end))
        })
}
