//! The card that holds the chords, as a timeline or as a chart, with the inspector below.

use egui::{Align2, Rect, Ui, vec2};

use super::advice::Advice;
use super::bars::Bars;
use super::inspector::{self, Inspector};
use super::messages::Messages;
use super::range_strip::RangeStrip;
use super::scene::Scene;
use super::selection::Selection;
use super::timeline::TimelineView;
use super::widgets::{self, Button, Icon, cut_top};
use super::{chart, theme};
use crate::document::{FileStage, Preference};

const TOOLBAR_HEIGHT: f32 = 44.0;
const UNHEARD: &str = "Your DAW sends no audio through this track now, so the chord cannot sound. Start playback, or arm the track.";

pub struct Chords {
    as_chart: bool,
    follow: bool,
    was_playing: bool,
    pub selection: Selection,
    /// The ticket and place of the file that was last brought into sight.
    shown_file: Option<(u32, f64)>,
    /// As the last frame counted them. A quick click is never seen held.
    presses: Option<u32>,
    told_unheard: bool,
    advice: Advice,
    range_strip: RangeStrip,
    timeline: TimelineView,
    inspector: Inspector,
}

impl Default for Chords {
    fn default() -> Self {
        Self {
            as_chart: false,
            follow: true,
            was_playing: false,
            selection: Selection::Nothing,
            shown_file: None,
            presses: None,
            told_unheard: false,
            advice: Advice::default(),
            range_strip: RangeStrip::default(),
            timeline: TimelineView::default(),
            inspector: Inspector::default(),
        }
    }
}

impl Chords {
    /// Where a file that is dropped now would start, in seconds and in words: in the project's bar
    /// under the pointer, or else at the playhead.
    pub fn place_for_drop(&self, ui: &Ui, scene: &Scene) -> (f64, String) {
        let pointer = ui.ctx().pointer_latest_pos().filter(|_| !self.as_chart);
        let bars = Bars(scene.document.timeline().tempo.as_ref());
        let under = pointer.and_then(|at| self.timeline.seconds_under(at));
        match under.and_then(|seconds| Some((seconds, scene.project_bar(seconds)?))) {
            Some((seconds, bar)) => (bars.around(seconds).start, format!("from {bar}")),
            None => (scene.playhead_seconds(), "from the playhead".into()),
        }
    }

    pub fn show(&mut self, ui: &mut Ui, rect: Rect, scene: &Scene, messages: &Messages) {
        let playing = scene.playing_at().is_some();
        // Scrolling away stops the following only until the next press of play.
        self.follow |= playing && !self.was_playing;
        self.was_playing = playing;
        self.select_opened_file(scene);
        let now = &scene.document.now;
        let presses = now.audition.presses;
        let was_pressed = self
            .presses
            .replace(presses)
            .is_some_and(|it| it != presses);
        if was_pressed && now.idle && !std::mem::replace(&mut self.told_unheard, true) {
            messages.tell(UNHEARD);
        }

        widgets::card(ui.painter(), rect);
        let (toolbar, rest) = cut_top(rect.shrink2(vec2(theme::GAP, 0.0)), TOOLBAR_HEIGHT, 0.0);
        let (body, strip) = cut_top(rest, rest.height() - inspector::HEIGHT, 0.0);
        self.toolbar(ui, toolbar, scene, messages);
        ui.painter()
            .rect_filled(body, theme::CONTROL_RADIUS, theme::WELL);
        if scene.chart.entries.is_empty() {
            self.selection = Selection::Nothing;
            self.timeline = TimelineView::default();
            empty_state(ui, body, scene);
        } else if self.as_chart {
            chart::show(ui, body, scene, &mut self.selection, &mut self.follow);
        } else {
            self.timeline
                .show(ui, body, scene, &mut self.selection, &mut self.follow);
        }
        self.inspector
            .show(ui, strip, scene, &mut self.selection, messages);
        self.range_strip
            .show(ui, strip, scene, &mut self.selection, messages);
    }

    /// So that the next drag takes its chords out.
    fn select_opened_file(&mut self, scene: &Scene) {
        if let Some(file) = &scene.document.file
            && let FileStage::Placed(song) = &file.stage
            && self.shown_file.replace((file.ticket, file.at)) != Some((file.ticket, file.at))
            && let Some(extent) = song.extent()
        {
            let (start, end) = (file.at + extent.start, file.at + extent.end);
            self.selection = Selection::of(start..end);
            self.timeline.bring_into_sight(start, end);
        }
    }

    fn toolbar(&mut self, ui: &mut Ui, rect: Rect, scene: &Scene, messages: &Messages) {
        let left = &mut widgets::row(ui, rect);
        for (title, as_chart) in [("Timeline", false), ("Chart", true)] {
            if left
                .add(
                    Button::new(title)
                        .quiet()
                        .selected(self.as_chart == as_chart),
                )
                .clicked()
            {
                self.as_chart = as_chart;
            }
        }

        let right = &mut widgets::row_from_right(ui, rect);
        if !scene.chart.entries.is_empty() {
            self.tools(right, scene);
        }
        let between = rect
            .with_min_x(left.min_rect().right() + 6.0)
            .with_max_x(right.min_rect().left() - 6.0);
        self.advice.show(ui, between, scene, messages);
    }

    fn tools(&mut self, right: &mut Ui, scene: &Scene) {
        let quiet = scene.document.preferences.quiet;
        let icon = if quiet { Icon::Muted } else { Icon::Speaker };
        if right
            .add(Button::icon_only(icon, "Hear a chord when it is pressed").selected(!quiet))
            .clicked()
        {
            scene.prefer(Preference::Quiet(!quiet));
        }
        let follow = Button::icon_only(Icon::Follow, "Follow the playhead").selected(self.follow);
        self.follow ^= right.add(follow).clicked();
        if !self.as_chart {
            widgets::divider(right);
            if right
                .add(Button::icon_only(Icon::Fit, "Show everything"))
                .clicked()
            {
                self.timeline.fit(scene.chart);
            }
            for (icon, title, factor) in [
                (Icon::Plus, "Zoom in", 1.5),
                (Icon::Minus, "Zoom out", 1.0 / 1.5),
            ] {
                if right.add(Button::icon_only(icon, title)).clicked() {
                    self.timeline.zoom(factor, self.selection.point());
                }
            }
        }
    }
}

fn empty_state(ui: &Ui, rect: Rect, scene: &Scene) {
    let (title, advice) = match (scene.document.preferences.frozen, scene.playing_at()) {
        (true, _) => (
            "The timeline is frozen",
            "Switch Freeze off to collect chords.",
        ),
        (false, Some(_)) => ("Listening…", "The first chords appear in a moment."),
        (false, None) => (
            "Press play, or drop an audio file here",
            "Play from anywhere. The chords of this track appear here, lined up with your project.",
        ),
    };
    let (painter, centre) = (ui.painter(), rect.center());
    painter.text(
        centre - vec2(0.0, 2.0),
        Align2::CENTER_BOTTOM,
        title,
        theme::strong(20.0),
        theme::TEXT,
    );
    painter.text(
        centre + vec2(0.0, 6.0),
        Align2::CENTER_TOP,
        advice,
        theme::body(),
        theme::TEXT_MUTED,
    );
    widgets::describe(ui, rect, title);
}
