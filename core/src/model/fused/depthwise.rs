use super::kernel::Kernel;
use crate::simd::{add_scaled, vectorised};
use std::ops::Range;

/// A centred convolution over time for each feature. Its weights are taps × features.
pub struct Depthwise {
    /// The frames of one excerpt: no tap reaches into the next.
    pub frames: usize,
}

impl Depthwise {
    /// The taps that stay inside the excerpt at `row`, and the row that the first of them reads.
    #[inline(always)]
    fn reach(&self, row: usize, taps: usize) -> (Range<usize>, usize) {
        let frame = row % self.frames;
        let first = (taps / 2).saturating_sub(frame);
        (
            first..taps.min(self.frames + taps / 2 - frame),
            row + first - taps / 2,
        )
    }
}

#[inline(always)]
fn add_products(to: &mut [f32], a: &[f32], b: &[f32]) {
    for ((to, a), b) in to.iter_mut().zip(a).zip(b) {
        *to += a * b;
    }
}

impl Kernel<3> for Depthwise {
    fn forward(&self, [input, weights, bias]: [&[f32]; 3], output: &mut [f32]) {
        let width = bias.len();
        vectorised(
            #[inline(always)]
            || {
                for (row, y) in output.chunks_exact_mut(width).enumerate() {
                    y.copy_from_slice(bias);
                    let (taps, first) = self.reach(row, weights.len() / width);
                    for (tap, source) in taps.zip(first..) {
                        add_products(y, &input[source * width..], &weights[tap * width..]);
                    }
                }
            },
        );
    }

    fn backward(
        &self,
        [input, weights, bias]: [&[f32]; 3],
        upstream: &[f32],
        [d_input, d_weights, d_bias]: [&mut [f32]; 3],
    ) {
        let width = bias.len();
        vectorised(
            #[inline(always)]
            || {
                for (row, dy) in upstream.chunks_exact(width).enumerate() {
                    add_scaled(d_bias, dy, 1.0);
                    let (taps, first) = self.reach(row, weights.len() / width);
                    for (tap, source) in taps.zip(first..) {
                        add_products(&mut d_input[source * width..], dy, &weights[tap * width..]);
                        add_products(&mut d_weights[tap * width..], dy, &input[source * width..]);
                    }
                }
            },
        );
    }
}
