//! Everything that a stopped run needs to go on exactly as it would have, in one safetensors file.

use super::report::Epoch;
use crate::recipe::Recipe;
use anyhow::{Context, Result, ensure};
use candle_core::{Device, Tensor};
use concord_core::model::Model;
use safetensors::SafeTensors;
use serde::{Deserialize, Serialize};
use std::path::Path;

/// Version 2 has more settings in its recipe, whose defaults are what version 1 did.
const VERSION: u32 = 2;
const KEY: &str = "concord-checkpoint";

/// How far a run has come.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Progress {
    /// Steps taken.
    pub step: usize,
    pub loss_scale: f64,
    /// The sum of the training losses of the present epoch.
    pub loss_sum: f64,
    pub epochs: Vec<Epoch>,
}

pub struct Checkpoint {
    pub recipe: Recipe,
    pub progress: Progress,
    pub model: Model,
    /// AdamW's mean and mean square of the gradient.
    pub moments: [Tensor; 2],
}

#[derive(Serialize, Deserialize)]
struct Header {
    version: u32,
    recipe: Recipe,
    progress: Progress,
}

impl Checkpoint {
    pub fn write(self, path: &Path) -> Result<()> {
        let header = serde_json::to_string(&Header {
            version: VERSION,
            recipe: self.recipe,
            progress: self.progress,
        })?;
        let [mean, square] = self.moments;
        // A whole model file, so that its format's migrations serve checkpoints too.
        let model = Tensor::new(self.model.to_bytes()?, &Device::Cpu)?;
        let tensors = [("model", model), ("mean", mean), ("square", square)];
        crate::write(
            path,
            &safetensors::serialize(tensors, Some([(KEY.into(), header)].into()))?,
        )
    }

    pub fn read(path: &Path) -> Result<Self> {
        let read = || -> Result<Self> {
            let bytes = std::fs::read(path)?;
            let (_, metadata) = SafeTensors::read_metadata(&bytes)?;
            let header = metadata
                .metadata()
                .as_ref()
                .and_then(|entries| entries.get(KEY))
                .context("it is not a checkpoint")?;
            let version = serde_json::from_str::<serde_json::Value>(header)?["version"]
                .as_u64()
                .context("it has no version")?;
            ensure!(
                version <= VERSION.into(),
                "it has format version {version} and this Concord reads up to {VERSION}"
            );
            let Header {
                recipe, progress, ..
            } = serde_json::from_str(header)?;
            let mut tensors = candle_core::safetensors::load_buffer(&bytes, &Device::Cpu)?;
            let mut take = |name: &str| {
                tensors
                    .remove(name)
                    .with_context(|| format!("it lacks the {name}"))
            };
            let model = Model::from_bytes(&take("model")?.to_vec1()?)?;
            Ok(Self {
                recipe,
                progress,
                model,
                moments: [take("mean")?, take("square")?],
            })
        };
        read().with_context(|| format!("cannot resume from {}", path.display()))
    }
}
