//! Lets the network go on from frames that it has heard, without hearing them again.

use candle_core::{Result, Tensor};
use std::cell::RefCell;
use std::collections::VecDeque;

/// What a network keeps of the frames that have settled.
#[derive(Clone, Default)]
pub struct Past {
    /// The level that the last of them set.
    pub(super) level: f32,
    /// The last inputs of each layer that looks along time, in the order of a pass.
    pub(super) rows: VecDeque<Tensor>,
}

/// A [`Past`] during one pass.
pub struct Recall {
    /// How many of this pass's frames settle.
    settling: usize,
    /// How many settled frames attention keeps.
    pub memory: usize,
    earlier: RefCell<VecDeque<Tensor>>,
    later: RefCell<VecDeque<Tensor>>,
}

impl Recall {
    pub fn new(rows: VecDeque<Tensor>, settling: usize, memory: usize) -> Self {
        Self {
            settling,
            memory,
            earlier: rows.into(),
            later: RefCell::default(),
        }
    }

    /// A layer's input, after up to `reach` settled rows of it.
    pub fn extend(&self, x: &Tensor, reach: usize) -> Result<Tensor> {
        let all = match self.earlier.borrow_mut().pop_front() {
            Some(earlier) if earlier.dim(0)? > 0 => Tensor::cat(&[&earlier, x], 0)?,
            _ => x.clone(),
        };
        let end = all.dim(0)? - x.dim(0)? + self.settling;
        let kept = all.narrow(0, end.saturating_sub(reach), end.min(reach))?;
        self.later.borrow_mut().push_back(kept);
        Ok(all)
    }

    pub fn into_rows(self) -> VecDeque<Tensor> {
        self.later.into_inner()
    }
}
