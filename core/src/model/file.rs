//! The model file: safetensors, with the format version and the configuration in its metadata.
//! It holds numbers and JSON alone, so loading one runs no code.

use super::config::Config;
use super::error::{ModelError, VERSION};
use candle_core::safetensors::Load;
use candle_core::{DType, Device, Tensor};
use safetensors::SafeTensors;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// One key holds everything, because several would be written in no fixed order.
const KEY: &str = "concord";

#[derive(Serialize, Deserialize)]
struct Header<C> {
    version: u32,
    config: C,
}

pub fn write(config: &Config, tensors: &BTreeMap<String, Tensor>) -> Result<Vec<u8>, ModelError> {
    let header = serde_json::to_string(&Header {
        version: config.version(),
        config,
    })
    .map_err(ModelError::damaged)?;
    safetensors::serialize(tensors, Some([(KEY.into(), header)].into()))
        .map_err(ModelError::damaged)
}

pub fn read(bytes: &[u8]) -> Result<(Config, BTreeMap<String, Tensor>), ModelError> {
    let (_, metadata) = SafeTensors::read_metadata(bytes).map_err(ModelError::damaged)?;
    let header = metadata
        .metadata()
        .as_ref()
        .and_then(|entries| entries.get(KEY));
    let header = header.ok_or_else(|| ModelError::damaged("it has no Concord configuration"))?;
    let header: Header<serde_json::Value> =
        serde_json::from_str(header).map_err(ModelError::damaged)?;
    if header.version > VERSION {
        return Err(ModelError::Newer(header.version));
    }
    let config = serde_json::from_value(header.config).map_err(ModelError::damaged)?;

    let mut tensors = BTreeMap::new();
    for (name, view) in SafeTensors::deserialize(bytes)
        .map_err(ModelError::damaged)?
        .iter()
    {
        if !DType::try_from(view.dtype()).is_ok_and(|dtype| dtype == DType::F32) {
            return Err(ModelError::damaged(format!(
                "{name} does not hold 32-bit floats"
            )));
        }
        tensors.insert(
            name.into(),
            view.load(&Device::Cpu).map_err(ModelError::damaged)?,
        );
    }
    Ok((config, tensors))
}
