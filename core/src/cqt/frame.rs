//! What the transform gives for one moment, and how a network's bins are read from it.

use serde::{Deserialize, Serialize};
use std::sync::LazyLock;

/// The time from one frame to the next. Frame `n` is centred on `n × FRAME_SECONDS`.
pub const FRAME_SECONDS: f64 = 2048.0 / 22_050.0;
/// The bins that a network reads of [`Transform::Paper`]: six octaves from C1, two to a semitone.
pub const BINS: usize = 144;
/// The bins of a [`Frame`]: seven octaves, six to a semitone.
pub const FINE_BINS: usize = OCTAVES * FINE_PER_OCTAVE;
/// The bins of a [`Spectrum`]: those of a [`Frame`], and nine semitones more.
pub const SPECTRUM_BINS: usize = FINE_BINS + 9 * FINE_PER_SEMITONE;

pub const FINE_PER_SEMITONE: usize = 6;
pub const FINE_C1: usize = 39;
pub const FINE_PER_OCTAVE: usize = 12 * FINE_PER_SEMITONE;
pub const OCTAVES: usize = 7;
const WIDE_BINS: usize = 168;
const STRIDE: usize = FINE_PER_SEMITONE / 2;

/// 3 dB an octave undoes librosa's scale, under which the treble is lost beside the bass.
static TILT: LazyLock<[f32; WIDE_BINS]> =
    LazyLock::new(|| std::array::from_fn(|bin| (bin as f32 / 48.0 - 1.0).exp2()));

/// What a network hears.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Transform {
    /// Six octaves, to 2.1 kHz.
    #[default]
    Paper,
    /// Seven octaves, to 4.2 kHz. The upper filters are much shorter than a frame, so their power
    /// is averaged across it, and no short note falls between two frames.
    Wide,
}

impl Transform {
    /// The bins that a network reads, two to a semitone from C1.
    pub fn bins(self) -> usize {
        match self {
            Self::Paper => BINS,
            Self::Wide => WIDE_BINS,
        }
    }

    /// The bins of a [`Spectrum`] that it fills.
    pub fn fine_bins(self) -> usize {
        match self {
            Self::Paper => FINE_BINS,
            Self::Wide => SPECTRUM_BINS,
        }
    }

    /// Appends a network's bins to `bins`, starting `semitones` above C1 (-6.5 to 5.6).
    pub fn read(self, spectrum: &Spectrum, semitones: f32, bins: &mut Vec<f32>) {
        let read = strided(&spectrum.magnitudes, semitones);
        match self {
            Self::Paper => bins.extend((0..BINS).map(read)),
            Self::Wide => bins.extend((0..).zip(*TILT).map(|(bin, tilt)| read(bin) * tilt)),
        }
    }
}

/// Either [`Transform`] around one moment.
#[derive(Clone, Debug, PartialEq)]
pub struct Spectrum {
    /// Magnitudes, from six and a half semitones below C1 upward.
    pub magnitudes: [f32; SPECTRUM_BINS],
    /// The largest sample since the frame before, of the audio below 5.5 kHz.
    pub peak: f32,
}

impl Spectrum {
    /// No sound.
    pub const SILENT: Self = Self {
        magnitudes: [0.0; SPECTRUM_BINS],
        peak: 0.0,
    };
}

/// [`Transform::Paper`] around one moment.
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
        std::array::from_fn(strided(&self.magnitudes, semitones))
    }
}

impl From<&Spectrum> for Frame {
    fn from(spectrum: &Spectrum) -> Self {
        Self {
            magnitudes: std::array::from_fn(|bin| spectrum.magnitudes[bin]),
            peak: spectrum.peak,
        }
    }
}

/// Gives each of a network's bins by its number. Past the top there is silence.
fn strided(magnitudes: &[f32], semitones: f32) -> impl Fn(usize) -> f32 {
    const HIGHEST: usize = FINE_BINS - 2 - STRIDE * (BINS - 1);
    let at = (FINE_C1 as f32 + semitones * FINE_PER_SEMITONE as f32).clamp(0.0, HIGHEST as f32);
    let (from, fraction) = (&magnitudes[at as usize..], at.fract());
    move |bin| match from.get(bin * STRIDE..bin * STRIDE + 2) {
        Some(pair) => pair[0] * (1.0 - fraction) + pair[1] * fraction,
        None => 0.0,
    }
}
