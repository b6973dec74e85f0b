//! Where a network's parameters come from, and what a forward pass needs to know.

use super::past::Recall;
use candle_core::{Result, Tensor};

/// How a parameter starts in a new network.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Start {
    /// Uniform between minus and plus this bound. Weight decay applies to these alone.
    Uniform(f32),
    /// This value everywhere.
    Constant(f32),
    /// This value everywhere, in a running statistic that no gradient changes.
    Statistic(f32),
}

/// Gives the parameter of a name and shape: a file's, or a trainer's variable.
pub type Parameters<'a> = &'a dyn Fn(&str, &[usize], Start) -> Result<Tensor>;

/// What only training adds to a forward pass.
pub trait Training {
    /// Zeroes the share `rate` of the values at random, and scales up the rest.
    fn dropout(&self, values: &Tensor, rate: f32) -> Result<Tensor>;
    /// Reports this batch's value of the running statistic `name`.
    fn observe(&self, name: &str, value: Tensor);
}

/// A place in the tree of parameters.
#[derive(Clone)]
pub struct Scope<'a> {
    pub parameters: Parameters<'a>,
    pub path: String,
    /// 12 with tied weights, else 1. A row of features is laid out as class × channel.
    pub classes: usize,
    pub fused: bool,
}

impl Scope<'_> {
    pub fn child(&self, name: &str) -> Self {
        Self {
            path: format!("{}{name}.", self.path),
            ..self.clone()
        }
    }

    pub fn get(&self, name: &str, shape: &[usize], start: Start) -> Result<Tensor> {
        (self.parameters)(&format!("{}{name}", self.path), shape, start)
    }

    /// Repeats a parameter's last axis for each class.
    pub fn spread(&self, parameter: &Tensor) -> Result<Tensor> {
        let channels = parameter.dim(candle_core::D::Minus1)?;
        let sources: Vec<u32> = (0..self.classes * channels)
            .map(|at| (at % channels) as u32)
            .collect();
        let sources = Tensor::new(sources, parameter.device())?;
        parameter.index_select(&sources, parameter.rank() - 1)
    }
}

/// One forward pass. Activations have a row for each frame of each excerpt.
#[derive(Clone, Copy)]
pub struct Pass<'a> {
    pub excerpts: usize,
    pub frames: usize,
    pub fused: bool,
    pub training: Option<&'a dyn Training>,
    /// What came before, for a fused pass over one excerpt.
    pub recall: Option<&'a Recall>,
}

impl Pass<'_> {
    pub fn dropout(&self, values: Tensor, rate: f32) -> Result<Tensor> {
        match self.training {
            Some(training) if rate > 0.0 => training.dropout(&values, rate),
            _ => Ok(values),
        }
    }

    /// Applies a `layer` that looks up to `reach` frames back. It is told the length of an excerpt.
    pub fn along_time(
        &self,
        x: &Tensor,
        reach: usize,
        layer: impl FnOnce(&Tensor, usize) -> Result<Tensor>,
    ) -> Result<Tensor> {
        let Some(recall) = self.recall else {
            return layer(x, self.frames);
        };
        let all = recall.extend(x, reach)?;
        let frames = all.dim(0)?;
        layer(&all, frames)?.narrow(0, frames - self.frames, self.frames)
    }

    /// As excerpt × frame × feature.
    pub fn by_excerpt(&self, rows: &Tensor) -> Result<Tensor> {
        rows.reshape((self.excerpts, self.frames, ()))
    }
}
