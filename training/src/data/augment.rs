//! Reads an excerpt and varies it. Working on magnitudes makes that nearly free.

use super::{Draw, Recording};
use crate::recipe::Augment;
use crate::render::decibels;
use anyhow::Result;
use concord_core::chord::Label;
use concord_core::cqt::{BINS, FRAME_SECONDS};
use rand::prelude::*;
use rand_distr::StandardNormal;

pub struct Excerpt {
    pub bins: Vec<[f32; BINS]>,
    pub labels: Vec<Label>,
    pub peak: f32,
}

/// How an excerpt is taken from its recording.
struct Reading {
    start: usize,
    frames: usize,
    speed: f64,
    semitones: i32,
    cents: f32,
}

impl Reading {
    fn plain(draw: &Draw) -> Self {
        Self {
            start: draw.start,
            frames: draw.frames,
            speed: 1.0,
            semitones: 0,
            cents: 0.0,
        }
    }
}

impl Excerpt {
    pub fn plain(draw: &Draw) -> Result<Self> {
        Self::read(draw.recording, &Reading::plain(draw))
    }

    pub fn augmented(draw: &Draw, augment: &Augment) -> Result<Self> {
        let random = &mut StdRng::seed_from_u64(draw.seed);
        let mut reading = Reading {
            speed: augment.stretch.powf(random.random_range(-1.0..=1.0)),
            semitones: if augment.transpose {
                random.random_range(-5..=6)
            } else {
                0
            },
            cents: augment.detune_cents * normal(random),
            ..Reading::plain(draw)
        };
        let last_start = |recording: &Recording, speed: f64| {
            recording
                .features
                .frames
                .saturating_sub((draw.frames as f64 * speed) as usize)
        };
        if augment.shift {
            reading.start =
                (draw.start + random.random_range(0..=draw.frames)).saturating_sub(draw.frames / 2);
        }
        reading.start = reading.start.min(last_start(draw.recording, reading.speed));
        let mut excerpt = Self::read(draw.recording, &reading)?;

        // What is added would drown the silences that teach "no chord", were it a chord itself.
        if random.random_bool(augment.bleed) && !excerpt.labels.contains(&Label::NoChord) {
            let start = random.random_range(0..=last_start(draw.other, 1.0));
            let cents = random.random_range(-50.0..50.0);
            let other = Self::read(
                draw.other,
                &Reading {
                    start,
                    cents,
                    ..Reading::plain(draw)
                },
            )?;
            let gain = decibels(random.random_range(-24.0..-10.0)) * excerpt.level()
                / other.level().max(1e-6);
            excerpt.add(
                other
                    .bins
                    .as_flattened()
                    .iter()
                    .map(|magnitude| magnitude * gain),
            );
        }
        if augment.equaliser_db > 0.0 {
            let gains = equaliser(augment.equaliser_db, random);
            for frame in &mut excerpt.bins {
                frame
                    .iter_mut()
                    .zip(gains)
                    .for_each(|(magnitude, gain)| *magnitude *= gain);
            }
        }
        if random.random_bool(augment.noise) {
            let level = excerpt.level() * decibels(random.random_range(-35.0..-6.0));
            let colour = equaliser(5.0, random).map(|gain| gain * level);
            excerpt.add(
                colour
                    .iter()
                    .cycle()
                    .map(|level| level * (random.random::<f32>() + random.random::<f32>())),
            );
        }
        Ok(excerpt)
    }

    /// Past the recording's end it is silent and unlabelled.
    fn read(recording: &Recording, reading: &Reading) -> Result<Self> {
        let source = |frame: usize| (frame as f64 * reading.speed).round() as usize;
        let stored = recording
            .features
            .read(reading.start..reading.start + source(reading.frames) + 1)?;
        let offset = (recording.features.cents + reading.cents) / 100.0 - reading.semitones as f32;
        let frame = |frame: usize| match stored.get(source(frame)) {
            Some(stored) => {
                let label =
                    recording.label_at((reading.start + source(frame)) as f64 * FRAME_SECONDS);
                (stored.bins(offset), label.transposed(reading.semitones))
            }
            None => ([0.0; BINS], Label::Unknown),
        };
        let (bins, labels) = (0..reading.frames).map(frame).unzip();
        Ok(Self {
            bins,
            labels,
            peak: stored.iter().map(|frame| frame.peak).fold(0.0, f32::max),
        })
    }

    /// The root mean square of the magnitudes.
    fn level(&self) -> f32 {
        let magnitudes = self.bins.as_flattened();
        (magnitudes
            .iter()
            .map(|magnitude| magnitude * magnitude)
            .sum::<f32>()
            / magnitudes.len() as f32)
            .sqrt()
    }

    /// Unrelated sounds add by power.
    fn add(&mut self, magnitudes: impl Iterator<Item = f32>) {
        for (magnitude, other) in self.bins.as_flattened_mut().iter_mut().zip(magnitudes) {
            *magnitude = (*magnitude * *magnitude + other * other).sqrt();
        }
    }
}

/// A random gain at each octave with smaller ripples between, and at times no deep bass.
fn equaliser(deviation_db: f32, random: &mut StdRng) -> [f32; BINS] {
    let mut curve = [0.0; BINS];
    for (spacing, deviation) in [(24, deviation_db), (5, 0.4 * deviation_db)] {
        let knots: Vec<f32> = (0..BINS / spacing + 2)
            .map(|_| deviation * normal(random))
            .collect();
        for (bin, db) in curve.iter_mut().enumerate() {
            let along = (bin % spacing) as f32 / spacing as f32;
            *db += knots[bin / spacing] * (1.0 - along) + knots[bin / spacing + 1] * along;
        }
    }
    if random.random_bool(0.15) {
        let corner = random.random_range(12..56);
        curve[..corner]
            .iter_mut()
            .enumerate()
            .for_each(|(bin, db)| *db -= 0.5 * (corner - bin) as f32);
    }
    curve.map(decibels)
}

fn normal(random: &mut StdRng) -> f32 {
    random.sample(StandardNormal)
}
