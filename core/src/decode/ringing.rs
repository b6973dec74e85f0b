//! Notes that ring on from one chord into the next make no chord of their own.

use crate::chord::{Chord, Label};

/// The longest, in seconds, that they are taken to ring.
const RINGING: f64 = 1.6;

/// Gives each such overlap the name of the chord after it. Chords are given with their seconds.
pub fn ignore_ringing_notes(chords: &mut [(Label, f64)]) {
    for at in (2..chords.len()).rev() {
        let [before, overlap, after] = [at - 2, at - 1, at].map(|at| chords[at].0.chord());
        let (Some(before), Some(overlap), Some(after)) = (before, overlap, after) else {
            continue;
        };
        let brief = chords[at - 1].1 < RINGING.min(2.0 * chords[at].1);
        if brief && before.root() != after.root() && is_both(overlap, before, after) {
            chords[at - 1].0 = chords[at].0;
        }
    }
}

/// Whether `overlap` has the notes of `after`, and besides them only some of those of `before`.
fn is_both(overlap: Chord, before: Chord, after: Chord) -> bool {
    let [overlap, before, after] = [overlap, before, after].map(|chord| chord.pitches());
    let is_heard = |note| before.contains(note) || after.contains(note);
    overlap != after
        && after.iter().all(|note| overlap.contains(note))
        && overlap.iter().all(is_heard)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_overlap_is_ignored_and_a_chord_with_notes_of_its_own_is_not() {
        for (middle, seconds, stays) in [
            ("F:maj9", 0.5, false),
            ("C:maj6", 0.5, false),
            ("F:maj9", 2.0, true),
            ("C:maj7", 0.5, true),
            ("F:maj7", 0.5, true),
        ] {
            let [first, middle, last] = ["F:maj", middle, "C:maj"].map(|it| it.parse().unwrap());
            let mut chords = [(first, 2.0), (middle, seconds), (last, 2.0)];
            ignore_ringing_notes(&mut chords);
            assert_eq!(chords[1].0, if stays { middle } else { last });
        }
    }
}
