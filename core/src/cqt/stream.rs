//! From blocks of samples to frames.

use super::filters::{FFT_SIZE, FILTERS, TOP_RATE};
use super::frame::{FINE_BINS, FINE_PER_OCTAVE, Frame, OCTAVES, Spectrum, Transform};
use crate::resample::Resampler;
use std::ops::Range;

/// The top octave's hop. Each lower octave halves it.
const TOP_HOP: usize = 1024;
/// How often in a frame [`Transform::Wide`] applies each octave's filters, from the top down.
const WIDE_LOOKS: [usize; OCTAVES] = [4, 3, 2, 1, 1, 1, 1];

/// Turns mono audio into a [`Spectrum`] for each frame. The result does not depend on the sizes of the blocks.
#[derive(Clone)]
pub struct Spectra {
    transform: Transform,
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

impl Spectra {
    /// # Panics
    /// If `sample_rate` is zero.
    pub fn new(sample_rate: u32, transform: Transform) -> Self {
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
            transform,
            octaves: (0..OCTAVES).map(octave).collect(),
        }
    }

    /// Returns the frames that `samples` complete. The lowest filters look 0.9 s ahead.
    /// Samples that are not numbers, or are absurdly large, count as silence.
    pub fn push(&mut self, samples: &[f32]) -> Vec<Spectrum> {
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
    pub fn remainder(&self) -> Vec<Spectrum> {
        self.remainder_among(0..usize::MAX)
    }

    /// Some of the [`remainder`](Self::remainder).
    pub(crate) fn remainder_among(&self, wanted: Range<usize>) -> Vec<Spectrum> {
        let mut rest = self.clone();
        rest.descend(&[], true);
        let top = &rest.octaves[0];
        let count = top
            .samples
            .len()
            .saturating_sub(top.hop + FFT_SIZE / 2)
            .div_ceil(top.hop);
        let wanted = wanted.start.min(count)..wanted.end.min(count);
        for octave in &mut rest.octaves {
            octave
                .samples
                .resize((count + 1) * octave.hop + FFT_SIZE, 0.0);
            octave.samples.drain(..wanted.start * octave.hop);
        }
        wanted.map(|_| rest.next_frame()).collect()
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

    fn next_frame(&mut self) -> Spectrum {
        let recent = &self.octaves[0].samples[FFT_SIZE..][..TOP_HOP];
        // The bits of positive floats are ordered like the floats, and integers vectorise.
        let peak = recent
            .iter()
            .fold(0, |peak, sample| sample.abs().to_bits().max(peak));
        let mut frame = Spectrum {
            peak: f32::from_bits(peak),
            ..Spectrum::SILENT
        };
        let mut top = self.transform.fine_bins();
        for (below_top, octave) in self.octaves.iter_mut().enumerate() {
            let bottom = FINE_BINS - (below_top + 1) * FINE_PER_OCTAVE;
            let band = &mut frame.magnitudes[bottom..std::mem::replace(&mut top, bottom)];
            let looks = match self.transform {
                Transform::Paper => 1,
                Transform::Wide => WIDE_LOOKS[below_top],
            };
            for look in 0..looks {
                let start = octave.hop * (looks + 2 * look + 1) / (2 * looks);
                FILTERS.add_powers(&octave.samples[start..][..FFT_SIZE], band);
            }
            // librosa scales each bin by the square root of its filter's length.
            let gain = ((TOP_HOP / octave.hop) as f32 / looks as f32).sqrt();
            band.iter_mut().for_each(|bin| *bin = gain * bin.sqrt());
            octave.samples.drain(..octave.hop);
        }
        frame
    }
}

/// [`Spectra`] of [`Transform::Paper`], as [`Frame`]s.
#[derive(Clone)]
pub struct Cqt(Spectra);

impl Cqt {
    /// # Panics
    /// If `sample_rate` is zero.
    pub fn new(sample_rate: u32) -> Self {
        Self(Spectra::new(sample_rate, Transform::Paper))
    }

    /// See [`Spectra::push`].
    pub fn push(&mut self, samples: &[f32]) -> Vec<Frame> {
        self.0.push(samples).iter().map(Frame::from).collect()
    }

    /// See [`Spectra::remainder`].
    pub fn remainder(&self) -> Vec<Frame> {
        self.0.remainder().iter().map(Frame::from).collect()
    }
}
