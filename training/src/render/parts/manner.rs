use crate::render::dice::Dice;
use concord_core::chord::{Chord, PitchClass};

/// How freely a player treats the chord on the chart.
#[derive(Clone, Copy, PartialEq)]
pub enum Manner {
    /// Every note.
    Exact,
    Pop,
    /// Often leaving root and fifth to the bass.
    Jazz,
}

impl Manner {
    pub fn tones(self, chord: Chord, dice: &mut Dice) -> Vec<PitchClass> {
        let root = chord.root();
        let mut tones: Vec<_> = chord
            .intervals()
            .map(|above| root.transposed(above))
            .collect();
        let (no_fifth, no_root) = match self {
            Self::Exact => return tones,
            Self::Pop => (0.15, 0.3),
            Self::Jazz => (0.4, 0.6),
        };
        // Without its fifth, a triad with a ninth would be too bare to name.
        let has_seventh = chord.intervals().any(|above| (9..12).contains(&above));
        for (semitones, chance) in [(7, no_fifth), (0, no_root)] {
            if has_seventh && chord.bass() == root && dice.chance(chance) {
                tones.retain(|tone| tone.above(root) != semitones);
            }
        }
        tones
    }
}
