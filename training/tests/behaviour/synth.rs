//! Dry electronic sounds, made here so that they share nothing with the renderer's.

use crate::player::{Note, SAMPLE_RATE};
use std::f64::consts::TAU;

const RATE: f64 = SAMPLE_RATE as f64;

#[derive(Clone, Copy)]
pub enum Patch {
    Saw,
    /// Five saws, up to 28 cents from the note.
    Supersaw,
    Sub,
    /// A sine that falls to its note and rings on.
    Kick,
}

impl Patch {
    pub fn play(self, notes: &[Note]) -> Vec<f32> {
        let sample = |seconds: f64| (seconds * RATE).round() as usize;
        let mut audio = vec![0.0; notes.iter().map(|note| sample(note.end)).max().unwrap()];
        for note in notes {
            let hertz = 440.0 * (f64::from(note.key - 69) / 12.0).exp2();
            let sounding = &mut audio[sample(note.start)..sample(note.end)];
            for (index, sum) in sounding.iter_mut().enumerate() {
                let time = index as f64 / RATE;
                let gate = (time.min(note.end - note.start - time) / 0.004).clamp(0.0, 1.0);
                *sum += (gate * self.wave(hertz, time)) as f32;
            }
        }
        audio
    }

    fn wave(self, hertz: f64, time: f64) -> f64 {
        match self {
            Self::Saw => 0.1 * saw(hertz, time),
            Self::Supersaw => [-28.0, -13.0, 0.0, 15.0, 27.0_f64]
                .iter()
                .map(|cents| 0.04 * saw(hertz * (cents / 1200.0).exp2(), time + cents.abs()))
                .sum(),
            Self::Sub => 0.2 * (TAU * hertz * time).sin(),
            Self::Kick => {
                let cycles = hertz * (time + 0.04 * (1.0 - (-time / 0.02).exp()));
                0.4 * (-time / 0.18).exp() * (TAU * cycles).sin()
            }
        }
    }
}

/// Its step is rounded over two samples, which keeps most aliases out.
fn saw(hertz: f64, time: f64) -> f64 {
    let phase = (hertz * time).fract() - 0.5;
    let from_step = ((0.5 - phase.abs()) * RATE / hertz).min(1.0);
    2.0 * phase - phase.signum() * (1.0 - from_step).powi(2)
}

pub fn mix(tracks: &[Vec<f32>]) -> Vec<f32> {
    let length = tracks.iter().map(Vec::len).max().unwrap();
    let sum = |at: usize| tracks.iter().filter_map(|track| track.get(at)).sum();
    (0..length).map(sum).collect()
}
