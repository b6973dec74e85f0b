//! A training run, resumable at any moment.

mod checkpoint;
pub(crate) mod muon;
mod optimiser;
mod report;
mod validate;
mod weights;

pub use weights::{Compute, Lesson, Weights};

use crate::data::{Batch, Dataset, Draw, Sampler};
use crate::progress;
use crate::recipe::Recipe;
use anyhow::{Context, Result, ensure};
use candle_core::Device;
use checkpoint::{Checkpoint, Progress};
use concord_core::model::Model;
use optimiser::Optimiser;
use rayon::prelude::*;
use report::Epoch;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// In a run's folder: the model with the best validation loss so far.
pub const MODEL_FILE: &str = "model.safetensors";
const CHECKPOINT_FILE: &str = "checkpoint.safetensors";
const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(30);
const FIRST_LOSS_SCALE: f64 = 4096.0;
/// Steps after which mixed precision tries a loss scale twice as large.
const LOSS_SCALE_PERIOD: usize = 1000;

/// The configuration of the run in `folder`, if one has begun there.
pub fn begun(folder: &Path) -> Result<Option<Recipe>> {
    let path = folder.join(CHECKPOINT_FILE);
    let read = || Ok(Checkpoint::read(&path)?.recipe);
    path.exists().then(read).transpose()
}

pub struct Run<'a> {
    recipe: &'a Recipe,
    dataset: &'a Dataset,
    folder: PathBuf,
    compute: Compute,
    sampler: Sampler<'a>,
    weights: Weights,
    optimiser: Optimiser,
    progress: Progress,
}

impl<'a> Run<'a> {
    /// Goes on from the checkpoint in `folder`; without one, starts from `first` or from scratch.
    pub fn open(
        recipe: &'a Recipe,
        dataset: &'a Dataset,
        folder: &Path,
        device: Device,
        first: Option<&Model>,
    ) -> Result<Self> {
        recipe.validate()?;
        std::fs::create_dir_all(folder)
            .with_context(|| format!("cannot make the folder {}", folder.display()))?;
        let path = folder.join(CHECKPOINT_FILE);
        let checkpoint = path.exists().then(|| Checkpoint::read(&path)).transpose()?;
        let model = match (&checkpoint, first) {
            (Some(checkpoint), _) => checkpoint.model.clone(),
            (None, Some(first)) => Model::new(recipe.model.clone(), first.parameters().clone())?,
            (None, None) => Weights::random_model(&recipe.model, recipe.training.seed)?,
        };
        let weights = Weights::of(&model, &device)?;
        let loss_scale = if recipe.training.mixed_precision {
            FIRST_LOSS_SCALE
        } else {
            1.0
        };
        let mut run = Self {
            recipe,
            dataset,
            folder: folder.into(),
            sampler: Sampler::new(recipe, dataset)?,
            optimiser: Optimiser::new(&weights, &recipe.training)?,
            weights,
            progress: Progress {
                step: 0,
                loss_scale,
                loss_sum: 0.0,
                epochs: Vec::new(),
            },
            compute: Compute::new(device, recipe.training.mixed_precision),
        };
        match checkpoint {
            Some(Checkpoint {
                recipe: begun,
                progress,
                moments: [mean, square],
                ..
            }) => {
                ensure!(
                    begun == *recipe,
                    "{} holds a run with another configuration: choose a new folder",
                    folder.display()
                );
                run.optimiser.mean = mean.to_device(&run.compute.device)?;
                run.optimiser.square = square.to_device(&run.compute.device)?;
                // The sampler is seeded, so drawing the same batches again restores it.
                (0..progress.step).for_each(|_| drop(run.sampler.next_batch()));
                run.progress = progress;
            }
            None => {
                let taken = folder.join(MODEL_FILE).exists();
                ensure!(
                    !taken,
                    "{} holds a model that this run would overwrite: choose a new folder",
                    folder.display()
                );
                run.save()?;
            }
        }
        Ok(run)
    }

    /// Steps taken so far.
    pub fn step(&self) -> usize {
        self.progress.step
    }

    /// `None` before the first epoch's end, and without validation songs.
    pub fn lowest_validation_loss(&self) -> Option<f64> {
        let epochs = self.progress.epochs.iter();
        let losses = epochs.filter_map(|epoch| Some(epoch.validation?.loss));
        losses.min_by(f64::total_cmp)
    }

    /// Trains to the end, or until the validation loss stops falling, and returns the best model.
    pub fn finish(mut self) -> Result<Model> {
        let bar = progress::bar("training", self.steps()).with_position(self.step() as u64);
        let mut saved = Instant::now();
        while !self.is_over() {
            let epochs = self.progress.epochs.len();
            self.advance()?;
            bar.inc(1);
            if let Some(epoch) = self.progress.epochs.get(epochs) {
                bar.suspend(|| eprintln!("epoch {}, {epoch}", epochs + 1));
            }
            if saved.elapsed() > CHECKPOINT_INTERVAL {
                self.save()?;
                saved = Instant::now();
            }
        }
        Ok(Model::load(&self.folder.join(MODEL_FILE))?)
    }

    /// Takes one step, and closes the epoch if it is the last of one.
    pub fn advance(&mut self) -> Result<()> {
        let draws = self.sampler.next_batch();
        let Self {
            recipe,
            weights,
            compute,
            ..
        } = &*self;
        let learn = |draws: &[Draw]| {
            let batch = Batch::read(draws, &recipe.model, Some(&recipe.augment))?;
            Ok((
                draws.len(),
                weights.learn(
                    &batch,
                    &recipe.loss,
                    compute,
                    draws[0].seed,
                    self.progress.loss_scale,
                )?,
            ))
        };
        let shards = if compute.device.is_cpu() {
            recipe.training.shards
        } else {
            1
        };
        let lessons: Vec<_> = draws
            .par_chunks(draws.len().div_ceil(shards))
            .map(learn)
            .collect::<Result<_>>()?;
        let (mut gradient, mut loss) = (weights.flat.zeros_like()?, 0.0);
        for (excerpts, lesson) in &lessons {
            let share = *excerpts as f64 / draws.len() as f64;
            gradient = (gradient + (&lesson.gradient * share)?)?;
            loss += f64::from(lesson.loss) * share;
        }
        ensure!(
            loss.is_finite(),
            "the loss is no longer a number: try a lower learning_rate"
        );

        let (step, rate) = (
            self.step(),
            recipe.training.rate_at(self.step(), self.steps()),
        );
        if !self
            .optimiser
            .step(&mut self.weights, &gradient, step, rate)?
        {
            self.progress.loss_scale /= 2.0;
        } else if self.recipe.training.mixed_precision
            && (step + 1).is_multiple_of(LOSS_SCALE_PERIOD)
        {
            self.progress.loss_scale *= 2.0;
        }
        lessons
            .iter()
            .try_for_each(|(_, lesson)| self.weights.observe(&lesson.statistics))?;
        self.progress.loss_sum += loss;
        self.progress.step += 1;
        if self.step().is_multiple_of(self.sampler.steps_per_epoch()) || self.step() == self.steps()
        {
            self.close_epoch()?;
        }
        Ok(())
    }

    fn steps(&self) -> usize {
        self.recipe
            .training
            .steps
            .unwrap_or(self.recipe.training.epochs * self.sampler.steps_per_epoch())
    }

    fn is_over(&self) -> bool {
        let patience = self.recipe.training.patience;
        self.step() >= self.steps() || (patience > 0 && self.epochs_since_best() >= patience)
    }

    /// Without validation songs, the newest epoch counts as the best.
    fn epochs_since_best(&self) -> usize {
        let epochs = &self.progress.epochs;
        let losses = (1..)
            .zip(epochs)
            .filter_map(|(number, epoch)| Some((number, epoch.validation?.loss)));
        losses
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map_or(0, |(best, _)| epochs.len() - best)
    }

    fn close_epoch(&mut self) -> Result<()> {
        let step = self.step();
        let steps = step - self.progress.epochs.last().map_or(0, |epoch| epoch.step);
        self.progress.epochs.push(Epoch {
            step,
            training_loss: std::mem::take(&mut self.progress.loss_sum) / steps as f64,
            validation: validate::validate(&self.weights, self.recipe, &self.dataset.validation)?,
        });
        if self.epochs_since_best() == 0 {
            crate::write(
                &self.folder.join(MODEL_FILE),
                &self.weights.model()?.to_bytes()?,
            )?;
        }
        report::write(&self.progress.epochs, &self.folder)?;
        self.save()
    }

    fn save(&self) -> Result<()> {
        let checkpoint = Checkpoint {
            recipe: self.recipe.clone(),
            progress: self.progress.clone(),
            model: self.weights.model()?,
            moments: [self.optimiser.mean.clone(), self.optimiser.square.clone()],
        };
        checkpoint.write(&self.folder.join(CHECKPOINT_FILE))
    }
}
