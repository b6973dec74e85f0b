use super::error::ModelError;
use crate::cqt::Transform;
use serde::{Deserialize, Serialize};

/// The shape of a network. The default is a small one on the paper's transform.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Config {
    /// What the network hears.
    #[serde(skip_serializing_if = "is_default")]
    pub transform: Transform,
    /// How magnitudes become the network's input.
    pub scaling: Scaling,
    /// Filters of the front end that slides over pitch; 0 for the paper's single projection.
    pub filters: usize,
    /// Whether those filters look at chosen intervals, at the frames around and at what sounds
    /// below, in place of every bin nearby.
    #[serde(skip_serializing_if = "is_default")]
    pub harmonic: bool,
    /// Whether the twelve pitch classes share their weights. It needs the front end.
    pub tied: bool,
    /// The kind of blocks between input and heads.
    pub encoder: Encoder,
    /// What the network predicts.
    pub head: Head,
    /// Features for each frame.
    pub width: usize,
    /// Hidden features of the feed-forward layers.
    pub feed_forward: usize,
    /// Attention heads.
    pub attention_heads: usize,
    /// Encoder blocks.
    pub blocks: usize,
    /// Frames under the Conformer's convolution; odd.
    pub kernel: usize,
    /// Batch norm in the Conformer's convolution module, in place of layer norm.
    pub batch_norm: bool,
    /// How attention learns of time.
    pub positions: Positions,
    /// The share of the encoder's activations dropped in training.
    pub dropout: f32,
    /// The share of the root and bass heads' activations dropped in training.
    pub head_dropout: f32,
    /// Frames that the analyser gives the network at a time.
    pub window: usize,
    /// What its training labels named, which decides the decoder's costs.
    #[serde(skip_serializing_if = "is_default")]
    pub naming: Naming,
}

/// Settings that format version 1 lacks are written only where they are used.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// See [`Config::naming`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Naming {
    /// What a chart would say: a third where none sounds, and few extensions or inversions.
    #[default]
    Charted,
    /// What is played, from a lone bass note to a thirteenth.
    Played,
}

/// See [`Config::scaling`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Scaling {
    /// The paper's: plain magnitudes of the peak-normalised excerpt.
    Linear,
    /// Logarithmic, relative to the loudest sound nearby.
    Log,
}

/// See [`Config::encoder`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Encoder {
    /// Convolution and attention, laid out as in torchaudio with `convolution_first`.
    Conformer,
    /// The bi-directional Transformer of Park et al. 2019.
    Btc,
}

/// See [`Config::head`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Head {
    /// Root, bass and chord tones apart.
    Decomposed,
    /// One of 170 classes.
    Vocabulary,
}

/// See [`Config::positions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Positions {
    /// It does not.
    None,
    /// Sinusoids added to the input.
    Sinusoidal,
    /// A penalty on attention that grows with distance, at another rate in each head.
    Distance,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            transform: Transform::Paper,
            scaling: Scaling::Log,
            filters: 32,
            harmonic: false,
            tied: true,
            encoder: Encoder::Conformer,
            head: Head::Decomposed,
            width: 192,
            feed_forward: 384,
            attention_heads: 4,
            blocks: 3,
            kernel: 9,
            batch_norm: false,
            positions: Positions::Distance,
            dropout: 0.0,
            head_dropout: 0.0,
            window: 128,
            naming: Naming::Charted,
        }
    }
}

impl Config {
    /// How many groups of features share each weight.
    pub(super) fn classes(&self) -> usize {
        if self.tied { 12 } else { 1 }
    }

    /// The frames at each end of a window that only give context. Less of it costs no accuracy
    /// that we can measure, but files of the first version must give their old results.
    pub fn margin(&self) -> usize {
        self.window / if self.version() == 1 { 8 } else { 16 }
    }

    /// The oldest format version that can hold it.
    pub(super) fn version(&self) -> u32 {
        let first = is_default(&self.transform) && !self.harmonic && is_default(&self.naming);
        if first { 1 } else { 2 }
    }

    /// Checks that a network of this shape can be built, and is of a sane size.
    pub fn validate(&self) -> Result<(), ModelError> {
        let require = |holds: bool, rule: &str| {
            holds
                .then_some(())
                .ok_or_else(|| ModelError::Config(rule.into()))
        };
        for (name, value, least, most) in [
            ("filters", self.filters, 0, 128),
            ("width", self.width, 1, 1536),
            ("feed_forward", self.feed_forward, 1, 6144),
            ("attention_heads", self.attention_heads, 1, 32),
            ("blocks", self.blocks, 1, 24),
            ("kernel", self.kernel, 1, 127),
            ("window", self.window, 32, 1024),
        ] {
            require(
                (least..=most).contains(&value),
                &format!("{name} must be from {least} to {most}, not {value}"),
            )?;
        }
        require(self.kernel % 2 == 1, "kernel must be odd")?;
        require(
            !self.harmonic || (self.filters > 0 && self.filters.is_multiple_of(16)),
            "harmonic filters must number a multiple of 16",
        )?;
        let unit = self.classes() * self.attention_heads;
        require(
            self.width.is_multiple_of(unit),
            &format!("width must be a multiple of {unit}"),
        )?;
        let rates = [self.dropout, self.head_dropout];
        require(
            rates.iter().all(|rate| (0.0..1.0).contains(rate)),
            "dropout must be at least 0 and below 1",
        )?;
        if self.tied {
            require(
                self.feed_forward.is_multiple_of(12),
                "with tied weights, feed_forward must be a multiple of 12",
            )?;
            require(
                self.filters > 0,
                "tied weights need the front end: set filters",
            )?;
            let plain = self.encoder == Encoder::Conformer && self.head == Head::Decomposed;
            require(
                plain,
                "tied weights need the Conformer and the decomposed head",
            )?;
            let symmetric = !self.batch_norm && self.positions != Positions::Sinusoidal;
            require(
                symmetric,
                "tied weights go with neither batch norm nor sinusoidal positions",
            )?;
        }
        Ok(())
    }
}
