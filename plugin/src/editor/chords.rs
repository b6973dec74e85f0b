//! The card that holds the chords, as a timeline or as a chart, with the inspector below.

use concord_core::timeline::Entry;
use egui::{Align2, Rect, Ui, vec2};

use super::inspector::{self, Inspector};
use super::messages::Messages;
use super::scene::Scene;
use super::timeline::TimelineView;
use super::widgets::{self, Button, Icon, cut_top};
use super::{chart, theme};

const TOOLBAR_HEIGHT: f32 = 44.0;

pub struct Chords {
    as_chart: bool,
    follow: bool,
    was_playing: bool,
    /// A time rather than an index, since chords come and go while the track plays.
    selection: Option<f64>,
    timeline: TimelineView,
    inspector: Inspector,
}

impl Default for Chords {
    fn default() -> Self {
        Self {
            as_chart: false,
            follow: true,
            was_playing: false,
            selection: None,
            timeline: TimelineView::default(),
            inspector: Inspector::default(),
        }
    }
}

impl Chords {
    pub fn selected<'a>(&self, scene: &'a Scene) -> Option<&'a Entry> {
        Some(&scene.chart.entries[scene.chart.index_at(self.selection?)?])
    }

    pub fn show(&mut self, ui: &mut Ui, rect: Rect, scene: &Scene, messages: &Messages) {
        let playing = scene.playing_at().is_some();
        // Scrolling away stops the following only until the next press of play.
        self.follow |= playing && !self.was_playing;
        self.was_playing = playing;

        widgets::card(ui.painter(), rect);
        let (toolbar, rest) = cut_top(rect.shrink2(vec2(theme::GAP, 0.0)), TOOLBAR_HEIGHT, 0.0);
        let (body, strip) = cut_top(rest, rest.height() - inspector::HEIGHT, 0.0);
        self.toolbar(ui, toolbar, scene);
        ui.painter()
            .rect_filled(body, theme::CONTROL_RADIUS, theme::WELL);
        if scene.chart.entries.is_empty() {
            self.selection = None;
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
    }

    fn toolbar(&mut self, ui: &mut Ui, rect: Rect, scene: &Scene) {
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
        if scene.chart.entries.is_empty() {
            return;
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
                    self.timeline.zoom(factor, self.selection);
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
            "Press play in your DAW",
            "Start anywhere. The chords of this track appear here, lined up with your project.",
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
