//! A chord as `mir_eval` encodes it.

use crate::chord::Chord;

#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// A pitch class.
    pub root: u8,
    /// Semitones above the root.
    pub bass: u8,
    /// Bit `n` is `n` semitones above the root. The bass is in; ninths and beyond are left out.
    pub intervals: u16,
}

impl Shape {
    pub(super) fn of(chord: Chord) -> Self {
        let root = chord.root().index() as u8;
        let bass = (chord.bass().index() as u8 + 12 - root) % 12;
        let within_octave = chord.intervals().filter(|&semitones| semitones < 12);
        let intervals = within_octave.fold(1 << bass, |bits, semitones| bits | 1 << semitones);
        Self {
            root,
            bass,
            intervals,
        }
    }

    /// Bit `n` is the pitch class `n`.
    pub(super) fn pitch_classes(self) -> u32 {
        let raised = u32::from(self.intervals) << self.root;
        (raised | raised >> 12) & 0xfff
    }
}
