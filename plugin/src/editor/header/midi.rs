//! The switch for MIDI out, and the menu of what it plays.

use concord_core::chord::Voicing;
use egui::Ui;

use crate::document::{MidiSource, Preference};
use crate::editor::messages::Messages;
use crate::editor::scene::Scene;
use crate::editor::widgets::{self, Button, Icon};

const SOURCES: [(MidiSource, &str, &str); 2] = [
    (
        MidiSource::Timeline,
        "The timeline",
        "on time; live where it is empty",
    ),
    (MidiSource::Live, "The live chord", "a moment late"),
];
const VOICINGS: [(Voicing, &str, &str); 4] = [
    (Voicing::Close, "Close", "around middle C, over the bass"),
    (Voicing::Smooth, "Smoothly led", "each voice moves least"),
    (Voicing::Bass, "Bass alone", ""),
    (Voicing::NoBass, "Chord without bass", ""),
];
/// Hosts that drop a plugin's notes until something is switched, by a part of their names.
const HURDLES: [(&[&str], &str); 2] = [
    (
        &["ardour", "mixbus"],
        "The notes leave this track only with Strict I/O off: right-click the track's name in the mixer.",
    ),
    (
        &["qtractor"],
        "Qtractor passes notes on only in a MIDI track: chain an audio insert, Concord and the instrument there.",
    ),
];

/// From right to left.
pub fn show(ui: &mut Ui, scene: &Scene, messages: &Messages) {
    let preferences = &scene.document.preferences;
    let more = ui.add(Button::icon_only(Icon::Chevron, "What MIDI out plays").width(18.0));
    widgets::menu(&more, 290.0, |ui| {
        widgets::menu_heading(ui, "MIDI out plays");
        for (source, title, note) in SOURCES {
            if widgets::menu_item(ui, title, note, source == preferences.midi_source) {
                scene.prefer(Preference::MidiSource(source));
            }
        }
        widgets::menu_heading(ui, "Voicing, also of exported MIDI");
        for (voicing, title, note) in VOICINGS {
            if widgets::menu_item(ui, title, note, voicing == scene.settings.voicing) {
                scene.set(|settings| settings.voicing = voicing);
            }
        }
    });
    ui.add_space(-ui.spacing().item_spacing.x);
    let hurdle = HURDLES.iter().find(|(names, _)| scene.daw.is_one_of(names));
    let (mut on, hurdle) = (preferences.midi_out, hurdle.map(|(_, words)| *words));
    let tooltip = format!(
        "Send the chords as MIDI notes. {}",
        hurdle.unwrap_or_default()
    );
    if widgets::switch(ui, "MIDI out", &mut on)
        .on_hover_text(tooltip)
        .changed()
    {
        scene.prefer(Preference::MidiOut(on));
        if let Some(hurdle) = hurdle.filter(|_| on) {
            messages.warn(hurdle);
        }
    }
}
