//! The menu that builds a chord from root, quality and bass. Each click applies at once.

use concord_core::chord::{Chord, Label, Notation, PitchClass};
use concord_core::timeline::Entry;
use egui::accesskit::Role;
use egui::{Ui, WidgetInfo};

use super::corrections;
use super::scene::Scene;
use super::timeline::block;
use super::widgets::{self, Button, with_accidentals};

pub const WIDTH: f32 = 12.0 * 33.0 - 3.0;
const QUALITIES: [&str; 30] = [
    "maj", "m", "dim", "aug", "5", "bass", "7", "m7", "maj7", "m7b5", "dim7", "mMaj7", "sus2",
    "sus4", "7sus4", "9sus4", "6", "m6", "add9", "madd9", "6add9", "9", "m9", "maj9", "7b9", "7#9",
    "11", "m11", "13", "m13",
];

pub fn show(ui: &mut Ui, scene: &Scene, entry: &Entry) {
    let (shape, key) = scene.chart.fingered(entry.label, entry.start);
    let Some(chord) = shape.chord().or_else(|| build(key.tonic, "maj")) else {
        return;
    };
    let notes = || (0..12).map(PitchClass::new);
    let roots = notes().map(|root| {
        let moved = chord.transposed(root.above(chord.root()));
        (moved.spell(root, key), moved)
    });
    let qualities = QUALITIES.iter().filter_map(|quality| {
        let built = over(build(chord.root(), quality)?, chord.bass());
        Some(((*quality).to_owned(), built))
    });
    let basses = notes().map(|bass| (chord.spell(bass, key), over(chord, bass)));

    let mut section = |title: &str, width: f32, choices: Vec<(String, Chord)>| {
        widgets::menu_heading(ui, title);
        ui.horizontal_wrapped(|ui| {
            for (name, choice) in choices {
                let (name, label) = (
                    with_accidentals(&name),
                    scene.of_shape(Label::Chord(choice)),
                );
                let is_current = label == entry.label;
                let response = ui.add(Button::new(&name).width(width).selected(is_current));
                response.widget_info(|| {
                    WidgetInfo::selected(Role::Button, true, is_current, format!("{title} {name}"))
                });
                scene.sound(&response, label);
                let name = with_accidentals(&choice.name(Notation::Letters, key));
                let result = format!("{name}{}", block::kind(choice));
                if response.on_hover_text(result).clicked() {
                    corrections::rename(scene, entry, label);
                }
            }
        });
    };
    section("Root", 30.0, roots.collect());
    section("Quality", 63.0, qualities.collect());
    section("Bass", 30.0, basses.collect());
}

/// A bass note alone has no other note to lie under.
fn over(chord: Chord, bass: PitchClass) -> Chord {
    if chord.is_bass_alone() {
        chord.transposed(bass.above(chord.root()))
    } else {
        chord.with_bass(bass)
    }
}

fn build(root: PitchClass, quality: &str) -> Option<Chord> {
    let on_c = Label::from_symbol(&format!("C{quality}")).ok()?.chord()?;
    Some(on_c.transposed(root.index() as i32))
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn every_quality_builds_a_chord_of_its_own() {
        let chords: HashSet<_> = QUALITIES
            .iter()
            .filter_map(|quality| build(PitchClass::new(3), quality))
            .collect();
        assert_eq!(chords.len(), QUALITIES.len());
    }
}
