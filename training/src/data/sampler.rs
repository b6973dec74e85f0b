//! Which excerpts go into which batch.

use super::dataset::Dataset;
use super::recording::Recording;
use crate::recipe::Recipe;
use anyhow::Result;
use rand::distr::weighted::WeightedIndex;
use rand::prelude::*;

/// An excerpt that is yet to be read.
#[derive(Clone, Copy)]
pub struct Draw<'a> {
    pub(super) recording: &'a Recording,
    pub(super) start: usize,
    pub(super) frames: usize,
    /// Whether it is one of the short excerpts that stand for the live answer.
    pub(super) short: bool,
    /// Decides its augmentation and dropout.
    pub seed: u64,
    /// What may sound behind it.
    pub(super) other: &'a Recording,
}

impl<'a> Draw<'a> {
    /// Half-overlapping excerpts of all the `recordings`.
    pub fn covering(recordings: &'a [Recording], frames: usize) -> Vec<Self> {
        let of = |recording: &'a Recording| {
            recording.excerpt_starts(frames).map(move |start| Self {
                recording,
                start,
                frames,
                short: false,
                seed: 0,
                other: recording,
            })
        };
        recordings.iter().flat_map(of).collect()
    }
}

/// A seeded stream of batches that goes through each source's excerpts in shuffled rounds.
pub struct Sampler<'a> {
    recipe: &'a Recipe,
    /// Each source's excerpts, and how many of them have been drawn.
    sources: Vec<(Vec<Draw<'a>>, usize)>,
    shares: WeightedIndex<f64>,
    random: StdRng,
}

impl<'a> Sampler<'a> {
    pub fn new(recipe: &'a Recipe, dataset: &'a Dataset) -> Result<Self> {
        let frames = recipe.training.excerpt_frames();
        Ok(Self {
            recipe,
            sources: dataset
                .training
                .iter()
                .map(|recordings| (Draw::covering(recordings, frames), 0))
                .collect(),
            shares: WeightedIndex::new(recipe.sources().iter().map(|source| source.share))?,
            random: StdRng::seed_from_u64(recipe.training.seed),
        })
    }

    pub fn steps_per_epoch(&self) -> usize {
        self.sources
            .iter()
            .map(|(draws, _)| draws.len())
            .sum::<usize>()
            .div_ceil(self.recipe.training.batch)
    }

    pub fn next_batch(&mut self) -> Vec<Draw<'a>> {
        let pieces = if self.random.random_bool(self.recipe.training.short_batches) {
            4
        } else {
            1
        };
        (0..self.recipe.training.batch * pieces)
            .map(|_| self.draw(pieces))
            .collect()
    }

    fn draw(&mut self, pieces: usize) -> Draw<'a> {
        let random = &mut self.random;
        let others = &self.sources[self.shares.sample(random)].0;
        let other = others[random.random_range(0..others.len())].recording;
        let (draws, drawn) = &mut self.sources[self.shares.sample(random)];
        if drawn.is_multiple_of(draws.len()) {
            draws.shuffle(random);
        }
        let draw = draws[*drawn % draws.len()];
        *drawn += 1;
        let frames = draw.frames / pieces;
        let start = draw.start + random.random_range(0..pieces) * frames;
        Draw {
            start,
            frames,
            short: pieces > 1,
            seed: random.random(),
            other,
            ..draw
        }
    }
}
