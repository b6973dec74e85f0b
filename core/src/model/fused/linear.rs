use super::kernel::{Kernel, apply3};
use super::matrix::Matrix;
use crate::simd::{add_scaled, vectorised};
use candle_core::{Result, Tensor};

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

/// The matrix product `a × b`. Unlike candle's own, it starts no threads on the CPU.
pub fn product(a: &Tensor, b: &Tensor) -> Result<Tensor> {
    if !suits(a) {
        return a.matmul(b);
    }
    let outputs = b.dim(1)?;
    let no_bias = Tensor::zeros(outputs, a.dtype(), a.device())?;
    apply3(
        Dense {
            outputs,
            input_learns: a.track_op(),
        },
        a,
        b,
        &no_bias,
    )
}

/// Whether the fused operations can work on this tensor.
fn suits(tensor: &Tensor) -> bool {
    tensor.device().is_cpu() && tensor.dtype() == candle_core::DType::F32
}
