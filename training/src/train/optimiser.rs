//! AdamW or Muon on the flat weights. candle-nn's AdamW keeps its moments private, so it could not
//! be resumed.

use super::muon;
use super::weights::Weights;
use crate::recipe::{Method, Schedule};
use anyhow::Result;
use candle_core::Tensor;

const MEAN_MEMORY: f64 = 0.9;
const SQUARE_MEMORY: f64 = 0.98;
const LONGEST_GRADIENT: f64 = 1.0;

pub struct Optimiser {
    pub mean: Tensor,
    pub square: Tensor,
    decay: Tensor,
    /// The start and shape of each matrix that Muon steps.
    matrices: Vec<(usize, Vec<usize>)>,
}

impl Optimiser {
    pub fn new(weights: &Weights, schedule: &Schedule) -> Result<Self> {
        let mut matrices = weights.matrices();
        matrices.retain(|(_, shape)| schedule.optimiser == Method::Muon && muon::suits(shape));
        let zeros = weights.flat.zeros_like()?;
        Ok(Self {
            mean: zeros.clone(),
            square: zeros,
            decay: (weights.decay_mask()? * schedule.weight_decay)?,
            matrices,
        })
    }

    /// Takes step number `step`, counted from 0. A gradient that has overflowed changes nothing
    /// and gives `false`.
    pub fn step(
        &mut self,
        weights: &mut Weights,
        gradient: &Tensor,
        step: usize,
        rate: f64,
    ) -> Result<bool> {
        let squared = gradient.sqr()?;
        let length = f64::from(squared.sum_all()?.to_scalar::<f32>()?).sqrt();
        if !length.is_finite() {
            return Ok(false);
        }
        let clip = (LONGEST_GRADIENT / length).min(1.0);
        self.mean = ((&self.mean * MEAN_MEMORY)? + (gradient * (clip * (1.0 - MEAN_MEMORY)))?)?;
        self.square =
            ((&self.square * SQUARE_MEMORY)? + (squared * (clip * clip * (1.0 - SQUARE_MEMORY)))?)?;
        let unbiased =
            |moment: &Tensor, memory: f64| moment / (1.0 - memory.powf(step as f64 + 1.0));
        let direction = (unbiased(&self.mean, MEAN_MEMORY)?
            / (unbiased(&self.square, SQUARE_MEMORY)?.sqrt()? + 1e-8)?)?;
        for (start, shape) in &self.matrices {
            let part = |all: &Tensor| all.narrow(0, *start, shape.iter().product());
            // Nesterov's look ahead.
            let ahead = ((part(&self.mean)? * MEAN_MEMORY)?
                + (part(gradient)? * (clip * (1.0 - MEAN_MEMORY)))?)?;
            let step = muon::direction(&ahead.reshape(shape.as_slice())?)?;
            direction.slice_set(&step.flatten_all()?, 0, *start)?;
        }
        weights.flat = (&weights.flat - ((direction + (&weights.flat * &self.decay)?)? * rate)?)?;
        Ok(true)
    }
}
