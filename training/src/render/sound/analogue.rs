//! The synthesisers of electronic music.

use super::effects::Filter;
use super::signal::{RATE, advance, hertz, one_per_key, samples_of, saw, silence};
use crate::render::dice::Dice;
use crate::render::parts::Note;
use std::f32::consts::TAU;

/// Samples between changes of filter and envelope.
const BLOCK: usize = 32;

/// Attack, decay towards a level, and release. Times are in seconds.
struct Envelope {
    attack: f32,
    decay: f32,
    sustain: f32,
    release: f32,
}

impl Envelope {
    fn new(slow: bool, dice: &mut Dice) -> Self {
        Self {
            attack: if slow { dice.ratio(0.005, 0.3) } else { 0.003 },
            decay: dice.ratio(0.12, 1.5),
            sustain: if slow {
                1.0
            } else {
                dice.pick(&[0.1, 0.4, 0.7, 1.0, 1.0])
            },
            release: if slow {
                dice.ratio(0.02, 0.35)
            } else {
                dice.ratio(0.005, 0.12)
            },
        }
    }

    /// Adds a note to `samples`. For each block, `source` gets the time and fills it.
    fn play(
        &self,
        note: &Note,
        samples: &mut [f32],
        mut source: impl FnMut(f32, &mut [f32; BLOCK]),
    ) {
        let samples = &mut samples[samples_of(note, self.release)];
        let (length, mut level) = (samples.len() as f32 / RATE, 0.0);
        for (block, samples) in samples.chunks_mut(BLOCK).enumerate() {
            let (time, mut sound) = (((block + 1) * BLOCK) as f32 / RATE, [0.0; BLOCK]);
            source(time, &mut sound);
            let gate = (time / self.attack)
                .min((length - time) / self.release)
                .clamp(0.0, 1.0);
            let held = self.sustain + (1.0 - self.sustain) * (-time / self.decay).exp();
            let slope = (note.force * gate * held - level) / BLOCK as f32;
            for (sample, sound) in samples.iter_mut().zip(sound) {
                level += slope;
                *sample += level * sound;
            }
        }
    }
}

/// Saws or pulses, from one bare oscillator to a supersaw, through a filter with an envelope.
pub fn subtractive(notes: &[Note], slow: bool, cents: f32, dice: &mut Dice) -> Vec<f32> {
    let envelope = Envelope::new(slow, dice);
    let (voices, spread) = (dice.pick(&[1, 1, 1, 2, 2, 3, 5, 7]), dice.ratio(6.0, 40.0));
    let pulse = dice.pick(&[
        None,
        None,
        None,
        Some(0.5),
        Some(0.5),
        Some(0.25),
        Some(0.12),
    ]);
    let filtered = dice.chance(0.7);
    let (cutoff, quality) = (dice.ratio(1.5, 14.0), dice.ratio(0.7, 4.0));
    let (opening, closing) = (dice.pick(&[0.0, 1.0, 2.0, 3.0]), dice.ratio(0.04, 0.5));
    let mut samples = silence();
    for note in one_per_key(notes) {
        let oscillator = |voice: usize| {
            let place = (2 * voice + 1) as f32 / voices as f32 - 1.0;
            (
                dice.between(0.0, 1.0),
                hertz(note.key + (cents + spread * place) / 100.0).min(0.4 * RATE) / RATE,
            )
        };
        let mut oscillators: Vec<_> = (0..voices).map(oscillator).collect();
        let (tracked, mut filter) = (
            cutoff * (200.0 * hertz(note.key)).sqrt(),
            Filter::low_pass(1000.0),
        );
        envelope.play(&note, &mut samples, |time, block| {
            for (phase, step) in &mut oscillators {
                for sample in block.iter_mut() {
                    *sample += saw(*phase, *step);
                    if let Some(width) = pulse {
                        *sample -= saw(*phase + width - f32::from(*phase + width >= 1.0), *step);
                    }
                    advance(phase, *step);
                }
            }
            if filtered {
                filter.retune(Filter::resonant(
                    tracked * (opening * (-time / closing).exp()).exp2(),
                    quality,
                ));
                block
                    .iter_mut()
                    .for_each(|sample| *sample = filter.step(*sample));
            }
        });
    }
    samples
}

/// Two-operator frequency modulation: electric pianos, basses and, with `metallic` partials, bells.
pub fn modulated(notes: &[Note], metallic: bool, cents: f32, dice: &mut Dice) -> Vec<f32> {
    let envelope = Envelope::new(false, dice);
    let ratio = dice.pick::<f32>(if metallic {
        &[3.5, 1.41, 5.27, 4.0, 7.0]
    } else {
        &[1.0, 1.0, 1.0, 2.0, 3.0]
    });
    let (depth, fading) = (
        dice.ratio(0.2, if metallic { 1.0 } else { 2.2 }),
        dice.ratio(0.08, 1.5),
    );
    let mut samples = silence();
    for note in one_per_key(notes) {
        let step = hertz(note.key + cents / 100.0) / RATE;
        let (mut carrier, mut modulator) = (0.0, 0.0);
        // Side bands above half the sample rate would fold back as wrong notes.
        let depth = depth * f32::from(step * (1.0 + ratio) < 0.55) / TAU;
        envelope.play(&note, &mut samples, |time, block| {
            let index = depth * (0.25 + 0.75 * (-time / fading).exp());
            for sample in block {
                *sample = sine(carrier + index * sine(modulator));
                advance(&mut carrier, step);
                modulator = (modulator + ratio * step).fract();
            }
        });
    }
    samples
}

/// A sine that drops onto its note or glides from the last, like the bass drum of an 808.
pub fn sub_bass(notes: &[Note], cents: f32, dice: &mut Dice) -> Vec<f32> {
    let envelope = Envelope {
        decay: dice.ratio(0.4, 2.0),
        ..Envelope::new(false, dice)
    };
    let (punch, glides) = (
        dice.pick(&[0.0, 0.0, 7.0, 18.0]),
        dice.pick(&[0.0, 0.0, 0.3]),
    );
    let (mut samples, mut last) = (silence(), 36.0);
    for note in one_per_key(notes) {
        let (from, settling) = if dice.chance(glides) {
            (last - note.key, 0.07)
        } else {
            (punch, 0.015)
        };
        let mut phase = 0.0;
        envelope.play(&note, &mut samples, |time, block| {
            let step = hertz(note.key + cents / 100.0 + from * (-time / settling).exp()) / RATE;
            for sample in block {
                *sample = sine(phase);
                advance(&mut phase, step);
            }
        });
        last = note.key;
    }
    samples
}

/// The snares, claps and hats of a drum machine: bursts of filtered noise.
pub fn noise_drums(notes: &[Note], dice: &mut Dice) -> Vec<f32> {
    let (snare, body, snap) = (
        dice.ratio(900.0, 3000.0),
        dice.ratio(150.0, 260.0),
        dice.ratio(0.03, 0.12),
    );
    let mut samples = silence();
    for note in notes {
        let (mut filter, ring, tone) = match note.key as i32 {
            ..=36 => continue,
            37..=40 => (Filter::band(snare, 0.7), snap, 0.5),
            42 => (Filter::high_pass(6000.0), 0.015, 0.0),
            _ => (Filter::high_pass(5500.0), 0.08, 0.0),
        };
        let (mut level, fading) = (note.force, (-1.0 / (ring * RATE)).exp());
        let hit = Note {
            end: note.start,
            ..*note
        };
        for (at, sample) in samples[samples_of(&hit, 5.0 * ring)].iter_mut().enumerate() {
            *sample += level
                * (filter.step(dice.between(-1.0, 1.0))
                    + tone * level * sine(body * at as f32 / RATE));
            level *= fading;
        }
    }
    samples
}

/// The sine of a number of turns, good to a thousandth.
fn sine(turns: f32) -> f32 {
    let shifted = turns + 4.0;
    let x = 1.0 - 2.0 * (shifted - (shifted as i32) as f32);
    let parabola = 4.0 * x * (1.0 - x.abs());
    parabola * (0.775 + 0.225 * parabola.abs())
}
