//! The paper's loss: root, bass, chord tones and their number.

use crate::chord::{Label, PitchClass};
use crate::consonance::smoothed_target;
use crate::model::{Logits, vocabulary};
use candle_core::{DType, Result, Tensor};
use candle_nn::ops::{log_softmax, sigmoid};
use serde::{Deserialize, Serialize};

/// How sharply the soft count of tones steps at a probability of one half. A hard count would
/// have no gradient.
const COUNT_SHARPNESS: f64 = 2.0;

/// The weights of the four terms, and the smoothing. The default is the paper's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Loss {
    /// Cross-entropy of the root.
    pub root: f32,
    /// Cross-entropy of the bass.
    pub bass: f32,
    /// Binary cross-entropy of the tones, as a mean over the twelve.
    pub tones: f32,
    /// How far a soft count of the tones is off. The authors count after a threshold, which has no
    /// gradient, so their weight of 2 teaches what 0 does here.
    pub cardinality: f32,
    /// The α of consonance smoothing; 0 for none.
    pub smoothing: f32,
}

impl Default for Loss {
    fn default() -> Self {
        Self {
            root: 1.0,
            bass: 1.0,
            tones: 2.0,
            cardinality: 0.0,
            smoothing: 0.075,
        }
    }
}

/// What one frame should be.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    /// [`Label::Unknown`] teaches nothing.
    pub label: Label,
    /// How far the label's bass is to be trusted, from 0 to 1.
    pub bass_weight: f32,
}

/// A teacher's probabilities for one frame, laid out like the heads.
#[derive(Clone, Copy, Debug)]
pub struct Opinion {
    /// C to B, then no chord.
    pub root: [f32; 13],
    /// C to B, then no chord.
    pub bass: [f32; 13],
    /// C to B, each on its own.
    pub tones: [f32; 12],
    /// How far it is to be trusted on each tone, from 0 to 1.
    pub tone_weights: [f32; 12],
}

impl Opinion {
    fn sure_of(label: Label) -> Self {
        let chord = label.chord();
        let only = |note: Option<PitchClass>| {
            std::array::from_fn(|at| f32::from(at == note.map_or(12, PitchClass::index)))
        };
        let pitches = chord.map(|chord| chord.pitches()).unwrap_or_default();
        Self {
            root: only(chord.map(|chord| chord.root())),
            bass: only(chord.map(|chord| chord.bass())),
            tones: std::array::from_fn(|at| {
                f32::from(pitches.contains(PitchClass::new(at as i32)))
            }),
            tone_weights: [1.0; 12],
        }
    }
}

/// A [`Target`] that may be soft, and may count for more or less than others.
#[derive(Clone, Copy, Debug)]
pub struct SoftTarget {
    /// Its label serves where there is no opinion, and for the 170 classes.
    pub hard: Target,
    /// What to learn in place of the label.
    pub opinion: Option<Opinion>,
    /// 1 for an ordinary frame.
    pub weight: f32,
}

impl From<Target> for SoftTarget {
    fn from(hard: Target) -> Self {
        Self {
            hard,
            opinion: None,
            weight: 1.0,
        }
    }
}

impl Loss {
    /// The mean over all frames, as a scalar in full precision.
    pub fn of(&self, logits: &Logits, targets: &[Target]) -> Result<Tensor> {
        let targets: Vec<_> = targets.iter().copied().map(SoftTarget::from).collect();
        self.of_soft(logits, &targets)
    }

    /// The same, for soft targets.
    pub fn of_soft(&self, logits: &Logits, targets: &[SoftTarget]) -> Result<Tensor> {
        let labelled =
            |target: &SoftTarget| target.weight * f32::from(target.hard.label != Label::Unknown);
        let sum = match logits {
            Logits::Vocabulary(classes) => cross_entropy(classes, targets, |target| {
                let mut one_hot = [0.0; vocabulary::CLASSES];
                one_hot[vocabulary::class_of(target.hard.label)] = labelled(target);
                one_hot
            })?,
            Logits::Decomposed { root, bass, tones } => {
                let wanted = |target: &SoftTarget| match target.opinion {
                    Some(opinion) => (opinion, target.weight, target.hard.bass_weight),
                    None => (
                        Opinion::sure_of(target.hard.label),
                        labelled(target),
                        target.hard.bass_weight,
                    ),
                };
                let wanted: Vec<_> = targets.iter().map(wanted).collect();
                let smoothing: [_; 13] = std::array::from_fn(|note| {
                    smoothed_target(
                        (note < 12).then(|| PitchClass::new(note as i32)),
                        self.smoothing,
                    )
                });
                let smoothed = |chances: [f32; 13], weight: f32| -> [f32; 13] {
                    let share = |class: usize| {
                        (0..13)
                            .map(|note| chances[note] * smoothing[note][class])
                            .sum::<f32>()
                    };
                    std::array::from_fn(|class| share(class) * weight)
                };
                let root = cross_entropy(root, &wanted, |(opinion, weight, _)| {
                    smoothed(opinion.root, self.root * weight)
                })?;
                let bass = cross_entropy(bass, &wanted, |(opinion, weight, bass_weight)| {
                    smoothed(opinion.bass, self.bass * bass_weight * weight)
                })?;
                let present = table(tones, &wanted, |(opinion, ..)| opinion.tones)?;
                let trust = table(tones, &wanted, |(opinion, ..)| opinion.tone_weights)?;
                let weights = table(tones, &wanted, |(_, weight, _)| [*weight])?;
                ((root + bass)?
                    + (self.of_tones(tones, &present, &trust)? * weights)?.sum_all()?)?
            }
        };
        sum / targets.len() as f64
    }

    /// One row for each frame.
    fn of_tones(&self, logits: &Tensor, present: &Tensor, trust: &Tensor) -> Result<Tensor> {
        let logits = logits.to_dtype(DType::F32)?;
        // log(1 + eˣ), in a form that cannot overflow.
        let most = logits.detach().relu()?;
        let softplus = ((most.neg()?.exp()? + (&logits - &most)?.exp()?)?.log()? + most)?;
        let entropy = ((softplus - (&logits * present)?)? * trust)?.mean_keepdim(1)?;
        let miscount = ((sigmoid(&(logits * COUNT_SHARPNESS)?)? - present)? * trust)?
            .sum_keepdim(1)?
            .abs()?;
        (entropy * f64::from(self.tones))? + (miscount * f64::from(self.cardinality))?
    }
}

fn table<T, const N: usize>(
    like: &Tensor,
    targets: &[T],
    row: impl Fn(&T) -> [f32; N],
) -> Result<Tensor> {
    Tensor::from_vec(
        targets.iter().flat_map(row).collect(),
        (targets.len(), N),
        like.device(),
    )
}

fn cross_entropy<T, const N: usize>(
    logits: &Tensor,
    targets: &[T],
    shares: impl Fn(&T) -> [f32; N],
) -> Result<Tensor> {
    (log_softmax(&logits.to_dtype(DType::F32)?, 1)? * table(logits, targets, shares)?)?
        .sum_all()?
        .neg()
}
