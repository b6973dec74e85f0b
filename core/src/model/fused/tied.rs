//! A linear layer whose weights are shared by the twelve pitch classes.
//!
//! That is a circular convolution over pitch class, so a 12-point Fourier transform splits it into
//! six small matrix products, with a sixth of the dense matrix's multiplications and memory.

use super::kernel::Kernel;
use super::matrix::Matrix;
use crate::simd::{LANES, Lanes, vectorised};
use candle_core::{Result, Tensor};

/// Frames transformed at a time, so that their spectra stay in the cache.
const TILE: usize = 48;
const HALF_ROOT_THREE: f32 = 0.866_025_4;

/// Its inputs are rows of 12 × `inputs`, the [`spectrum_of_weights`], and a bias for each output
/// channel. Both channel counts are multiples of [`LANES`].
pub struct Tied {
    pub inputs: usize,
    pub outputs: usize,
}

/// From interval × inputs × outputs to six matrices of 2·inputs × 2·outputs.
pub fn spectrum_of_weights(weights: &Tensor) -> Result<Tensor> {
    let (_, inputs, outputs) = weights.dims3()?;
    let unit = |class| std::array::from_fn(|at| Lanes([f32::from(at == class); LANES]));
    let basis: [[f32; 12]; 12] = std::array::from_fn(|class| analyse(unit(class)).map(|x| x.0[0]));
    let mut mixing = Vec::new();
    for pair in 0..6 {
        let energy: f32 = if pair == 0 { 12.0 } else { 6.0 };
        for (from, to) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            mixing.extend((0..12).map(|interval| {
                let term = |class: usize| {
                    basis[(class + interval) % 12][2 * pair + from] * basis[class][2 * pair + to]
                };
                (0..12).map(term).sum::<f32>() / energy.powi(2)
            }));
        }
    }
    let mixing = Tensor::from_vec(mixing, (24, 12), weights.device())?;
    let spectrum = super::linear::product(&mixing, &weights.reshape((12, inputs * outputs))?)?;
    spectrum
        .reshape((12, 2, inputs, outputs))?
        .transpose(1, 2)?
        .contiguous()
}

impl Kernel<3> for Tied {
    fn width(&self, _: usize) -> usize {
        12 * self.outputs
    }

    fn forward(&self, [input, weights, bias]: [&[f32]; 3], output: &mut [f32]) {
        let Self { inputs, outputs } = *self;
        let (mut x, mut y) = (
            vec![0.0; TILE * 12 * inputs],
            vec![0.0; TILE * 12 * outputs],
        );
        for (input, output) in input
            .chunks(TILE * 12 * inputs)
            .zip(output.chunks_mut(TILE * 12 * outputs))
        {
            let (x, y) = (&mut x[..input.len()], &mut y[..output.len()]);
            to_spectrum(input, inputs, x);
            for ((x, weights), y) in sixths(x).zip(sixths(weights)).zip(sixths_mut(y)) {
                Matrix::new(x, 2 * inputs).times(Matrix::new(weights, 2 * outputs), y);
            }
            from_spectrum(y, bias, output);
        }
    }

    fn backward(
        &self,
        [input, weights, _]: [&[f32]; 3],
        upstream: &[f32],
        [d_input, d_weights, d_bias]: [&mut [f32]; 3],
    ) {
        let Self { inputs, outputs } = *self;
        let (mut x, mut dy) = (
            vec![0.0; TILE * 12 * inputs],
            vec![0.0; TILE * 12 * outputs],
        );
        let no_bias = vec![0.0; inputs];
        // Transposed once here, the weights need no repacking in each product.
        let mut transposed = Vec::with_capacity(weights.len());
        for weights in sixths(weights) {
            for column in 0..2 * outputs {
                transposed.extend(weights[column..].iter().step_by(2 * outputs));
            }
        }
        let tiles = input
            .chunks(TILE * 12 * inputs)
            .zip(upstream.chunks(TILE * 12 * outputs));
        for ((input, upstream), d_input) in tiles.zip(d_input.chunks_mut(TILE * 12 * inputs)) {
            let (x, dy) = (&mut x[..input.len()], &mut dy[..upstream.len()]);
            to_spectrum(input, inputs, x);
            to_spectrum(upstream, outputs, dy);
            // The first component is the sum over pitch classes.
            for row in dy[..dy.len() / 6].chunks_exact(2 * outputs) {
                crate::simd::add_scaled(d_bias, row, 1.0);
            }
            let pairs = sixths_mut(x).zip(sixths(dy)).zip(sixths(&transposed));
            for (((x, dy), transposed), d_weights) in pairs.zip(sixths_mut(d_weights)) {
                let dy = Matrix::new(dy, 2 * outputs);
                Matrix::new(x, 2 * inputs)
                    .transposed()
                    .add_times(dy, d_weights);
                dy.times(Matrix::new(transposed, 2 * inputs), x);
            }
            from_spectrum(x, &no_bias, d_input);
        }
    }
}

fn sixths(values: &[f32]) -> impl Iterator<Item = &[f32]> {
    values.chunks_exact(values.len() / 6)
}

fn sixths_mut(values: &mut [f32]) -> impl Iterator<Item = &mut [f32]> {
    values.chunks_exact_mut(values.len() / 6)
}

/// From frame × pitch class × channel to pair × frame × component of the pair × channel.
fn to_spectrum(frames: &[f32], channels: usize, spectrum: &mut [f32]) {
    let sixth = frames.len() / 6;
    vectorised(
        #[inline(always)]
        || {
            for (row, frame) in frames.chunks_exact(12 * channels).enumerate() {
                for channel in (0..channels).step_by(LANES) {
                    let mut classes = [Lanes::default(); 12];
                    for (class, lanes) in classes.iter_mut().enumerate() {
                        *lanes = Lanes::load(&frame[class * channels + channel..]);
                    }
                    for (part, lanes) in analyse(classes).iter().enumerate() {
                        let at = part / 2 * sixth + (2 * row + part % 2) * channels + channel;
                        lanes.store(&mut spectrum[at..]);
                    }
                }
            }
        },
    );
}

fn from_spectrum(spectrum: &[f32], bias: &[f32], frames: &mut [f32]) {
    let (sixth, channels) = (frames.len() / 6, bias.len());
    vectorised(
        #[inline(always)]
        || {
            for (row, frame) in frames.chunks_exact_mut(12 * channels).enumerate() {
                for channel in (0..channels).step_by(LANES) {
                    let mut parts = [Lanes::default(); 12];
                    for (part, lanes) in parts.iter_mut().enumerate() {
                        let at = part / 2 * sixth + (2 * row + part % 2) * channels + channel;
                        *lanes = Lanes::load(&spectrum[at..]);
                    }
                    parts[0] = parts[0] + Lanes::load(&bias[channel..]);
                    for (class, lanes) in synthesise(parts).iter().enumerate() {
                        lanes.store(&mut frame[class * channels + channel..]);
                    }
                }
            }
        },
    );
}

/// The real Fourier transform: cosines 0 and 6, then cosine and sine for each of 1 to 5.
#[inline(always)]
fn analyse(x: [Lanes; 12]) -> [Lanes; 12] {
    let (s1, s2, s3, s4, s5) = (
        x[1] + x[11],
        x[2] + x[10],
        x[3] + x[9],
        x[4] + x[8],
        x[5] + x[7],
    );
    let (d1, d2, d3, d4, d5) = (
        x[1] - x[11],
        x[2] - x[10],
        x[3] - x[9],
        x[4] - x[8],
        x[5] - x[7],
    );
    let (e0, e1, e2) = (x[0] + x[6], s1 + s5, s2 + s4);
    let (o0, o1, o2) = (x[0] - x[6], (s1 - s5) * HALF_ROOT_THREE, s2 - s4);
    let (u1, u2, v1, v2) = (d1 + d5, (d2 + d4) * HALF_ROOT_THREE, d1 - d5, d2 - d4);
    [
        (e0 + e2) + (e1 + s3),
        (e0 + e2) - (e1 + s3),
        (o0 + o2 * 0.5) + o1,
        (u1 * 0.5 + d3) + u2,
        (e0 - e2 * 0.5) + (e1 * 0.5 - s3),
        (v1 + v2) * HALF_ROOT_THREE,
        o0 - o2,
        u1 - d3,
        (e0 - e2 * 0.5) - (e1 * 0.5 - s3),
        (v1 - v2) * HALF_ROOT_THREE,
        (o0 + o2 * 0.5) - o1,
        (u1 * 0.5 + d3) - u2,
    ]
}

/// The transpose of [`analyse`].
#[inline(always)]
fn synthesise([c0, c6, c1, n1, c2, n2, c3, n3, c4, n4, c5, n5]: [Lanes; 12]) -> [Lanes; 12] {
    let (e0, e2) = ((c0 + c6) + (c2 + c4), (c0 + c6) - (c2 + c4) * 0.5);
    let (e1, s3) = ((c0 - c6) + (c2 - c4) * 0.5, (c0 - c6) - (c2 - c4));
    let (o0, o1, o2) = (
        (c1 + c5) + c3,
        (c1 - c5) * HALF_ROOT_THREE,
        (c1 + c5) * 0.5 - c3,
    );
    let (u1, u2, d3) = (
        (n1 + n5) * 0.5 + n3,
        (n1 - n5) * HALF_ROOT_THREE,
        (n1 + n5) - n3,
    );
    let (v1, v2) = ((n2 + n4) * HALF_ROOT_THREE, (n2 - n4) * HALF_ROOT_THREE);
    let (s1, s2, s4, s5) = (e1 + o1, e2 + o2, e2 - o2, e1 - o1);
    let (d1, d2, d4, d5) = (u1 + v1, u2 + v2, u2 - v2, u1 - v1);
    [
        e0 + o0,
        s1 + d1,
        s2 + d2,
        s3 + d3,
        s4 + d4,
        s5 + d5,
        e0 - o0,
        s5 - d5,
        s4 - d4,
        s3 - d3,
        s2 - d2,
        s1 - d1,
    ]
}
