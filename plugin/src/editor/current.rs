//! The large display: one chord with its inversion, confidence and notes.

use concord_core::chord::Label;
use concord_core::timeline::Entry;
use egui::{Align2, Rect, Ui, pos2, vec2};

use super::keyboard;
use super::scene::Scene;
use super::theme::{self, PADDING};
use super::widgets::{self, Symbol, with_accidentals};

const SYMBOL_SIZES: [f32; 8] = [100.0, 84.0, 72.0, 60.0, 48.0, 36.0, 26.0, 16.0];

struct Shown {
    /// Why it is this chord that is shown.
    title: &'static str,
    label: Label,
    /// `None` for a correction.
    confidence: Option<f32>,
}

/// While playing, what is heard, unless the user has put it right or frozen it. While stopped,
/// the selection, or else an instrument being played, or else the chord at the playhead.
fn choose(scene: &Scene, selected: Option<&Entry>) -> Shown {
    let of = |title, entry: &Entry| Shown {
        title,
        label: entry.label,
        confidence: (!entry.corrected).then_some(entry.confidence),
    };
    let live = scene.document.live;
    let heard = Shown {
        title: "Now",
        label: scene.settings.simplify(live.label),
        confidence: Some(live.confidence),
    };
    let at_playhead = scene
        .playhead
        .and_then(|playhead| scene.chart.index_at(playhead.seconds));
    let at_playhead = at_playhead.map(|at| &scene.chart.entries[at]);
    let chosen = if scene.playing_at().is_some() {
        let fixed =
            at_playhead.filter(|entry| entry.corrected || scene.document.preferences.frozen);
        fixed.map(|entry| of("Now", entry))
    } else {
        let resting = at_playhead.filter(|_| live.label.chord().is_none());
        let resting = resting.map(|entry| of("At the playhead", entry));
        selected.map(|entry| of("Selected", entry)).or(resting)
    };
    chosen.unwrap_or(heard)
}

pub fn show(ui: &Ui, rect: Rect, scene: &Scene, selected: Option<&Entry>) {
    let shown = choose(scene, selected);
    let painter = ui.painter();
    widgets::card(painter, rect);
    let inner = rect.shrink2(vec2(PADDING + 4.0, PADDING));
    let keys = inner.with_min_x((inner.right() - (0.54 * inner.width()).min(520.0)).round());
    let text = inner.with_max_x(keys.left() - PADDING);
    keyboard::show(painter, keys, shown.label, scene.key());
    widgets::caption(painter, text.min, Align2::LEFT_TOP, shown.title);

    let middle = pos2(text.left(), text.center().y - 16.0);
    let Some(chord) = shown.label.chord() else {
        painter.text(
            middle + vec2(0.0, 16.0),
            Align2::LEFT_CENTER,
            "No chord",
            theme::strong(36.0),
            theme::BAR_LINE,
        );
        return widgets::describe(ui, text, &format!("{}: no chord", shown.title));
    };
    let (name, colour) = (scene.name(shown.label), theme::chord_colour(shown.label));
    let sizes = &SYMBOL_SIZES[SYMBOL_SIZES.partition_point(|size| *size > 0.59 * text.height())..];
    if let Some(symbol) = Symbol::fitted(painter, &name, sizes, text.width()) {
        symbol.paint(painter, middle, colour);
    }

    let bass = with_accidentals(&chord.spell(chord.bass(), scene.key()));
    let mut position = chord.inversion_name().to_owned();
    position[..1].make_ascii_uppercase();
    let position = format!("{position}, bass {bass}");
    let at = text.left_bottom() - vec2(0.0, 22.0);
    painter.text(
        at,
        Align2::LEFT_BOTTOM,
        &position,
        theme::plain(14.0),
        theme::TEXT,
    );

    let mut at = text.left_bottom() - vec2(0.0, 6.0);
    let trust = shown.confidence.map_or("Set by you".into(), |confidence| {
        let meter = Align2::LEFT_CENTER.anchor_size(at, vec2(84.0, 4.0));
        painter.rect_filled(meter, 2.0, theme::CONTROL);
        painter.rect_filled(
            meter.with_max_x(egui::lerp(meter.x_range(), confidence)),
            2.0,
            colour,
        );
        at.x = meter.right() + 9.0;
        format!("{:.0}% confident", 100.0 * confidence)
    });
    painter.text(
        at,
        Align2::LEFT_CENTER,
        &trust,
        theme::small(),
        theme::TEXT_MUTED,
    );
    let name = with_accidentals(&name);
    widgets::describe(
        ui,
        text,
        &format!("{}: {name}. {position}. {trust}", shown.title),
    );
}
