//! What counts as silence.

/// Input that stays below this level, -80 dBFS, is silence.
const SILENCE: f32 = 1e-4;

pub fn has_sound(samples: &[f32]) -> bool {
    samples.iter().any(|sample| sample.abs() > SILENCE)
}
