//! A linear layer whose weights are shared by the twelve pitch classes.
//!
//! That is a circular convolution over pitch class, so a 12-point Fourier transform splits it into
//! two real and five complex matrix products. By Gauss's trick a complex one takes three real ones,
//! which makes 17 small products where the dense matrix has 144.

use super::kernel::Kernel;
use super::matrix::Matrix;
use crate::simd::{LANES, Lanes, vectorised};
use candle_core::{Result, Tensor};

/// Frames transformed at a time, so that their spectra stay in the cache. With a power of two, the
/// parts would compete for the same lines of it.
const TILE: usize = 42;
/// The two real components, and for each complex one its cosine plus its sine, its cosine and its sine.
const PARTS: usize = 17;
/// The part of the input that each part of the output is made from.
const SOURCES: [usize; PARTS] = [0, 1, 2, 4, 3, 5, 7, 6, 8, 10, 9, 11, 13, 12, 14, 16, 15];
const HALF_ROOT_THREE: f32 = 0.866_025_4;

/// Its inputs are rows of 12 × `inputs`, the [`spectrum_of_weights`], and a bias for each output
/// channel. Both channel counts are multiples of [`LANES`].
pub struct Tied {
    pub inputs: usize,
    pub outputs: usize,
}

/// From interval × inputs × outputs to part × inputs × outputs.
pub fn spectrum_of_weights(weights: &Tensor) -> Result<Tensor> {
    let (_, inputs, outputs) = weights.dims3()?;
    let unit = |class| std::array::from_fn(|at| Lanes([f32::from(at == class); LANES]));
    let basis: [[f32; 12]; 12] = std::array::from_fn(|class| analyse(unit(class)).map(|x| x.0[0]));
    // How much of each interval's weights leads from one component to another.
    let between = |from: usize, to: usize| -> [f32; 12] {
        let energy: f32 = if to < 2 { 12.0 } else { 6.0 };
        std::array::from_fn(|interval| {
            let term = |class: usize| basis[(class + interval) % 12][from] * basis[class][to];
            (0..12).map(term).sum::<f32>() / energy.powi(2)
        })
    };
    let mut mixing = [between(0, 0), between(1, 1)].concat();
    for (cosine, sine) in (2..12).step_by(2).zip((3..12).step_by(2)) {
        let straight = between(cosine, cosine);
        mixing.extend(straight);
        for across in [between(sine, cosine), between(cosine, sine)] {
            mixing.extend(across.iter().zip(straight).map(|(a, b)| a - b));
        }
    }
    let mixing = Tensor::from_vec(mixing, (PARTS, 12), weights.device())?;
    let spectrum = super::linear::product(&mixing, &weights.reshape((12, inputs * outputs))?)?;
    spectrum.reshape((PARTS, inputs, outputs))
}

impl Tied {
    /// Room for the spectra of one tile of inputs and of outputs.
    fn spectra(&self, input: &[f32]) -> [Vec<f32>; 2] {
        let rows = TILE.min(input.len() / (12 * self.inputs));
        [self.inputs, self.outputs].map(|channels| vec![0.0; rows * PARTS * channels])
    }
}

impl Kernel<3> for Tied {
    fn width(&self, _: usize) -> usize {
        12 * self.outputs
    }

    fn forward(&self, [input, weights, bias]: [&[f32]; 3], output: &mut [f32]) {
        let Self { inputs, outputs } = *self;
        let [mut x, mut y] = self.spectra(input);
        for (input, output) in input
            .chunks(TILE * 12 * inputs)
            .zip(output.chunks_mut(TILE * 12 * outputs))
        {
            let x = to_spectrum(input, inputs, &mut x);
            let y = &mut y[..output.len() / 12 * PARTS];
            for (at, source) in SOURCES.into_iter().enumerate() {
                Matrix::new(part(x, source), inputs)
                    .times(Matrix::new(part(weights, at), outputs), part_mut(y, at));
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
        let [mut x, mut dy] = self.spectra(input);
        let no_bias = vec![0.0; inputs];
        // Transposed once here, the weights need no repacking in each product.
        let mut transposed = Vec::with_capacity(weights.len());
        for weights in weights.chunks_exact(inputs * outputs) {
            for column in 0..outputs {
                transposed.extend(weights[column..].iter().step_by(outputs));
            }
        }
        let tiles = input
            .chunks(TILE * 12 * inputs)
            .zip(upstream.chunks(TILE * 12 * outputs));
        for ((input, upstream), d_input) in tiles.zip(d_input.chunks_mut(TILE * 12 * inputs)) {
            let x = to_spectrum(input, inputs, &mut x);
            let dy = to_spectrum(upstream, outputs, &mut dy);
            // The first part is the sum over pitch classes.
            for row in part(dy, 0).chunks_exact(outputs) {
                crate::simd::add_scaled(d_bias, row, 1.0);
            }
            for (at, source) in SOURCES.into_iter().enumerate() {
                let (x, dy) = (part_mut(x, source), Matrix::new(part(dy, at), outputs));
                Matrix::new(x, inputs)
                    .transposed()
                    .add_times(dy, part_mut(d_weights, at));
                dy.times(Matrix::new(part(&transposed, at), inputs), x);
            }
            from_spectrum(x, &no_bias, d_input);
        }
    }
}

fn part(values: &[f32], at: usize) -> &[f32] {
    let length = values.len() / PARTS;
    &values[at * length..][..length]
}

fn part_mut(values: &mut [f32], at: usize) -> &mut [f32] {
    let length = values.len() / PARTS;
    &mut values[at * length..][..length]
}

/// From frame × pitch class × channel to part × frame × channel, at the start of `room`.
fn to_spectrum<'a>(frames: &[f32], channels: usize, room: &'a mut [f32]) -> &'a mut [f32] {
    let length = frames.len() / 12;
    let spectrum = &mut room[..PARTS * length];
    vectorised(
        #[inline(always)]
        || {
            for (row, frame) in frames.chunks_exact(12 * channels).enumerate() {
                for channel in (0..channels).step_by(LANES) {
                    let mut classes = [Lanes::default(); 12];
                    for (class, lanes) in classes.iter_mut().enumerate() {
                        *lanes = Lanes::load(&frame[class * channels + channel..]);
                    }
                    let (components, at) = (analyse(classes), row * channels + channel);
                    components[0].store(&mut spectrum[at..]);
                    components[1].store(&mut spectrum[length + at..]);
                    for pair in 1..6 {
                        let (cosine, sine) = (components[2 * pair], components[2 * pair + 1]);
                        let at = (3 * pair - 1) * length + at;
                        (cosine + sine).store(&mut spectrum[at..]);
                        cosine.store(&mut spectrum[at + length..]);
                        sine.store(&mut spectrum[at + 2 * length..]);
                    }
                }
            }
        },
    );
    spectrum
}

/// The transpose of [`to_spectrum`], plus `bias`.
fn from_spectrum(spectrum: &[f32], bias: &[f32], frames: &mut [f32]) {
    let (length, channels) = (frames.len() / 12, bias.len());
    vectorised(
        #[inline(always)]
        || {
            for (row, frame) in frames.chunks_exact_mut(12 * channels).enumerate() {
                for channel in (0..channels).step_by(LANES) {
                    let at = row * channels + channel;
                    let mut components = [Lanes::default(); 12];
                    components[0] = Lanes::load(&spectrum[at..]) + Lanes::load(&bias[channel..]);
                    components[1] = Lanes::load(&spectrum[length + at..]);
                    for pair in 1..6 {
                        let at = (3 * pair - 1) * length + at;
                        let both = Lanes::load(&spectrum[at..]);
                        components[2 * pair] = both + Lanes::load(&spectrum[at + length..]);
                        components[2 * pair + 1] = both + Lanes::load(&spectrum[at + 2 * length..]);
                    }
                    for (class, lanes) in synthesise(components).iter().enumerate() {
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
