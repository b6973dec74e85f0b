//! The strip under the chords, where the selected one is corrected.

use concord_core::chord::Label;
use concord_core::timeline::Entry;
use egui::accesskit::Role;
use egui::{Align2, Rect, Response, Sense, StrokeKind, Ui, WidgetInfo, vec2};

use super::current::CHANCE;
use super::messages::Messages;
use super::scene::Scene;
use super::selection::Selection;
use super::widgets::{self, Button, Icon, Symbol, with_accidentals};
use super::{builder, corrections, theme};

pub const HEIGHT: f32 = 48.0;
const HINT: &str = "Click a chord to hear and correct it, or with Shift to select several. Dashed chords are doubtful.";
const MOST_CANDIDATES: usize = 6;

/// The runners-up of one stretch at one revision. Finding them is too slow for every frame.
#[derive(Default)]
struct Candidates {
    of: Option<(u64, f64, f64)>,
    labels: Vec<(Label, f32)>,
}

#[derive(Default)]
pub struct Inspector {
    typed: String,
    candidates: Candidates,
}

impl Inspector {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        scene: &Scene,
        selection: &mut Selection,
        messages: &Messages,
    ) {
        let Some((seconds, at)) = selection
            .point()
            .and_then(|seconds| Some((seconds, scene.chart.index_at(seconds)?)))
        else {
            if scene.chart.has_chords() && selection.range().is_none() {
                widgets::line(
                    &mut widgets::row(ui, rect),
                    HINT,
                    theme::plain(12.0),
                    theme::TEXT_FAINT,
                );
            }
            return;
        };
        let entry = &scene.chart.entries[at];
        let right = &mut widgets::row_from_right(ui, rect);
        actions(right, scene, at, seconds, selection, messages);
        widgets::divider(right);
        if widgets::text_field(right, "Type a chord", &mut self.typed, 104.0)
            && !self.typed.trim().is_empty()
        {
            match Label::from_symbol(&self.typed) {
                Ok(label) => {
                    corrections::rename(scene, entry, scene.of_shape(label));
                    self.typed.clear();
                    messages.withdraw();
                }
                Err(cause) => messages.warn(format!("{cause}.")),
            }
        }
        widgets::menu(&right.add(Button::new("Build…")), builder::WIDTH, |ui| {
            builder::show(ui, scene, entry)
        });

        let left = &mut widgets::row(ui, rect.with_max_x(right.min_rect().left() - 6.0));
        for (label, chance) in self.candidates(scene, entry) {
            let (name, is_current) = (scene.chart.name(*label, entry.start), *label == entry.label);
            let Some(response) = candidate(left, &name, *label, *chance, is_current) else {
                break;
            };
            scene.sound(&response, *label);
            if response.on_hover_text(CHANCE).clicked() {
                corrections::rename(scene, entry, *label);
            }
        }
    }

    fn candidates(&mut self, scene: &Scene, entry: &Entry) -> &[(Label, f32)] {
        let of = Some((scene.document.revision(), entry.start, entry.end));
        if self.candidates.of != of {
            let labels = (scene.chart).candidates(entry.start..entry.end, MOST_CANDIDATES);
            self.candidates = Candidates { of, labels };
        }
        &self.candidates.labels
    }
}

/// From right to left.
fn actions(
    ui: &mut Ui,
    scene: &Scene,
    at: usize,
    seconds: f64,
    selection: &mut Selection,
    messages: &Messages,
) {
    let entries = &scene.chart.entries;
    let entry = &entries[at];
    let mut pressed = |icon, title, enabled| {
        ui.add_enabled(enabled, Button::icon_only(icon, title))
            .clicked()
    };
    if pressed(Icon::Close, "Deselect", true) {
        *selection = Selection::Nothing;
    }
    if pressed(Icon::Revert, "Back to what was heard", entry.corrected) {
        corrections::revert(scene, entry);
    }
    if pressed(Icon::Repeat, "Correct every repeat", entry.corrected) {
        messages.tell(match corrections::repeat(scene, entry) {
            0 => "This passage sounds nowhere else.".into(),
            1 => "Corrected 1 repeat.".into(),
            count => format!("Corrected {count} repeats."),
        });
    }
    if pressed(Icon::Bin, "Delete", entry.label != Label::NoChord) {
        corrections::rename(scene, entry, Label::NoChord);
    }
    for (icon, title, neighbour) in [
        (Icon::MergeRight, "Merge with next", entries.get(at + 1)),
        (Icon::MergeLeft, "Merge with previous", entries[..at].last()),
    ] {
        if pressed(icon, title, neighbour.is_some())
            && let Some(neighbour) = neighbour
        {
            corrections::merge(scene, entry, neighbour);
        }
    }
    let point = corrections::split_point(scene, entry, seconds);
    if pressed(Icon::Split, "Split", point.is_some())
        && let Some(point) = point
    {
        corrections::split(scene, entry, point);
        *selection = Selection::Chord(point.midpoint(entry.end));
    }
}

/// `None` if there is no room for it.
fn candidate(
    ui: &mut Ui,
    name: &str,
    label: Label,
    chance: f32,
    is_current: bool,
) -> Option<Response> {
    let symbol = Symbol::new(ui.painter(), name, 14.0);
    let size = vec2(symbol.width() + 54.0, theme::CONTROL_HEIGHT);
    if size.x > ui.available_width() {
        return None;
    }
    let (rect, response) = ui.allocate_exact_size(size, Sense::CLICK);
    let chance = widgets::percent(chance);
    response.widget_info(|| {
        WidgetInfo::selected(
            Role::Button,
            true,
            is_current,
            format!("Use {}, {chance}", with_accidentals(name)),
        )
    });
    let (painter, colour) = (ui.painter(), theme::chord_colour(label));
    let ground = theme::tint(colour, if response.hovered() { 0.32 } else { 0.18 });
    let edge = (1.0, if is_current { colour } else { ground });
    painter.rect(
        rect,
        theme::CONTROL_RADIUS,
        ground,
        edge,
        StrokeKind::Inside,
    );
    symbol.paint(painter, rect.left_center() + vec2(10.0, 0.0), theme::TEXT);
    let at = rect.right_center() - vec2(8.0, 0.0);
    painter.text(
        at,
        Align2::RIGHT_CENTER,
        chance,
        theme::small(),
        theme::TEXT_MUTED,
    );
    Some(response)
}
