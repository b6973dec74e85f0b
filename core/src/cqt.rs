//! The streaming constant-Q transform.
//!
//! It has the filters and scale of `librosa.cqt` at 22,050 Hz with hop 2,048 and 24 bins an octave,
//! but places them three times as densely, and half an octave past each end of the network's 144
//! bins. Tuning and transposing are then a matter of where a [`Frame`] is read.

use crate::resample::{Resampler, sinc};
use crate::simd::{LANES, Lanes, vectorised};
use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};
use std::sync::{Arc, LazyLock};

/// The time from one frame to the next. Frame `n` is centred on `n × FRAME_SECONDS`.
pub const FRAME_SECONDS: f64 = 2048.0 / 22_050.0;
/// The bins that a network reads: six octaves from C1, two to a semitone.
pub const BINS: usize = 144;
/// The bins of a [`Frame`]: seven octaves, six to a semitone.
pub const FINE_BINS: usize = OCTAVES * FINE_PER_OCTAVE;

pub(crate) const FINE_PER_SEMITONE: usize = 6;
pub(crate) const FINE_C1: usize = 39;
const FINE_PER_OCTAVE: usize = 12 * FINE_PER_SEMITONE;
const OCTAVES: usize = 7;
const C1_HERTZ: f64 = 32.703_195_662_574_83;
/// The top octave's sample rate and hop. Each lower octave halves both, and reuses the filters.
const TOP_RATE: u32 = 11_025;
const TOP_HOP: usize = 1024;
const FFT_SIZE: usize = 256;

/// The spectrum around one moment.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    /// Magnitudes, from six and a half semitones below C1 upward.
    pub magnitudes: [f32; FINE_BINS],
    /// The largest sample since the frame before, of the audio below 5.5 kHz.
    pub peak: f32,
}

impl Frame {
    /// The network's bins, starting `semitones` above C1 (-6.5 to 5.6).
    pub fn bins(&self, semitones: f32) -> [f32; BINS] {
        const STRIDE: usize = FINE_PER_SEMITONE / 2;
        const HIGHEST: usize = FINE_BINS - 2 - STRIDE * (BINS - 1);
        let at = (FINE_C1 as f32 + semitones * FINE_PER_SEMITONE as f32).clamp(0.0, HIGHEST as f32);
        let (from, fraction) = (&self.magnitudes[at as usize..], at.fract());
        std::array::from_fn(|bin| {
            from[bin * STRIDE] * (1.0 - fraction) + from[bin * STRIDE + 1] * fraction
        })
    }
}

/// Turns mono audio into [`Frame`]s. The result does not depend on the sizes of the blocks.
#[derive(Clone)]
pub struct Cqt {
    /// From the highest down.
    octaves: Vec<Octave>,
}

#[derive(Clone)]
struct Octave {
    /// From the octave above, or from the input.
    resampler: Resampler,
    /// From one hop before the next frame's window on.
    samples: Vec<f32>,
    hop: usize,
}

impl Cqt {
    /// # Panics
    /// If `sample_rate` is zero.
    pub fn new(sample_rate: u32) -> Self {
        assert!(sample_rate > 0, "a sample rate cannot be zero");
        let octave = |below_top: usize| {
            let hop = TOP_HOP >> below_top;
            let (from, to) = if below_top == 0 {
                (sample_rate, TOP_RATE)
            } else {
                (2, 1)
            };
            Octave {
                resampler: Resampler::new(from, to),
                samples: vec![0.0; hop + FFT_SIZE / 2],
                hop,
            }
        };
        Self {
            octaves: (0..OCTAVES).map(octave).collect(),
        }
    }

    /// Returns the frames that `samples` complete. The lowest filters look 0.9 s ahead.
    /// Samples that are not numbers, or are absurdly large, count as silence.
    pub fn push(&mut self, samples: &[f32]) -> Vec<Frame> {
        let mut frames = Vec::new();
        for block in samples.chunks(8192) {
            // The lower bound keeps slow subnormal numbers out of the filters.
            let sane = |sample: &f32| {
                if (1e-12..1e5).contains(&sample.abs()) {
                    *sample
                } else {
                    0.0
                }
            };
            self.descend(&block.iter().map(sane).collect::<Vec<_>>(), false);
            while self
                .octaves
                .iter()
                .all(|octave| octave.samples.len() >= octave.hop + FFT_SIZE)
            {
                frames.push(self.next_frame());
            }
        }
        frames
    }

    /// The remaining frames, up to the last sample, if silence were to follow.
    pub fn remainder(&self) -> Vec<Frame> {
        let mut rest = self.clone();
        rest.descend(&[], true);
        let top = &rest.octaves[0];
        let count = top
            .samples
            .len()
            .saturating_sub(top.hop + FFT_SIZE / 2)
            .div_ceil(top.hop);
        for octave in &mut rest.octaves {
            octave.samples.resize(count * octave.hop + FFT_SIZE, 0.0);
        }
        (0..count).map(|_| rest.next_frame()).collect()
    }

    fn descend(&mut self, input: &[f32], flush: bool) {
        let mut fresh = input;
        for Octave {
            resampler, samples, ..
        } in &mut self.octaves
        {
            let known = samples.len();
            resampler.push(fresh, samples);
            if flush {
                resampler.flush(samples);
            }
            fresh = &samples[known..];
        }
    }

    fn next_frame(&mut self) -> Frame {
        let recent = &self.octaves[0].samples[FFT_SIZE..][..TOP_HOP];
        // The bits of positive floats are ordered like the floats, and integers vectorise.
        let peak = recent
            .iter()
            .fold(0, |peak, sample| sample.abs().to_bits().max(peak));
        let mut frame = Frame {
            magnitudes: [0.0; FINE_BINS],
            peak: f32::from_bits(peak),
        };
        let bands = frame.magnitudes.rchunks_exact_mut(FINE_PER_OCTAVE);
        for (octave, band) in self.octaves.iter_mut().zip(bands) {
            // librosa scales each bin by the square root of its filter's length.
            let gain = ((TOP_HOP / octave.hop) as f32).sqrt();
            FILTERS.apply(&octave.samples[octave.hop..][..FFT_SIZE], gain, band);
            octave.samples.drain(..octave.hop);
        }
        frame
    }
}

static FILTERS: LazyLock<Filters> = LazyLock::new(Filters::new);

/// One octave's filters, in the frequency domain, where each is a few real numbers.
struct Filters {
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
            bands: (FINE_BINS - FINE_PER_OCTAVE..FINE_BINS).map(band).collect(),
        }
    }

    fn apply(&self, window: &[f32], gain: f32, magnitudes: &mut [f32]) {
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
                for (magnitude, (first, weights)) in magnitudes.iter_mut().zip(&self.bands) {
                    let real = (Lanes::load(&real[*first..]) * *weights).sum();
                    let imaginary = (Lanes::load(&imaginary[*first..]) * *weights).sum();
                    *magnitude = gain * (real * real + imaginary * imaginary).sqrt();
                }
            },
        );
    }
}
