//! Filters that slide over pitch, summed by pitch class in four registers so that the bass stays
//! distinct from the rest.

use super::build::{Pass, Scope, Start};
use super::fused::{self, Activation::Silu};
use super::layers::{Linear, activate};
use crate::cqt::BINS;
use candle_core::{Result, Tensor};

const SEMITONES: usize = BINS / 2;
/// A filter sees far enough down to tell a note from a harmonic, and up to the sixth harmonic.
const BINS_BELOW: usize = 2 * 25;
const TAPS: usize = BINS_BELOW + 1 + 2 * 32;
/// In semitones above C1.
const REGISTER_CENTRES: [f32; REGISTERS] = [6.0, 22.0, 38.0, 60.0];
const REGISTERS: usize = 4;

pub struct FrontEnd {
    /// Every filter at every semitone, as one matrix.
    filters: Linear,
    fold: fused::Fold,
}

impl FrontEnd {
    pub fn new(scope: &Scope, filters: usize) -> Result<Self> {
        let weights = scope.get(
            "weight",
            &[TAPS, filters],
            Start::Uniform(1.0 / (TAPS as f32).sqrt()),
        )?;
        let taps: Vec<u32> = (0..BINS * SEMITONES)
            .map(|at| (at / SEMITONES + BINS_BELOW).checked_sub(2 * (at % SEMITONES)))
            .map(|tap| tap.unwrap_or(TAPS).min(TAPS) as u32)
            .collect();
        let placed = weights
            .pad_with_zeros(0, 0, 1)?
            .index_select(&Tensor::new(taps, weights.device())?, 0)?;

        // The bias varies smoothly with height, so a filter can act differently in the bass.
        let bias = scope.get("bias", &[REGISTERS, filters], Start::Constant(0.0))?;
        let pairs = (0..SEMITONES)
            .flat_map(|semitone| (0..REGISTERS).map(move |register| (semitone, register)));
        let shares =
            pairs.map(|(semitone, register)| (semitone, register, share(semitone, register)));
        let heights = Tensor::from_iter(shares.clone().map(|(.., share)| share), bias.device())?;
        let bias = fused::product(
            &heights
                .reshape((SEMITONES, REGISTERS))?
                .to_dtype(bias.dtype())?,
            &bias,
        )?;

        let shares = shares.filter(|(.., share)| *share > 0.0).collect();
        Ok(Self {
            filters: Linear::Dense {
                weights: placed.reshape((BINS, ()))?,
                bias: bias.flatten_all()?,
            },
            fold: fused::Fold {
                filters,
                semitones: SEMITONES,
                registers: REGISTERS,
                shares,
            },
        })
    }

    pub fn width(&self) -> usize {
        12 * REGISTERS * self.fold.filters
    }

    pub fn forward(&self, x: &Tensor, pass: Pass) -> Result<Tensor> {
        let x = self.filters.forward(x, pass)?;
        if pass.fused {
            return fused::apply1(self.fold.clone(), &x);
        }
        let x = activate(&x, Silu, pass)?;
        let mut folding = vec![0.0; SEMITONES * 12 * REGISTERS];
        for &(semitone, register, share) in self.fold.shares.iter() {
            folding[(semitone * 12 + semitone % 12) * REGISTERS + register] = share;
        }
        let folding = Tensor::from_vec(folding, (SEMITONES, 12 * REGISTERS), x.device())?
            .to_dtype(x.dtype())?;
        let rows = x.dim(0)?;
        let by_filter = x
            .reshape((rows, SEMITONES, ()))?
            .t()?
            .reshape(((), SEMITONES))?;
        by_filter
            .matmul(&folding)?
            .reshape((rows, (), 12 * REGISTERS))?
            .t()?
            .reshape((rows, ()))
    }
}

/// Overlapping triangles that sum to one at every semitone.
fn share(semitone: usize, register: usize) -> f32 {
    let (height, centre) = (semitone as f32, REGISTER_CENTRES[register]);
    let neighbour = if height < centre {
        register.wrapping_sub(1)
    } else {
        register + 1
    };
    REGISTER_CENTRES
        .get(neighbour)
        .map_or(1.0, |other| ((other - height) / (other - centre)).max(0.0))
}
