//! Messages that float over the chords: the engine's notices and the editor's own.

use std::sync::Arc;
use std::time::Duration;

use egui::{Align2, Area, Frame, Id, Label, Margin, Order, Pos2, Sense, Ui, vec2};
use parking_lot::Mutex;

use super::scene::Scene;
use super::screen::Screen;
use super::theme;
use super::widgets::{Button, Icon};
use crate::document::Command;

const SILENCE: &str = "No sound is reaching Concord. Is the track muted, or empty here?";
/// Warnings stay until they are dismissed.
const SECONDS_OF_GOOD_NEWS: f64 = 8.0;

#[derive(Clone)]
struct Message {
    text: String,
    is_warning: bool,
    first_shown: Option<f64>,
}

/// The outcome of the user's last action. Any thread may tell it through a clone.
#[derive(Clone)]
pub struct Messages {
    screen: Arc<Screen>,
    latest: Arc<Mutex<Option<Message>>>,
}

impl Messages {
    pub fn new(screen: Arc<Screen>) -> Self {
        Self {
            screen,
            latest: Arc::default(),
        }
    }

    pub fn tell(&self, text: impl Into<String>) {
        self.set(text.into(), false);
    }

    pub fn warn(&self, text: impl Into<String>) {
        self.set(text.into(), true);
    }

    pub fn not_exported(&self, cause: impl std::fmt::Display) {
        self.warn(format!("Nothing was exported: {cause}."));
    }

    pub fn withdraw(&self) {
        *self.latest.lock() = None;
    }

    fn set(&self, text: String, is_warning: bool) {
        *self.latest.lock() = Some(Message {
            text,
            is_warning,
            first_shown: None,
        });
        self.screen.repaint();
    }

    fn unexpired(&self, ui: &Ui) -> Option<Message> {
        let now = ui.input(|input| input.time);
        let mut latest = self.latest.lock();
        if let Some(message) = latest.as_mut().filter(|message| !message.is_warning) {
            match *message.first_shown.get_or_insert(now) + SECONDS_OF_GOOD_NEWS - now {
                ..=0.0 => *latest = None,
                left => ui
                    .ctx()
                    .request_repaint_after(Duration::from_secs_f64(left)),
            }
        }
        latest.clone()
    }

    /// Stacks them upward from `bottom`.
    pub fn show(&self, ui: &Ui, scene: &Scene, bottom: Pos2) {
        let (notices, latest) = (&scene.document.notices, self.unexpired(ui));
        // Where there are chords ahead, their hatching says it, or they came from a file.
        let silent = scene.document.now.live.silent
            && scene
                .chart
                .index_at(scene.playhead_seconds() + 1.0)
                .is_none();
        if notices.is_empty() && latest.is_none() && !silent {
            return;
        }
        let area = Area::new(Id::unique("messages"))
            .order(Order::Middle)
            .sense(Sense::CLICK);
        area.pivot(Align2::CENTER_BOTTOM)
            .fixed_pos(bottom)
            .fade_in(false)
            .show(ui.ctx(), |ui| {
                if silent {
                    banner(ui, SILENCE, true, false);
                }
                for notice in notices {
                    if banner(ui, &notice.to_string(), notice.is_warning(), true) {
                        scene.send(Command::Withdraw(notice.subject()));
                    }
                }
                if latest.is_some_and(|message| banner(ui, &message.text, message.is_warning, true))
                {
                    self.withdraw();
                }
            });
    }
}

/// Whether it was dismissed.
fn banner(ui: &mut Ui, text: &str, is_warning: bool, dismissible: bool) -> bool {
    let colour = if is_warning {
        theme::WARNING
    } else {
        theme::ACCENT
    };
    let frame = Frame::popup(ui.style())
        .fill(theme::tint(colour, 0.13))
        .stroke((1.0, theme::tint(colour, 0.5)))
        .inner_margin(Margin {
            left: 12,
            right: 5,
            top: 5,
            bottom: 5,
        });
    let contents = |ui: &mut Ui| {
        let galley = ui
            .painter()
            .layout(text.into(), theme::body(), theme::TEXT, 640.0);
        let (dot, _) = ui.allocate_exact_size(vec2(10.0, 8.0), Sense::hover());
        ui.painter().circle_filled(dot.center(), 3.5, colour);
        ui.add(Label::new(galley));
        ui.add_space(4.0);
        dismissible && ui.add(Button::icon_only(Icon::Close, "Dismiss")).clicked()
    };
    frame.show(ui, |ui| ui.horizontal(contents).inner).inner
}
