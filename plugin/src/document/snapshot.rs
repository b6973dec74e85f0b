//! The document at one moment, for others to look at.

use std::sync::{Arc, OnceLock};

use concord_core::timeline::{Chart, Settings, Timeline};

use super::notice::Notice;
use super::now::{Live, Playhead};
use super::preferences::Preferences;

#[derive(Default)]
pub struct Snapshot {
    pub(super) chords: Arc<Chords>,
    pub preferences: Preferences,
    pub can_undo: bool,
    pub can_redo: bool,
    /// Messages that the user has not dismissed, oldest first.
    pub notices: Vec<Notice>,
    pub live: Live,
    /// `None` until the host has told a position.
    pub playhead: Option<Playhead>,
    pub watched: bool,
    /// Audio of an earlier epoch belongs to a timeline that has been cleared or replaced.
    pub epoch: u32,
    /// Grows whenever the model is to be loaded again.
    pub model_revision: u32,
}

/// The costly part, which snapshots share until it changes.
#[derive(Default)]
pub(super) struct Chords {
    pub revision: u64,
    pub timeline: Timeline,
    pub settings: Settings,
    pub chart: OnceLock<Arc<Chart>>,
}

impl Snapshot {
    /// Grows whenever [`chart`](Self::chart) may have changed.
    pub fn revision(&self) -> u64 {
        self.chords.revision
    }

    pub fn timeline(&self) -> &Timeline {
        &self.chords.timeline
    }

    pub fn settings(&self) -> Settings {
        self.chords.settings
    }

    /// The timeline under the settings. Whoever asks first works it out.
    pub fn chart(&self) -> &Arc<Chart> {
        let work_out = || Arc::new(self.timeline().chart(&self.chords.settings));
        self.chords.chart.get_or_init(work_out)
    }
}
