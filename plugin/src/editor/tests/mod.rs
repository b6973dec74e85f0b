//! The editor used as a person would, through egui_kittest.

mod correcting;
mod display;
mod exporting;

use std::path::PathBuf;
use std::sync::Arc;

use concord_core::chord::Label;
use concord_core::decode::{Evidence, Span};
use concord_core::timeline::{Meter, TempoMap};
use egui::{Pos2, Rect, Vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use tempfile::TempDir;

use super::dialogs::{Answer, Dialogs};
use super::window::DEFAULT_SIZE;
use super::{View, theme};
use crate::shared::Shared;

fn label(symbol: &str) -> Label {
    Label::from_symbol(symbol).unwrap()
}

/// One chord to a bar of two seconds.
fn heard(symbols: &[&str]) -> Arc<Shared> {
    heard_as(symbols.iter().map(|symbol| Evidence::of(label(symbol))))
}

fn heard_as(bars: impl IntoIterator<Item = Evidence>) -> Arc<Shared> {
    let span = |(bar, evidence)| Span {
        start: 2.0 * bar as f64,
        end: 2.0 * (bar + 1) as f64,
        evidence,
    };
    let spans: Vec<Span> = bars.into_iter().enumerate().map(span).collect();
    let shared = Shared::new();
    shared.change(|document| {
        document.timeline.record(&spans);
        document.timeline.tempo = TempoMap::constant(120.0, Meter::COMMON);
    });
    shared
}

fn song() -> Arc<Shared> {
    heard(&["D", "A/C#", "Bm7", "G", "D/F#", "A7", "D"])
}

struct Session {
    /// With the last file that was dragged out.
    harness: Harness<'static, (View, Option<PathBuf>)>,
    shared: Arc<Shared>,
    home: TempDir,
}

impl Session {
    /// On a desktop without file dialogs.
    fn new(shared: Arc<Shared>) -> Self {
        Self::with_dialogs(shared, Dialogs::new(|_| Box::new(|| Answer::NoDialog)))
    }

    fn with_dialogs(shared: Arc<Shared>, dialogs: Dialogs) -> Self {
        let home = TempDir::new().unwrap();
        let view = View::new(shared.clone(), dialogs, home.path().join("Concord"));
        let harness = Harness::builder()
            .with_size(DEFAULT_SIZE)
            .with_step_dt(0.02)
            .with_max_steps(60)
            .with_context_setup(theme::install)
            .build_ui_state(
                |ui, (view, dragged): &mut (View, Option<PathBuf>)| {
                    let window = egui::UiBuilder::new().max_rect(ui.ctx().content_rect());
                    *dragged = view.show(&mut ui.new_child(window)).or(dragged.take());
                },
                (view, None),
            );
        Self {
            harness,
            shared,
            home,
        }
    }

    fn shows(&mut self, text: &str) -> bool {
        self.harness.run();
        self.harness
            .query_all_by_label_contains(text)
            .next()
            .is_some()
    }

    /// For what another thread brings about.
    fn wait_for(&mut self, text: &str) {
        let appears = (0..2000).any(|_| {
            std::thread::sleep(std::time::Duration::from_millis(10));
            self.shows(text)
        });
        assert!(appears, "never shown: {text}");
    }

    fn rect(&mut self, name: &str) -> Rect {
        self.harness.run();
        self.harness.get_all_by_label(name).next().unwrap().rect()
    }

    fn click(&mut self, name: &str) {
        let at = self.rect(name).center();
        self.drag(at, Vec2::ZERO);
    }

    fn drag(&mut self, from: Pos2, by: Vec2) {
        self.harness.hover_at(from);
        self.harness.drag_at(from);
        for share in [0.5, 1.0] {
            self.harness.hover_at(from + share * by);
        }
        self.harness.drop_at(from + by);
        self.harness.run();
    }

    fn enter(&mut self, text: &str) {
        let field = self
            .harness
            .get_by_role(egui::accesskit::Role::TextInput)
            .rect();
        self.drag(field.center(), Vec2::ZERO);
        self.harness.event(egui::Event::Text(text.into()));
        self.harness.key_press(egui::Key::Enter);
        self.harness.run();
    }

    fn names(&self) -> String {
        let names: Vec<_> = self
            .shared
            .chart()
            .entries
            .iter()
            .map(|entry| entry.name.clone())
            .collect();
        names.join(" ")
    }

    fn times(&self, at: usize) -> (f64, f64) {
        let entry = &self.shared.chart().entries[at];
        (entry.start, entry.end)
    }
}
