//! The beat model's file: safetensors, with the format version and the shape in its metadata.
//!
//! The weights assume the spectrum and the features as they are: a change to either needs a new version.

use super::network::{Network, Shape};
use safetensors::tensor::TensorView;
use safetensors::{Dtype, SafeTensors};
use serde::{Deserialize, Serialize};
use std::sync::{Arc, LazyLock};

const VERSION: u32 = 1;
const KEY: &str = "concord-beats";
const TENSOR: &str = "weights";

/// Why a beat model could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BeatModelError {
    /// The file has this format version, which is newer than ours.
    #[error(
        "the beat model has format version {0} and this Concord reads up to {VERSION}: update Concord"
    )]
    Newer(u32),
    /// The file is no beat model, or its weights do not fit its shape.
    #[error("not a Concord beat model, or a damaged one: {0}")]
    Damaged(String),
}

fn damaged(cause: impl ToString) -> BeatModelError {
    BeatModelError::Damaged(cause.to_string())
}

#[derive(Serialize, Deserialize)]
struct Header<S> {
    version: u32,
    shape: S,
}

impl Network {
    /// The network that is compiled in.
    pub fn shipped() -> Arc<Self> {
        static SHIPPED: LazyLock<Arc<Network>> = LazyLock::new(|| {
            let bytes = include_bytes!("../../../assets/beats.safetensors");
            Arc::new(Network::from_bytes(bytes).expect("the shipped beat model is sound"))
        });
        SHIPPED.clone()
    }

    /// Reads a model file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, BeatModelError> {
        let (_, metadata) = SafeTensors::read_metadata(bytes).map_err(damaged)?;
        let header = metadata
            .metadata()
            .as_ref()
            .and_then(|entries| entries.get(KEY));
        let header = header.ok_or_else(|| damaged("it has no beat network's shape"))?;
        let header: Header<serde_json::Value> = serde_json::from_str(header).map_err(damaged)?;
        if header.version > VERSION {
            return Err(BeatModelError::Newer(header.version));
        }
        let shape: Shape = serde_json::from_value(header.shape).map_err(damaged)?;
        let tensors = SafeTensors::deserialize(bytes).map_err(damaged)?;
        let tensor = tensors.tensor(TENSOR).map_err(damaged)?;
        if tensor.dtype() != Dtype::F32 {
            return Err(damaged("its weights are not 32-bit floats"));
        }
        let weights = tensor
            .data()
            .as_chunks()
            .0
            .iter()
            .copied()
            .map(f32::from_le_bytes);
        Self::new(shape, weights.collect())
            .ok_or_else(|| damaged("its weights are not finite, or do not fit its shape"))
    }

    /// The bytes of a model file.
    pub fn to_bytes(&self) -> Result<Vec<u8>, BeatModelError> {
        let header = Header {
            version: VERSION,
            shape: self.shape(),
        };
        let header = serde_json::to_string(&header).map_err(damaged)?;
        let bytes: Vec<u8> = self
            .weights()
            .iter()
            .flat_map(|weight| weight.to_le_bytes())
            .collect();
        let tensor =
            TensorView::new(Dtype::F32, vec![self.weights().len()], &bytes).map_err(damaged)?;
        safetensors::serialize([(TENSOR, tensor)], Some([(KEY.into(), header)].into()))
            .map_err(damaged)
    }
}
