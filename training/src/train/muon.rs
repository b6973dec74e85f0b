//! Muon (Jordan et al. 2024): a step that moves a matrix equally far along all its singular vectors.

use candle_core::{Result, Tensor};
use std::f32::consts::TAU;

/// Narrower matrices are heads and filters over time, which AdamW serves better.
const NARROWEST: usize = 16;
/// The quintic of the Newton-Schulz iteration, which drives singular values to near one.
const QUINTIC: (f64, f64, f64) = (3.4445, -4.775, 2.0315);
const ITERATIONS: usize = 5;
/// The root mean square of AdamW's steps, so that one learning rate serves both.
const STEP_SIZE: f64 = 0.2;

pub fn suits(shape: &[usize]) -> bool {
    shape.iter().rev().take(2).all(|side| *side >= NARROWEST)
}

/// `momentum` is inputs × outputs, or interval × inputs × outputs for tied weights.
pub fn direction(momentum: &Tensor) -> Result<Tensor> {
    let orthogonal = match *momentum.dims() {
        // The layer acts on each frequency around the circle of pitch classes by itself.
        [12, inputs, outputs] => {
            let fourier = Tensor::from_vec(fourier(), (24, 12), momentum.device())?;
            let blocks = fourier.matmul(&momentum.reshape((12, ()))?)?;
            let blocks = blocks.reshape((12, 2, inputs, outputs))?.transpose(1, 2)?;
            let blocks = orthogonalised(&blocks.reshape((6, 2 * inputs, 2 * outputs))?)?;
            let blocks = blocks.reshape((12, inputs, 2, outputs))?.transpose(1, 2)?;
            fourier.t()?.matmul(&blocks.reshape((24, ()))?)?
        }
        _ => orthogonalised(&momentum.unsqueeze(0)?)?,
    };
    let size = (orthogonal.sqr()?.mean_all()?.sqrt()? + 1e-12)?;
    orthogonal
        .broadcast_div(&(size / STEP_SIZE)?)?
        .reshape(momentum.shape())
}

/// From twelve intervals to six blocks of 2 × 2: the two real frequencies, then five complex ones.
fn fourier() -> Vec<f32> {
    let value = |at: usize| {
        let (frequency, corner, interval) = (at / 48, at / 12 % 4, at % 12);
        let wave = |frequency: usize| (TAU * (frequency * interval) as f32 / 12.0).sin_cos();
        match (frequency, corner) {
            (0, 1 | 2) => 0.0,
            (0, 3) => wave(6).1,
            (_, 1) => -wave(frequency).0,
            (_, 2) => wave(frequency).0,
            _ => wave(frequency).1,
        }
    };
    (0..24 * 12).map(value).collect()
}

fn orthogonalised(matrices: &Tensor) -> Result<Tensor> {
    let (_, rows, columns) = matrices.dims3()?;
    if rows > columns {
        return orthogonalised(&matrices.t()?.contiguous()?)?.t();
    }
    let lengths = (matrices.sqr()?.sum_keepdim((1, 2))?.sqrt()? + 1e-12)?;
    let mut x = matrices.broadcast_div(&lengths)?;
    for _ in 0..ITERATIONS {
        let gram = x.matmul(&x.t()?)?;
        let factor = ((&gram * QUINTIC.1)? + (gram.matmul(&gram)? * QUINTIC.2)?)?;
        x = ((&x * QUINTIC.0)? + factor.matmul(&x)?)?;
    }
    Ok(x)
}

#[cfg(test)]
mod tests {
    use super::*;
    use candle_core::Device;
    use rand::prelude::*;

    #[test]
    fn a_tied_step_is_that_of_the_whole_matrix() -> Result<()> {
        let mut random = StdRng::seed_from_u64(1);
        // One frequency is far stronger than the others, as in real gradients.
        let values =
            (0..12 * 4 * 8).map(|at| random.random_range(-1.0..1.0) + (at % 32 % 7) as f32);
        let momentum = Tensor::from_iter(values, &Device::Cpu)?.reshape((12, 4, 8))?;
        let whole = |tied: &Tensor| {
            let intervals = (0..144u32).map(|at| (12 + at / 12 - at % 12) % 12);
            let blocks = tied.index_select(&Tensor::from_iter(intervals, &Device::Cpu)?, 0)?;
            blocks
                .reshape((12, 12, 4, 8))?
                .transpose(1, 2)?
                .reshape((48, 96))
        };
        let agreement = |a: &Tensor, b: &Tensor| -> Result<f32> {
            let dot = |a: &Tensor, b: &Tensor| (a * b)?.sum_all()?.to_scalar::<f32>();
            Ok(dot(a, b)? / (dot(a, a)? * dot(b, b)?).sqrt())
        };
        let (step, expected) = (
            whole(&direction(&momentum)?)?,
            direction(&whole(&momentum)?)?,
        );
        assert!(agreement(&step, &expected)? > 0.95);
        assert!(agreement(&step, &whole(&momentum)?)? < 0.6);
        Ok(())
    }
}
