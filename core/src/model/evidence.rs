//! What the model gives and the decoder takes.

use super::config::Naming;
use super::heads::Logits;
use super::vocabulary;
use crate::chord::{Label, PitchClass};
use crate::simd::{exp, largest};

/// Stored values count in twelfths of a natural logarithm.
const STEPS_PER_NAT: f32 = 12.0;
/// What the likeliest root and bass are stored as. Only differences between them matter.
const LIKELIEST: f32 = 10.0;
/// The likeliest root of [`Naming::Played`] is stored higher than any other value can be, so that
/// stored evidence of either kind keeps the costs that suit it.
const PLAYED_MARK: i8 = i8::MAX;
const NO_CHORD: usize = 12;
const BASS: usize = 13;
const TONES: usize = 26;

/// The network's mean opinion of root, bass and chord tones over a stretch of time.
///
/// A chord's score is linear in it, so chords can be decoded again from means, without the audio.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Evidence([i8; Self::BYTES]);

impl Evidence {
    /// The length of the stored form.
    pub const BYTES: usize = 38;

    /// The stored form: signed logits in twelfths, for 13 roots, 13 basses and 12 tones.
    pub fn to_bytes(self) -> [u8; Self::BYTES] {
        self.0.map(i8::cast_unsigned)
    }

    /// Undoes [`to_bytes`](Self::to_bytes). Any bytes are valid.
    pub fn from_bytes(bytes: [u8; Self::BYTES]) -> Self {
        Self(bytes.map(u8::cast_signed))
    }

    /// Evidence that is sure of `label`. That of [`Label::Unknown`] is sure of no chord.
    pub fn of(label: Label) -> Self {
        let mut logits = [-LIKELIEST; Self::BYTES];
        for at in Self::places(label) {
            logits[at] = LIKELIEST;
        }
        Self::from_logits(logits)
    }

    /// The weighted mean. With no weight at all, it is sure of no chord.
    pub fn mean(parts: impl IntoIterator<Item = (Self, f64)>) -> Self {
        let (mut sums, mut total, mut played) = ([0.0; Self::BYTES], 0.0, 0.0);
        for (part, weight) in parts {
            total += weight;
            if part.naming() == Naming::Played {
                played += weight;
            }
            for (sum, value) in sums.iter_mut().zip(part.0) {
                *sum += f64::from(value) * weight;
            }
        }
        if total <= 0.0 {
            return Self::of(Label::NoChord);
        }
        let mean = Self(sums.map(|sum| (sum / total).round() as i8));
        mean.named(if 2.0 * played > total {
            Naming::Played
        } else {
            Naming::Charted
        })
    }

    /// Moved towards `other`, by no more than `nats` in any value.
    pub(crate) fn towards(self, other: Self, nats: f32) -> Self {
        let most = (nats * STEPS_PER_NAT) as i8;
        let moved = |at: usize| {
            other.0[at].clamp(
                self.0[at].saturating_sub(most),
                self.0[at].saturating_add(most),
            )
        };
        Self(std::array::from_fn(moved)).named(self.naming())
    }

    pub(crate) fn with_tones_raised(mut self, nats: [f32; 12]) -> Self {
        for (tone, nats) in self.0[TONES..].iter_mut().zip(nats) {
            *tone = tone.saturating_add((nats * STEPS_PER_NAT).round() as i8);
        }
        self
    }

    /// What the model that heard it was taught to name.
    pub(crate) fn naming(&self) -> Naming {
        if self.0[..BASS].contains(&PLAYED_MARK) {
            Naming::Played
        } else {
            Naming::Charted
        }
    }

    fn named(mut self, naming: Naming) -> Self {
        let most = self.0[..BASS].iter().copied().fold(i8::MIN, i8::max);
        let wanted = match naming {
            Naming::Played => PLAYED_MARK,
            Naming::Charted => most.min(PLAYED_MARK - 1),
        };
        for root in &mut self.0[..BASS] {
            *root = (i16::from(*root) + i16::from(wanted) - i16::from(most)).max(-128) as i8;
        }
        self
    }

    /// The paper's rule: the likeliest root and bass, and every tone that is more likely than not.
    pub fn frame_rule(&self) -> Label {
        let likeliest =
            |from: usize, count: usize| (0..count).max_by_key(|at| self.0[from + at]).unwrap_or(0);
        let (root, bass) = (likeliest(0, 13), likeliest(BASS, 12));
        if root == NO_CHORD {
            return Label::NoChord;
        }
        let tones = (0..12).filter(|at| self.0[TONES + at] > 0 || *at == root);
        let class = |at: usize| PitchClass::new(at as i32);
        Label::Chord(crate::chord::Chord::from_pitches(
            class(root),
            class(bass),
            tones.map(class).collect(),
        ))
    }

    /// Roots, basses and tones, in nats.
    pub(crate) fn nats(&self) -> ([f32; 13], [f32; 13], [f32; 12]) {
        let nats = |at: usize| f32::from(self.0[at]) / STEPS_PER_NAT;
        (
            std::array::from_fn(nats),
            std::array::from_fn(|at| nats(BASS + at)),
            std::array::from_fn(|at| nats(TONES + at)),
        )
    }

    pub(super) fn of_frames_named(
        logits: &Logits,
        naming: Naming,
    ) -> candle_core::Result<Vec<Self>> {
        let frames = Self::of_frames(logits)?.into_iter();
        Ok(frames.map(|frame| frame.named(naming)).collect())
    }

    /// The evidence in each row of a network's answer.
    pub fn of_frames(logits: &Logits) -> candle_core::Result<Vec<Self>> {
        Ok(match logits {
            Logits::Decomposed { root, bass, tones } => {
                let joined = candle_core::Tensor::cat(&[root, bass, tones], 1)?
                    .flatten_all()?
                    .to_vec1()?;
                joined
                    .as_chunks()
                    .0
                    .iter()
                    .copied()
                    .map(Self::from_logits)
                    .collect()
            }
            Logits::Vocabulary(classes) => classes
                .to_vec2()?
                .iter()
                .map(|row| Self::from_classes(row))
                .collect(),
        })
    }

    /// From 13 roots, 13 basses and 12 tones, in nats.
    pub fn from_logits(mut logits: [f32; Self::BYTES]) -> Self {
        for note in logits[..TONES].chunks_exact_mut(BASS) {
            let shift = LIKELIEST - largest(note);
            note.iter_mut().for_each(|logit| *logit += shift);
        }
        Self(logits.map(|logit| (logit * STEPS_PER_NAT).round() as i8))
    }

    /// Sums the classes' probabilities by root, bass and tone, so that one decoder serves both heads.
    fn from_classes(logits: &[f32]) -> Self {
        let (most, mut shares, mut total) = (largest(logits), [1e-9; Self::BYTES], 2e-9);
        for (logit, label) in logits.iter().zip(vocabulary::LABELS.iter()) {
            if *label != Label::Unknown {
                let share = exp(logit - most);
                total += share;
                Self::places(*label)
                    .into_iter()
                    .for_each(|at| shares[at] += share);
            }
        }
        let odds = |at: usize| {
            if at < TONES {
                shares[at]
            } else {
                shares[at] / (total - shares[at]).max(1e-9)
            }
        };
        Self::from_logits(std::array::from_fn(|at| f32::ln(odds(at))))
    }

    /// Where the label's root, bass and tones are stored.
    fn places(label: Label) -> Vec<usize> {
        let Some(chord) = label.chord() else {
            return vec![NO_CHORD, BASS + NO_CHORD];
        };
        let tones = chord.pitches().iter().map(|tone| TONES + tone.index());
        tones
            .chain([chord.root().index(), BASS + chord.bass().index()])
            .collect()
    }
}
