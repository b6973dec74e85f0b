//! The short loops of recent pop, dance music and hip hop.

use super::grid::{Feel, Harmony, Step, chord};
use crate::render::dice::Dice;

/// Chords with how often each is used; the first is the tonic.
type Palette = &'static [(&'static str, u32)];

#[rustfmt::skip]
const MAJOR: Palette = &[
    ("C", 20), ("F", 16), ("G", 16), ("A:min", 14), ("D:min", 7), ("E:min", 7), ("Bb", 3), ("D", 2),
    ("E", 2), ("F:min", 2), ("Ab", 1), ("G/3", 3), ("C/3", 3), ("C/5", 1), ("D/3", 1), ("F/2", 2),
    ("F/3", 1), ("G/b7", 1), ("A:min7", 4), ("D:min7", 3), ("E:min7", 3), ("F:maj7", 4),
    ("G:sus4", 2), ("G:7", 2),
];
#[rustfmt::skip]
const MINOR: Palette = &[
    ("A:min", 22), ("F", 15), ("G", 14), ("C", 10), ("D:min", 11), ("E:min", 9), ("E", 4), ("D", 2),
    ("Bb", 2), ("B:min", 1), ("F:min", 1), ("G:min", 1), ("A:min7", 5), ("D:min7", 3),
    ("E:min7", 3), ("F:maj7", 4), ("E:7", 2), ("G/3", 2), ("C/3", 1), ("A:min/b3", 1),
    ("A:min/5", 1), ("E/3", 1), ("E:sus4", 1),
];
#[rustfmt::skip]
const SUSPENDED: Palette = &[
    ("C:sus2", 4), ("C:sus4", 3), ("C", 3), ("F:sus2", 4), ("G:sus4", 4), ("G:sus2", 2), ("G", 2),
    ("D:sus2", 3), ("D:sus4", 3), ("A:sus2", 2), ("A:sus4", 3), ("A:min", 2), ("E:sus4", 2),
    ("Bb:sus2", 2), ("G:sus4(b7)", 1),
];
/// The chords' lengths in beats, with how often each pattern is used.
const RHYTHMS: [(&[f32], u32); 9] = [
    (&[4.0], 10),
    (&[8.0], 3),
    (&[8.0, 4.0, 4.0], 2),
    (&[4.0, 4.0, 2.0, 2.0, 4.0], 2),
    (&[2.0], 3),
    (&[1.5, 2.5], 2),
    (&[3.0, 1.0, 4.0], 1),
    (&[1.5, 1.5, 1.0], 1),
    (&[1.0], 3),
];

pub fn pop(dice: &mut Dice) -> Harmony {
    let palette = dice.weighted(&[(MAJOR, 10), (MINOR, 10), (SUSPENDED, 1)]);
    let (tonic, lengths) = (dice.whole(0, 11), dice.weighted(&RHYTHMS));
    let (count, home_first) = (dice.pick(&[2, 4, 4, 4, 4, 8, 8]), dice.chance(0.55));
    let step = |at: usize| {
        let name = if at == 0 && home_first {
            palette[0].0
        } else {
            dice.weighted(palette)
        };
        (
            Some(chord(name).transposed(tonic)),
            lengths[at % lengths.len()],
        )
    };
    let steps: Vec<Step> = (0..usize::next_multiple_of(count, lengths.len()))
        .map(step)
        .collect();
    let feel = Feel {
        beats_per_bar: 4,
        beat_seconds: dice.ratio(0.33, 0.95),
        rubato: dice.pick(&[0.0, 0.0, 0.005]),
        swing: dice.chance(0.05),
    };
    let mut harmony = Harmony::new(&steps, &feel, dice);
    if lengths.iter().all(|length| length.fract() == 0.0) {
        harmony.push_changes(dice.pick(&[0.0, 0.0, 0.0, 0.4]), dice);
    }
    harmony
}
