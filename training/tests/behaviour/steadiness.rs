//! Passing notes and broken chords are not changes of chord; a bass that moves and stays is.

use crate::listener::{majmin, names, progression, settled};
use crate::player::{Instrument, Player, chord, keys};
use crate::song::{Part, Song};
use concord_core::labels::Interval;
use std::sync::OnceLock;

const MOST_SEGMENTS_PER_CHORD: f64 = 1.2;
/// How far the major/minor score may fall below that of block chords.
const MOST_POINTS_LOST: f64 = 10.0;

fn hear(player: &Player, parts: &[Part]) -> Vec<Interval> {
    settled(&player.play(&Song::MODERATE.notes(parts)))
}

fn block_chord_score(player: &Player) -> f64 {
    let heard = hear(player, &[Part::PianoChords, Part::PianoRoots]);
    majmin(&Song::MODERATE.chords(), &heard)
}

/// Returns what was heard, unless the soundfont is missing.
fn assert_steady(name: &str, parts: &[Part]) -> Option<Vec<Interval>> {
    static BLOCK_CHORDS: OnceLock<f64> = OnceLock::new();
    let player = Player::find()?;
    let plain = *BLOCK_CHORDS.get_or_init(|| block_chord_score(&player));
    let (truth, heard) = (Song::MODERATE.chords(), hear(&player, parts));
    let segments = progression(&heard).len() as f64 / truth.len() as f64;
    let score = majmin(&truth, &heard);
    println!("{name}: {segments:.2} segments a chord, majmin {score:.1} (block chords {plain:.1})");
    assert!(plain >= 90.0, "even block chords are misheard");
    assert!(
        segments <= MOST_SEGMENTS_PER_CHORD,
        "too many changes: {}",
        names(&heard)
    );
    assert!(
        score >= plain - MOST_POINTS_LOST,
        "wrong chords: {}",
        names(&heard)
    );
    Some(heard)
}

fn assert_steady_in_root_position(name: &str, parts: &[Part]) {
    let Some(heard) = assert_steady(name, parts) else {
        return;
    };
    let mut chords = heard.iter().filter_map(|interval| interval.label.chord());
    assert!(
        chords.all(|chord| chord.bass() == chord.root()),
        "a slash in {}",
        names(&heard)
    );
}

#[test]
fn a_walking_bass_adds_no_chords() {
    assert_steady("walking bass", &[Part::PianoChords, Part::WalkingBass]);
}

#[test]
fn a_melody_adds_no_chords() {
    let melody = Part::Melody(Instrument::Saxophone);
    assert_steady("melody", &[Part::PianoChords, Part::PianoRoots, melody]);
}

#[test]
fn piano_arpeggios_are_one_chord_a_bar() {
    assert_steady("piano arpeggios", &[Part::PianoArpeggios]);
}

#[test]
fn guitar_arpeggios_are_one_chord_a_bar() {
    assert_steady("guitar arpeggios", &[Part::GuitarArpeggios]);
}

#[test]
fn root_fifth_picking_stays_in_root_position() {
    assert_steady_in_root_position("root-fifth picking", &[Part::RootFifthPicking]);
}

#[test]
fn a_root_fifth_bass_stays_in_root_position() {
    assert_steady_in_root_position("root-fifth bass", &[Part::Strumming, Part::RootFifthBass]);
}

#[test]
fn a_held_inversion_is_a_chord_of_its_own() {
    let Some(player) = Player::find() else { return };
    let bars = [("C2", "G3 C4 E4"), ("E2", "G3 C4 E4"), ("F2", "A3 C4 F4")];
    let heard = [Instrument::Piano, Instrument::Bass].map(|low| {
        let mut notes = Vec::new();
        for ((bass, right_hand), start) in bars.into_iter().zip([0.0, 2.0, 4.0]) {
            notes.extend(chord(low, start, start + 2.0, &keys(bass)));
            notes.extend(chord(
                Instrument::Piano,
                start,
                start + 2.0,
                &keys(right_hand),
            ));
        }
        let heard = names(&settled(&player.play(&notes)));
        println!("held C, C/E, F with the low note on {low:?}: {heard}");
        heard
    });
    assert_eq!(heard, ["C:maj C:maj/3 F:maj"; 2]);
}
