use super::fold::Fold;
use super::kernel::Kernel;
use super::tiles::multiply;
use crate::simd::{add_scaled, vectorised};

/// Filters that slide along a row and read it at chosen places, and then a [`Fold`]. Its inputs
/// are the rows, weights as taps × filters, and a bias as semitones × filters. The rows do not learn.
pub struct Sparse {
    places: Vec<usize>,
    row_length: usize,
    fold: Fold,
}

impl Sparse {
    /// `places` are those of the lowest semitone.
    pub fn new(places: Vec<usize>, row_length: usize, fold: &Fold) -> Self {
        assert!(places.iter().all(|at| at + fold.semitones <= row_length));
        Self {
            places,
            row_length,
            fold: fold.clone(),
        }
    }

    /// # Safety
    /// `row` has `row_length` values, and the semitone and the tap exist.
    #[inline(always)]
    unsafe fn read(&self, row: &[f32], semitone: usize, tap: usize) -> f32 {
        // SAFETY: `new` has checked the places.
        unsafe { *row.get_unchecked(self.places.get_unchecked(tap) + semitone) }
    }

    fn filter(&self, row: &[f32], weights: &[f32], bias: &[f32], filtered: &mut [f32]) {
        let filters = self.fold.filters;
        assert_eq!(
            [row.len(), weights.len(), filtered.len()],
            [
                self.row_length,
                self.places.len() * filters,
                self.fold.semitones * filters
            ]
        );
        filtered.copy_from_slice(bias);
        // SAFETY: the assertion bounds what is asked for.
        let left = |semitone, tap| unsafe { self.read(row, semitone, tap) };
        multiply(left, weights, filters, filtered, true);
    }
}

impl Kernel<3> for Sparse {
    fn width(&self, width: usize) -> usize {
        self.fold.width(width)
    }

    fn forward(&self, [rows, weights, bias]: [&[f32]; 3], output: &mut [f32]) {
        let mut filtered = vec![0.0; bias.len()];
        let outputs = output.chunks_exact_mut(self.width(0));
        for (row, output) in rows.chunks_exact(self.row_length).zip(outputs) {
            self.filter(row, weights, bias, &mut filtered);
            self.fold.forward([&filtered], output);
        }
    }

    fn backward(
        &self,
        [rows, weights, bias]: [&[f32]; 3],
        upstream: &[f32],
        [_, d_weights, d_bias]: [&mut [f32]; 3],
    ) {
        assert_eq!(d_weights.len(), weights.len());
        // Filtering again costs less than keeping the results would.
        let (mut filtered, mut d_filtered) = (vec![0.0; bias.len()], vec![0.0; bias.len()]);
        let upstream = upstream.chunks_exact(self.width(0));
        for (row, upstream) in rows.chunks_exact(self.row_length).zip(upstream) {
            self.filter(row, weights, bias, &mut filtered);
            self.fold.backward([&filtered], upstream, [&mut d_filtered]);
            vectorised(
                #[inline(always)]
                || add_scaled(d_bias, &d_filtered, 1.0),
            );
            // SAFETY: `filter` has checked the same sizes.
            let left = |tap, semitone| unsafe { self.read(row, semitone, tap) };
            multiply(left, &d_filtered, self.fold.filters, d_weights, true);
        }
    }
}
