//! The block of the bi-directional Transformer for chord recognition (Park et al. 2019), a baseline.

use super::attention::{Reach, SelfAttention};
use super::build::{Pass, Scope};
use super::config::Config;
use super::layers::{Linear, Norm};
use candle_core::{Result, Tensor};

const TAPS: usize = 3;

/// One Transformer layer that looks back and one that looks ahead, joined by a linear layer.
pub struct BtcBlock {
    directions: [Direction; 2],
    join: Linear,
}

impl BtcBlock {
    pub fn new(scope: &Scope, config: &Config) -> Result<Self> {
        let direction = |name, reach| Direction::new(&scope.child(name), config, reach);
        Ok(Self {
            directions: [
                direction("past", Reach::Past)?,
                direction("future", Reach::Future)?,
            ],
            join: Linear::new(&scope.child("join"), 2 * config.width, config.width)?,
        })
    }

    pub fn forward(&self, x: &Tensor, pass: Pass) -> Result<Tensor> {
        let [past, future] = self
            .directions
            .each_ref()
            .map(|direction| direction.forward(x, pass));
        self.join.forward(&Tensor::cat(&[past?, future?], 1)?, pass)
    }
}

struct Direction {
    attention: SelfAttention,
    norm: Norm,
    /// Each reads a frame and the two before it.
    convolutions: [Linear; 2],
    dropout: f32,
}

impl Direction {
    fn new(scope: &Scope, config: &Config, reach: Reach) -> Result<Self> {
        Ok(Self {
            attention: SelfAttention::new(&scope.child("attention"), config, reach)?,
            norm: Norm::layer(&scope.child("norm"), config.width)?,
            convolutions: [
                Linear::new(&scope.child("up"), TAPS * config.width, config.feed_forward)?,
                Linear::new(
                    &scope.child("down"),
                    TAPS * config.feed_forward,
                    config.width,
                )?,
            ],
            dropout: config.dropout,
        })
    }

    fn forward(&self, x: &Tensor, pass: Pass) -> Result<Tensor> {
        let x = (x + self.attention.forward(x, pass)?)?;
        let mut y = self.norm.forward(&x, pass)?;
        for convolution in &self.convolutions {
            let padded = pass.by_excerpt(&y)?.pad_with_zeros(1, TAPS - 1, 0)?;
            let taps: Result<Vec<_>> = (0..TAPS)
                .map(|tap| padded.narrow(1, tap, pass.frames))
                .collect();
            let stacked = Tensor::cat(&taps?, 2)?.flatten_to(1)?;
            y = pass.dropout(convolution.forward(&stacked, pass)?.relu()?, self.dropout)?;
        }
        x + y
    }
}
