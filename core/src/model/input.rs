//! From magnitudes to what the network reads.

use super::config::Scaling;
use crate::cqt::BINS;
use crate::simd::{largest, vectorised};

/// The level that a loud frame sets falls by 4 dB a second, before it and after it.
const LEVEL_DECAY: f32 = 0.958;
/// About -85 dBFS. Anything fainter is not raised to full level, so dither stays silence.
const QUIETEST_LEVEL: f32 = 1e-3;
const COMPRESSION: f32 = 100.0;

impl Scaling {
    /// Scales an excerpt in place. `peak` is its largest [`Frame::peak`](crate::cqt::Frame::peak).
    pub fn apply(self, excerpt: &mut [[f32; BINS]], peak: f32) {
        self.apply_to_rows(excerpt.as_flattened_mut(), BINS, peak);
    }

    /// The same, for frames of any number of `bins`.
    pub fn apply_to_rows(self, excerpt: &mut [f32], bins: usize, peak: f32) {
        if self == Self::Linear {
            excerpt
                .iter_mut()
                .for_each(|value| *value /= peak.max(1e-4));
            return;
        }
        let mut levels: Vec<f32> = vectorised(
            #[inline(always)]
            || {
                excerpt
                    .chunks_exact(bins)
                    .map(|frame| largest(frame).max(QUIETEST_LEVEL))
                    .collect()
            },
        );
        for frame in 1..levels.len() {
            levels[frame] = levels[frame].max(levels[frame - 1] * LEVEL_DECAY);
        }
        for frame in (1..levels.len()).rev() {
            levels[frame - 1] = levels[frame - 1].max(levels[frame] * LEVEL_DECAY);
        }
        for (frame, level) in excerpt.chunks_exact_mut(bins).zip(levels) {
            frame
                .iter_mut()
                .for_each(|value| *value = (1.0 + COMPRESSION / level * *value).ln());
        }
    }
}
