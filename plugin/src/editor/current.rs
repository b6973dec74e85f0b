//! The large display: one chord with its inversion, confidence and notes.

use concord_core::chord::{Chord, Key, Label, Notation};
use concord_core::timeline::Entry;
use egui::{Align2, Id, Rect, Sense, Ui, pos2, vec2};

use super::keyboard;
use super::scene::Scene;
use super::selection::Selection;
use super::theme::{self, PADDING};
use super::widgets::{self, Symbol, with_accidentals};
use crate::document::MidiSource;

const SYMBOL_SIZES: [f32; 8] = [100.0, 84.0, 72.0, 60.0, 48.0, 36.0, 26.0, 16.0];

/// A chord that ends sooner than this after the playhead may be the last that has been heard.
const AHEAD_SECONDS: f64 = 0.15;
pub const CHANCE: &str =
    "The chance that this very chord is right: its root, its notes and its bass.";

struct Shown {
    /// Why it is this chord that is shown.
    title: &'static str,
    label: Label,
    /// Its key is the one in force then.
    seconds: f64,
    /// `None` for a correction.
    confidence: Option<f32>,
    /// The confidence is that of a fuller chord, which is only one of those that this name covers.
    is_simplified: bool,
}

/// While playing, the timeline's chord, or else what is heard. While stopped,
/// the selected chord, or else an instrument being played, or else the first chord of a range, or
/// else the chord at the playhead.
fn choose(scene: &Scene, selection: &Selection) -> Shown {
    let of = |title, entry: &Entry| Shown {
        title,
        label: entry.label,
        seconds: entry.start,
        confidence: (!entry.corrected).then_some(entry.confidence),
        is_simplified: false,
    };
    let live = scene.document.now.live;
    let label = scene.chart.show(live.label, scene.playhead_seconds());
    let heard = Shown {
        title: "Now",
        label,
        seconds: scene.playhead_seconds(),
        confidence: Some(live.confidence),
        is_simplified: scene.settings.as_heard(label) != live.label,
    };
    let at_playhead = scene
        .playhead
        .and_then(|playhead| scene.chart.index_at(playhead.seconds));
    let at_playhead = at_playhead.map(|at| &scene.chart.entries[at]);
    let chosen = if let Some(seconds) = scene.playing_at() {
        let preferences = &scene.document.preferences;
        let follows = preferences.midi_source == MidiSource::Timeline
            && scene.chart.index_at(seconds + AHEAD_SECONDS).is_some();
        let stands = |entry: &&Entry| {
            entry.corrected || preferences.frozen || (follows && entry.label.chord().is_some())
        };
        at_playhead.filter(stands).map(|entry| of("Now", entry))
    } else {
        let first = selection
            .first_chord(scene.chart)
            .map(|entry| of("First selected", entry));
        let resting = first.or(at_playhead.map(|entry| of("At the playhead", entry)));
        let selected = selection
            .chord(scene.chart)
            .map(|entry| of("Selected", entry));
        selected.or(resting.filter(|_| live.label.chord().is_none()))
    };
    chosen.unwrap_or(heard)
}

pub fn show(ui: &Ui, rect: Rect, scene: &Scene, selection: &Selection) {
    let shown = choose(scene, selection);
    let painter = ui.painter();
    widgets::card(painter, rect);
    let inner = rect.shrink2(vec2(PADDING + 4.0, PADDING));
    let keys = inner.with_min_x((inner.right() - (0.54 * inner.width()).min(520.0)).round());
    let text = inner.with_max_x(keys.left() - PADDING);
    let key = scene.chart.key_at(shown.seconds);
    keyboard::show(painter, keys, shown.label, key);
    scene.sound(
        &ui.interact(keys, Id::unique("keyboard"), Sense::CLICK),
        shown.label,
    );
    widgets::caption(painter, text.min, Align2::LEFT_TOP, shown.title);

    let middle = pos2(text.left(), text.center().y - 16.0);
    let (shape, shape_key) = scene.chart.fingered(shown.label, shown.seconds);
    let Some(chord) = shape.chord() else {
        painter.text(
            middle + vec2(0.0, 16.0),
            Align2::LEFT_CENTER,
            "No chord",
            theme::strong(36.0),
            theme::BAR_LINE,
        );
        widgets::describe(ui, text, &format!("{}: no chord", shown.title));
        return;
    };
    let (name, colour) = (
        scene.chart.name(shown.label, shown.seconds),
        theme::chord_colour(shown.label),
    );
    let sizes = &SYMBOL_SIZES[SYMBOL_SIZES.partition_point(|size| *size > 0.59 * text.height())..];
    if let Some(symbol) = Symbol::fitted(painter, &name, sizes, text.width()) {
        symbol.paint(painter, middle, colour);
    }

    let position = match scene.settings.capo {
        0 => position(chord, shape_key),
        fret => format!(
            "Capo {fret}, sounds as {}",
            with_accidentals(&shown.label.name(Notation::Letters, key))
        ),
    };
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
        widgets::meter(painter, meter, confidence, colour);
        let with_words = meter.expand2(vec2(0.0, 8.0)).with_max_x(text.right());
        ui.interact(with_words, Id::unique("chance"), Sense::hover())
            .on_hover_text(CHANCE);
        at.x = meter.right() + 9.0;
        let bound = if shown.is_simplified { "At least " } else { "" };
        format!("{bound}{} confident", widgets::percent(confidence))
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

fn position(chord: Chord, key: Key) -> String {
    let bass = with_accidentals(&chord.spell(chord.bass(), key));
    if chord.is_bass_alone() {
        return format!("Only the bass note {bass}, no chord");
    }
    let mut position = if chord.lacks_third() {
        "power chord: no third"
    } else {
        chord.inversion_name()
    }
    .to_owned();
    position[..1].make_ascii_uppercase();
    format!("{position}, bass {bass}")
}
