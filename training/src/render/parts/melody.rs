//! Tunes that follow the chords only loosely, and speech.

use super::rhythm::{Hit, Note, Rhythm, key_from};
use crate::render::clip::SECONDS;
use crate::render::dice::Dice;
use crate::render::harmony::{Harmony, MAJOR_SCALE};
use concord_core::chord::{Chord, PitchClass};

/// Phrases around the key `centre`. `faithful` is the chance that a long note is a chord tone.
pub fn play(harmony: &Harmony, centre: i32, faithful: f32, dice: &mut Dice) -> Vec<Note> {
    let (tonic, pentatonic, rests) = (
        harmony.major_tonic(),
        dice.chance(0.3),
        dice.between(0.3, 1.0),
    );
    let lengths = dice.pick::<&[f32]>(&[
        &[0.5, 0.5, 0.5, 1.0, 1.0, 1.5],
        &[0.25, 0.25, 0.5, 0.5, 0.75, 1.0],
        &[0.5, 1.0, 1.0, 2.0, 3.0],
    ]);
    let (mut notes, mut key, mut beat) = (Vec::new(), centre, dice.whole(0, 6) as f32 / 2.0);
    while beat < harmony.beat_count() as f32 {
        for left in (0..dice.whole(4, 12)).rev() {
            let length = if left == 0 {
                dice.pick(&[1.0, 2.0, 3.0, 4.0])
            } else {
                dice.pick(lengths)
            };
            if let Some(change) = harmony.at(beat + 0.4 * length.min(1.0)) {
                let long = length * harmony.beat_seconds() > 0.4 || beat <= change.start;
                let chord_tone = dice.chance(if long { faithful } else { 0.5 * faithful });
                let fits = |key: &i32| {
                    let note = PitchClass::new(*key);
                    change.chord.tones().contains(note)
                        || (!chord_tone && in_scale(note, tonic, pentatonic, change.chord))
                };
                let wanted = key
                    + dice.pick(&[0, 0, 1, -1, 2, -2, 2, -2, 3, -3, 5, -5, 7])
                    + (centre - key) / 4;
                key = [0, 1, -1, 2, -2, 3, -3, 4, -4]
                    .map(|off| wanted + off)
                    .into_iter()
                    .find(fits)
                    .unwrap_or(wanted);
                let blue = if !long && dice.chance(0.03) { -1 } else { 0 };
                let (start, end) = (
                    harmony.seconds(beat) + dice.normal(0.025),
                    harmony.seconds((beat + length).min(change.end + 1.0)),
                );
                notes.push(Note {
                    start,
                    end: end.max(start + 0.06),
                    key: (key + blue) as f32,
                    force: 0.72 + dice.normal(0.1),
                });
            }
            beat += length;
        }
        beat = (beat + rests * dice.between(0.0, 6.0)).ceil();
    }
    notes
}

/// A tune that bends the third and seventh of a major home chord down, whatever the band plays.
pub fn blues(harmony: &Harmony, dice: &mut Dice) -> Vec<Note> {
    let mut notes = play(harmony, dice.whole(55, 72), dice.between(0.3, 0.7), dice);
    let beats_on = |chord: &Chord| {
        let changes = harmony.changes.iter();
        let same = changes.filter(|change| change.chord.root() == chord.root());
        same.map(|change| change.end - change.start).sum::<f32>() as usize
    };
    let chords = harmony.changes.iter().map(|change| change.chord);
    if let Some(home) = chords.max_by_key(beats_on).filter(|home| !home.is_minor()) {
        for note in &mut notes {
            if matches!(PitchClass::new(note.key as i32).above(home.root()), 4 | 11) {
                note.key -= dice.pick(&[0.0, 0.5, 0.7, 1.0, 1.0]);
            }
        }
    }
    notes
}

/// Long notes that move by step through the scale, as strings behind a singer do.
pub fn counter_line(harmony: &Harmony, dice: &mut Dice) -> Vec<Note> {
    let (tonic, centre) = (harmony.major_tonic(), dice.whole(60, 82));
    let (every, mut key) = (dice.pick(&[1, 2, 2]), centre);
    let hits = Rhythm::new(harmony, 1, |beat| beat % every == 0).hits(harmony, dice);
    let step = |hit: &Hit| {
        let passes = hit.count > 0 && hit.next - hit.start < 1.0;
        let direction = if key + dice.whole(-6, 6) > centre {
            -1
        } else {
            1
        };
        let fits = |key: &i32| {
            let note = PitchClass::new(*key);
            hit.chord.tones().contains(note) || (passes && in_scale(note, tonic, false, hit.chord))
        };
        key = (1..12)
            .map(|away| key + direction * away)
            .find(fits)
            .unwrap_or(key);
        hit.note(key, hit.next)
    };
    hits.iter().map(step).collect()
}

/// A figure from the key's pentatonic scale that stays the same over every chord.
pub fn ostinato(harmony: &Harmony, dice: &mut Dice) -> Vec<Note> {
    let tonic = key_from(dice.whole(60, 72), harmony.major_tonic());
    let figure = [(); 4].map(|()| tonic + dice.pick(&[0, 0, 2, 4, 7, 7, 9, 12]));
    let hits = Rhythm::even(harmony, 0.14, dice).hits(harmony, dice);
    let played = hits.iter().zip(figure.into_iter().cycle());
    played.map(|(hit, key)| hit.note(key, hit.next)).collect()
}

/// A note of the key, unless the chord alters it.
fn in_scale(note: PitchClass, tonic: PitchClass, pentatonic: bool, chord: Chord) -> bool {
    let diatonic = |note: PitchClass| MAJOR_SCALE.contains(&note.above(tonic));
    let altered = [-1, 1]
        .into_iter()
        .map(|off| note.transposed(off))
        .any(|near| chord.tones().contains(near) && !diatonic(near));
    diatonic(note) && !altered && !(pentatonic && matches!(note.above(tonic), 5 | 11))
}

/// A second voice on the chord tone a third or more below or above each note.
pub fn harmonise(tune: &[Note], harmony: &Harmony, direction: i32) -> Vec<Note> {
    let second = |note: &Note| {
        let change = harmony
            .changes
            .iter()
            .find(|change| harmony.seconds(change.end) > (note.start + note.end) / 2.0)?;
        let key = (3..10)
            .map(|away| note.key as i32 + direction * away)
            .find(|key| change.chord.tones().contains(PitchClass::new(*key)))?;
        Some(Note {
            key: key as f32,
            ..*note
        })
    };
    tune.iter().filter_map(second).collect()
}

/// Syllables on no scale, falling through each sentence.
pub fn speech(dice: &mut Dice) -> Vec<Note> {
    let (centre, range) = (dice.between(42.0, 60.0), dice.between(0.4, 2.5));
    let (mut notes, mut start) = (Vec::new(), 0.0);
    while start < SECONDS {
        for syllable in 0..dice.whole(3, 16) {
            let end = start + dice.ratio(0.08, 0.3);
            notes.push(Note {
                start,
                end,
                key: centre + range * (1.0 - 0.2 * syllable as f32) + dice.normal(range),
                force: dice.between(0.4, 0.9),
            });
            start = end + dice.pick(&[0.0, 0.0, 0.04, 0.1]);
        }
        start += dice.between(0.1, 0.8);
    }
    notes
}
