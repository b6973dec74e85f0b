//! From magnitudes to what the network reads.

use super::config::Scaling;
use crate::cqt::BINS;
use crate::simd::{largest, ln, vectorised};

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
        self.apply_after(0.0, excerpt, bins, peak);
    }

    /// Goes on from a frame that set the level `before`, and returns the level that each frame sets.
    pub(super) fn apply_after(
        self,
        mut before: f32,
        excerpt: &mut [f32],
        bins: usize,
        peak: f32,
    ) -> Vec<f32> {
        if self == Self::Linear {
            excerpt
                .iter_mut()
                .for_each(|value| *value /= peak.max(1e-4));
            return Vec::new();
        }
        vectorised(
            #[inline(always)]
            || {
                let (mut levels, mut after) = (Vec::new(), 0f32);
                for frame in excerpt.chunks_exact(bins) {
                    before = largest(frame).max(QUIETEST_LEVEL).max(before * LEVEL_DECAY);
                    levels.push(before);
                }
                for (frame, level) in excerpt.chunks_exact_mut(bins).zip(&levels).rev() {
                    after = level.max(after * LEVEL_DECAY);
                    for value in frame {
                        *value = ln(1.0 + COMPRESSION / after * *value);
                    }
                }
                levels
            },
        )
    }
}
