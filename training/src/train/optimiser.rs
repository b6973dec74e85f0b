//! AdamW on the flat weights. candle-nn's keeps its moments private, so it could not be resumed.

use super::Weights;
use anyhow::Result;
use candle_core::Tensor;

const MEAN_MEMORY: f64 = 0.9;
const SQUARE_MEMORY: f64 = 0.98;
const LONGEST_GRADIENT: f64 = 1.0;

pub struct AdamW {
    pub mean: Tensor,
    pub square: Tensor,
    decay: Tensor,
}

impl AdamW {
    pub fn new(weights: &Weights, weight_decay: f64) -> Result<Self> {
        let zeros = weights.flat.zeros_like()?;
        Ok(Self {
            mean: zeros.clone(),
            square: zeros,
            decay: (weights.decay_mask()? * weight_decay)?,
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
        weights.flat = (&weights.flat - ((direction + (&weights.flat * &self.decay)?)? * rate)?)?;
        Ok(true)
    }
}
