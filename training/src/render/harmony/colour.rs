//! Changes that an arranger makes to a chart.

use super::grid::{Change, Harmony, MAJOR_SCALE, chord};
use crate::render::dice::Dice;
use concord_core::chord::{Chord, PitchClass};
use std::collections::HashMap;

/// What each kind of chord may become.
#[rustfmt::skip]
const RICHER: [(&str, &[&str]); 6] = [
    ("maj", &["maj(9)", "maj(9)", "maj(9)", "maj7", "maj7", "7", "maj9", "9", "sus2", "sus4", "maj6"]),
    ("min", &["min7", "min7", "min7", "min(9)", "min(9)", "min9", "min9", "min11"]),
    ("7", &["9", "9", "9(13)", "9(13)", "7(13)", "7(b9)", "7(#9)", "sus4(b7,9)"]),
    ("min7", &["min9", "min9", "min11", "min11", "min7(11)"]),
    ("maj7", &["maj9", "maj9", "maj9", "maj9(13)", "maj7(#11)"]),
    ("maj6", &["maj6(9)"]),
];

/// Gives some chords more notes, the same each time that they come. Only `jazz` leaves the key.
pub fn extend(harmony: &mut Harmony, chance: f32, jazz: bool, dice: &mut Dice) {
    let (tonic, mut chosen) = (harmony.major_tonic(), HashMap::new());
    for change in &mut harmony.changes {
        let plain = change.chord;
        let on_root = |quality: &str| on(plain.root(), quality);
        let Some((_, richer)) = RICHER.iter().find(|(kind, _)| on_root(kind) == plain) else {
            continue;
        };
        let fits = |richer: &Chord| jazz || stays_in_key(*richer, plain, tonic);
        let choices: Vec<_> = richer
            .iter()
            .map(|kind| on_root(kind))
            .filter(fits)
            .collect();
        change.chord = *chosen.entry(plain).or_insert_with(|| {
            if !choices.is_empty() && dice.chance(chance) {
                dice.pick(&choices)
            } else {
                plain
            }
        });
    }
}

/// Suspends some triads, or gives them a sixth, for a moment that is too short to be named.
pub fn decorate(harmony: &mut Harmony, chance: f32, dice: &mut Dice) {
    let tonic = harmony.major_tonic();
    let moment = if harmony.beat_seconds() < 0.5 {
        1.0
    } else {
        0.5
    };
    for change in std::mem::take(&mut harmony.changes) {
        let (plain, room) = (change.chord, change.end - change.start);
        let ornament = on(plain.root(), dice.pick(&["sus4", "sus4", "sus2", "maj6"]));
        let is_triad = plain.tones().len() == 3 && plain.bass() == plain.root();
        if !(is_triad && room >= 4.0 && stays_in_key(ornament, plain, tonic) && dice.chance(chance))
        {
            harmony.changes.push(change);
            continue;
        }
        let from = change.start + dice.pick(&[0.0, 1.5, 2.0, room - moment]);
        let parts = [
            (change.start, from, plain),
            (from, from + moment, ornament),
            (from + moment, change.end, plain),
        ];
        let parts = parts.map(|(start, end, chord)| Change { start, end, chord });
        harmony
            .changes
            .extend(parts.into_iter().filter(|part| part.end > part.start));
    }
}

/// Gives power chords the key's third. Whether it is heard is up to the players.
pub fn fill_thirds(harmony: &mut Harmony) {
    let tonic = harmony.major_tonic();
    for change in &mut harmony.changes {
        let root = change.chord.root();
        if change.chord.tones().len() < 3 {
            let minor = in_key(root.transposed(3), tonic) && in_key(root.transposed(7), tonic);
            change.chord = on(root, if minor { "min" } else { "maj" });
        }
    }
}

pub fn root_position(harmony: &mut Harmony) {
    for change in &mut harmony.changes {
        change.chord = change.chord.with_bass(change.chord.root());
    }
}

/// Holds the first chord's root under the triads that can bear it.
pub fn pedal(harmony: &mut Harmony, dice: &mut Dice) {
    let Some(first) = harmony.changes.first() else {
        return;
    };
    let (bass, count) = (first.chord.root(), dice.pick(&[4, 8, usize::MAX]));
    for change in harmony.changes.iter_mut().take(count) {
        let (above, minor) = (bass.above(change.chord.root()), change.chord.is_minor());
        let bears = matches!(
            (above, minor),
            (2 | 4 | 5 | 7 | 10, false) | (3 | 5 | 7 | 10, true)
        );
        if bears
            && change.chord.tones().len() == 3
            && change.chord.intervals().any(|tone| matches!(tone, 3 | 4))
        {
            change.chord = change.chord.with_bass(bass);
        }
    }
}

fn on(root: PitchClass, quality: &str) -> Chord {
    chord(&format!("C:{quality}")).transposed(root.index() as i32)
}

/// Whether every note that `changed` adds to `plain` is in the key.
fn stays_in_key(changed: Chord, plain: Chord, major_tonic: PitchClass) -> bool {
    let suits = |tone: PitchClass| plain.tones().contains(tone) || in_key(tone, major_tonic);
    changed.tones().iter().all(suits)
}

fn in_key(note: PitchClass, major_tonic: PitchClass) -> bool {
    MAJOR_SCALE.contains(&note.above(major_tonic))
}
