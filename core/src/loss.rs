//! The paper's loss: root, bass, chord tones and their number.

use crate::chord::{Label, PitchClass};
use crate::consonance::smoothed_target;
use crate::model::layers::{log_softmax, sigmoid};
use crate::model::{Logits, vocabulary};
use candle_core::{DType, Result, Tensor};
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
    /// How far the number of tones is off.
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
            cardinality: 2.0,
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

impl Loss {
    /// The mean over all frames, as a scalar in full precision.
    pub fn of(&self, logits: &Logits, targets: &[Target]) -> Result<Tensor> {
        let known = |target: &Target| f32::from(target.label != Label::Unknown);
        let sum = match logits {
            Logits::Vocabulary(classes) => cross_entropy(classes, targets, |target| {
                let mut one_hot = [0.0; vocabulary::CLASSES];
                one_hot[vocabulary::class_of(target.label)] = known(target);
                one_hot
            })?,
            Logits::Decomposed { root, bass, tones } => {
                let smoothed = |note, weight: f32| {
                    smoothed_target(note, self.smoothing).map(|share| share * weight)
                };
                let root = cross_entropy(root, targets, |target| {
                    smoothed(
                        target.label.chord().map(|chord| chord.root()),
                        self.root * known(target),
                    )
                })?;
                let bass = cross_entropy(bass, targets, |target| {
                    let weight = self.bass * target.bass_weight * known(target);
                    smoothed(target.label.chord().map(|chord| chord.bass()), weight)
                })?;
                let known = table(tones, targets, |target| [known(target)])?;
                ((root + bass)? + (self.of_tones(tones, targets)? * known)?.sum_all()?)?
            }
        };
        sum / targets.len() as f64
    }

    /// One row for each frame.
    fn of_tones(&self, logits: &Tensor, targets: &[Target]) -> Result<Tensor> {
        let logits = logits.to_dtype(DType::F32)?;
        let present = table(&logits, targets, |target| -> [f32; 12] {
            let pitches = target
                .label
                .chord()
                .map(|chord| chord.pitches())
                .unwrap_or_default();
            std::array::from_fn(|class| f32::from(pitches.contains(PitchClass::new(class as i32))))
        })?;
        // log(1 + eˣ), in a form that cannot overflow.
        let most = logits.detach().relu()?;
        let softplus = ((most.neg()?.exp()? + (&logits - &most)?.exp()?)?.log()? + most)?;
        let entropy = (softplus - (&logits * &present)?)?.mean_keepdim(1)?;
        let miscount = (sigmoid(&(logits * COUNT_SHARPNESS)?)? - present)?
            .sum_keepdim(1)?
            .abs()?;
        (entropy * f64::from(self.tones))? + (miscount * f64::from(self.cardinality))?
    }
}

fn table<const N: usize>(
    like: &Tensor,
    targets: &[Target],
    row: impl Fn(&Target) -> [f32; N],
) -> Result<Tensor> {
    Tensor::from_vec(
        targets.iter().flat_map(row).collect(),
        (targets.len(), N),
        like.device(),
    )
}

fn cross_entropy<const N: usize>(
    logits: &Tensor,
    targets: &[Target],
    shares: impl Fn(&Target) -> [f32; N],
) -> Result<Tensor> {
    (log_softmax(logits)? * table(logits, targets, shares)?)?
        .sum_all()?
        .neg()
}
