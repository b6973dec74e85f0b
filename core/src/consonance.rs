//! How dissonant each interval is, and the label smoothing that follows from it.

/// The dissonance of 0 to 11 semitones, as used by Poltronieri, Serra and Rocamora.
pub const DISSONANCE: [u8; 12] = [0, 7, 5, 1, 1, 2, 3, 1, 2, 2, 4, 6];

/// The training target for a root or bass: C to B, then no chord.
///
/// The true class gets `1 - alpha` and each other note `alpha` times its consonance with it,
/// scaled to sum to one. No chord (`None`) is left unsmoothed.
pub fn smoothed_target(note: Option<crate::chord::PitchClass>, alpha: f32) -> [f32; 13] {
    let mut target = [0.0; 13];
    let Some(note) = note else {
        target[12] = 1.0;
        return target;
    };
    for (interval, dissonance) in DISSONANCE.into_iter().enumerate() {
        let consonance = 1.0 - f32::from(dissonance) / f32::from(DISSONANCE[1]);
        target[(note.index() + interval) % 12] = if interval == 0 {
            1.0 - alpha
        } else {
            alpha * consonance
        };
    }
    let total: f32 = target.iter().sum();
    target.map(|share| share / total)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chord::PitchClass;

    #[test]
    fn smoothing_favours_consonant_notes() {
        let target = smoothed_target(Some(PitchClass::new(2)), 0.1);
        // The eleven consonances sum to 43/7.
        let total = 0.9 + 0.1 * 43.0 / 7.0;
        for (class, share) in [
            (2, 0.9),
            (9, 0.6 / 7.0),
            (1, 0.1 / 7.0),
            (3, 0.0),
            (12, 0.0),
        ] {
            assert!((target[class] - share / total).abs() < 1e-6, "{class}");
        }
        assert_eq!(smoothed_target(None, 0.1)[12], 1.0);
    }
}
