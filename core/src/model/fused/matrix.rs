//! Matrix products on slices, on the calling thread alone: a plugin must not start a thread pool.

use super::tiles;
use crate::simd::LANES;

/// Up to this many values, a right-hand matrix stays close to the processor without packing.
const SMALL: usize = 1 << 14;

/// A row-major matrix or its transpose.
#[derive(Clone, Copy)]
pub struct Matrix<'a> {
    values: &'a [f32],
    rows: usize,
    columns: usize,
    row_stride: usize,
    column_stride: usize,
}

impl<'a> Matrix<'a> {
    pub fn new(values: &'a [f32], columns: usize) -> Self {
        Self {
            values,
            rows: values.len() / columns,
            columns,
            row_stride: columns,
            column_stride: 1,
        }
    }

    pub fn transposed(self) -> Self {
        Self {
            values: self.values,
            rows: self.columns,
            columns: self.rows,
            row_stride: self.column_stride,
            column_stride: self.row_stride,
        }
    }

    /// `output = self × right`
    pub fn times(self, right: Matrix, output: &mut [f32]) {
        self.product(right, output, false);
    }

    /// `output += self × right`
    pub fn add_times(self, right: Matrix, output: &mut [f32]) {
        self.product(right, output, true);
    }

    fn product(self, right: Matrix, output: &mut [f32], add: bool) {
        assert_eq!(
            (self.columns, output.len()),
            (right.rows, self.rows * right.columns)
        );
        let plain = right.column_stride == 1 && right.row_stride == right.columns;
        if plain && right.columns.is_multiple_of(LANES) && right.values.len() <= SMALL {
            let left = move |row: usize, step: usize| {
                let at = row * self.row_stride + step * self.column_stride;
                // SAFETY: by the assertion, both are within this matrix's sizes.
                unsafe { *self.values.get_unchecked(at) }
            };
            let values = &right.values[..right.rows * right.columns];
            return tiles::multiply(left, values, right.columns, output, add);
        }
        // SAFETY: a `Matrix`'s sizes and strides stay inside its slice by construction, the
        // assertion covers `output`, and `output` cannot overlap the shared inputs.
        unsafe {
            gemm::gemm(
                self.rows,
                right.columns,
                self.columns,
                output.as_mut_ptr(),
                1,
                right.columns as isize,
                add,
                self.values.as_ptr(),
                self.column_stride as isize,
                self.row_stride as isize,
                right.values.as_ptr(),
                right.column_stride as isize,
                right.row_stride as isize,
                1.0,
                1.0,
                false,
                false,
                false,
                gemm::Parallelism::None,
            );
        }
    }
}
