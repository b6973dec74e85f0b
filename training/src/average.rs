//! The mean of several models' weights. Where one was trained on from another, it is often better
//! than either.

use anyhow::{Context, Result, ensure};
use concord_core::model::Model;

pub fn average(models: &[Model]) -> Result<Model> {
    let (first, others) = models.split_first().context("no model was given")?;
    let mut means = first.parameters().clone();
    for other in others {
        let (theirs, same) = (other.parameters(), other.config() == first.config());
        ensure!(
            same && theirs.keys().eq(means.keys()),
            "the models have different configurations"
        );
        for (sum, more) in means.values_mut().zip(theirs.values()) {
            *sum = sum.add(more)?;
        }
    }
    for sum in means.values_mut() {
        *sum = (&*sum / models.len() as f64)?;
    }
    Ok(Model::new(first.config().clone(), means)?)
}
