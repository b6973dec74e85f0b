//! The document at one moment, for others to look at.

use std::sync::{Arc, OnceLock};

use concord_core::timeline::{Chart, Misfit, Settings, Timeline};

use super::file::OpenFile;
use super::notice::Notice;
use super::now::Now;
use super::preferences::Preferences;

#[derive(Default)]
pub struct Snapshot {
    pub(super) chords: Arc<Chords>,
    pub preferences: Preferences,
    pub can_undo: bool,
    pub can_redo: bool,
    /// Messages that the user has not dismissed, oldest first.
    pub notices: Vec<Notice>,
    pub now: Now,
    pub file: Option<OpenFile>,
    /// The project's tempo before it changed, while the chords may still be kept on their bars.
    pub earlier_bpm: Option<f64>,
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
    pub misfit: OnceLock<Option<Misfit>>,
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

    /// How the song's grid differs from the project's, if it does.
    pub fn misfit(&self) -> Option<Misfit> {
        *self.chords.misfit.get_or_init(|| self.timeline().misfit())
    }

    /// The timeline under the settings. Whoever asks first works it out.
    pub fn chart(&self) -> &Arc<Chart> {
        let work_out = || Arc::new(self.timeline().chart(&self.chords.settings));
        self.chords.chart.get_or_init(work_out)
    }
}
