//! Input layer, encoder and heads, put together.

use super::btc::BtcBlock;
use super::build::{Parameters, Pass, Scope, Training};
use super::config::{Config, Encoder, Positions};
use super::conformer::ConformerBlock;
use super::front_end::FrontEnd;
use super::heads::{Heads, Logits};
use super::layers::{Linear, Norm};
use super::past::Recall;
use crate::cqt::BINS;
use candle_core::{Result, Tensor};

/// Which operations a [`Network`] is made of. Both give the same numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operations {
    /// Our own: several times faster, but for full precision on the CPU alone.
    Fused,
    /// candle's: for any device and precision.
    Stock,
}

/// The differentiable network, shared by analysis and training.
///
/// It holds its weights in the form that it computes with, so a trainer builds it anew after each
/// change to the parameters.
pub struct Network {
    bins: usize,
    front_end: Option<FrontEnd>,
    projection: Linear,
    sinusoids: bool,
    blocks: Blocks,
    heads: Heads,
    fused: bool,
}

enum Blocks {
    Conformer(Vec<ConformerBlock>),
    Btc(Vec<BtcBlock>, Norm),
}

impl Network {
    /// Builds the network that `config` describes, asking `parameters` once for each of its own.
    pub fn new(config: &Config, operations: Operations, parameters: Parameters) -> Result<Self> {
        config.validate().map_err(candle_core::Error::msg)?;
        let fused = operations == Operations::Fused;
        let scope = Scope {
            parameters,
            path: String::new(),
            classes: config.classes(),
            fused,
        };
        let front_end =
            (config.filters > 0).then(|| FrontEnd::new(&scope.child("front_end"), config));
        let front_end = front_end.transpose()?;
        let inputs = front_end
            .as_ref()
            .map_or(config.transform.bins(), FrontEnd::width);
        let blocks = (0..config.blocks).map(|block| scope.child(&format!("blocks.{block}")));
        Ok(Self {
            bins: config.transform.bins(),
            front_end,
            projection: Linear::new(&scope.child("projection"), inputs, config.width)?,
            sinusoids: config.positions == Positions::Sinusoidal,
            blocks: match config.encoder {
                Encoder::Conformer => Blocks::Conformer(
                    blocks
                        .map(|scope| ConformerBlock::new(&scope, config))
                        .collect::<Result<_>>()?,
                ),
                Encoder::Btc => Blocks::Btc(
                    blocks
                        .map(|scope| BtcBlock::new(&scope, config))
                        .collect::<Result<_>>()?,
                    Norm::layer(&scope.child("norm"), config.width)?,
                ),
            },
            heads: Heads::new(&scope, config)?,
            fused,
        })
    }

    /// `input` is excerpts × frames × [bins](crate::cqt::Transform::bins), after [`Scaling::apply`](super::Scaling::apply).
    /// A wide network also takes the paper's [`BINS`], and hears silence above them.
    pub fn forward(&self, input: &Tensor, training: Option<&dyn Training>) -> Result<Logits> {
        self.forward_after(input, training, None)
    }

    /// Whether its layers can go on from a [`Recall`].
    pub(super) fn can_recall(&self) -> bool {
        self.fused && !self.sinusoids && matches!(self.blocks, Blocks::Conformer(_))
    }

    pub(super) fn forward_after(
        &self,
        input: &Tensor,
        training: Option<&dyn Training>,
        recall: Option<&Recall>,
    ) -> Result<Logits> {
        let (excerpts, frames, bins) = input.dims3()?;
        let pass = Pass {
            excerpts,
            frames,
            fused: self.fused,
            training,
            recall,
        };
        let mut x = input.reshape((excerpts * frames, bins))?;
        match bins {
            _ if bins == self.bins => {}
            BINS => x = x.pad_with_zeros(1, 0, self.bins - BINS)?,
            _ => candle_core::bail!("the network takes {} bins, not {bins}", self.bins),
        }
        if let Some(front_end) = &self.front_end {
            x = front_end.forward(&x, pass)?;
        }
        x = self.projection.forward(&x, pass)?;
        if self.sinusoids {
            x = add_sinusoids(&x, pass)?;
        }
        x = match &self.blocks {
            Blocks::Conformer(blocks) => blocks
                .iter()
                .try_fold(x, |x, block| block.forward(&x, pass))?,
            Blocks::Btc(blocks, norm) => norm.forward(
                &blocks
                    .iter()
                    .try_fold(x, |x, block| block.forward(&x, pass))?,
                pass,
            )?,
        };
        self.heads.forward(&x, pass)
    }
}

/// The positions of Vaswani et al. 2017: sines on even features, cosines on odd ones.
fn add_sinusoids(x: &Tensor, pass: Pass) -> Result<Tensor> {
    let width = x.dim(1)?;
    let table = (0..pass.frames * width).map(|at| {
        let (frame, feature) = (at / width, at % width);
        let angle = frame as f32 * 10_000f32.powf(-((feature & !1) as f32) / width as f32);
        if feature % 2 == 0 {
            angle.sin()
        } else {
            angle.cos()
        }
    });
    let table = Tensor::from_iter(table, x.device())?.reshape((pass.frames, width))?;
    pass.by_excerpt(x)?
        .broadcast_add(&table.to_dtype(x.dtype())?)?
        .reshape(x.shape())
}
