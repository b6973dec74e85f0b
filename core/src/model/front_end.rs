//! Filters that slide over pitch, summed by pitch class in four registers so that the bass stays
//! distinct from the rest.

use super::build::{Pass, Scope, Start};
use super::config::Config;
use super::fused::{self, Activation::Silu};
use super::harmonic;
use super::layers::{Linear, activate};
use candle_core::{Result, Tensor};

/// A filter sees far enough down to tell a note from a harmonic, and up to the sixth harmonic.
const BINS_BELOW: usize = 2 * 25;
const TAPS: usize = BINS_BELOW + 1 + 2 * 32;
/// In semitones above C1.
const REGISTER_CENTRES: [f32; REGISTERS] = [6.0, 22.0, 38.0, 60.0];
const REGISTERS: usize = 4;

pub struct FrontEnd {
    filters: Filters,
    fold: fused::Fold,
}

enum Filters {
    /// Every filter at every semitone, as one matrix.
    Placed(Linear),
    /// Taps × filters, and a bias for each semitone and filter.
    Harmonic { weights: Tensor, bias: Tensor },
}

impl FrontEnd {
    pub fn new(scope: &Scope, config: &Config) -> Result<Self> {
        let (filters, semitones) = (config.filters, config.transform.bins() / 2);
        let taps = if config.harmonic {
            harmonic::places(semitones).count()
        } else {
            TAPS
        };
        let start = Start::Uniform(1.0 / (taps as f32).sqrt());
        let weights = scope.get("weight", &[taps, filters], start)?;

        // The bias varies smoothly with height, so a filter can act differently in the bass.
        let bias = scope.get("bias", &[REGISTERS, filters], Start::Constant(0.0))?;
        let pairs = (0..semitones)
            .flat_map(|semitone| (0..REGISTERS).map(move |register| (semitone, register)));
        let shares =
            pairs.map(|(semitone, register)| (semitone, register, share(semitone, register)));
        let heights = Tensor::from_iter(shares.clone().map(|(.., share)| share), bias.device())?;
        let bias = fused::product(
            &heights
                .reshape((semitones, REGISTERS))?
                .to_dtype(bias.dtype())?,
            &bias,
        )?;

        let shares = shares.filter(|(.., share)| *share > 0.0).collect();
        Ok(Self {
            filters: if config.harmonic {
                Filters::Harmonic { weights, bias }
            } else {
                Filters::Placed(Linear::Dense {
                    weights: placed(&weights, semitones)?,
                    bias: bias.flatten_all()?,
                })
            },
            fold: fused::Fold {
                filters,
                semitones,
                registers: REGISTERS,
                shares,
            },
        })
    }

    pub fn width(&self) -> usize {
        12 * REGISTERS * self.fold.filters
    }

    pub fn forward(&self, x: &Tensor, pass: Pass) -> Result<Tensor> {
        let semitones = self.fold.semitones;
        let x = match &self.filters {
            Filters::Placed(filters) => filters.forward(x, pass)?,
            Filters::Harmonic { weights, bias } => {
                let (planes, places) = (harmonic::planes(x, pass)?, harmonic::places(semitones));
                if pass.fused {
                    let kernel = fused::Sparse::new(places.collect(), planes.dim(1)?, &self.fold);
                    return fused::apply3(kernel, &planes, weights, bias);
                }
                let at = |semitone| places.clone().map(move |place| (place + semitone) as u32);
                let taps = Tensor::from_iter((0..semitones).flat_map(at), x.device())?;
                planes
                    .index_select(&taps, 1)?
                    .reshape(((), weights.dim(0)?))?
                    .matmul(weights)?
                    .reshape((x.dim(0)?, ()))?
                    .broadcast_add(&bias.flatten_all()?)?
            }
        };
        if pass.fused {
            return fused::apply1(self.fold.clone(), &x);
        }
        let x = activate(&x, Silu, pass)?;
        let mut folding = vec![0.0; semitones * 12 * REGISTERS];
        for &(semitone, register, share) in self.fold.shares.iter() {
            folding[(semitone * 12 + semitone % 12) * REGISTERS + register] = share;
        }
        let folding = Tensor::from_vec(folding, (semitones, 12 * REGISTERS), x.device())?
            .to_dtype(x.dtype())?;
        let rows = x.dim(0)?;
        let by_filter = x
            .reshape((rows, semitones, ()))?
            .t()?
            .reshape(((), semitones))?;
        by_filter
            .matmul(&folding)?
            .reshape((rows, (), 12 * REGISTERS))?
            .t()?
            .reshape((rows, ()))
    }
}

/// Bins × (semitone × filter).
fn placed(weights: &Tensor, semitones: usize) -> Result<Tensor> {
    let taps: Vec<u32> = (0..2 * semitones * semitones)
        .map(|at| (at / semitones + BINS_BELOW).checked_sub(2 * (at % semitones)))
        .map(|tap| tap.unwrap_or(TAPS).min(TAPS) as u32)
        .collect();
    weights
        .pad_with_zeros(0, 0, 1)?
        .index_select(&Tensor::new(taps, weights.device())?, 0)?
        .reshape((2 * semitones, ()))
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
