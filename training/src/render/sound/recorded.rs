//! A sampler on recordings of single notes, drums and voices.

use super::signal::{RATE, one_per_key, sample_at, samples_of, silence};
use crate::render::dice::Dice;
use crate::render::files::{entries, files_in};
use crate::render::parts::Note;
use anyhow::{Context, Result, ensure};
use concord_core::audio::AudioReader;
use std::path::Path;

/// How far beyond its recorded keys an instrument may be asked to play, in semitones.
const STRETCH: f32 = 7.0;

pub struct Sample {
    name: String,
    /// The MIDI key that starts its name, or 0.
    pub key: f32,
    values: Vec<f32>,
    /// Its sample rate over ours.
    pub pace: f32,
    /// Whether it is as loud near its end as elsewhere, and so can be drawn out.
    steady: bool,
}

impl Sample {
    fn read(path: &Path) -> Result<Self> {
        let (mut reader, mut values) = (AudioReader::open(path)?, Vec::new());
        while let Some(block) = reader.next_block()? {
            values.extend_from_slice(block);
        }
        ensure!(values.len() >= 100, "it is too short");
        let power =
            |values: &[f32]| values.iter().map(|x| x * x).sum::<f32>() / values.len() as f32;
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        Ok(Self {
            key: name
                .split('_')
                .next()
                .and_then(|key| key.parse().ok())
                .unwrap_or(0.0),
            name: name.into(),
            steady: power(&values[values.len() * 6 / 10..values.len() * 8 / 10])
                > 0.4 * power(&values),
            values,
            pace: reader.sample_rate() as f32 / RATE,
        })
    }

    /// With `drawn_out`, a steady sample goes to and fro in its middle for ever.
    pub fn at(&self, mut place: f64, drawn_out: bool) -> f32 {
        let (turn, width) = (
            0.8 * self.values.len() as f64,
            0.5 * self.values.len() as f64,
        );
        if drawn_out && self.steady && place > turn {
            let rounds = (place - turn) / (2.0 * width);
            place = turn - width + width * (2.0 * (rounds - f64::from(rounds as u32)) - 1.0).abs();
        }
        let whole = place as u32;
        match self.values.get(whole as usize..whole as usize + 2) {
            Some(pair) => pair[0] + (place - f64::from(whole)) as f32 * (pair[1] - pair[0]),
            None => 0.0,
        }
    }

    /// Adds all of it, from the start of `samples`.
    fn strike(&self, samples: &mut [f32], speed: f32, gain: f32) {
        let step = f64::from(speed * self.pace);
        for (at, sample) in samples
            .iter_mut()
            .take((self.values.len() as f64 / step) as usize)
            .enumerate()
        {
            *sample += gain * self.at(at as f64 * step, false);
        }
    }
}

/// The recordings of one folder.
pub struct Bank {
    name: String,
    samples: Vec<Sample>,
}

impl Bank {
    /// One of the recordings that lie near `key`.
    pub fn near(&self, key: f32, dice: &mut Dice) -> &Sample {
        let distances = self
            .samples
            .iter()
            .map(|sample| ((sample.key - key).abs() + dice.between(0.0, 1.5), sample));
        distances
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .expect("a bank is never empty")
            .1
    }

    pub fn play(&self, notes: &[Note], cents: f32, dice: &mut Dice) -> Vec<f32> {
        let (release, shift, spread) = (
            dice.ratio(0.03, 0.25),
            dice.between(-2.0, 2.0),
            dice.between(1.0, 7.0),
        );
        let detuning = [(); 7].map(|()| dice.normal(spread));
        // Every recording has the same peak, where a real instrument's top is softer or louder.
        let tilt = dice.between(-0.04, 0.015);
        let mut samples = silence();
        for note in one_per_key(notes) {
            let sample = self.near(note.key + shift, dice);
            let semitones =
                note.key - sample.key + (cents + detuning[note.key as usize % 7]) / 100.0;
            let step = f64::from(sample.pace * (semitones / 12.0).exp2());
            let gain = note.force.powi(2) * (tilt * (note.key - 60.0)).exp2();
            let (brightness, mut soft) = ((1.3 * note.force.powi(2)).clamp(0.2, 1.0), 0.0);
            let output = &mut samples[samples_of(&note, release)];
            let length = output.len();
            for (at, output) in output.iter_mut().enumerate() {
                soft += brightness * (sample.at(at as f64 * step, true) + 1e-12 - soft);
                *output += gain * soft * ((length - at) as f32 / (release * RATE)).min(1.0).powi(2);
            }
        }
        samples
    }

    /// Its recordings one after another, each at a speed of its own.
    pub fn medley(&self, dice: &mut Dice) -> Vec<f32> {
        let (mut samples, mut start) = (silence(), 0);
        while start < samples.len() {
            let (sample, speed) = (
                &self.samples[dice.index(self.samples.len())],
                dice.ratio(0.75, 1.35),
            );
            sample.strike(&mut samples[start..], speed, 1.0);
            start += (sample.values.len() as f32 / (speed * sample.pace)) as usize;
        }
        samples
    }
}

pub struct Recordings(Vec<Bank>);

impl Recordings {
    /// Each folder inside the two is a bank of Ogg files.
    pub fn read(notes: Option<&Path>, layers: Option<&Path>) -> Result<Self> {
        let mut banks = Vec::new();
        for root in notes.into_iter().chain(layers) {
            let known = banks.len();
            for folder in entries(root)?.iter().filter(|path| path.is_dir()) {
                let read =
                    |path: &_| Sample::read(path).with_context(|| path.display().to_string());
                let samples: Vec<_> = files_in(folder, "ogg")?
                    .iter()
                    .map(|path| read(path.as_path()))
                    .collect::<Result<_>>()?;
                let name = folder
                    .file_name()
                    .unwrap_or_default()
                    .to_string_lossy()
                    .into();
                banks.extend((!samples.is_empty()).then_some(Bank { name, samples }));
            }
            ensure!(
                banks.len() > known,
                "{} holds no folders of recordings (.ogg)",
                root.display()
            );
        }
        Ok(Self(banks))
    }

    /// A bank whose name starts with one of `prefixes`, and whose range suits the notes.
    pub fn choose(&self, prefixes: &[&str], notes: &[Note], dice: &mut Dice) -> Option<&Bank> {
        let suits = |bank: &&Bank| {
            let in_reach = |note: &&Note| {
                bank.samples
                    .iter()
                    .any(|sample| (sample.key - note.key).abs() <= STRETCH)
            };
            prefixes.iter().any(|prefix| bank.name.starts_with(prefix))
                && 10 * notes.iter().filter(in_reach).count() >= 9 * notes.len()
        };
        let banks: Vec<_> = self.0.iter().filter(suits).collect();
        (!banks.is_empty()).then(|| dice.pick(&banks))
    }

    /// Plays General MIDI drum keys on a recorded kit, if there is one.
    pub fn drum(&self, notes: &[Note], dice: &mut Dice) -> Option<Vec<f32>> {
        let kit = self.choose(&["drums"], &[], dice)?;
        let percussion = self.choose(&["percussion"], &[], dice).unwrap_or(kit);
        let (speeds, mut samples) = ([(); 5].map(|()| dice.ratio(0.78, 1.3)), silence());
        for note in notes {
            let (name, gain) = match note.key as i32 {
                ..=36 => ("kick", 1.0),
                37 => ("sidestick", 0.5),
                38 | 40 => ("snare", 0.9),
                39 => ("clap", 0.7),
                42 => ("hat_closed", 0.25),
                46 => ("hat_open", 0.25),
                41 | 43 => ("tom_low", 0.8),
                45 | 47 => ("tom_mid", 0.8),
                48 | 50 => ("tom_high", 0.8),
                49 => ("crash", 0.5),
                51 => ("ride_", 0.2),
                53 => ("ride_bell", 0.2),
                54 => ("tambourine", 0.3),
                56 => ("cowbell", 0.3),
                60..=62 => ("conga", 0.5),
                63..=66 => ("hand_drum", 0.5),
                _ => ("egg_shaker", 0.25),
            };
            let all = kit.samples.iter().chain(&percussion.samples);
            let hits: Vec<_> = all.filter(|sample| sample.name.starts_with(name)).collect();
            if !hits.is_empty() {
                let speed = speeds[note.key as usize % speeds.len()];
                dice.pick(&hits).strike(
                    &mut samples[sample_at(note.start)..],
                    speed,
                    gain * note.force.powi(2),
                );
            }
        }
        Some(samples)
    }
}
