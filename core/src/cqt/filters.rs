//! The filters that every octave shares.

use super::frame::{FINE_BINS, FINE_C1, FINE_PER_OCTAVE, SPECTRUM_BINS};
use crate::resample::sinc;
use crate::simd::{LANES, Lanes, add_scaled, vectorised};
use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};
use std::sync::{Arc, LazyLock};

/// The top octave's sample rate. Each lower octave halves it.
pub const TOP_RATE: u32 = 11_025;
pub const FFT_SIZE: usize = 256;
/// The FFT bins under one filter.
const BAND: usize = 16;
const C1_HERTZ: f64 = 32.703_195_662_574_83;

pub static FILTERS: LazyLock<Filters> = LazyLock::new(Filters::new);

/// The top octave's filters and those above it, in the frequency domain, where each is a few real numbers.
pub struct Filters {
    fft: Arc<dyn RealToComplex<f32>>,
    /// For [`LANES`] filters side by side: the first FFT bin, and the weights of each from there on.
    groups: Vec<(usize, Vec<Lanes>)>,
}

impl Filters {
    fn new() -> Self {
        let ratio = 2f64.powf(2.0 / 24.0);
        let quality = (ratio + 1.0) / (ratio - 1.0);
        let band = |bin: usize| {
            let octaves = (bin - FINE_C1) as f64 / FINE_PER_OCTAVE as f64;
            let cycles = C1_HERTZ * octaves.exp2() / f64::from(TOP_RATE);
            let length = quality / cycles;
            let centre = cycles * FFT_SIZE as f64;
            let first = centre as usize + 1 - BAND / 2;
            let weight = |at: usize| {
                let distance = ((first + at) as f64 - centre) * length / FFT_SIZE as f64;
                let hann = sinc(distance) + (sinc(distance - 1.0) + sinc(distance + 1.0)) / 2.0;
                // Alternating signs move the filter to the middle of the window.
                let sign = if at.is_multiple_of(2) { 1.0 } else { -1.0 };
                (sign * hann * (2.0 * length).sqrt() / FFT_SIZE as f64) as f32
            };
            (first, std::array::from_fn::<_, BAND, _>(weight))
        };
        let bands: Vec<_> = (FINE_BINS - FINE_PER_OCTAVE..SPECTRUM_BINS)
            .map(band)
            .collect();
        let group = |bands: &[(usize, [f32; BAND])]| {
            let bins = bands[0].0..bands[bands.len() - 1].0 + BAND;
            let weights = |bin: usize| {
                let weight = |(first, weights): &(usize, [f32; BAND])| {
                    weights.get(bin.checked_sub(*first)?).copied()
                };
                Lanes(std::array::from_fn(|lane| {
                    bands.get(lane).and_then(weight).unwrap_or(0.0)
                }))
            };
            (bins.start, bins.map(weights).collect())
        };
        Self {
            fft: RealFftPlanner::new().plan_fft_forward(FFT_SIZE),
            groups: bands.chunks(LANES).map(group).collect(),
        }
    }

    /// Adds the power of each filter, from the lowest, to `powers`.
    pub fn add_powers(&self, window: &[f32], powers: &mut [f32]) {
        let mut input = [0.0; FFT_SIZE];
        input.copy_from_slice(window);
        let mut spectrum = [Complex32::ZERO; FFT_SIZE / 2 + 1];
        self.fft
            .process(&mut input, &mut spectrum)
            .expect("the buffers have the planned size");
        vectorised(
            #[inline(always)]
            || {
                for (powers, (first, weights)) in powers.chunks_mut(LANES).zip(&self.groups) {
                    let (mut real, mut imaginary) = (Lanes::default(), Lanes::default());
                    for (bin, weights) in spectrum[*first..].iter().zip(weights) {
                        real = real + *weights * bin.re;
                        imaginary = imaginary + *weights * bin.im;
                    }
                    add_scaled(powers, &(real * real + imaginary * imaginary).0, 1.0);
                }
            },
        );
    }
}
