use super::cache::Features;
use super::folder::Pair;
use super::opinions::Opinions;
use crate::recipe::{Recipe, Source};
use anyhow::{Result, ensure};
use concord_core::chord::Label;
use concord_core::cqt::FRAME_SECONDS;
use concord_core::labels::{self, Interval};
use concord_core::loss::{SoftTarget, Target};
use std::path::Path;

/// A song whose features are on disk, and whose labels are in memory.
pub struct Recording {
    pub pair: Pair,
    pub(super) features: Features,
    labels: Vec<Interval>,
    opinions: Option<Opinions>,
    bass_weight: f32,
}

impl Recording {
    pub(super) fn open(
        pair: &Pair,
        recipe: &Recipe,
        source: &Source,
        cache: &Path,
    ) -> Result<Self> {
        let labels = labels::read(&pair.labels)?;
        ensure!(
            labels
                .iter()
                .any(|interval| interval.label != Label::Unknown),
            "{}: no labels but X",
            pair.labels.display()
        );
        Ok(Self {
            features: Features::of(
                &pair.audio,
                cache,
                recipe.model.transform,
                recipe.augment.live_endings,
            )?,
            opinions: Opinions::beside(&pair.labels)?,
            pair: pair.clone(),
            labels,
            bass_weight: source.bass_weight,
        })
    }

    /// What a frame teaches when it is moved up by `semitones`.
    pub(super) fn target(&self, frame: usize, semitones: i32) -> SoftTarget {
        let label = self
            .label_at(frame as f64 * FRAME_SECONDS)
            .transposed(semitones);
        let taught = self
            .opinions
            .as_ref()
            .and_then(|all| all.at(frame, semitones));
        SoftTarget {
            hard: Target {
                label,
                bass_weight: self.bass_weight,
            },
            opinion: taught.map(|(opinion, _)| opinion),
            weight: taught.map_or(1.0, |(_, weight)| weight),
        }
    }

    fn label_at(&self, seconds: f64) -> Label {
        let at = self
            .labels
            .partition_point(|interval| interval.end <= seconds);
        self.labels
            .get(at)
            .filter(|interval| interval.start <= seconds)
            .map_or(Label::Unknown, |interval| interval.label)
    }

    /// The first frames of excerpts that overlap by half and cover the song.
    pub(super) fn excerpt_starts(&self, frames: usize) -> impl Iterator<Item = usize> + use<> {
        let last = self.features.frames.saturating_sub(frames);
        (0..last).step_by(frames / 2).chain([last])
    }
}
