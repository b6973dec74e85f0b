use super::augment::Excerpt;
use super::sampler::Draw;
use crate::recipe::Augment;
use anyhow::Result;
use candle_core::{Device, Tensor};
use concord_core::loss::SoftTarget;
use concord_core::model::Config;

pub struct Batch {
    /// Excerpts × frames × bins, on the CPU.
    pub input: Tensor,
    pub targets: Vec<SoftTarget>,
}

impl Batch {
    pub fn read(draws: &[Draw], config: &Config, augment: Option<&Augment>) -> Result<Self> {
        let (mut input, mut targets, bins) = (Vec::new(), Vec::new(), config.transform.bins());
        for draw in draws {
            let mut excerpt = match augment {
                Some(augment) => Excerpt::augmented(draw, augment)?,
                None => Excerpt::plain(draw)?,
            };
            config
                .scaling
                .apply_to_rows(&mut excerpt.bins, bins, excerpt.peak);
            input.extend(excerpt.bins);
            targets.extend(excerpt.targets);
        }
        Ok(Self {
            input: Tensor::from_vec(input, (draws.len(), (), bins), &Device::Cpu)?,
            targets,
        })
    }
}
