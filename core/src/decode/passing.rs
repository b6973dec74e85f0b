//! A bass that steps off the root for a moment, under a chord that stays, makes no new chord.

use crate::chord::{Chord, Label};

/// The longest, in seconds, that a bass may rest on the fifth and still be alternating.
const ALTERNATING: f64 = 2.0;
/// The same for a bass that walks through any other note.
const WALKING: f64 = 0.9;
/// How much longer than the chord in root position the step may seem, as changes are not timed exactly.
const SLACK: f64 = 1.3;

/// Gives each such step the name of the chord before it. Chords are given with their seconds.
pub fn ignore_passing_basses(chords: &mut [(Label, f64)]) {
    let mut held: Option<(Chord, f64)> = None;
    for (label, seconds) in chords {
        let Some(chord) = label.chord() else {
            held = None;
            continue;
        };
        let step = chord.bass().above(chord.root());
        let longest = if step == 7 { ALTERNATING } else { WALKING };
        let passes = |(home, since): &(Chord, f64)| {
            (home.root(), home.tones()) == (chord.root(), chord.tones())
                && *seconds < longest.min(SLACK * since)
        };
        held = match held.filter(passes) {
            Some((home, since)) => {
                *label = Label::Chord(home);
                Some((home, since))
            }
            None => (step == 0).then_some((chord, *seconds)),
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_is_ignored_and_a_held_inversion_is_not() {
        for (second, seconds, stays) in [
            ("C:maj/5", 1.6, false),
            ("C:maj/3", 0.8, false),
            ("C:maj/5", 3.2, true),
            ("C:maj/3", 1.6, true),
            ("F:maj/5", 0.8, true),
        ] {
            let [first, second] = ["C:maj", second].map(|text| text.parse::<Label>().unwrap());
            let mut chords = [(first, 1.6), (second, seconds)];
            ignore_passing_basses(&mut chords);
            assert_eq!(chords[1].0, if stays { second } else { first });
        }
    }
}
