//! The loss on songs that were held out.

use super::report::Validation;
use super::weights::Weights;
use crate::data::{Batch, Draw, Recording};
use crate::recipe::Recipe;
use anyhow::Result;
use concord_core::chord::Label;
use concord_core::decode::Evidence;
use rayon::prelude::*;

const EXCERPTS_AT_A_TIME: usize = 4;

pub fn validate(
    weights: &Weights,
    recipe: &Recipe,
    recordings: &[Recording],
) -> Result<Option<Validation>> {
    let network = weights.network()?;
    let sums = |draws: &[Draw]| -> Result<[f64; 3]> {
        let Batch { input, targets } = Batch::read(draws, &recipe.model, None)?;
        let logits = network.forward(&input.to_device(weights.flat.device())?, None)?;
        let loss = f64::from(recipe.loss.of_soft(&logits, &targets)?.to_scalar::<f32>()?)
            * targets.len() as f64;
        let root = |label: Label| label.chord().map(|chord| chord.root());
        let heard = Evidence::of_frames(&logits)?;
        let labelled = heard
            .iter()
            .zip(&targets)
            .filter(|(_, target)| target.hard.label != Label::Unknown);
        let right = labelled
            .clone()
            .filter(|(heard, target)| root(heard.frame_rule()) == root(target.hard.label));
        Ok([loss, right.count() as f64, labelled.count() as f64])
    };
    let draws = Draw::covering(recordings, recipe.training.excerpt_frames());
    // On CUDA each thread has a stream of its own, which would not wait for the weights.
    let parts: Vec<_> = if weights.flat.device().is_cpu() {
        draws
            .par_chunks(EXCERPTS_AT_A_TIME)
            .map(sums)
            .collect::<Result<_>>()?
    } else {
        draws
            .chunks(EXCERPTS_AT_A_TIME)
            .map(sums)
            .collect::<Result<_>>()?
    };
    let [loss, right, labelled] =
        std::array::from_fn(|at| parts.iter().map(|part| part[at]).sum::<f64>());
    Ok((labelled > 0.0).then(|| Validation {
        loss: loss / labelled,
        root_accuracy: right / labelled,
    }))
}
