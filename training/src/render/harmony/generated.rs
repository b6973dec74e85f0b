//! Progressions made by rule, for the harmony that pop charts seldom use.

use super::grid::{Feel, Harmony, Step, chord, inversions};
use crate::render::dice::Dice;

/// Chords of one function in C, each with how often it is used.
type Function = &'static [(&'static str, u32)];

/// Tonic, predominant, cadential six-four and dominant.
const MAJOR: [Function; 4] = [
    &[
        ("C", 12),
        ("C/3", 5),
        ("A:min", 3),
        ("E:min", 1),
        ("C/5", 1),
    ],
    &[
        ("F", 6),
        ("F/3", 2),
        ("F/5", 2),
        ("D:min/b3", 4),
        ("D:min", 2),
        ("D:min7/b3", 1),
        ("D:min7/b7", 1),
        ("F:min", 1),
        ("A:min", 2),
        ("Ab", 1),
        ("C:aug", 1),
    ],
    &[("C/5", 1)],
    &[
        ("G", 8),
        ("G:7", 9),
        ("G/3", 2),
        ("G:7/3", 3),
        ("G:7/5", 2),
        ("G:7/b7", 2),
        ("B:dim/b3", 1),
        ("B:dim7", 1),
        ("B:hdim7", 1),
        ("G/5", 1),
    ],
];
const MINOR: [Function; 4] = [
    &[
        ("C:min", 12),
        ("C:min/b3", 4),
        ("Ab", 2),
        ("Eb", 2),
        ("C", 1),
        ("C:min/5", 1),
    ],
    &[
        ("F:min", 6),
        ("F:min/b3", 3),
        ("F:min/5", 1),
        ("D:dim/b3", 2),
        ("D:hdim7/b3", 1),
        ("D:hdim7/b5", 1),
        ("D:hdim7", 1),
        ("Db/3", 1),
        ("Ab", 2),
        ("Ab:7", 1),
        ("Bb", 1),
    ],
    &[("C:min/5", 1)],
    &[
        ("G", 9),
        ("G:7", 7),
        ("G/3", 2),
        ("G:7/3", 2),
        ("G:7/5", 2),
        ("G:7/b7", 2),
        ("B:dim7", 3),
        ("G:7(b9)", 1),
        ("B:dim", 1),
        ("G:sus4", 1),
    ],
];
/// Chords that lead to a C chord from outside its key.
const APPLIED: Function = &[
    ("G:7", 3),
    ("G:7/3", 3),
    ("G/3", 2),
    ("G:7/5", 1),
    ("G:7/b7", 1),
    ("G", 2),
    ("B:dim7", 3),
    ("B:dim", 1),
];

/// Phrases in C, a bar to each word; a comma divides a bar.
const JAZZ_PHRASES: [&str; 16] = [
    "D:min7 G:7 C:maj7 C:maj7",
    "D:min7 G:7 C:maj6 A:7",
    "D:min7,G:7 C:maj7 F:maj7 F:min6",
    "B:hdim7 E:7 A:min7 A:min7",
    "B:hdim7 E:7(b9) A:min A:min6",
    "C:maj7,A:min7 D:min7,G:7",
    "C:maj7 C#:dim7 D:min7 G:7",
    "E:min7 A:7 D:min7 G:7",
    "G:min7 C:7 F:maj7 Bb:7",
    "D:7 D:7 D:min7 Db:7",
    "C:maj6 E:7 A:7 D:9",
    "F:maj7 F#:dim7 C:maj/5 A:7",
    "C:7 F:7 C:7 C:7 F:7 F:7 C:7 C:7 G:7 F:7 C:7 G:7",
    "A:min7 A:min7 D:min7 D:min7 A:min7 F:7 E:7 A:min7",
    "A:min7 D:7 A:min9 D:9",
    "C:maj7 F:maj7 E:min7 A:min7",
];
const DRILL_QUALITIES: Function = &[
    ("maj", 8),
    ("min", 8),
    ("7", 8),
    ("maj7", 4),
    ("min7", 4),
    ("sus2", 4),
    ("sus4", 4),
    ("sus4(b7)", 1),
    ("dim", 3),
    ("dim7", 2),
    ("hdim7", 3),
    ("aug", 3),
    ("maj6", 4),
    ("min6", 3),
    ("9", 3),
    ("maj9", 2),
    ("min9", 2),
    ("maj(9)", 2),
    ("min(9)", 2),
    ("min11", 3),
    ("9(13)", 3),
    ("7(13)", 1),
    ("min7(11)", 1),
    ("maj6(9)", 1),
    ("maj9(13)", 1),
    ("maj7(#11)", 1),
    ("maj/2", 2),
    ("maj/4", 1),
    ("minmaj7", 1),
    ("7(b9)", 1),
    ("7(#9)", 1),
];

/// Tonic, predominant, dominant and round again, with applied chords and changes of key.
pub fn classical(dice: &mut Dice) -> Harmony {
    let (mut tonic, mut minor) = (dice.whole(0, 11), dice.chance(0.5));
    let beats_per_bar = dice.pick(&[2, 3, 3, 4, 4]);
    let bar = beats_per_bar as f32;
    let lengths = dice.pick(&[
        [1.0, 1.0, 2.0, bar],
        [1.0, 2.0, bar, bar],
        [1.0, bar, bar, 2.0 * bar],
    ]);
    let mut steps = Vec::<Step>::new();
    while steps.len() < 90 {
        for (function, chance) in (if minor { MINOR } else { MAJOR })
            .into_iter()
            .zip([1.0, 0.65, 0.4, 0.9])
        {
            if !dice.chance(chance) {
                continue;
            }
            let next = chord(dice.weighted(function)).transposed(tonic);
            if function.len() > 1 && dice.chance(0.13) {
                steps.push((
                    Some(chord(dice.weighted(APPLIED)).transposed(next.root().index() as i32)),
                    dice.pick(&lengths[..3]),
                ));
            }
            steps.push((Some(next), dice.pick(&lengths)));
            let basses: Vec<_> = inversions(next).chain([next.root()]).collect();
            if dice.chance(0.06) {
                steps.push((
                    Some(next.with_bass(dice.pick(&basses))),
                    dice.pick(&lengths[..3]),
                ));
            }
        }
        if dice.chance(0.2) {
            let relative = if minor { 3 } else { 9 };
            let (semitones, other_mode) = dice.pick(&[
                (7, false),
                (5, false),
                (relative, true),
                (relative, true),
                (0, true),
            ]);
            (tonic, minor) = (tonic + semitones, minor != other_mode);
        }
    }
    let feel = Feel {
        beats_per_bar,
        beat_seconds: dice.ratio(0.3, 0.9),
        rubato: dice.between(0.02, 0.12),
        swing: false,
    };
    let mut harmony = Harmony::new(&steps[dice.index(4)..], &feel, dice);
    harmony.smooth_bass(dice.pick(&[0.0, 0.3, 0.5]), dice);
    harmony
}

pub fn jazz(dice: &mut Dice) -> Harmony {
    let (mut tonic, mut steps) = (dice.whole(0, 11), Vec::<Step>::new());
    while steps.len() < 32 {
        for bar in dice.pick(&JAZZ_PHRASES).split(' ') {
            let beats = 4.0 / bar.split(',').count() as f32;
            steps.extend(
                bar.split(',')
                    .map(|name| (Some(chord(name).transposed(tonic)), beats)),
            );
        }
        tonic += dice.pick(&[0, 0, 0, 0, 5, 10, 3, 8]);
    }
    let feel = Feel {
        beats_per_bar: 4,
        beat_seconds: dice.ratio(0.28, 0.8),
        rubato: 0.01,
        swing: dice.chance(0.55),
    };
    let mut harmony = Harmony::new(&steps, &feel, dice);
    harmony.push_changes(dice.pick(&[0.0, 0.3]), dice);
    harmony
}

/// Single chords, some very short, with silence between.
pub fn one_shots(dice: &mut Dice) -> Harmony {
    let mut steps = Vec::<Step>::new();
    while steps.len() < 20 {
        let quality = if dice.chance(0.6) {
            dice.pick(&["maj", "min"])
        } else {
            dice.weighted(DRILL_QUALITIES)
        };
        let next = chord(&format!("C:{quality}")).transposed(dice.whole(0, 11));
        steps.extend([
            (Some(next), dice.pick(&[1.0, 1.0, 1.0, 2.0, 4.0])),
            (None, dice.pick(&[4.0, 5.0, 7.0])),
        ]);
    }
    let feel = Feel {
        beats_per_bar: 4,
        beat_seconds: dice.ratio(0.3, 0.6),
        rubato: 0.1,
        swing: false,
    };
    Harmony::new(&steps, &feel, dice)
}

/// Any chord after any other, so that nothing can be guessed from the key.
pub fn drill(dice: &mut Dice) -> Harmony {
    let (mut steps, mut last) = (Vec::<Step>::new(), chord("C").transposed(dice.whole(0, 11)));
    while steps.len() < 40 {
        if dice.chance(0.85) {
            last = chord(&format!("C:{}", dice.weighted(DRILL_QUALITIES)))
                .transposed(dice.whole(0, 11));
        }
        // Plainly played, Am7/C is called C6.
        let plain = |bass: &_| last.tones().len() == 3 || *bass != last.root().transposed(3);
        let basses: Vec<_> = inversions(last)
            .filter(plain)
            .chain([last.bass(); 2])
            .collect();
        steps.push((
            Some(last.with_bass(dice.pick(&basses))),
            dice.pick(&[2.0, 2.0, 4.0]),
        ));
        if dice.chance(0.04) {
            steps.push((None, 4.0));
        }
    }
    Harmony::new(
        &steps,
        &Feel {
            beats_per_bar: 4,
            beat_seconds: dice.ratio(0.35, 0.8),
            rubato: 0.02,
            swing: false,
        },
        dice,
    )
}
