//! Products of matrices that fit the cache, where a general library spends much of its time packing.

use crate::simd::LANES;
use pulp::{Simd, WithSimd};

/// Six rows of two vectors, with the operands, fill the sixteen registers of AVX2.
const ROWS: usize = 6;

/// `output = left × right`, or `+=` with `add`. Both slices are rows of `columns`, a multiple of
/// [`LANES`]. `left` is asked only for (row of `output`, row of `right`).
pub fn multiply(
    left: impl Fn(usize, usize) -> f32,
    right: &[f32],
    columns: usize,
    output: &mut [f32],
    add: bool,
) {
    assert!(columns > 0 && columns.is_multiple_of(LANES));
    pulp::Arch::new().dispatch(Product {
        left,
        right,
        columns,
        output,
        add,
    });
}

struct Product<'a, F> {
    left: F,
    right: &'a [f32],
    columns: usize,
    output: &'a mut [f32],
    add: bool,
}

impl<F: Fn(usize, usize) -> f32> WithSimd for Product<'_, F> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let (rows, mut row) = (self.output.len() / self.columns, 0);
        while row < rows {
            row += match rows - row {
                1 => self.band::<S, 1>(simd, row),
                2 | 3 => self.band::<S, 2>(simd, row),
                4 | 5 | 8 => self.band::<S, 4>(simd, row),
                _ => self.band::<S, ROWS>(simd, row),
            };
        }
    }
}

impl<F: Fn(usize, usize) -> f32> Product<'_, F> {
    /// Does `R` rows, and returns `R`.
    #[inline(always)]
    fn band<S: Simd, const R: usize>(&mut self, simd: S, row: usize) -> usize {
        let mut column = 0;
        while column + 2 * S::F32_LANES <= self.columns {
            self.tile::<S, R, 2>(simd, row, column);
            column += 2 * S::F32_LANES;
        }
        if column < self.columns {
            self.tile::<S, R, 1>(simd, row, column);
        }
        R
    }

    #[inline(always)]
    fn tile<S: Simd, const R: usize, const V: usize>(
        &mut self,
        simd: S,
        row: usize,
        column: usize,
    ) {
        let (columns, depth) = (self.columns, self.right.len() / self.columns);
        assert!(column + V * S::F32_LANES <= columns && (row + R) * columns <= self.output.len());
        let (right, output) = (self.right.as_ptr(), self.output.as_mut_ptr());
        // SAFETY: by the assertion, `V` vectors from `column` stay inside a row, and the rows
        // inside the slices. Vectors of floats have no invalid values.
        unsafe {
            let place = |r: usize| {
                output
                    .add((row + r) * columns + column)
                    .cast::<[S::f32s; V]>()
            };
            let mut sums = [[simd.splat_f32s(0.0); V]; R];
            if self.add {
                for (r, sums) in sums.iter_mut().enumerate() {
                    *sums = place(r).read_unaligned();
                }
            }
            for step in 0..depth {
                let right = right.add(step * columns + column).cast::<[S::f32s; V]>();
                let right = right.read_unaligned();
                for (r, sums) in sums.iter_mut().enumerate() {
                    let left = simd.splat_f32s((self.left)(row + r, step));
                    for (sum, right) in sums.iter_mut().zip(&right) {
                        *sum = simd.mul_add_e_f32s(left, *right, *sum);
                    }
                }
            }
            for (r, sums) in sums.iter().enumerate() {
                place(r).write_unaligned(*sums);
            }
        }
    }
}
