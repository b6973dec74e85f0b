//! The network, and the files that hold its weights.
//!
//! To recognise chords, take a [`Model`] to an [`Analyser`](crate::analyser::Analyser). The other
//! items here are for trainers, and use candle's types.

mod attention;
mod btc;
mod build;
mod config;
mod conformer;
mod error;
mod evidence;
mod file;
mod front_end;
pub(crate) mod fused;
mod harmonic;
mod heads;
mod input;
mod layers;
mod network;
mod past;
pub(crate) mod vocabulary;

pub use build::{Parameters, Start, Training};
pub use config::{Config, Encoder, Head, Naming, Positions, Scaling};
pub use error::ModelError;
pub use evidence::Evidence;
pub use heads::Logits;
pub use network::{Network, Operations};
pub(crate) use past::Past;

use crate::cqt::Spectrum;
use candle_core::{Device, Tensor};
use error::LARGEST_FILE_MB;
use past::Recall;
use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;
use std::sync::{Arc, LazyLock};

/// A trained network. Clones share their weights.
#[derive(Clone)]
pub struct Model(Arc<Loaded>);

struct Loaded {
    config: Config,
    parameters: BTreeMap<String, Tensor>,
    network: Network,
}

impl Model {
    /// The model that is compiled in.
    pub fn shipped() -> Self {
        static SHIPPED: LazyLock<Model> = LazyLock::new(|| {
            Model::from_bytes(include_bytes!("../../../assets/model.safetensors"))
                .expect("the shipped model is sound")
        });
        SHIPPED.clone()
    }

    /// Reads a model file.
    pub fn load(path: &Path) -> Result<Self, ModelError> {
        let file = std::fs::File::open(path).map_err(ModelError::Unreadable)?;
        let limit = LARGEST_FILE_MB << 20;
        let mut bytes = Vec::new();
        // A device or a pipe has no length, so the read is bounded too.
        if file.metadata().map_err(ModelError::Unreadable)?.len() > limit
            || file
                .take(limit + 1)
                .read_to_end(&mut bytes)
                .map_err(ModelError::Unreadable)? as u64
                > limit
        {
            return Err(ModelError::TooLarge);
        }
        Self::from_bytes(&bytes)
    }

    /// Reads the contents of a model file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, ModelError> {
        let (config, parameters) = file::read(bytes)?;
        Self::new(config, parameters)
    }

    /// Makes a model of named 32-bit parameters on the CPU.
    pub fn new(config: Config, parameters: BTreeMap<String, Tensor>) -> Result<Self, ModelError> {
        config.validate()?;
        let checked = |name: &str, shape: &[usize], _| match parameters.get(name) {
            None => candle_core::bail!("{name} is missing"),
            Some(found) if found.dims() != shape => {
                candle_core::bail!("{name} has the shape {:?}, not {shape:?}", found.dims())
            }
            Some(found)
                if !found
                    .flatten_all()?
                    .to_vec1::<f32>()?
                    .iter()
                    .all(|x| x.is_finite()) =>
            {
                candle_core::bail!("{name} holds values that are not numbers")
            }
            Some(found) => Ok(found.detach()),
        };
        let network =
            Network::new(&config, Operations::Fused, &checked).map_err(ModelError::damaged)?;
        Ok(Self(Arc::new(Loaded {
            config,
            parameters,
            network,
        })))
    }

    /// The contents of a model file.
    pub fn to_bytes(&self) -> Result<Vec<u8>, ModelError> {
        file::write(&self.0.config, &self.0.parameters)
    }

    /// The network's shape.
    pub fn config(&self) -> &Config {
        &self.0.config
    }

    /// The weights by name.
    pub fn parameters(&self) -> &BTreeMap<String, Tensor> {
        &self.0.parameters
    }

    /// The network that the weights make.
    pub fn network(&self) -> &Network {
        &self.0.network
    }

    /// The network's opinion of each frame of music that is tuned `cents` above A = 440 Hz.
    /// `only_likeliest` concerns a head of 170 classes.
    pub(crate) fn hear<'a>(
        &self,
        frames: impl Iterator<Item = &'a Spectrum>,
        cents: f32,
        only_likeliest: bool,
    ) -> candle_core::Result<Vec<Evidence>> {
        let (input, _) = self.input(frames, cents, 0.0)?;
        if input.dim(1)? == 0 {
            return Ok(Vec::new());
        }
        match self.0.network.forward(&input, None)? {
            Logits::Vocabulary(classes) if only_likeliest => {
                let sure = |class: &u32| Evidence::of(vocabulary::LABELS[*class as usize]);
                Ok(classes.argmax(1)?.to_vec1()?.iter().map(sure).collect())
            }
            logits => Evidence::of_frames_named(&logits, self.0.config.naming),
        }
    }

    /// Whether [`hear_after`](Self::hear_after) can let any frames settle.
    pub(crate) fn can_recall(&self) -> bool {
        self.0.config.scaling == Scaling::Log && self.0.network.can_recall()
    }

    /// Its opinion of one or more frames that follow `past`. The first `settling` of them then join
    /// the past, where attention keeps the last `memory`.
    pub(crate) fn hear_after<'a>(
        &self,
        past: &mut Past,
        frames: impl Iterator<Item = &'a Spectrum>,
        cents: f32,
        settling: usize,
        memory: usize,
    ) -> candle_core::Result<Vec<Evidence>> {
        let (input, levels) = self.input(frames, cents, past.level)?;
        let recall = Recall::new(std::mem::take(&mut past.rows), settling, memory);
        let logits = self.0.network.forward_after(&input, None, Some(&recall))?;
        past.rows = recall.into_rows();
        past.level = *levels[..settling].last().unwrap_or(&past.level);
        Evidence::of_frames_named(&logits, self.0.config.naming)
    }

    /// The network's input after a frame that set `level`, and the level that each frame sets.
    fn input<'a>(
        &self,
        frames: impl Iterator<Item = &'a Spectrum>,
        cents: f32,
        level: f32,
    ) -> candle_core::Result<(Tensor, Vec<f32>)> {
        let (config, mut bins, mut peak) = (&self.0.config, Vec::new(), 0f32);
        for frame in frames {
            config.transform.read(frame, cents / 100.0, &mut bins);
            peak = peak.max(frame.peak);
        }
        let width = config.transform.bins();
        let levels = config.scaling.apply_after(level, &mut bins, width, peak);
        let shape = (1, bins.len() / width, width);
        Ok((Tensor::from_vec(bins, shape, &Device::Cpu)?, levels))
    }
}

impl std::fmt::Debug for Model {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_tuple("Model")
            .field(&self.0.config)
            .finish()
    }
}
