//! Guitar parts, from shapes that a hand can hold.

use super::manner::Manner;
use super::rhythm::{Hit, Note, Rhythm, key_from};
use crate::render::dice::Dice;
use crate::render::harmony::Harmony;
use concord_core::chord::{Chord, PitchClass};

const OPEN_STRINGS: [i32; 6] = [40, 45, 50, 55, 59, 64];

#[derive(Clone, Copy, PartialEq)]
pub enum Technique {
    Strum,
    /// One string after another, left to ring.
    Pick,
    /// The thumb on root and fifth in turn, with the chord between.
    Thumb,
    /// Four-note jazz shapes.
    Grips,
}

pub fn play(harmony: &Harmony, technique: Technique, manner: Manner, dice: &mut Dice) -> Vec<Note> {
    let rhythm = match technique {
        Technique::Pick => Rhythm::even(harmony, 0.12, dice),
        Technique::Thumb => Rhythm::new(harmony, 2, |step| step % 2 == 0 || dice.chance(0.5)),
        _ if dice.chance(0.15) => Rhythm::held(harmony, dice),
        _ if dice.chance(0.3) => Rhythm::even(harmony, 0.15, dice),
        _ => Rhythm::syncopated(harmony, dice),
    };
    let jazz = manner == Manner::Jazz;
    // Many players leave the lowest string to a bassist, even when there is none.
    let bassless = technique == Technique::Grips && dice.chance(0.25);
    let position = if jazz {
        dice.whole(1, 7)
    } else {
        dice.pick(&[0, 0, 0, 0, 1, 3, 5, 7])
    };
    let capo = dice.pick(&[0, 0, 0, 0, -1, -2, 2, 4]);
    let (spread, ring) = (
        dice.ratio(0.003, 0.02),
        if jazz {
            dice.pick(&[0.25, 0.4, 0.7, 1.0])
        } else {
            dice.pick(&[0.5, 1.0, 1.0, 1.0, 1.0])
        },
    );
    let (ornaments, figure) = (
        dice.pick(&[0.0, 0.0, 0.1, 0.25]),
        [(); 8].map(|()| 1 + dice.index(5)),
    );
    let travels = if manner == Manner::Exact {
        0.0
    } else {
        dice.pick(&[0.0, 0.0, 0.3, 0.7])
    };
    let (mut notes, mut strings, mut thumbs) = (Vec::new(), Vec::new(), 0);
    for hit in rhythm.hits(harmony, dice) {
        if hit.count == 0 || (jazz && dice.chance(0.12)) {
            strings = shape(hit.chord, position + dice.whole(0, 1), capo, manner, dice);
            if bassless && strings.len() > 3 && hit.chord.bass() == hit.chord.root() {
                strings.remove(0);
            }
        }
        if hit.count == 0 {
            thumbs = 0;
        }
        let mut keys = strings.clone();
        if hit.count > 0 && manner != Manner::Exact && dice.chance(ornaments) {
            // A finger lifted or added for a moment.
            let (string, note) = (
                keys.len() - 1 - dice.index(2),
                hit.chord.root().transposed(dice.pick(&[2, 5, 9])),
            );
            keys[string] = key_from(keys[string] - 5, note);
        }
        // On its way to the next shape, the hand slides by a fret or lets the open strings sound.
        if hit.count > 1 && hit.chord_end - hit.start < 0.33 && dice.chance(travels) {
            let slide = dice.pick(&[-1, 1]);
            keys = if jazz {
                keys.iter().map(|key| key + slide).collect()
            } else {
                OPEN_STRINGS[2..].iter().map(|key| key + capo).collect()
            };
        }
        let last = keys.len() - 1;
        let mut end = if ring < 1.0 {
            hit.part_way(ring)
        } else {
            hit.chord_end
        };
        match technique {
            Technique::Pick => {
                keys = if hit.count % 4 == 0 {
                    vec![keys[0], keys[last]]
                } else {
                    vec![keys[1 + figure[hit.count % 8] % last]]
                };
                end = hit.chord_end + dice.pick(&[0.0, 0.0, 0.0, 0.3]);
            }
            Technique::Thumb
                if hit.count == 0
                    || (hit.on_beat && hit.count >= 2 * thumbs && dice.chance(0.8)) =>
            {
                let alternates = thumbs % 2 == 1
                    && hit.chord.bass() == hit.chord.root()
                    && hit.chord.tones().contains(hit.chord.root().transposed(7));
                keys[0] += if !alternates {
                    0
                } else if keys[0] >= 45 + capo {
                    -5
                } else {
                    7
                };
                keys.truncate(if dice.chance(0.5) { 1 } else { 6 });
                (thumbs, end) = (thumbs + 1, hit.part_way(2.0).min(hit.chord_end));
            }
            Technique::Thumb => drop(keys.remove(0)),
            Technique::Strum if !hit.on_beat && hit.count > 0 => {
                keys.reverse();
                keys.truncate(dice.pick(&[3, 4, 4, 6]));
            }
            _ => keys.truncate(dice.pick(&[4, 5, 6, 6])),
        }
        notes.extend(stroke(&hit, &keys, end, spread, dice));
    }
    notes
}

/// Root and fifth on the low strings, for distortion. With `shuffle`, the fifth rocks to the sixth.
pub fn power_chords(harmony: &Harmony, shuffle: bool, dice: &mut Dice) -> Vec<Note> {
    let rhythm = match dice.whole(0, 2) {
        0 => Rhythm::held(harmony, dice),
        1 => Rhythm::even(harmony, 0.12, dice),
        _ => Rhythm::syncopated(harmony, dice),
    };
    let (floor, strings, ring) = (
        dice.whole(36, 47),
        dice.pick(&[2, 3, 3]),
        dice.pick(&[0.5, 0.8, 1.0, 1.0]),
    );
    let hits = rhythm.hits(harmony, dice);
    let play = |hit: Hit| {
        let low = key_from(floor, hit.chord.bass());
        let fifth = hit.chord.bass() == hit.chord.root()
            && hit.chord.tones().contains(PitchClass::new(low + 7));
        let upper = if fifth {
            low + 7 + 2 * i32::from(shuffle && hit.count % 4 == 2 && !hit.chord.is_minor())
        } else {
            key_from(low + 1, hit.chord.root())
        };
        stroke(
            &hit,
            &[low, upper, low + 12][..strings],
            hit.part_way(ring),
            0.003,
            dice,
        )
    };
    hits.into_iter().flat_map(play).collect()
}

fn stroke(hit: &Hit, keys: &[i32], end: f32, spread: f32, dice: &mut Dice) -> Vec<Note> {
    let note = |(order, key): (usize, &i32)| {
        let start = hit.start + spread * (order as f32 - 1.0);
        Hit {
            start,
            force: hit.force + dice.normal(0.07),
            ..*hit
        }
        .note(*key, end)
    };
    keys.iter().enumerate().map(note).collect()
}

/// The keys of a shape, from the lowest string up: the fullest of a few tries.
fn shape(chord: Chord, position: i32, capo: i32, manner: Manner, dice: &mut Dice) -> Vec<i32> {
    let (tones, jazz) = (manner.tones(chord, dice), manner == Manner::Jazz);
    let attempt = |attempt: i32| {
        let position = position + attempt / 6;
        let frets = || (position..position + 4).chain((position <= 2).then_some(0));
        let reachable = |string: usize, wanted: &[PitchClass]| -> Vec<i32> {
            frets()
                .map(|fret| OPEN_STRINGS[string] + capo + fret)
                .filter(|key| wanted.contains(&PitchClass::new(*key)))
                .collect()
        };
        let (lowest, bass) = (0..3)
            .find_map(|string| Some((string, *reachable(string, &[chord.bass()]).first()?)))?;
        let mut keys = vec![bass];
        for string in lowest + 1 + usize::from(jazz && lowest == 0)..6 {
            let choices = reachable(string, &tones);
            let full = jazz && keys.len() == 4;
            if !choices.is_empty() && !full {
                keys.push(dice.pick(&choices));
            }
        }
        let missing = tones
            .iter()
            .filter(|tone| keys.iter().all(|key| PitchClass::new(*key) != **tone))
            .count();
        (keys.len() >= 3 && keys[1..].iter().all(|key| *key > bass)).then_some((missing, keys))
    };
    (0..30)
        .filter_map(attempt)
        .min_by_key(|(missing, _)| *missing)
        .map_or_else(
            || {
                let bass = key_from(40, chord.bass());
                [bass, bass + 12]
                    .into_iter()
                    .chain(chord.tones().iter().map(|tone| key_from(bass + 13, tone)))
                    .collect()
            },
            |(_, keys)| keys,
        )
}
