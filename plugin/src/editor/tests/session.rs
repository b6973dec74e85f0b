//! An editor with a document behind it, and a hand on the mouse.

use std::path::PathBuf;
use std::sync::Arc;

use concord_core::chord::Label;
use concord_core::decode::{Evidence, Span};
use concord_core::timeline::{Chart, Meter, Position};
use crossbeam::channel::Receiver;
use egui::{Pos2, Rect, Vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use parking_lot::Mutex;
use tempfile::TempDir;

use crate::document::{Command, Commands, Document, Heard, Snapshot, Stage};
use crate::editor::dialogs::{Answer, Dialogs};
use crate::editor::scene::HostApp;
use crate::editor::screen::Screen;
use crate::editor::theme;
use crate::editor::theme::DEFAULT_SIZE;
use crate::editor::view::View;

/// A document with no thread of its own: commands are applied between frames.
pub struct Desk {
    document: Mutex<Document>,
    commands: Commands,
    inbox: Receiver<Command>,
    screen: Arc<Screen>,
}

impl Desk {
    pub fn new() -> Arc<Self> {
        let (commands, inbox) = Commands::channel();
        Arc::new(Self {
            document: Mutex::default(),
            commands,
            inbox,
            screen: Arc::default(),
        })
    }

    pub fn apply(&self, command: Command) {
        self.commands.send(command);
        self.catch_up();
    }

    pub fn catch_up(&self) {
        for command in self.inbox.try_iter() {
            let mut document = self.document.lock();
            document.apply(command);
            self.screen.show(Arc::new(document.snapshot()));
        }
    }

    pub fn snapshot(&self) -> Arc<Snapshot> {
        self.screen.snapshot()
    }

    pub fn chart(&self) -> Arc<Chart> {
        self.snapshot().chart().clone()
    }

    pub fn hear(&self, spans: Vec<Span>, tuning_cents: Option<f32>) {
        self.apply(Command::Hear(Heard {
            epoch: self.snapshot().epoch,
            pass: 0,
            stage: Stage::Last,
            spans,
            tuning_cents,
            ..Heard::default()
        }));
    }
}

pub fn label(symbol: &str) -> Label {
    Label::from_symbol(symbol).unwrap()
}

/// One chord to a bar of two seconds.
pub fn heard(symbols: &[&str]) -> Arc<Desk> {
    heard_as(symbols.iter().map(|symbol| Evidence::of(label(symbol))))
}

pub fn heard_as(bars: impl IntoIterator<Item = Evidence>) -> Arc<Desk> {
    let span = |(bar, evidence)| Span {
        start: 2.0 * bar as f64,
        end: 2.0 * (bar + 1) as f64,
        evidence,
    };
    let spans: Vec<Span> = bars.into_iter().enumerate().map(span).collect();
    let desk = Desk::new();
    let grid = vec![Position {
        seconds: 0.0,
        beats: 0.0,
        bpm: 120.0,
        meter: Meter::COMMON,
        bar_start: None,
    }];
    desk.apply(Command::Observe { epoch: 0, grid });
    desk.hear(spans, None);
    desk
}

/// Each chord lasts until the next starts, and the last until `end`.
pub fn spans(changes: &[(f64, &str)], end: f64) -> Vec<Span> {
    let ends = changes.iter().skip(1).map(|(start, _)| *start).chain([end]);
    let span = |(&(start, symbol), end)| Span {
        start,
        end,
        evidence: Evidence::of(label(symbol)),
    };
    changes.iter().zip(ends).map(span).collect()
}

/// As in real music, each change comes a moment after its bar line.
pub fn late_song() -> Arc<Desk> {
    let desk = song();
    let changes = [
        (0.0, "D"),
        (2.02, "A/C#"),
        (4.02, "Bm7"),
        (6.02, "G"),
        (8.02, "D/F#"),
        (10.02, "A7"),
        (12.02, "D"),
    ];
    desk.hear(spans(&changes, 14.0), None);
    desk
}

pub fn song() -> Arc<Desk> {
    heard(&["D", "A/C#", "Bm7", "G", "D/F#", "A7", "D"])
}

pub struct Session {
    /// With the last file that was dragged out.
    pub harness: Harness<'static, (View, Option<PathBuf>)>,
    pub desk: Arc<Desk>,
    pub home: TempDir,
}

impl Session {
    /// On a desktop without file dialogs.
    pub fn new(desk: Arc<Desk>) -> Self {
        Self::with_dialogs(desk, Dialogs::new(|_| Box::new(|| Answer::NoDialog)))
    }

    pub fn with_dialogs(desk: Arc<Desk>, dialogs: Dialogs) -> Self {
        let home = TempDir::new().unwrap();
        let view = View::new(
            desk.screen.clone(),
            desk.commands.clone(),
            HostApp::default(),
            dialogs,
            home.path().join("Concord"),
        );
        let between_frames = desk.clone();
        let harness = Harness::builder()
            .with_size(DEFAULT_SIZE)
            .with_step_dt(0.02)
            .with_max_steps(60)
            .with_context_setup(theme::install)
            .build_ui_state(
                move |ui, (view, dragged): &mut (View, Option<PathBuf>)| {
                    let window = egui::UiBuilder::new().max_rect(ui.ctx().content_rect());
                    *dragged = view.show(&mut ui.new_child(window)).or(dragged.take());
                    between_frames.catch_up();
                },
                (view, None),
            );
        let context = harness.ctx.clone();
        desk.screen
            .connect(Some(Box::new(move || context.request_repaint())));
        Self {
            harness,
            desk,
            home,
        }
    }

    pub fn shows(&mut self, text: &str) -> bool {
        self.harness.run();
        self.harness
            .query_all_by_label_contains(text)
            .next()
            .is_some()
    }

    /// For what another thread brings about.
    pub fn wait_for(&mut self, text: &str) {
        let appears = (0..2000).any(|_| {
            std::thread::sleep(std::time::Duration::from_millis(10));
            self.shows(text)
        });
        assert!(appears, "never shown: {text}");
    }

    pub fn rect(&mut self, name: &str) -> Rect {
        self.harness.run();
        // What follows a comma may be left out.
        let begun = format!("{name}, ");
        let exact = self.harness.query_all_by_label(name);
        let mut found = exact.chain(self.harness.query_all_by_label_contains(&begun));
        found.next().expect(name).rect()
    }

    pub fn click(&mut self, name: &str) {
        let at = self.rect(name).center();
        self.drag(at, Vec2::ZERO);
    }

    pub fn shift_click(&mut self, name: &str) {
        self.harness
            .event(egui::Event::ModifiersChanged(egui::Modifiers::SHIFT));
        self.click(name);
        self.harness
            .event(egui::Event::ModifiersChanged(egui::Modifiers::NONE));
    }

    pub fn drag_out(&mut self) -> Option<PathBuf> {
        let button = self.rect("Drag MIDI");
        self.drag(button.center(), egui::vec2(0.0, -80.0));
        self.harness.state_mut().1.take()
    }

    pub fn drag(&mut self, from: Pos2, by: Vec2) {
        self.harness.hover_at(from);
        self.harness.drag_at(from);
        for share in [0.5, 1.0] {
            self.harness.hover_at(from + share * by);
        }
        self.harness.drop_at(from + by);
        self.harness.run();
    }

    /// Into the first text field.
    pub fn enter(&mut self, text: &str) {
        let field = self
            .harness
            .get_all_by_role(egui::accesskit::Role::TextInput)
            .next()
            .unwrap()
            .rect();
        self.drag(field.center(), Vec2::ZERO);
        self.harness.event(egui::Event::Text(text.into()));
        self.harness.key_press(egui::Key::Enter);
        self.harness.run();
    }

    pub fn names(&self) -> String {
        let names: Vec<_> = self
            .desk
            .chart()
            .entries
            .iter()
            .map(|entry| entry.name.clone())
            .collect();
        names.join(" ")
    }

    pub fn times(&self, at: usize) -> (f64, f64) {
        let entry = &self.desk.chart().entries[at];
        (entry.start, entry.end)
    }
}
