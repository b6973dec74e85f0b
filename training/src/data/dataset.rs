use super::folder::pairs;
use super::hash::stable_hash;
use super::recording::Recording;
use crate::progress;
use crate::recipe::Recipe;
use anyhow::{Result, ensure};
use rayon::prelude::*;
use std::path::Path;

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
                .map(|pair| Recording::open(pair, recipe, &source, cache))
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
