//! The loss on songs that were held out.

use super::Weights;
use super::report::Validation;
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
        let Batch { input, targets } = Batch::read(draws, recipe.model.scaling, None)?;
        let logits = network.forward(&input.to_device(weights.flat.device())?, None)?;
        let loss = f64::from(recipe.loss.of(&logits, &targets)?.to_scalar::<f32>()?)
            * targets.len() as f64;
        let root = |label: Label| label.chord().map(|chord| chord.root());
        let heard = Evidence::of_frames(&logits)?;
        let labelled = heard
            .iter()
            .zip(&targets)
            .filter(|(_, target)| target.label != Label::Unknown);
        let right = labelled
            .clone()
            .filter(|(heard, target)| root(heard.frame_rule()) == root(target.label));
        Ok([loss, right.count() as f64, labelled.count() as f64])
    };
    let draws = Draw::covering(recordings, recipe.training.excerpt_frames());
    let parts: Vec<_> = draws
        .par_chunks(EXCERPTS_AT_A_TIME)
        .map(sums)
        .collect::<Result<_>>()?;
    let [loss, right, labelled] =
        std::array::from_fn(|at| parts.iter().map(|part| part[at]).sum::<f64>());
    Ok((labelled > 0.0).then(|| Validation {
        loss: loss / labelled,
        root_accuracy: right / labelled,
    }))
}
