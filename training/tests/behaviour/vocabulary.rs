//! Chords struck once, on all twelve roots, get their plain names.

use crate::listener::settled;
use crate::player::{Instrument, Player, chord, key_from};
use concord_core::chord::{Chord, Label, PitchClass, PitchSet};

const SECONDS_PER_CHORD: f64 = 2.0;
/// The rest before the next chord.
const SECONDS_BETWEEN: f64 = 0.2;

/// A chord on C and a movable guitar shape for it: the lowest key that the shape's bass can reach,
/// and its notes in semitones above the bass.
type Shape = (&'static str, i32, &'static [i32]);

const COMMON: &[Shape] = &[
    ("C:maj", 40, &[0, 7, 12, 16, 19, 24]),
    ("C:maj/3", 42, &[0, 8, 15, 20]),
    ("C:maj/5", 43, &[0, 9, 12, 17]),
    ("C:min", 40, &[0, 7, 12, 15, 19, 24]),
    ("C:min/b3", 41, &[0, 9, 16, 21]),
    ("C:min/5", 43, &[0, 8, 12, 17]),
    ("C:7", 40, &[0, 7, 10, 16, 19, 24]),
    ("C:7/3", 42, &[0, 8, 15, 18]),
    ("C:7/5", 42, &[0, 9, 15, 17]),
    ("C:7/b7", 41, &[0, 9, 14, 18]),
];

const RARER: &[Shape] = &[
    ("C:sus2", 45, &[0, 7, 12, 14, 19]),
    ("C:sus4", 40, &[0, 7, 12, 17, 19, 24]),
    ("C:dim", 45, &[0, 6, 12, 15]),
    ("C:dim7", 46, &[0, 6, 9, 15]),
    ("C:hdim7", 45, &[0, 6, 10, 15]),
    ("C:aug", 47, &[0, 4, 8, 12]),
    ("C:maj6", 45, &[0, 7, 12, 16, 21]),
    ("C:min6", 41, &[0, 9, 15, 19]),
    ("C:9", 46, &[0, 4, 10, 14, 19]),
];

struct Trial {
    shape: &'static str,
    played: Chord,
    heard: Label,
}

impl Trial {
    fn is_right(&self) -> bool {
        let sound = |chord: Chord| (chord.root(), chord.bass(), chord.pitches());
        self.heard.chord().map(sound) == Some(sound(self.played))
    }

    fn gained_a_slash(&self) -> bool {
        let inverted = |chord: Chord| chord.bass() != chord.root();
        !inverted(self.played) && self.heard.chord().is_some_and(inverted)
    }
}

/// The bass from E2 up, and the right hand in close position from A3 up.
fn piano_keys(chord: Chord) -> Vec<i32> {
    let crowded = chord.tones().len() > 4;
    let right_hand = chord
        .tones()
        .iter()
        .filter(|&tone| !(crowded && tone == chord.bass()));
    right_hand
        .map(|tone| key_from(57, tone))
        .chain([key_from(40, chord.bass())])
        .collect()
}

/// Plays every shape on every root, and takes the name that lasts longest under each.
fn trials(player: &Player, instrument: Instrument, shapes: &[Shape]) -> Vec<Trial> {
    let (mut notes, mut played) = (Vec::new(), Vec::new());
    for round in 0..12 {
        for (place, &(shape, lowest, steps)) in (0..).zip(shapes) {
            // Neighbours are a fourth apart, so that each chord has a root of its own.
            let on_c = shape.parse::<Label>().unwrap().chord().unwrap();
            let wanted = on_c.transposed(round + 5 * place);
            let keys = match instrument {
                Instrument::Guitar => steps
                    .iter()
                    .map(|step| key_from(lowest, wanted.bass()) + step)
                    .collect(),
                _ => piano_keys(wanted),
            };
            let sounding: PitchSet = keys.iter().map(|&key| PitchClass::new(key)).collect();
            assert!(
                sounding == wanted.pitches(),
                "the voicing of {shape} is wrong"
            );
            let start = played.len() as f64 * SECONDS_PER_CHORD;
            let end = start + SECONDS_PER_CHORD - SECONDS_BETWEEN;
            notes.extend(chord(instrument, start, end, &keys));
            played.push((shape, wanted, start, end));
        }
    }
    let heard = settled(&player.play(&notes));
    let trial = |(shape, played, start, end): (_, _, f64, f64)| {
        let overlaps = heard
            .iter()
            .map(|found| (found.end.min(end) - found.start.max(start), found.label));
        let (_, heard) = overlaps.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
        Trial {
            shape,
            played,
            heard,
        }
    };
    played.into_iter().map(trial).collect()
}

/// Nineteen in twenty must be right, and half of each shape, so that none is wholly unknown.
fn assert_named(kind: &str, instrument: Instrument, shapes: &[Shape]) {
    let Some(player) = Player::find() else { return };
    let trials = trials(&player, instrument, shapes);
    let mut unknown = Vec::new();
    for &(shape, ..) in shapes {
        let wrong: Vec<_> = trials
            .iter()
            .filter(|trial| trial.shape == shape && !trial.is_right())
            .map(|trial| {
                trial
                    .heard
                    .transposed(-(trial.played.root().index() as i32))
                    .to_string()
            })
            .collect();
        if !wrong.is_empty() {
            println!(
                "  {instrument:?}, moved to C: {shape} heard as {}",
                wrong.join(" ")
            );
        }
        if wrong.len() > 6 {
            unknown.push(shape);
        }
    }
    let (right, all) = (
        trials.iter().filter(|trial| trial.is_right()).count(),
        trials.len(),
    );
    let slashes = trials.iter().filter(|trial| trial.gained_a_slash()).count();
    println!(
        "{kind} on {instrument:?}: {right} of {all} right, {slashes} in root position gained a slash"
    );
    assert!(right * 20 >= all * 19, "too many wrong names");
    assert!(unknown.is_empty(), "often misnamed: {unknown:?}");
    assert_eq!(slashes, 0, "root position gained a slash");
}

#[test]
fn inversions_are_named_on_piano() {
    assert_named("major, minor and seventh", Instrument::Piano, COMMON);
}

#[test]
fn inversions_are_named_on_guitar() {
    assert_named("major, minor and seventh", Instrument::Guitar, COMMON);
}

#[test]
fn rarer_chords_are_named_on_piano() {
    assert_named("rarer chords", Instrument::Piano, RARER);
}

#[test]
fn rarer_chords_are_named_on_guitar() {
    assert_named("rarer chords", Instrument::Guitar, RARER);
}
