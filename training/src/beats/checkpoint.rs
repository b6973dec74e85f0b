//! The network with its optimiser's state, and the file from which a stopped run goes on.

use crate::train::muon;
use anyhow::{Context, Result, ensure};
use candle_core::{Device, Tensor};
use concord_core::beats::network::{Network, Shape};
use safetensors::SafeTensors;
use serde::{Deserialize, Serialize};
use std::path::Path;

const VERSION: u32 = 1;
const KEY: &str = "concord-beats-checkpoint";
const MEAN_MEMORY: f32 = 0.9;
const SQUARE_MEMORY: f32 = 0.98;
const WEIGHT_DECAY: f32 = 0.05;
const LONGEST_GRADIENT: f32 = 1.0;

/// What must stay the same for a run to go on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub shape: Shape,
    pub steps: usize,
    pub learning_rate: f32,
    pub seed: u64,
}

#[derive(Serialize, Deserialize)]
struct Header {
    version: u32,
    settings: Settings,
    step: usize,
}

pub struct State {
    pub network: Network,
    /// Steps taken.
    pub step: usize,
    mean: Vec<f32>,
    square: Vec<f32>,
}

impl State {
    pub fn new(network: Network) -> Self {
        let zeros = vec![0.0; network.weights().len()];
        Self {
            network,
            step: 0,
            mean: zeros.clone(),
            square: zeros,
        }
    }

    /// By Muon for the matrices, and by AdamW for the rest.
    pub fn descend(&mut self, gradient: &[f32], rate: f32) -> Result<()> {
        let length = gradient
            .iter()
            .map(|slope| slope * slope)
            .sum::<f32>()
            .sqrt();
        ensure!(
            length.is_finite(),
            "the training diverged: lower the learning rate"
        );
        self.step += 1;
        let clip = (LONGEST_GRADIENT / length).min(1.0);
        let [mean_bias, square_bias] =
            [MEAN_MEMORY, SQUARE_MEMORY].map(|memory| 1.0 - memory.powf(self.step as f32));
        let (mut directions, mut ahead) = (Vec::new(), Vec::new());
        for (slope, (mean, square)) in gradient
            .iter()
            .zip(self.mean.iter_mut().zip(&mut self.square))
        {
            // The offset keeps a dead unit's moments from fading into subnormal numbers.
            let slope = clip * slope + 1e-15;
            *mean += (1.0 - MEAN_MEMORY) * (slope - *mean);
            *square += (1.0 - SQUARE_MEMORY) * (slope * slope - *square);
            directions.push(*mean / mean_bias / ((*square / square_bias).sqrt() + 1e-8));
            ahead.push(*mean + (1.0 - MEAN_MEMORY) * (slope - *mean));
        }
        let matrices = self.network.shape().matrices().into_iter();
        for (start, sides) in matrices.filter(|(_, sides)| muon::suits(sides)) {
            let part = start..start + sides[0] * sides[1];
            let momentum = Tensor::from_slice(&ahead[part.clone()], &sides, &Device::Cpu)?;
            directions[part]
                .copy_from_slice(&muon::direction(&momentum)?.flatten_all()?.to_vec1()?);
        }
        for (weight, direction) in self.network.weights_mut().iter_mut().zip(directions) {
            *weight -= rate * (direction + WEIGHT_DECAY * *weight);
        }
        Ok(())
    }

    pub fn write(&self, path: &Path, settings: &Settings) -> Result<()> {
        let header = Header {
            version: VERSION,
            settings: settings.clone(),
            step: self.step,
        };
        let tensor = |values: &[f32]| Tensor::new(values, &Device::Cpu);
        let tensors = [
            ("weights", tensor(self.network.weights())?),
            ("mean", tensor(&self.mean)?),
            ("square", tensor(&self.square)?),
        ];
        let metadata = [(KEY.into(), serde_json::to_string(&header)?)];
        crate::write(
            path,
            &safetensors::serialize(tensors, Some(metadata.into()))?,
        )
    }

    pub fn read(path: &Path, settings: &Settings) -> Result<Self> {
        let read = || -> Result<Self> {
            let bytes = std::fs::read(path)?;
            let (_, metadata) = SafeTensors::read_metadata(&bytes)?;
            let header = metadata
                .metadata()
                .as_ref()
                .and_then(|entries| entries.get(KEY));
            let header: Header = serde_json::from_str(
                header.context("it is not a checkpoint of the beat network")?,
            )?;
            ensure!(
                header.version <= VERSION,
                "it has format version {} and this Concord reads up to {VERSION}",
                header.version
            );
            ensure!(
                header.settings == *settings,
                "it was made with other settings, {:?}: give those, or another --out",
                header.settings
            );
            let tensors = candle_core::safetensors::load_buffer(&bytes, &Device::Cpu)?;
            let values = |name: &str| -> Result<Vec<f32>> {
                let values = tensors
                    .get(name)
                    .with_context(|| format!("it lacks the {name}"))?
                    .to_vec1()?;
                ensure!(
                    values.len() == settings.shape.weight_count(),
                    "the {name} do not fit the network"
                );
                Ok(values)
            };
            Ok(Self {
                network: Network::new(header.settings.shape, values("weights")?)
                    .context("its weights are damaged")?,
                step: header.step,
                mean: values("mean")?,
                square: values("square")?,
            })
        };
        read().with_context(|| format!("cannot resume from {}", path.display()))
    }
}
