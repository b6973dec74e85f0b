//! Bass lines. Each chord starts on its labelled bass; what follows is decoration.

use super::rhythm::{Note, Rhythm, key_from};
use crate::render::dice::Dice;
use crate::render::harmony::{Harmony, MAJOR_SCALE};
use concord_core::chord::PitchClass;

/// Semitones above the root that a walking bass may take on each beat of a bar.
const WALK: [[i32; 4]; 4] = [[0, 12, 7, 4], [2, 4, 4, -1], [7, 7, 4, -3], [9, 10, 7, 5]];

/// Basses that spell the chord out, as in boogie, soul and reggae. A 4 is the chord's own third.
const FIGURES: [&[i32]; 9] = [
    &[0, 4, 7, 4],
    &[0, 4, 7, 12],
    &[0, 7, 12, 7],
    &[0, 7, 4, 7],
    &[0, 4, 7, 9],
    &[0, 0, 4, 7],
    &[0, -5, -8, -5],
    &[0, 4, 7, 9, 10, 9, 7, 4],
    &[0, 4, 7, 10, 12, 10, 7, 4],
];

#[derive(Clone, Copy, PartialEq)]
pub enum Line {
    Held,
    Pulse,
    Groove,
    RootAndFifth,
    Octaves,
    Riff,
    Walking,
    Figure,
    /// Between the kicks of house.
    OffBeats,
}

pub fn play(harmony: &Harmony, line: Line, dice: &mut Dice) -> Vec<Note> {
    let rhythm = match line {
        Line::Held => Rhythm::held(harmony, dice),
        Line::Pulse | Line::Octaves => Rhythm::even(harmony, 0.13, dice),
        Line::Groove | Line::Riff => Rhythm::syncopated(harmony, dice),
        Line::RootAndFifth => {
            let every = dice.pick(&[1, 2, 2]);
            Rhythm::new(harmony, 1, |beat| beat % every == 0)
        }
        Line::Figure if dice.chance(0.3) => Rhythm::even(harmony, 0.2, dice),
        Line::Walking | Line::Figure => Rhythm::new(harmony, 1, |_| true),
        Line::OffBeats => {
            let mut rhythm = Rhythm::new(harmony, 2, |step| step % 2 == 1);
            rhythm.prompt = 0.0;
            rhythm
        }
    };
    let (floor, tonic) = (dice.whole(26, 38), harmony.major_tonic());
    let length = if matches!(line, Line::Held | Line::Walking) {
        0.97
    } else {
        dice.pick(&[0.5, 0.75, 0.95, 0.95])
    };
    let approaches = if line == Line::Walking {
        0.7
    } else {
        dice.pick(&[0.0, 0.0, 0.2, 0.5])
    };
    let riff = [(); 8].map(|()| dice.pick(&[0, 0, 0, 12, 7, 7, -5, 4, 10, 9, 5, 2]));
    let (figure, fifth_below) = (dice.pick(&FIGURES), dice.pick(&[33, 33, 30, 99]));
    let hits = rhythm.hits(harmony, dice);
    let mut notes = Vec::new();
    for (at, hit) in hits.iter().enumerate() {
        let home = key_from(floor, hit.chord.bass());
        let in_chord = |key: i32| hit.chord.tones().contains(PitchClass::new(key));
        // The nearest note that suits the chord, or failing that the key.
        let suited = |key: i32| match [key, key - 1, key + 1]
            .into_iter()
            .find(|key| in_chord(*key))
        {
            Some(tone) => tone,
            None => key - i32::from(!MAJOR_SCALE.contains(&PitchClass::new(key).above(tonic))),
        };
        let next = hits
            .get(at + 1)
            .filter(|next| next.count == 0 && hit.count > 1 && hit.next - hit.start < 0.7);
        let key = match (line, next) {
            _ if hit.count == 0 => home,
            (_, Some(next)) if dice.chance(approaches) => {
                key_from(floor, next.chord.bass()) + dice.pick(&[-2, -1, -1, 1, 2, 7])
            }
            (Line::Octaves, _) => home + 12 * (hit.count % 2) as i32,
            // An inversion is heard only if the bass stays on it.
            _ if hit.chord.bass() != hit.chord.root() => home,
            (Line::RootAndFifth, _) if hit.count % 2 == 1 => suited(if home > fifth_below {
                home - 5
            } else {
                home + 7
            }),
            (Line::Riff, _) => suited(home + riff[hit.count % 8]),
            (Line::Figure, _) => match figure[hit.count % figure.len()] {
                passing @ (9 | 10) => {
                    home + passing + i32::from(passing == 9 && hit.chord.is_minor())
                }
                tone => suited(home + tone),
            },
            (Line::Walking, _) => suited(home + dice.pick(&WALK[hit.count % 4])),
            _ => home,
        };
        notes.push(hit.note(if key < 26 { key + 12 } else { key }, hit.part_way(length)));
    }
    notes
}
