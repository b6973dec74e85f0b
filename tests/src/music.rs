//! A small additive synthesiser, and a progression with an inversion.

use std::f64::consts::TAU;
use std::path::{Path, PathBuf};

use concord_core::chord::Label;

/// One bar of 4/4 at 120 BPM.
pub const BAR_SECONDS: f64 = 2.0;

/// A Harte label and its MIDI notes, bass first.
pub type Voicing = (&'static str, [u8; 4]);

pub const PROGRESSION: [Voicing; 4] = [
    ("C:maj", [36, 60, 64, 67]),
    ("G:maj/3", [35, 59, 62, 67]),
    ("A:min", [33, 60, 64, 69]),
    ("F:maj", [41, 60, 65, 69]),
];

/// It has no chord in common with [`PROGRESSION`].
pub const OTHER_PROGRESSION: [Voicing; 2] =
    [("E:maj", [40, 59, 64, 68]), ("D:min", [38, 57, 62, 65])];

pub fn labels(voicings: &[Voicing]) -> Vec<Label> {
    voicings
        .iter()
        .map(|(label, _)| label.parse().unwrap())
        .collect()
}

/// One bar of each chord, struck twice.
pub fn render(voicings: &[Voicing], sample_rate: f64) -> Vec<f32> {
    voicings
        .iter()
        .flat_map(|(_, notes)| strike(notes, sample_rate).repeat(2))
        .collect()
}

/// Adds a beat at 120 BPM: a kick on one and three, a snare on two and four, and hi-hats in eighths.
pub fn with_drums(mut audio: Vec<f32>, sample_rate: f64) -> Vec<f32> {
    let mut seed = 1u32;
    for (at, sample) in audio.iter_mut().enumerate() {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let (noise, time) = (
            f64::from(seed) / 2f64.powi(31) - 1.0,
            at as f64 / sample_rate,
        );
        let hit = |since: f64, decay: f64| (-since / decay).exp();
        let (beat, second) = (time % 0.5, time % 1.0);
        let drum = if second < 0.5 {
            0.4 * hit(beat, 0.04) * (TAU * (45.0 * beat + 3.0 * (1.0 - hit(beat, 0.02)))).sin()
        } else {
            0.25 * hit(beat, 0.04) * noise
        };
        *sample += (drum + 0.06 * hit(time % 0.25, 0.01) * noise) as f32;
    }
    audio
}

pub fn write_wav(folder: &Path, audio: &[f32], sample_rate: u32) -> PathBuf {
    let path = folder.join("loop ü.wav");
    let format = hound::WavSpec {
        channels: 1,
        sample_rate,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut file = hound::WavWriter::create(&path, format).unwrap();
    audio.iter().for_each(|it| file.write_sample(*it).unwrap());
    file.finalize().unwrap();
    path
}

fn strike(notes: &[u8], sample_rate: f64) -> Vec<f32> {
    let mut sound = vec![0.0; (BAR_SECONDS / 2.0 * sample_rate) as usize];
    for (voice, note) in notes.iter().enumerate() {
        let level = if voice == 0 { 0.2 } else { 0.1 };
        for harmonic in (1..=6).map(f64::from) {
            let hertz = harmonic * 440.0 * ((f64::from(*note) - 69.0) / 12.0).exp2();
            // A damped resonator: higher harmonics are weaker and die sooner.
            let (angle, decay) = (
                TAU * hertz / sample_rate,
                (-(0.8 + 0.4 * harmonic) / sample_rate).exp(),
            );
            let feedback = 2.0 * decay * angle.cos();
            let (mut now, mut next) = (0.0, level / harmonic.powf(1.3) * angle.sin());
            for sample in &mut sound {
                *sample += now as f32;
                (now, next) = (next, feedback * next - decay * decay * now);
            }
        }
    }
    let release = (0.02 * sample_rate) as usize;
    for (from_end, sample) in sound.iter_mut().rev().take(release).enumerate() {
        *sample *= from_end as f32 / release as f32;
    }
    sound
}
