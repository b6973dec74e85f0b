//! Everything that decides a training run, as read from TOML.

use anyhow::{Context, Result, ensure};
use concord_core::cqt::FRAME_SECONDS;
use concord_core::loss::Loss;
use concord_core::model::Config;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

/// The defaults are the paper's protocol for a small network.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Recipe {
    pub model: Config,
    pub loss: Loss,
    pub training: Schedule,
    pub augment: Augment,
    /// With none, the data folder itself is the only source.
    pub data: Vec<Source>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Schedule {
    pub seed: u64,
    pub epochs: usize,
    /// The length of the run, in place of `epochs`.
    pub steps: Option<usize>,
    pub batch: usize,
    /// Parts of a batch that run side by side. It is fixed here so that results do not depend on the machine.
    pub shards: usize,
    pub excerpt_seconds: f64,
    /// The share of batches cut into quarter-length excerpts, like those behind the live answer.
    pub short_batches: f64,
    pub optimiser: Method,
    pub learning_rate: f64,
    /// The share of the run over which the rate rises.
    pub warm_up: f64,
    pub weight_decay: f64,
    /// The share of songs held out.
    pub validation: f64,
    /// Epochs without a better validation loss before the run stops; 0 never stops early.
    pub patience: usize,
    pub mixed_precision: bool,
}

/// How a gradient becomes a step.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    AdamW,
    /// Orthogonalised momentum for the matrices, and AdamW for the rest.
    Muon,
}

impl Default for Schedule {
    fn default() -> Self {
        Self {
            seed: 0,
            epochs: 100,
            steps: None,
            batch: 32,
            shards: 2,
            excerpt_seconds: 20.0,
            short_batches: 0.0,
            optimiser: Method::AdamW,
            learning_rate: 8e-4,
            warm_up: 0.03,
            weight_decay: 0.01,
            validation: 0.1,
            patience: 10,
            mixed_precision: false,
        }
    }
}

impl Schedule {
    pub fn excerpt_frames(&self) -> usize {
        (self.excerpt_seconds / FRAME_SECONDS).round() as usize
    }

    /// Linear warm-up, then cosine annealing to zero.
    pub fn rate_at(&self, step: usize, steps: usize) -> f64 {
        let rising = (step + 1) as f64 / (self.warm_up * steps as f64).max(1.0);
        let falling = 0.5 + 0.5 * (std::f64::consts::PI * step as f64 / steps as f64).cos();
        self.learning_rate * rising.min(1.0) * falling
    }
}

/// Random changes to each training excerpt. All but transposition are off by default.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Augment {
    /// By -5 to +6 semitones.
    pub transpose: bool,
    /// Start anywhere, rather than on the grid of half-overlapping excerpts.
    pub shift: bool,
    /// The deviation of an error in the tuning estimate.
    pub detune_cents: f32,
    /// The deviation of a smooth equaliser.
    pub equaliser_db: f32,
    /// The largest factor by which the tempo changes.
    pub stretch: f64,
    /// The chance of a noise floor.
    pub noise: f64,
    /// The chance that another recording sounds faintly behind.
    pub bleed: f64,
    /// End the short excerpts as the live answer's end: with the future cut off.
    pub live_endings: bool,
    /// With `live_endings`, the chance that a whole excerpt ends so too.
    pub whole_live_endings: f64,
}

impl Default for Augment {
    fn default() -> Self {
        Self {
            transpose: true,
            shift: false,
            detune_cents: 0.0,
            equaliser_db: 0.0,
            stretch: 1.0,
            noise: 0.0,
            bleed: 0.0,
            live_endings: false,
            whole_live_endings: 0.0,
        }
    }
}

/// A folder of audio files with their labels.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Source {
    /// Relative to the data folder.
    pub folder: PathBuf,
    /// Its part of each batch, relative to the other sources'.
    pub share: f64,
    /// How far its basses are trusted, from 0 to 1.
    pub bass_weight: f32,
}

impl Default for Source {
    fn default() -> Self {
        Self {
            folder: PathBuf::new(),
            share: 1.0,
            bass_weight: 1.0,
        }
    }
}

impl Recipe {
    pub fn read(path: &Path) -> Result<Self> {
        Self::default().changed_by(path)
    }

    /// With the settings that the file names.
    pub fn changed_by(&self, path: &Path) -> Result<Self> {
        let parse = || -> Result<Self> {
            let text = std::fs::read_to_string(path)?;
            let text = text.trim_start_matches('\u{feff}');
            // On its own first, so that an error names its line.
            toml::from_str::<Self>(text)?;
            let mut settings = toml::Table::try_from(self)?;
            overlay(&mut settings, text.parse()?);
            let recipe: Self = settings.try_into()?;
            recipe.validate()?;
            Ok(recipe)
        };
        parse().with_context(|| format!("cannot use the configuration {}", path.display()))
    }

    /// The default for going on from a trained model.
    pub fn fine_tuning() -> Self {
        toml::from_str(include_str!("../recipes/fine-tune.toml")).expect("a valid recipe")
    }

    pub fn sources(&self) -> Vec<Source> {
        if self.data.is_empty() {
            vec![Source::default()]
        } else {
            self.data.clone()
        }
    }

    pub fn validate(&self) -> Result<()> {
        self.model.validate()?;
        let Self {
            training,
            augment,
            loss,
            ..
        } = self;
        let mut ranges = vec![
            ("epochs", training.epochs as f64, 1.0, 1e6),
            ("steps", training.steps.unwrap_or(1) as f64, 1.0, 1e9),
            ("batch", training.batch as f64, 1.0, 4096.0),
            ("shards", training.shards as f64, 1.0, 256.0),
            ("excerpt_seconds", training.excerpt_seconds, 1.0, 95.0),
            ("short_batches", training.short_batches, 0.0, 1.0),
            ("learning_rate", training.learning_rate, 1e-9, 1.0),
            ("warm_up", training.warm_up, 0.0, 1.0),
            ("weight_decay", training.weight_decay, 0.0, 1.0),
            ("validation", training.validation, 0.0, 0.9),
            ("smoothing", loss.smoothing.into(), 0.0, 0.9),
            ("detune_cents", augment.detune_cents.into(), 0.0, 50.0),
            ("equaliser_db", augment.equaliser_db.into(), 0.0, 24.0),
            ("stretch", augment.stretch, 1.0, 3.0),
            ("noise", augment.noise, 0.0, 1.0),
            ("bleed", augment.bleed, 0.0, 1.0),
            ("whole_live_endings", augment.whole_live_endings, 0.0, 1.0),
        ];
        let weights = [loss.root, loss.bass, loss.tones, loss.cardinality];
        ranges.extend(weights.map(|weight| ("a loss weight", weight.into(), 0.0, 1e3)));
        for source in &self.data {
            ranges.extend([
                ("share", source.share, 1e-6, 1e6),
                ("bass_weight", source.bass_weight.into(), 0.0, 1.0),
            ]);
        }
        for (name, value, least, most) in ranges {
            ensure!(
                (least..=most).contains(&value),
                "{name} must be from {least} to {most}, not {value}"
            );
        }
        Ok(())
    }
}

fn overlay(settings: &mut toml::Table, changes: toml::Table) {
    for (name, change) in changes {
        match (settings.get_mut(&name), change) {
            (Some(toml::Value::Table(inner)), toml::Value::Table(changes)) => {
                overlay(inner, changes)
            }
            (_, change) => drop(settings.insert(name, change)),
        }
    }
}
