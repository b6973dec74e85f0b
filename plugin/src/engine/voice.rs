//! The small instrument that lets the user hear a chord.

use std::f32::consts::TAU;

use concord_core::chord::Notes;

/// Enough for the largest chord while the one before dies away.
const TONES: usize = 24;
/// What a chord of one note would peak at, about -12 dBFS.
const LEVEL: f32 = 0.16;
/// Of the first harmonics: a soft organ, whose bass shows on small speakers too.
const HARMONICS: [f32; 3] = [1.0, 0.4, 0.15];
const ATTACK_SECONDS: f32 = 0.008;
const RELEASE_SECONDS: f32 = 0.12;

#[derive(Clone, Copy, Default)]
struct Tone {
    hertz: f32,
    /// In turns.
    phase: f32,
    gain: f32,
    /// From 0 to 1.
    swell: f32,
    held: bool,
}

impl Tone {
    fn sounds(&self) -> bool {
        self.held || self.swell > 0.0
    }

    fn next(&mut self, seconds: f32) -> f32 {
        let slope = if self.held {
            ATTACK_SECONDS
        } else {
            -RELEASE_SECONDS
        };
        self.swell = (self.swell + seconds / slope).clamp(0.0, 1.0);
        self.phase = (self.phase + self.hertz * seconds).fract();
        let (sine, cosine) = (TAU * self.phase).sin_cos();
        let harmonics = [sine, 2.0 * sine * cosine, sine * (3.0 - 4.0 * sine * sine)];
        let wave: f32 = harmonics
            .iter()
            .zip(HARMONICS)
            .map(|(wave, level)| wave * level)
            .sum();
        wave * self.gain * self.swell * self.swell
    }
}

#[derive(Default)]
pub struct Voice {
    tones: [Tone; TONES],
}

impl Voice {
    pub fn strike(&mut self, notes: Notes, tuning_cents: f32) {
        self.release();
        let gain = LEVEL / (notes.iter().count() as f32).sqrt();
        for key in notes.iter() {
            let free = self.tones.iter_mut().filter(|tone| !tone.held);
            if let Some(tone) = free.min_by(|a, b| a.swell.total_cmp(&b.swell)) {
                *tone = Tone {
                    hertz: 440.0 * ((f32::from(key) - 69.0 + tuning_cents / 100.0) / 12.0).exp2(),
                    gain,
                    held: true,
                    ..Tone::default()
                };
            }
        }
    }

    pub fn release(&mut self) {
        self.tones.iter_mut().for_each(|tone| tone.held = false);
    }

    /// Once it has died away, it leaves every bit of the audio alone.
    pub fn add_to(&mut self, channels: &mut [&mut [f32]], length: usize, sample_rate: f64) {
        let seconds = sample_rate.recip() as f32;
        for tone in self.tones.iter_mut() {
            for frame in 0..length {
                if !tone.sounds() {
                    break;
                }
                let sample = tone.next(seconds);
                for channel in channels.iter_mut() {
                    channel[frame] += sample;
                }
            }
        }
    }
}
