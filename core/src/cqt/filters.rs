//! The filters that every octave shares.

use super::frame::{FINE_BINS, FINE_C1, FINE_PER_OCTAVE, SPECTRUM_BINS};
use crate::resample::sinc;
use crate::simd::{LANES, Lanes, vectorised};
use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};
use std::sync::{Arc, LazyLock};

/// The top octave's sample rate. Each lower octave halves it.
pub const TOP_RATE: u32 = 11_025;
pub const FFT_SIZE: usize = 256;
const C1_HERTZ: f64 = 32.703_195_662_574_83;

pub static FILTERS: LazyLock<Filters> = LazyLock::new(Filters::new);

/// The top octave's filters and those above it, in the frequency domain, where each is a few real numbers.
pub struct Filters {
    fft: Arc<dyn RealToComplex<f32>>,
    /// The first FFT bin and the weights from there on.
    bands: Vec<(usize, Lanes)>,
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
            let first = centre as usize + 1 - LANES / 2;
            let weight = |lane: usize| {
                let distance = ((first + lane) as f64 - centre) * length / FFT_SIZE as f64;
                let hann = sinc(distance) + (sinc(distance - 1.0) + sinc(distance + 1.0)) / 2.0;
                // Alternating signs move the filter to the middle of the window.
                let sign = if lane.is_multiple_of(2) { 1.0 } else { -1.0 };
                (sign * hann * (2.0 * length).sqrt() / FFT_SIZE as f64) as f32
            };
            (first, Lanes(std::array::from_fn(weight)))
        };
        Self {
            fft: RealFftPlanner::new().plan_fft_forward(FFT_SIZE),
            bands: (FINE_BINS - FINE_PER_OCTAVE..SPECTRUM_BINS)
                .map(band)
                .collect(),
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
        let (real, imaginary) = (spectrum.map(|bin| bin.re), spectrum.map(|bin| bin.im));
        vectorised(
            #[inline(always)]
            || {
                for (power, (first, weights)) in powers.iter_mut().zip(&self.bands) {
                    let real = (Lanes::load(&real[*first..]) * *weights).sum();
                    let imaginary = (Lanes::load(&imaginary[*first..]) * *weights).sum();
                    *power += real * real + imaginary * imaginary;
                }
            },
        );
    }
}
