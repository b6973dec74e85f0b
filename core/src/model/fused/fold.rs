use super::activation::Activation::Silu;
use super::kernel::Kernel;
use crate::simd::{add_scaled, vectorised};
use std::sync::Arc;

/// Applies SiLU to rows of semitone × filter, and sums them into rows of pitch class × register × filter.
#[derive(Clone)]
pub struct Fold {
    pub filters: usize,
    pub semitones: usize,
    pub registers: usize,
    /// Semitone, register and weight, wherever the weight is not zero.
    pub shares: Arc<[(usize, usize, f32)]>,
}

impl Fold {
    /// Where a share lies in an input row and in an output row.
    #[inline(always)]
    fn places(&self, semitone: usize, register: usize) -> (usize, usize) {
        (
            semitone * self.filters,
            (semitone % 12 * self.registers + register) * self.filters,
        )
    }
}

impl Kernel<1> for Fold {
    fn width(&self, _: usize) -> usize {
        12 * self.registers * self.filters
    }

    fn forward(&self, [input]: [&[f32]; 1], output: &mut [f32]) {
        let width = self.semitones * self.filters;
        let mut active = vec![0.0; width];
        for (x, y) in input
            .chunks_exact(width)
            .zip(output.chunks_exact_mut(self.width(width)))
        {
            Silu.forward([x], &mut active);
            vectorised(
                #[inline(always)]
                || {
                    for &(semitone, register, weight) in self.shares.iter() {
                        let (from, to) = self.places(semitone, register);
                        add_scaled(&mut y[to..][..self.filters], &active[from..], weight);
                    }
                },
            );
        }
    }

    fn backward(&self, [input]: [&[f32]; 1], upstream: &[f32], [gradient]: [&mut [f32]; 1]) {
        let width = self.semitones * self.filters;
        let mut d_active = vec![0.0; width];
        let rows = input
            .chunks_exact(width)
            .zip(upstream.chunks_exact(self.width(width)));
        for ((x, dy), dx) in rows.zip(gradient.chunks_exact_mut(width)) {
            d_active.fill(0.0);
            vectorised(
                #[inline(always)]
                || {
                    for &(semitone, register, weight) in self.shares.iter() {
                        let (from, to) = self.places(semitone, register);
                        add_scaled(&mut d_active[from..][..self.filters], &dy[to..], weight);
                    }
                },
            );
            Silu.backward([x], &d_active, [dx]);
        }
    }
}
