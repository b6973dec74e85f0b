//! Self-attention with its projections.

use super::build::{Pass, Scope};
use super::config::{Config, Positions};
use super::fused;
use super::layers::{Linear, Norm};
use candle_core::{D, DType, Result, Tensor};
use candle_nn::ops::softmax;

/// The frames that a frame may attend to, besides itself.
#[derive(Clone, Copy)]
pub enum Reach {
    Both,
    Past,
    Future,
}

pub struct SelfAttention {
    norm: Norm,
    /// Queries, keys and values.
    projections: [Linear; 3],
    output: Linear,
    heads: usize,
    classes: usize,
    by_distance: bool,
    reach: Reach,
    dropout: f32,
}

impl SelfAttention {
    pub fn new(scope: &Scope, config: &Config, reach: Reach) -> Result<Self> {
        let linear = |name| Linear::new(&scope.child(name), config.width, config.width);
        Ok(Self {
            norm: Norm::layer(&scope.child("norm"), config.width)?,
            projections: [linear("query")?, linear("key")?, linear("value")?],
            output: linear("output")?,
            heads: config.attention_heads,
            classes: scope.classes,
            by_distance: config.positions == Positions::Distance,
            reach,
            dropout: config.dropout,
        })
    }

    /// What to add to `x`.
    pub fn forward(&self, x: &Tensor, pass: Pass) -> Result<Tensor> {
        let x = self.norm.forward(x, pass)?;
        let [queries, keys, values] = self
            .projections
            .each_ref()
            .map(|linear| linear.forward(&x, pass));
        let (heads, classes, frames) = (self.heads, self.classes, pass.frames);
        let mixed = if pass.fused {
            let (mut keys, mut values) = (keys?, values?);
            if let Some(recall) = pass.recall {
                keys = recall.extend(&keys, recall.memory)?;
                values = recall.extend(&values, recall.memory)?;
            }
            let heard = keys.dim(0)? / pass.excerpts;
            let offsets = |head| {
                (1 - heard as isize..frames as isize).map(move |ahead| self.bias(head, ahead))
            };
            let kernel = fused::Attention {
                frames,
                heard,
                heads,
                classes,
                channels: x.dim(1)? / classes,
                bias: (0..heads).flat_map(offsets).collect(),
            };
            fused::apply3(kernel, &queries?, &keys, &values)?
        } else {
            self.mix(&queries?, &keys?, &values?, pass)?
        };
        pass.dropout(self.output.forward(&mixed, pass)?, self.dropout)
    }

    /// What is added to the score of a key `ahead` frames after the query.
    fn bias(&self, head: usize, ahead: isize) -> f32 {
        match self.reach {
            Reach::Past if ahead > 0 => -1e4,
            Reach::Future if ahead < 0 => -1e4,
            _ if self.by_distance => -0.5 / (1 << (2 * (head % 4))) as f32 * ahead.abs() as f32,
            _ => 0.0,
        }
    }

    fn mix(&self, queries: &Tensor, keys: &Tensor, values: &Tensor, pass: Pass) -> Result<Tensor> {
        let (excerpts, frames, heads, classes) =
            (pass.excerpts, pass.frames, self.heads, self.classes);
        let by_head = |x: &Tensor| {
            let x = x
                .reshape((excerpts, frames * classes, heads, ()))?
                .transpose(1, 2)?;
            x.reshape((excerpts, heads, frames, ()))
        };
        let bias = (0..heads * frames * frames).map(|at| {
            self.bias(
                at / (frames * frames),
                (at % frames) as isize - (at / frames % frames) as isize,
            )
        });
        let bias = Tensor::from_iter(bias, queries.device())?.reshape((heads, frames, frames))?;
        let scale = (heads as f64 / queries.dim(1)? as f64).sqrt();
        let scores = by_head(&(queries * scale)?)?.matmul(&by_head(keys)?.t()?)?;
        let weights = softmax(
            &scores.to_dtype(DType::F32)?.broadcast_add(&bias)?,
            D::Minus1,
        )?;
        let mixed = weights
            .to_dtype(values.dtype())?
            .matmul(&by_head(values)?)?;
        mixed
            .reshape((excerpts, heads, frames * classes, ()))?
            .transpose(1, 2)?
            .reshape(values.shape())
    }
}
