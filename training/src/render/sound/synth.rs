//! Synthesised instruments, which can sound in more ways than any soundfont.

use super::effects::Filter;
use super::signal::{RATE, advance, hertz, one_per_key, samples_of, saw, silence};
use crate::render::dice::Dice;
use crate::render::parts::Note;
use std::f32::consts::TAU;

const TABLE: usize = 1024;

/// Detuned oscillators with a random spectrum and envelope: from sine to saw, from pluck to pad.
pub fn oscillators(notes: &[Note], slow: bool, cents: f32, dice: &mut Dice) -> Vec<f32> {
    let (slope, evens, roughness) = (
        dice.pick(&[0.7, 1.0, 1.0, 1.0, 1.5, 2.0, 3.0, 8.0]),
        dice.pick(&[1.0, 1.0, 1.0, 0.4, 0.0]),
        dice.pick(&[0.0, 0.4, 0.8]),
    );
    let partial = |number: usize| {
        (number as f32).powf(-slope)
            * if number.is_multiple_of(2) { evens } else { 1.0 }
            * dice.normal(roughness).exp()
    };
    let partials: Vec<f32> = (1..=32).map(partial).collect();
    // Table `n` has 2ⁿ partials, for notes low enough not to alias with so many.
    let table = |count: usize| -> Vec<f32> {
        let value = |at: usize| {
            (1..)
                .zip(&partials[..count])
                .map(|(number, level)| {
                    level * (TAU * (number * at % TABLE) as f32 / TABLE as f32).sin()
                })
                .sum()
        };
        (0..TABLE).map(value).collect()
    };
    let tables = [1, 2, 4, 8, 16, 32].map(table);
    let (attack, release) = if slow {
        (dice.ratio(0.01, 0.35), dice.ratio(0.03, 0.4))
    } else {
        (0.004, dice.ratio(0.01, 0.15))
    };
    let (decay, sustain) = (
        (-1.0 / (RATE * dice.ratio(0.1, 1.5))).exp(),
        if slow {
            1.0
        } else {
            dice.pick(&[0.05, 0.3, 1.0])
        },
    );
    let spread = dice.between(3.0, 20.0);
    let detunings = if dice.chance(0.5) {
        vec![0.0]
    } else {
        vec![-spread, spread]
    };

    let mut samples = silence();
    for note in one_per_key(notes) {
        for detuning in &detunings {
            let step = hertz(note.key + (cents + detuning) / 100.0) / RATE;
            let table = &tables[((0.7 / step).log2() as usize).min(5)];
            let (mut phase, mut fading) = (dice.between(0.0, 1.0), 1.0 - sustain);
            let range = samples_of(&note, release);
            let length = range.len() as f32;
            for (at, sample) in samples[range].iter_mut().enumerate() {
                let gate = (at as f32 / (attack * RATE))
                    .min((length - at as f32) / (release * RATE))
                    .min(1.0);
                *sample += note.force
                    * gate
                    * (sustain + fading)
                    * table[(phase * TABLE as f32) as usize % TABLE];
                fading = (fading * decay).max(1e-9);
                advance(&mut phase, step);
            }
        }
    }
    samples
}

/// Karplus-Strong strings in a resonant body.
pub fn strings(notes: &[Note], cents: f32, dice: &mut Dice) -> Vec<f32> {
    let (ring, damping, place) = (
        dice.ratio(1.5, 8.0),
        dice.ratio(0.02, 0.3),
        dice.between(0.08, 0.3),
    );
    let (scrape, sharpness, detuning) = (
        dice.ratio(0.02, 0.5),
        dice.between(0.0, 1.0),
        [(); 7].map(|()| dice.normal(5.0)),
    );
    let mut samples = silence();
    for note in one_per_key(notes) {
        let frequency =
            hertz(note.key + (cents + detuning[note.key as usize % 7]) / 100.0).min(3000.0);
        // The damping filter and an all-pass make up the period's fraction.
        let period = RATE / frequency - damping;
        let length = (period - 0.5) as usize;
        let all_pass = (1.0 - (period - length as f32)) / (1.0 + (period - length as f32));
        let place = place * dice.between(0.8, 1.2);
        let plucked = |at: usize| {
            let along = at as f32 / length as f32;
            let (triangle, pulse) = (
                (along / place).min((1.0 - along) / (1.0 - place)) - 0.5,
                f32::from(along < place) - place,
            );
            note.force.powi(2)
                * (triangle * (1.0 - sharpness) + pulse * sharpness + dice.normal(scrape) / 2.0)
        };
        let mut string: Vec<f32> = (0..length).map(plucked).collect();
        let keep = 0.001f32.powf(1.0 / (frequency * ring * (200.0 / frequency).sqrt()));
        let (mut at, mut previous, mut damped, mut delayed) = (0, 0.0, 0.0, 0.0);
        let range = samples_of(&note, 0.04);
        for (left, sample) in (0..range.len()).rev().zip(&mut samples[range]) {
            let value = string[at];
            let next = keep * (value + damping * (previous - value)) + 1e-12;
            delayed = all_pass * (next - delayed) + damped;
            (string[at], previous, damped) = (delayed, value, next);
            at = if at + 1 == length { 0 } else { at + 1 };
            *sample += value * (left as f32 / (0.04 * RATE)).min(1.0);
        }
    }
    Filter::high_pass(dice.ratio(40.0, 140.0)).apply(&mut samples);
    for centre in [100.0, 200.0, 400.0] {
        Filter::bell(
            centre * dice.ratio(0.8, 1.25),
            dice.between(2.0, 8.0),
            dice.between(0.0, 10.0),
        )
        .apply(&mut samples);
    }
    samples
}

/// A tuned electronic kick on each note.
pub fn kicks(notes: &[Note], dice: &mut Dice) -> Vec<f32> {
    let (low, sweep, ring) = (
        dice.between(40.0, 70.0),
        dice.between(0.5, 3.0),
        dice.ratio(0.04, 0.25),
    );
    let cycles = |time: f32| low * (time + sweep * 0.025 * (1.0 - (-time / 0.025).exp()));
    let kick: Vec<_> = (0..(5.0 * ring * RATE) as usize)
        .map(|at| at as f32 / RATE)
        .map(|time| (TAU * cycles(time)).sin() * (-time / ring).exp())
        .collect();
    let mut samples = silence();
    for note in notes {
        samples[samples_of(note, 2.0)]
            .iter_mut()
            .zip(&kick)
            .for_each(|(sample, kick)| *sample += kick);
    }
    samples
}

/// Mains hum at 50 or 60 Hz, from a pure tone to a buzz.
pub fn hum(dice: &mut Dice) -> Vec<f32> {
    let (mains, slope) = (
        dice.pick(&[50.0, 60.0]) * dice.pick(&[1.0, 1.0, 1.0, 2.0]),
        dice.between(0.0, 2.0),
    );
    let (mut samples, step, mut phase) = (silence(), mains / RATE, 0.0);
    if dice.chance(0.2) {
        for sample in &mut samples {
            *sample = saw(phase, step);
            advance(&mut phase, step);
        }
        return samples;
    }
    let (evens, roughness) = (dice.pick(&[1.0, 1.0, 0.3, 0.0]), dice.pick(&[0.0, 0.7]));
    let level = |number: i32| {
        (number as f32).powf(-slope)
            * dice.normal(roughness).exp()
            * if number % 2 == 0 { evens } else { 1.0 }
    };
    let levels: Vec<_> = (1..=20).map(level).collect();
    let levels = &levels[..dice.pick(&[1, 3, 4, 5, 6, 8, 12, 20])];
    // A tenth of a second holds whole periods of either frequency.
    let value = |at: usize| {
        (1..)
            .zip(levels)
            .map(|(number, level)| level * (TAU * step * (number * at) as f32).sin())
            .sum::<f32>()
    };
    let period: Vec<_> = (0..RATE as usize / 10).map(value).collect();
    period.into_iter().cycle().take(samples.len()).collect()
}

/// From white to brown.
pub fn noise(dice: &mut Dice) -> Vec<f32> {
    let (memory, white, mut state) = (
        1.0 - dice.ratio(0.005, 1.0),
        dice.pick(&[0.0, 0.03, 0.2]),
        0.0,
    );
    let mut samples = silence();
    for sample in &mut samples {
        let value = dice.between(-1.0, 1.0);
        state = value + memory * (state - value);
        *sample = state + white * value;
    }
    samples
}
