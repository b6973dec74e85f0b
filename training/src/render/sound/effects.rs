//! What a studio and a room do to a sound.

use super::signal::RATE;
use crate::render::dice::Dice;
use std::f32::consts::TAU;

/// A state-variable filter, which stays stable while it is retuned.
#[derive(Clone, Copy)]
pub struct Filter {
    gain: f32,
    scale: f32,
    /// How much of the input, the band-pass and the low-pass make the output.
    mix: [f32; 3],
    state: [f32; 2],
}

impl Filter {
    fn new(hertz: f32, damping: f32, mix: [f32; 3]) -> Self {
        let gain = (0.5 * TAU * hertz.min(0.45 * RATE) / RATE).tan();
        Self {
            gain,
            scale: 1.0 / (1.0 + gain * (gain + damping)),
            mix,
            state: [0.0; 2],
        }
    }

    pub fn low_pass(hertz: f32) -> Self {
        Self::new(hertz, 1.3, [0.0, 0.0, 1.0])
    }

    pub fn resonant(hertz: f32, quality: f32) -> Self {
        Self::new(hertz, 1.0 / quality, [0.0, 0.0, 1.0])
    }

    pub fn high_pass(hertz: f32) -> Self {
        Self::new(hertz, 1.3, [1.0, -1.3, -1.0])
    }

    pub fn band(hertz: f32, quality: f32) -> Self {
        Self::new(hertz, 1.0 / quality, [0.0, 1.0 / quality, 0.0])
    }

    pub fn bell(hertz: f32, quality: f32, db: f32) -> Self {
        Self::new(
            hertz,
            1.0 / quality,
            [1.0, (decibels(db) - 1.0) / quality, 0.0],
        )
    }

    pub fn retune(&mut self, other: Self) {
        *self = Self {
            state: self.state,
            ..other
        };
    }

    pub fn step(&mut self, input: f32) -> f32 {
        // The offset keeps the state from decaying into slow subnormal numbers.
        let band =
            self.scale * (self.state[0] + self.gain * (input + 1e-12 - self.state[1])) + 1e-15;
        let low = self.state[1] + self.gain * band;
        self.state = [2.0 * band - self.state[0], 2.0 * low - self.state[1]];
        self.mix[0] * input + self.mix[1] * band + self.mix[2] * low
    }

    pub fn apply(mut self, samples: &mut [f32]) {
        samples
            .iter_mut()
            .for_each(|sample| *sample = self.step(*sample));
    }
}

pub fn decibels(db: f32) -> f32 {
    10f32.powf(db / 20.0)
}

/// Brings the passages that sound to a root mean square of `db`.
pub fn set_level(samples: &mut [f32], db: f32) {
    let powers: Vec<f32> = samples
        .chunks(4096)
        .map(|block| block.iter().map(|x| x * x).sum::<f32>() / 4096.0)
        .collect();
    let loudest = powers.iter().copied().fold(1e-12, f32::max);
    let sounding: Vec<_> = powers
        .iter()
        .filter(|power| **power > 0.01 * loudest)
        .copied()
        .collect();
    if !sounding.is_empty() {
        let gain = decibels(db) / (sounding.iter().sum::<f32>() / sounding.len() as f32).sqrt();
        samples.iter_mut().for_each(|sample| *sample *= gain);
    }
}

pub fn saturate(samples: &mut [f32], drive_db: f32) {
    set_level(samples, drive_db);
    // The bias adds the even harmonics of a valve.
    let curve = |x: f32| x / (1.0 + x * x).sqrt();
    samples
        .iter_mut()
        .for_each(|sample| *sample = curve(*sample + 0.2) - curve(0.2));
}

/// An overdriven guitar amplifier.
pub fn amplify(samples: &mut [f32], drive_db: f32, dice: &mut Dice) {
    Filter::high_pass(dice.ratio(70.0, 350.0)).apply(samples);
    saturate(samples, drive_db);
    Filter::high_pass(dice.ratio(70.0, 140.0)).apply(samples);
}

/// Reads the sound through a wavering delay: chorus when `wet` is a half, tape wow when it is all.
pub fn waver(samples: &mut [f32], hertz: f32, cents: f32, wet: f32) {
    let depth = cents / 1731.0 * RATE / (TAU * hertz);
    let (dry, mut turn) = (samples.to_vec(), (1f64, 0f64));
    let (sine, cosine) = f64::from(TAU * hertz / RATE).sin_cos();
    for (at, sample) in samples.iter_mut().enumerate() {
        turn = (
            turn.0 * cosine - turn.1 * sine,
            turn.0 * sine + turn.1 * cosine,
        );
        let delay = 100.0 + depth * (1.0 + turn.1 as f32);
        if let Some(source) = at.checked_sub(delay as usize + 1) {
            let delayed = dry[source + 1] + delay.fract() * (dry[source] - dry[source + 1]);
            *sample += wet * (delayed - *sample);
        }
    }
}

pub fn echo(samples: &mut [f32], seconds: f32, feedback: f32) {
    let delay = (seconds * RATE) as usize;
    for at in delay..samples.len() {
        samples[at] += feedback * samples[at - delay] + 1e-12;
    }
}

/// Ducks once in every `seconds`, like a side-chain compressor or a tremolo.
pub fn pump(samples: &mut [f32], seconds: f32, depth: f32) {
    for (at, sample) in samples.iter_mut().enumerate() {
        let phase = (at as f32 / (seconds * RATE)).fract();
        *sample *= 1.0 - depth * (1.0 - 2.0 * phase).max(30.0 * phase - 29.0).max(0.0);
    }
}

/// A low-pass filter that opens and closes over `seconds`.
pub fn sweep(samples: &mut [f32], seconds: f32, dice: &mut Dice) {
    let (lowest, quality, phase) = (
        dice.ratio(250.0, 900.0),
        dice.ratio(0.7, 4.0),
        dice.between(0.0, TAU),
    );
    let mut filter = Filter::low_pass(lowest);
    for (block, samples) in samples.chunks_mut(64).enumerate() {
        let octaves = 1.7 * (1.0 + (phase + TAU * (64 * block) as f32 / (seconds * RATE)).sin());
        filter.retune(Filter::resonant(lowest * octaves.exp2(), quality));
        samples
            .iter_mut()
            .for_each(|sample| *sample = filter.step(*sample));
    }
}

/// Holds and rounds samples, as an old sampler does.
pub fn crush(samples: &mut [f32], hold: usize, levels: f32) {
    set_level(samples, -12.0);
    for held in samples.chunks_mut(hold) {
        held.fill((held[0] * levels).round() / levels);
    }
}

/// Schroeder's parallel combs, whose resonances favour some partials as a real room does.
pub fn reverberate(samples: &mut [f32], seconds: f32, wet_db: f32, dice: &mut Dice) {
    let dry = samples.to_vec();
    for comb in 0..8 {
        let delay = dice.between(0.02, 0.09);
        let (feedback, mut ringing) = (0.001f32.powf(delay / seconds), dry.clone());
        echo(&mut ringing, delay, feedback);
        let gain = decibels(wet_db)
            * ((1.0 - feedback * feedback) / 8.0).sqrt()
            * if comb % 2 == 0 { 1.0 } else { -1.0 };
        samples[(delay * RATE) as usize..]
            .iter_mut()
            .zip(ringing)
            .for_each(|(sample, ringing)| *sample += gain * ringing);
    }
}

/// A bus compressor of ratio two.
pub fn compress(samples: &mut [f32]) {
    set_level(samples, 0.0);
    let mut envelope = 1.0;
    for sample in samples {
        let level = sample.abs().max(0.3);
        envelope += (level - envelope) * if level > envelope { 0.01 } else { 0.0004 };
        *sample /= f32::sqrt(envelope);
    }
}
