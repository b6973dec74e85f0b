//! A quick, coarse spectrum. The chords' transform is too slow for onsets, and lacks the cymbals.

use crate::resample::Resampler;
use crate::simd::vectorised;
use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};
use std::f32::consts::PI;
use std::sync::{Arc, LazyLock};

/// Frames a second. Frame `n` is centred on `n / FRAME_RATE` seconds.
pub const FRAME_RATE: f64 = 50.0;
/// Bands in a frame: single bins up to 250 Hz, then the semitones from middle C to 7.9 kHz.
pub const BANDS: usize = LOW_BANDS + 60;
pub(super) const LOW_BANDS: usize = 16;
/// The level of digital silence.
pub const SILENCE_DB: f32 = -120.0;

const RATE: u32 = 16_000;
const HOP: usize = 320;
const WINDOW: usize = 1024;
/// Keeps the powers finite whatever comes in.
const LOUDEST_SAMPLE: f32 = 1e6;

/// The bands of one frame, in decibels below a sine of full scale.
pub type Levels = [f32; BANDS];

struct Transform {
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    /// Each band's first bin and weights.
    bands: Vec<(usize, Vec<f32>)>,
}

static TRANSFORM: LazyLock<Transform> = LazyLock::new(|| {
    let hann = |n: usize| (PI * n as f32 / WINDOW as f32).sin().powi(2) * 4.0 / WINDOW as f32;
    let bin_of = |semitone: f32| 261.63 * (semitone / 12.0).exp2() * WINDOW as f32 / RATE as f32;
    let semitone = |step: usize| {
        let [low, centre, high] = [-1.0, 0.0, 1.0].map(|side| bin_of(step as f32 + side));
        let bins = low.ceil() as usize..=(high as usize).min(WINDOW / 2);
        let weight = |bin: usize| {
            ((bin as f32 - low) / (centre - low)).min((high - bin as f32) / (high - centre))
        };
        (*bins.start(), bins.map(weight).collect())
    };
    let low = (1..=LOW_BANDS).map(|bin| (bin, vec![1.0]));
    Transform {
        fft: RealFftPlanner::new().plan_fft_forward(WINDOW),
        window: (0..WINDOW).map(hann).collect(),
        bands: low.chain((0..BANDS - LOW_BANDS).map(semitone)).collect(),
    }
});

/// Takes mono audio in blocks of any size and gives [`Levels`].
#[derive(Clone)]
pub struct Spectrum {
    resampler: Resampler,
    cleaned: Vec<f32>,
    /// Resampled audio, from the start of the next frame's window.
    held: Vec<f32>,
    windowed: Vec<f32>,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl Spectrum {
    /// For any of the [`SAMPLE_RATES`](crate::analyser::SAMPLE_RATES).
    pub fn new(sample_rate: u32) -> Self {
        Self {
            resampler: Resampler::new(sample_rate, RATE),
            cleaned: Vec::new(),
            held: vec![0.0; WINDOW / 2],
            windowed: TRANSFORM.fft.make_input_vec(),
            bins: TRANSFORM.fft.make_output_vec(),
            scratch: TRANSFORM.fft.make_scratch_vec(),
        }
    }

    /// Gives `take` each frame that is now complete. Samples that are not numbers count as silence.
    pub fn push(&mut self, samples: &[f32], mut take: impl FnMut(&Levels)) {
        for block in samples.chunks(1 << 12) {
            self.cleaned.clear();
            self.cleaned.extend(block.iter().map(|&sample| {
                // Subnormal numbers would slow every later step.
                let usable = (1e-12..LOUDEST_SAMPLE).contains(&sample.abs());
                if usable { sample } else { 0.0 }
            }));
            self.resampler.push(&self.cleaned, &mut self.held);
            self.take_frames(&mut take);
        }
    }

    /// Gives `take` the remaining frames, up to the last sample.
    pub fn finish(mut self, mut take: impl FnMut(&Levels)) {
        self.resampler.flush(&mut self.held);
        self.held.resize(self.held.len() + WINDOW / 2 - 1, 0.0);
        self.take_frames(&mut take);
    }

    fn take_frames(&mut self, take: &mut impl FnMut(&Levels)) {
        let mut start = 0;
        while start + WINDOW <= self.held.len() {
            take(&vectorised(
                #[inline(always)]
                || self.levels(start),
            ));
            start += HOP;
        }
        self.held.drain(..start);
    }

    #[inline(always)]
    fn levels(&mut self, start: usize) -> Levels {
        let Transform { fft, window, bands } = &*TRANSFORM;
        let samples = self.held[start..].iter().zip(window);
        for (windowed, (sample, weight)) in self.windowed.iter_mut().zip(samples) {
            *windowed = sample * weight;
        }
        fft.process_with_scratch(&mut self.windowed, &mut self.bins, &mut self.scratch)
            .expect("the transform made these buffers");
        let powers = &mut self.windowed;
        for (power, bin) in powers.iter_mut().zip(&self.bins) {
            *power = bin.norm_sqr();
        }
        let mut levels = [0.0; BANDS];
        for (level, (first, weights)) in levels.iter_mut().zip(bands) {
            let weighted = weights.iter().zip(&powers[*first..]);
            let power: f32 = weighted.map(|(weight, power)| weight * power).sum();
            *level = (power.ln() * (10.0 / std::f32::consts::LN_10)).max(SILENCE_DB);
        }
        levels
    }
}
