//! From the encoder's features to logits.

use super::build::{Pass, Scope};
use super::config::{Config, Head};
use super::fused::{self, Activation::Gelu};
use super::layers::{Linear, Norm, activate, add_scaled};
use super::vocabulary;
use candle_core::{Result, Tensor};

/// A network's answer, with a row for each frame of each excerpt.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Logits {
    /// From [`Head::Decomposed`].
    Decomposed {
        /// C to B, then no chord.
        root: Tensor,
        /// C to B, then no chord.
        bass: Tensor,
        /// C to B, each on its own.
        tones: Tensor,
    },
    /// From [`Head::Vocabulary`]: 14 qualities for each root from C to B, then N and X.
    Vocabulary(Tensor),
}

pub enum Heads {
    Decomposed {
        tones: Linear,
        notes: Box<[NoteHead; 2]>,
    },
    Vocabulary(Linear),
}

impl Heads {
    pub fn new(scope: &Scope, config: &Config) -> Result<Self> {
        let note = |name| NoteHead::new(&scope.child(name), config);
        Ok(match config.head {
            Head::Decomposed => Self::Decomposed {
                tones: Linear::new(&scope.child("tones"), config.width, 12)?,
                notes: Box::new([note("root")?, note("bass")?]),
            },
            Head::Vocabulary => Self::Vocabulary(Linear::new(
                &scope.child("classes"),
                config.width,
                vocabulary::CLASSES,
            )?),
        })
    }

    pub fn forward(&self, x: &Tensor, pass: Pass) -> Result<Logits> {
        Ok(match self {
            Self::Decomposed { tones, notes } => {
                let tones = tones.forward(x, pass)?;
                let [root, bass] = notes.each_ref().map(|head| head.forward(x, &tones, pass));
                Logits::Decomposed {
                    root: root?,
                    bass: bass?,
                    tones,
                }
            }
            Self::Vocabulary(classes) => Logits::Vocabulary(classes.forward(x, pass)?),
        })
    }
}

/// Names the root or the bass from the features together with the chord tones.
pub struct NoteHead {
    features: Linear,
    tones: Linear,
    norm: Norm,
    output: Linear,
    dropout: f32,
}

impl NoteHead {
    fn new(scope: &Scope, config: &Config) -> Result<Self> {
        let output = Linear::new(
            &scope.child("output"),
            config.width,
            if config.tied { 24 } else { 13 },
        )?;
        Ok(Self {
            features: Linear::new(&scope.child("features"), config.width, config.width)?,
            tones: Linear::new(&scope.child("tones"), 12, config.width)?,
            norm: Norm::layer(&scope.child("norm"), config.width)?,
            output: match output {
                Linear::Dense { weights, bias } if config.tied => Linear::Dense {
                    weights: notes_and_no_chord(&weights)?,
                    bias: notes_and_no_chord(&bias.unsqueeze(0)?)?.squeeze(0)?,
                },
                plain => plain,
            },
            dropout: config.head_dropout,
        })
    }

    fn forward(&self, x: &Tensor, tones: &Tensor, pass: Pass) -> Result<Tensor> {
        let x = add_scaled(
            &self.features.forward(x, pass)?,
            &self.tones.forward(tones, pass)?,
            1.0,
            pass,
        )?;
        let x = activate(&self.norm.forward(&x, pass)?, Gelu, pass)?;
        self.output.forward(&pass.dropout(x, self.dropout)?, pass)
    }
}

/// A tied head has two channels: one gives the twelve notes, and the other's mean is "no chord".
fn notes_and_no_chord(columns: &Tensor) -> Result<Tensor> {
    let mut mixing = vec![0f32; 24 * 13];
    for class in 0..12 {
        mixing[2 * class * 13 + class] = 1.0;
        mixing[(2 * class + 1) * 13 + 12] = 1.0 / 12.0;
    }
    fused::product(
        columns,
        &Tensor::from_vec(mixing, (24, 13), columns.device())?.to_dtype(columns.dtype())?,
    )
}
