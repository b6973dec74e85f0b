//! Evidence as plain probabilities, for comparing passages and finding keys.

use crate::decode::Evidence;

/// The chance of each root, and that each note sounds, from C up. No chord has none of either.
pub(super) struct Odds {
    pub roots: [f32; 12],
    pub tones: [f32; 12],
}

impl Odds {
    pub fn of(evidence: Evidence) -> Self {
        let odds = evidence
            .to_bytes()
            .map(|byte| (f32::from(byte.cast_signed()) / 12.0).exp());
        let (roots, tones) = (&odds[..13], &odds[Evidence::BYTES - 12..]);
        let total: f32 = roots.iter().sum();
        let any_chord = 1.0 - roots[12] / total;
        Self {
            roots: std::array::from_fn(|note| roots[note] / total),
            tones: std::array::from_fn(|note| any_chord * tones[note] / (1.0 + tones[note])),
        }
    }
}
