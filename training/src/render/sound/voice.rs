//! A singer, never quite on the note: recorded vowels, or a buzzing source through moving formants.

use super::effects::Filter;
use super::recorded::Bank;
use super::signal::{RATE, advance, hertz, sample_at, saw, silence};
use crate::render::dice::Dice;
use crate::render::parts::Note;
use std::f32::consts::TAU;

/// The first three formants of a man's vowels, in hertz.
const VOWELS: [[f32; 3]; 7] = [
    [730.0, 1090.0, 2440.0],
    [530.0, 1840.0, 2480.0],
    [290.0, 2250.0, 2900.0],
    [570.0, 840.0, 2410.0],
    [320.0, 870.0, 2240.0],
    [640.0, 1190.0, 2390.0],
    [660.0, 1720.0, 2410.0],
];
/// Samples between changes of pitch and vowel.
const BLOCK: usize = 64;
const BLOCK_SECONDS: f32 = BLOCK as f32 / RATE;

/// `notes` are in order of time. A `trained` singer has a wide, steady vibrato.
pub fn sing(
    notes: &[Note],
    trained: bool,
    recorded: Option<&Bank>,
    cents: f32,
    dice: &mut Dice,
) -> Vec<f32> {
    let high = notes.iter().map(|note| note.key).sum::<f32>() > 61.0 * notes.len() as f32;
    let size = dice.between(0.92, 1.08) * if high { 1.15 } else { 1.0 };
    let (depth, speed, delay) = if trained {
        (dice.between(0.3, 0.9), dice.between(5.0, 7.0), 0.08)
    } else {
        (
            dice.between(0.0, 0.5),
            dice.between(4.5, 6.5),
            dice.between(0.15, 0.6),
        )
    };
    let (glide, intonation, scoops) = (
        BLOCK_SECONDS / dice.ratio(0.015, 0.07),
        dice.between(0.04, 0.22),
        dice.between(0.1, 0.6),
    );
    let (chest, breath, upper) = (
        dice.ratio(0.08, 0.7),
        dice.ratio(0.02, 0.3),
        dice.ratio(0.4, 2.0),
    );

    let mut samples = silence();
    let (mut pitch, mut formants) = (notes.first().map_or(60.0, |note| note.key), VOWELS[0]);
    let (mut phase, mut level, mut wander, mut soft) = (0.0, 0.0, 0.0, 0.0);
    let mut resonators = [Filter::band(500.0, 5.0); 3];
    for (at, note) in notes.iter().enumerate() {
        let next = notes.get(at + 1).map_or(f32::INFINITY, |next| next.start);
        let target = note.key + cents / 100.0 + dice.normal(intonation);
        if dice.chance(scoops) {
            pitch = target - dice.between(0.5, 3.0);
        }
        let (vowels, consonant, fall) = (
            [dice.pick(&VOWELS), dice.pick(&VOWELS)],
            dice.pick(&[0.0, 0.0, 0.04, 0.09]),
            dice.pick(&[0.0, 0.0, 0.0, 2.5]),
        );
        let (first, swell) = (sample_at(note.start), dice.normal(0.4));
        let (vowel_sung, mut place) = (recorded.map(|bank| bank.near(note.key, dice)), 500.0);
        let range = first..sample_at(next.min(note.end + 0.15)).max(first);
        for (block, samples) in samples[range].chunks_mut(BLOCK).enumerate() {
            let time = block as f32 * BLOCK_SECONDS;
            let left = note.end.min(next) - note.start - time;
            pitch += glide * (target - if left < 0.12 { fall } else { 0.0 } - pitch);
            wander = 0.97 * wander + dice.normal(0.02);
            let vibrato =
                depth * (time / delay).min(1.0) * (TAU * speed * (note.start + time)).sin();
            let step = hertz(pitch + wander + vibrato) / RATE;
            let vowel = vowels[usize::from(left < 0.4 * time)];
            for ((formant, goal), resonator) in formants.iter_mut().zip(vowel).zip(&mut resonators)
            {
                *formant += 0.08 * (goal * size - *formant);
                resonator.retune(Filter::band(
                    formant.max(0.95 * step * RATE),
                    *formant / (70.0 + 0.04 * *formant),
                ));
            }
            let loudness = if left > f32::min(consonant, 0.3 * (left + time)) {
                note.force.powi(2) * (swell * time.min(1.5)).exp()
            } else {
                1e-6
            };
            if let Some(sung) = vowel_sung {
                let speed = f64::from(sung.pace * step * RATE / hertz(sung.key));
                for sample in samples {
                    level += 0.003 * (loudness - level);
                    *sample = level * sung.at(place, true);
                    place += speed;
                }
                continue;
            }
            for sample in samples {
                let source = saw(phase, step) + breath * dice.between(-1.0, 1.0);
                soft += 0.1 * (source - soft);
                let [first, second, third] = resonators
                    .each_mut()
                    .map(|resonator| resonator.step(source));
                level += 0.003 * (loudness - level);
                *sample = level * (chest * soft + first + upper * (third - second));
                advance(&mut phase, step);
            }
        }
    }
    samples
}
