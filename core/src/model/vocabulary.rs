//! The 170 classes of the paper's baseline head.

use crate::chord::{Label, PitchClass};
use std::sync::LazyLock;

pub const CLASSES: usize = 170;
const QUALITIES: [&str; 14] = [
    "maj", "min", "dim", "aug", "min6", "maj6", "min7", "minmaj7", "maj7", "7", "dim7", "hdim7",
    "sus2", "sus4",
];

/// The label of each class.
pub static LABELS: LazyLock<Vec<Label>> = LazyLock::new(|| {
    let on_c = QUALITIES.map(|quality| {
        format!("C:{quality}")
            .parse::<Label>()
            .expect("a Harte label")
    });
    let chords = (0..12).flat_map(|root| on_c.map(|label| label.transposed(root)));
    chords.chain([Label::NoChord, Label::Unknown]).collect()
});

/// The largest class on the label's root whose tones it has, which drops its bass and extensions.
pub fn class_of(label: Label) -> usize {
    let Some(chord) = label.chord() else {
        return if label == Label::NoChord {
            CLASSES - 2
        } else {
            CLASSES - 1
        };
    };
    let first = QUALITIES.len() * chord.root().index();
    let size = |class: usize| {
        let tones = LABELS[class].chord()?.tones();
        tones
            .iter()
            .all(|tone: PitchClass| chord.tones().contains(tone))
            .then(|| tones.len())
    };
    // Of equals the earliest wins, so add9 is major rather than sus2.
    let fitting = (first..first + QUALITIES.len())
        .rev()
        .filter(|class| size(*class).is_some());
    fitting
        .max_by_key(|class| size(*class))
        .unwrap_or(CLASSES - 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_reduce_to_their_class() {
        for (label, class) in [
            ("D:min9/b3", "D:min7"),
            ("F:maj(9)", "F:maj"),
            ("B:9", "B:7"),
            ("C:maj/2", "C:maj"),
            ("G:sus4(b7)", "G:sus4"),
            ("E:5", "X"),
            ("N", "N"),
        ] {
            assert_eq!(
                LABELS[class_of(label.parse().unwrap())],
                class.parse().unwrap(),
                "{label}"
            );
        }
    }
}
