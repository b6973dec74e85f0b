//! Names what the players really played, which may be less than their chart says.

use super::parts::Note;
use concord_core::chord::{Chord, Detail, Label, PitchClass, PitchSet};
use std::ops::Range;

/// A tune this near, in seconds, gives a chord its third, as it does for a listener.
const TUNE_REACH: f32 = 2.0;

#[derive(Default)]
pub struct Played {
    pub chords: Vec<Note>,
    pub bass: Vec<Note>,
    pub tune: Vec<Note>,
}

impl Played {
    pub fn name(&self, written: Chord, time: Range<f32>) -> Label {
        let nothing = PitchSet::default();
        let (chords, bass) = (struck(&self.chords, &time), struck(&self.bass, &time));
        let sung = struck(
            &self.tune,
            &(time.start - TUNE_REACH..time.end + TUNE_REACH),
        ) != nothing;
        let (root, low) = (written.root(), written.bass());
        let named = |root, tones: &[PitchClass]| {
            Label::Chord(Chord::from_pitches(
                root,
                low,
                tones.iter().copied().collect(),
            ))
        };
        if chords == nothing && bass == nothing {
            return Label::Unknown;
        }
        if chords == nothing && !sung {
            return named(low, &[low]);
        }
        let fifth = root.transposed(7);
        let triad = written.simplified(Detail::Triads).tones();
        let is_given = |tone: &PitchClass| {
            chords.contains(*tone)
                || *tone == low
                || match tone.above(root) {
                    0 | 7 => true,
                    3 | 4 | 6 | 8 => triad.contains(*tone) && (sung || bass.contains(*tone)),
                    _ => false,
                }
        };
        let tones: Vec<_> = written.tones().iter().filter(is_given).collect();
        if triad.iter().all(|tone| tones.contains(&tone)) {
            named(root, &tones)
        } else if !sung && low == root && chords.iter().all(|tone| tone == root || tone == fifth) {
            named(
                root,
                &[root, fifth][..1 + usize::from(chords.contains(fifth))],
            )
        } else {
            Label::Unknown
        }
    }
}

/// Players come in a little early or late.
fn struck(notes: &[Note], time: &Range<f32>) -> PitchSet {
    let during = |note: &&Note| (time.start - 0.07..time.end - 0.07).contains(&note.start);
    notes
        .iter()
        .filter(during)
        .map(|note| PitchClass::new(note.key as i32))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_names_only_what_sounds() {
        let notes = |keys: &[i32]| -> Vec<_> {
            keys.iter()
                .map(|key| Note {
                    start: 0.0,
                    end: 1.0,
                    key: *key as f32,
                    force: 1.0,
                })
                .collect()
        };
        for (written, chords, bass, tune, expected) in [
            ("C:min9", &[63, 70, 74][..], &[36][..], &[][..], "C:min9"),
            ("C:min9", &[63, 67], &[36, 46], &[74], "C:min"),
            ("C:min", &[48, 55], &[36], &[], "C:5"),
            ("C:min", &[48, 55], &[36], &[67], "C:min"),
            ("C:min", &[], &[36, 43], &[], "C:1"),
            ("C:maj/3", &[], &[40], &[], "E:1"),
            ("C:maj/2", &[60, 64, 67], &[38], &[], "C:maj/2"),
            ("C:sus4", &[48, 55], &[36], &[67], "X"),
            ("C:maj", &[], &[], &[67], "X"),
        ] {
            let played = Played {
                chords: notes(chords),
                bass: notes(bass),
                tune: notes(tune),
            };
            let written = written.parse::<Label>().unwrap().chord().unwrap();
            assert_eq!(played.name(written, 0.0..1.0).to_string(), expected);
        }
    }
}
