//! From folders of labelled audio to batches.

mod augment;
mod cache;
mod folder;
mod sampler;

pub use folder::{Pair, pairs};
pub use sampler::{Batch, Draw, Sampler};

use crate::progress;
use crate::recipe::{Recipe, Source};
use anyhow::{Result, ensure};
use cache::Features;
use concord_core::chord::Label;
use concord_core::labels::{self, Interval};
use rayon::prelude::*;
use std::path::Path;

/// A song whose features are on disk, and whose labels are in memory.
pub struct Recording {
    pub pair: Pair,
    features: Features,
    labels: Vec<Interval>,
    bass_weight: f32,
}

impl Recording {
    fn open(pair: &Pair, source: &Source, cache: &Path) -> Result<Self> {
        let labels = labels::read(&pair.labels)?;
        ensure!(
            labels
                .iter()
                .any(|interval| interval.label != Label::Unknown),
            "{}: no labels but X",
            pair.labels.display()
        );
        Ok(Self {
            features: Features::of(&pair.audio, cache)?,
            pair: pair.clone(),
            labels,
            bass_weight: source.bass_weight,
        })
    }

    fn label_at(&self, seconds: f64) -> Label {
        let at = self
            .labels
            .partition_point(|interval| interval.end <= seconds);
        self.labels
            .get(at)
            .filter(|interval| interval.start <= seconds)
            .map_or(Label::Unknown, |interval| interval.label)
    }

    /// The first frames of excerpts that overlap by half and cover the song.
    fn excerpt_starts(&self, frames: usize) -> impl Iterator<Item = usize> + use<> {
        let last = self.features.frames.saturating_sub(frames);
        (0..last).step_by(frames / 2).chain([last])
    }
}

/// The songs of a run, split for validation.
pub struct Dataset {
    /// For each source.
    pub training: Vec<Vec<Recording>>,
    pub validation: Vec<Recording>,
    /// The files left out, each with the reason.
    pub problems: Vec<String>,
}

impl Dataset {
    /// Reads every label file, and caches the features that `cache` lacks.
    pub fn open(recipe: &Recipe, root: &Path, cache: &Path) -> Result<Self> {
        let mut dataset = Self {
            training: Vec::new(),
            validation: Vec::new(),
            problems: Vec::new(),
        };
        for source in recipe.sources() {
            let folder = root.join(&source.folder);
            let (pairs, mut problems) = pairs(&folder)?;
            let bar = progress::bar("features", pairs.len());
            let opened = pairs
                .par_iter()
                .map(|pair| Recording::open(pair, &source, cache))
                .inspect(|_| bar.inc(1));
            let mut recordings = Vec::new();
            for result in opened.collect::<Vec<_>>() {
                match result {
                    Ok(recording) => recordings.push(recording),
                    Err(error) => problems.push(format!("{error:#}")),
                }
            }
            ensure!(
                !recordings.is_empty(),
                "no usable audio file with a .lab or .jams file of the same name in {}\n{}",
                folder.display(),
                problems.join("\n")
            );

            // By the names' hashes, the split is the same for every seed and on every machine.
            recordings.sort_by_key(|recording| stable_hash(recording.pair.name.as_bytes()));
            let held_out = (recordings.len() as f64 * recipe.training.validation).ceil() as usize;
            dataset
                .validation
                .extend(recordings.drain(..held_out.min(recordings.len() - 1)));
            dataset.training.push(recordings);
            dataset.problems.extend(problems);
        }
        Ok(dataset)
    }
}

/// FNV-1a with a final mix. The standard hasher may change with the compiler.
fn stable_hash(bytes: &[u8]) -> u64 {
    let hash = bytes.iter().fold(0xcbf2_9ce4_8422_2325, |hash: u64, byte| {
        (hash ^ u64::from(*byte)).wrapping_mul(0x100_0000_01b3)
    });
    (hash ^ (hash >> 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}
