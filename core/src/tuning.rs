//! How far a recording lies from A = 440 Hz.

use crate::cqt::{FINE_BINS, FINE_C1, FINE_PER_SEMITONE, Frame, Spectrum};
use std::f32::consts::TAU;

/// Below C3, kick drums and blurred bass notes outweigh the steady partials.
const LOWEST_BIN: usize = FINE_C1 + 24 * FINE_PER_SEMITONE;
/// A steady partial has fallen to a quarter this many bins from its top.
const FLANK: usize = 4;
/// Each frame keeps this much of the past: a memory of about a minute.
const MEMORY: f32 = 0.9985;
/// Near a quarter tone, the estimate may pass ±50 by this much rather than jump a semitone.
const OVERSHOOT_CENTS: f32 = 8.0;

/// A running circular mean of where spectral peaks fall between the semitones.
#[derive(Clone, Debug, Default)]
pub struct Tuning {
    cosine: f32,
    sine: f32,
    held: f32,
}

impl Tuning {
    /// Takes the next frame into account.
    pub fn hear(&mut self, frame: &Frame) {
        self.take(&frame.magnitudes);
    }

    /// The same, for either transform.
    pub fn hear_spectrum(&mut self, spectrum: &Spectrum) {
        self.take(&spectrum.magnitudes);
    }

    fn take(&mut self, level: &[f32]) {
        let (mut cosine, mut sine) = (0.0, 0.0);
        for bin in LOWEST_BIN..FINE_BINS - FLANK {
            let (below, top, above) = (level[bin - 1], level[bin], level[bin + 1]);
            let prominence = top - level[bin - FLANK].max(level[bin + FLANK]);
            if top > below && top >= above && prominence > 0.0 {
                let between = 0.5 * (above - below) / ((top - below) + (top - above));
                let offset = ((bin - FINE_C1) % FINE_PER_SEMITONE) as f32 + between;
                let angle = TAU * offset / FINE_PER_SEMITONE as f32;
                cosine += prominence * angle.cos();
                sine += prominence * angle.sin();
            }
        }
        // Silence teaches nothing, so it makes nothing forgotten.
        if (cosine, sine) != (0.0, 0.0) {
            self.cosine = self.cosine * MEMORY + cosine;
            self.sine = self.sine * MEMORY + sine;
        }
    }

    /// Cents above A = 440 Hz, once there has been any sound.
    pub fn cents(&self) -> Option<f32> {
        let nearest = 100.0 * self.sine.atan2(self.cosine) / TAU;
        let continued = nearest + 100.0 * ((self.held - nearest) / 100.0).round();
        let cents = if continued.abs() <= 50.0 + OVERSHOOT_CENTS {
            continued
        } else {
            nearest
        };
        ((self.cosine, self.sine) != (0.0, 0.0)).then_some(cents)
    }

    /// Makes later estimates stay on this side of the quarter tone.
    pub(crate) fn hold(&mut self) {
        self.held = self.cents().unwrap_or(0.0);
    }
}
