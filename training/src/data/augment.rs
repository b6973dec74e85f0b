//! Reads an excerpt and varies it. Working on magnitudes makes that nearly free.

use super::cache::{TAIL, TAIL_EVERY};
use super::recording::Recording;
use super::sampler::Draw;
use crate::recipe::Augment;
use crate::render::decibels;
use anyhow::Result;
use concord_core::chord::Label;
use concord_core::cqt::Spectrum;
use concord_core::loss::{SoftTarget, Target};
use rand::prelude::*;
use rand_distr::StandardNormal;

/// The weights of a short excerpt's last frames, on which the live answer rests, and of its others.
const LIVE_WEIGHTS: [f32; TAIL] = [1.0, 1.5, 3.0, 5.0];
const BEFORE_LIVE_WEIGHT: f32 = 0.6;

pub struct Excerpt {
    /// Frames × bins.
    pub bins: Vec<f32>,
    pub targets: Vec<SoftTarget>,
    pub peak: f32,
}

/// How an excerpt is taken from its recording.
struct Reading {
    start: usize,
    frames: usize,
    speed: f64,
    semitones: i32,
    cents: f32,
    /// Whether it ends on one of the cache's tails.
    live: bool,
}

impl Reading {
    fn plain(draw: &Draw) -> Self {
        Self {
            start: draw.start,
            frames: draw.frames,
            speed: 1.0,
            semitones: 0,
            cents: 0.0,
            live: false,
        }
    }

    /// Moves it to end where the cache has a tail, at the recording's own speed.
    fn end_on_tail(&mut self, recording: &Recording) {
        let end = (self.start + self.frames).next_multiple_of(TAIL_EVERY);
        let end = end.min(recording.features.frames.saturating_sub(2) / TAIL_EVERY * TAIL_EVERY);
        if end >= self.frames && self.frames >= TAIL {
            (self.start, self.speed, self.live) = (end - self.frames, 1.0, true);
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
        // By the seed itself, so that the other choices are the same with and without it.
        let chosen = (draw.seed as f64) < augment.whole_live_endings * u64::MAX as f64;
        if augment.live_endings && (draw.short || chosen) {
            reading.end_on_tail(draw.recording);
        }
        let mut excerpt = Self::read(draw.recording, &reading)?;
        if reading.live {
            let before = if draw.short { BEFORE_LIVE_WEIGHT } else { 1.0 };
            let weights = LIVE_WEIGHTS
                .into_iter()
                .rev()
                .chain(std::iter::repeat(before));
            for (target, weight) in excerpt.targets.iter_mut().rev().zip(weights) {
                target.weight *= weight;
            }
        }
        let bins = draw.recording.features.transform.bins();

        // What is added would drown the silences that teach "no chord", were it a chord itself.
        let is_rest = |target: &SoftTarget| target.hard.label == Label::NoChord;
        if random.random_bool(augment.bleed) && !excerpt.targets.iter().any(is_rest) {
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
            excerpt.add(other.bins.iter().map(|magnitude| magnitude * gain));
        }
        if augment.equaliser_db > 0.0 {
            let gains = equaliser(bins, augment.equaliser_db, random);
            for frame in excerpt.bins.chunks_exact_mut(bins) {
                frame
                    .iter_mut()
                    .zip(&gains)
                    .for_each(|(magnitude, gain)| *magnitude *= gain);
            }
        }
        if random.random_bool(augment.noise) {
            let level = excerpt.level() * decibels(random.random_range(-35.0..-6.0));
            let colour = equaliser(bins, 5.0, random);
            excerpt.add(
                colour
                    .iter()
                    .cycle()
                    .map(|gain| gain * level * (random.random::<f32>() + random.random::<f32>())),
            );
        }
        Ok(excerpt)
    }

    /// Past the recording's end it is silent and unlabelled.
    fn read(recording: &Recording, reading: &Reading) -> Result<Self> {
        let source = |frame: usize| (frame as f64 * reading.speed).round() as usize;
        let mut stored = recording
            .features
            .read(reading.start..reading.start + source(reading.frames) + 1)?;
        if reading.live {
            stored.truncate(reading.frames - TAIL);
            stored.extend(recording.features.tail(reading.start + reading.frames)?);
        }
        let offset = (recording.features.cents + reading.cents) / 100.0 - reading.semitones as f32;
        let (mut bins, mut targets) = (Vec::new(), Vec::with_capacity(reading.frames));
        for frame in (0..reading.frames).map(source) {
            let spectrum = stored.get(frame).unwrap_or(&Spectrum::SILENT);
            recording
                .features
                .transform
                .read(spectrum, offset, &mut bins);
            targets.push(if frame < stored.len() {
                recording.target(reading.start + frame, reading.semitones)
            } else {
                Target {
                    label: Label::Unknown,
                    bass_weight: 0.0,
                }
                .into()
            });
        }
        Ok(Self {
            bins,
            targets,
            peak: stored.iter().map(|frame| frame.peak).fold(0.0, f32::max),
        })
    }

    /// The root mean square of the magnitudes.
    fn level(&self) -> f32 {
        let magnitudes = &self.bins;
        (magnitudes
            .iter()
            .map(|magnitude| magnitude * magnitude)
            .sum::<f32>()
            / magnitudes.len() as f32)
            .sqrt()
    }

    /// Unrelated sounds add by power.
    fn add(&mut self, magnitudes: impl Iterator<Item = f32>) {
        for (magnitude, other) in self.bins.iter_mut().zip(magnitudes) {
            *magnitude = (*magnitude * *magnitude + other * other).sqrt();
        }
    }
}

/// A random gain at each octave with smaller ripples between, and at times no deep bass.
fn equaliser(bins: usize, deviation_db: f32, random: &mut StdRng) -> Vec<f32> {
    let mut curve = vec![0.0; bins];
    for (spacing, deviation) in [(24, deviation_db), (5, 0.4 * deviation_db)] {
        let knots: Vec<f32> = (0..bins / spacing + 2)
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
    curve.into_iter().map(decibels).collect()
}

fn normal(random: &mut StdRng) -> f32 {
    random.sample(StandardNormal)
}
