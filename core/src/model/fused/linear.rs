use super::Kernel;
use super::matrix::Matrix;
use crate::simd::{add_scaled, vectorised};

/// Input × weights (inputs × outputs) + bias.
pub struct Dense {
    pub outputs: usize,
    /// False for the first layer, which saves a third of its work.
    pub input_learns: bool,
}

impl Kernel<3> for Dense {
    fn width(&self, _: usize) -> usize {
        self.outputs
    }

    fn forward(&self, [input, weights, bias]: [&[f32]; 3], output: &mut [f32]) {
        output
            .chunks_exact_mut(self.outputs)
            .for_each(|row| row.copy_from_slice(bias));
        let input = Matrix::new(input, weights.len() / self.outputs);
        input.add_times(Matrix::new(weights, self.outputs), output);
    }

    fn backward(
        &self,
        [input, weights, _]: [&[f32]; 3],
        upstream: &[f32],
        [d_input, d_weights, d_bias]: [&mut [f32]; 3],
    ) {
        vectorised(
            #[inline(always)]
            || {
                for row in upstream.chunks_exact(self.outputs) {
                    add_scaled(d_bias, row, 1.0);
                }
            },
        );
        let upstream = Matrix::new(upstream, self.outputs);
        Matrix::new(input, weights.len() / self.outputs)
            .transposed()
            .times(upstream, d_weights);
        if self.input_learns {
            upstream.times(Matrix::new(weights, self.outputs).transposed(), d_input);
        }
    }
}
