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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cqt::Spectrum;
    use crate::model::{Evidence, Model};
    use rand::prelude::*;

    #[test]
    fn going_on_from_settled_frames_is_hearing_them_all() {
        let (model, mut random) = (Model::shipped(), StdRng::seed_from_u64(1));
        // Each frame is softer than the last, so the level must be carried over too.
        let frame = |at: i32| Spectrum {
            magnitudes: std::array::from_fn(|_| random.random::<f32>().powi(8) * 0.9f32.powi(at)),
            peak: 1.0,
        };
        let frames: Vec<_> = (0..24).map(frame).collect();
        let whole = model.hear(frames.iter(), 0.0, false).unwrap();
        let distance = |heard: &[Evidence], from: usize| {
            let bytes = |all: &[Evidence]| all.iter().flat_map(|it| it.to_bytes()).collect();
            let [a, b]: [Vec<u8>; 2] = [bytes(heard), bytes(&whole[from..])];
            assert_eq!(a.len(), b.len());
            let apart = |(a, b): (&u8, &u8)| a.cast_signed().abs_diff(b.cast_signed());
            a.iter().zip(&b).map(apart).max().unwrap()
        };
        let (mut past, mut settled) = (Past::default(), 0);
        for settling in [0, 1, 2, 9, 0, 8, 1] {
            let rest = frames[settled..].iter();
            let heard = model.hear_after(&mut past, rest, 0.0, settling, 64);
            assert!(distance(&heard.unwrap(), settled) <= 1, "{settled}");
            settled += settling;
        }
        let alone = model.hear(frames[settled..].iter(), 0.0, false).unwrap();
        assert!(distance(&alone, settled) > 3);
    }
}
