//! The way from samples to chords, stage by stage.

mod analyser;
mod cqt;
mod decode;
mod model_file;

use std::f64::consts::TAU;

/// Plucked notes with falling harmonics, each chord given as MIDI notes and lasting `seconds`.
fn play(chords: &[&[i32]], seconds: f64, cents: f64, rate: u32) -> Vec<f32> {
    let sample = |at: usize| {
        let time = at as f64 / f64::from(rate);
        let (notes, since) = (chords[(time / seconds) as usize], time % seconds);
        let envelope =
            (since * 200.0).min(1.0) * ((seconds - since) * 100.0).min(1.0) * (-0.8 * since).exp();
        let note = |note: &i32| {
            let hertz = 440.0 * ((f64::from(note - 69) + cents / 100.0) / 12.0).exp2();
            (1..=4)
                .map(f64::from)
                .map(|n| (TAU * hertz * n * since).sin() / n)
                .sum::<f64>()
        };
        (0.1 * envelope * notes.iter().map(note).sum::<f64>()) as f32
    };
    (0..(chords.len() as f64 * seconds * f64::from(rate)) as usize)
        .map(sample)
        .collect()
}
