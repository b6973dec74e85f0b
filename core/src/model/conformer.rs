//! The Conformer block.

use super::attention::{Reach, SelfAttention};
use super::build::{Pass, Scope};
use super::config::Config;
use super::fused::Activation::Silu;
use super::layers::{Depthwise, Linear, Norm, activate, add_scaled, glu};
use candle_core::{Result, Tensor};

pub struct ConformerBlock {
    first: FeedForward,
    convolution: Convolution,
    attention: SelfAttention,
    second: FeedForward,
    norm: Norm,
}

impl ConformerBlock {
    pub fn new(scope: &Scope, config: &Config) -> Result<Self> {
        Ok(Self {
            first: FeedForward::new(&scope.child("first"), config)?,
            convolution: Convolution::new(&scope.child("convolution"), config)?,
            attention: SelfAttention::new(&scope.child("attention"), config, Reach::Both)?,
            second: FeedForward::new(&scope.child("second"), config)?,
            norm: Norm::layer(&scope.child("norm"), config.width)?,
        })
    }

    pub fn forward(&self, x: &Tensor, pass: Pass) -> Result<Tensor> {
        let x = add_scaled(x, &self.first.forward(x, pass)?, 0.5, pass)?;
        let x = add_scaled(&x, &self.convolution.forward(&x, pass)?, 1.0, pass)?;
        let x = add_scaled(&x, &self.attention.forward(&x, pass)?, 1.0, pass)?;
        let x = add_scaled(&x, &self.second.forward(&x, pass)?, 0.5, pass)?;
        self.norm.forward(&x, pass)
    }
}

struct FeedForward {
    norm: Norm,
    up: Linear,
    down: Linear,
    dropout: f32,
}

impl FeedForward {
    fn new(scope: &Scope, config: &Config) -> Result<Self> {
        Ok(Self {
            norm: Norm::layer(&scope.child("norm"), config.width)?,
            up: Linear::new(&scope.child("up"), config.width, config.feed_forward)?,
            down: Linear::new(&scope.child("down"), config.feed_forward, config.width)?,
            dropout: config.dropout,
        })
    }

    fn forward(&self, x: &Tensor, pass: Pass) -> Result<Tensor> {
        let x = self.up.forward(&self.norm.forward(x, pass)?, pass)?;
        let x = pass.dropout(activate(&x, Silu, pass)?, self.dropout)?;
        pass.dropout(self.down.forward(&x, pass)?, self.dropout)
    }
}

struct Convolution {
    norm: Norm,
    value: Linear,
    gate: Linear,
    depthwise: Depthwise,
    inner_norm: Norm,
    output: Linear,
    dropout: f32,
}

impl Convolution {
    fn new(scope: &Scope, config: &Config) -> Result<Self> {
        let linear = |name| Linear::new(&scope.child(name), config.width, config.width);
        let inner_norm = if config.batch_norm {
            Norm::batch
        } else {
            Norm::layer
        };
        Ok(Self {
            norm: Norm::layer(&scope.child("norm"), config.width)?,
            value: linear("value")?,
            gate: linear("gate")?,
            depthwise: Depthwise::new(&scope.child("depthwise"), config.width, config.kernel)?,
            inner_norm: inner_norm(&scope.child("inner_norm"), config.width)?,
            output: linear("output")?,
            dropout: config.dropout,
        })
    }

    fn forward(&self, x: &Tensor, pass: Pass) -> Result<Tensor> {
        let x = self.norm.forward(x, pass)?;
        let x = glu(
            &self.value.forward(&x, pass)?,
            &self.gate.forward(&x, pass)?,
            pass,
        )?;
        let x = self
            .inner_norm
            .forward(&self.depthwise.forward(&x, pass)?, pass)?;
        pass.dropout(
            self.output.forward(&activate(&x, Silu, pass)?, pass)?,
            self.dropout,
        )
    }
}
