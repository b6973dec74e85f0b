//! The atomics through which the audio thread learns what is wanted and tells where it is.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use atomic_float::AtomicF64;

use crate::shared::Playhead;
use crate::state::Preferences;

#[derive(Default)]
pub struct Signals {
    /// The audio thread has dropped audio since the worker last looked.
    pub overflowed: AtomicBool,
    pub editor_open: AtomicBool,
    offline: AtomicBool,
    frozen: AtomicBool,
    midi_out: AtomicBool,
    epoch: AtomicU32,
    model_revision: AtomicU32,
    seconds: AtomicF64,
    playing: AtomicBool,
    has_position: AtomicBool,
}

impl Signals {
    pub fn follow(&self, preferences: &Preferences) {
        self.frozen.store(preferences.frozen, Relaxed);
        self.midi_out.store(preferences.midi_out, Relaxed);
    }

    /// Whether the host has declared that it renders offline, so that the audio thread may wait.
    pub fn offline(&self) -> bool {
        self.offline.load(Relaxed)
    }

    pub fn set_offline(&self, offline: bool) {
        self.offline.store(offline, Relaxed);
    }

    pub fn frozen(&self) -> bool {
        self.frozen.load(Relaxed)
    }

    pub fn midi_out(&self) -> bool {
        self.midi_out.load(Relaxed)
    }

    pub fn live_wanted(&self) -> bool {
        self.midi_out() || self.editor_open.load(Relaxed)
    }

    /// Audio of an earlier epoch belongs to a timeline that has been cleared or replaced.
    pub fn epoch(&self) -> u32 {
        self.epoch.load(Relaxed)
    }

    /// Call it with the document locked, as the worker compares epochs under that lock.
    pub fn drop_unsettled(&self) {
        self.epoch.fetch_add(1, Relaxed);
    }

    pub fn model_revision(&self) -> u32 {
        self.model_revision.load(Relaxed)
    }

    pub fn reload_model(&self) {
        self.model_revision.fetch_add(1, Relaxed);
    }

    pub fn playhead(&self) -> Option<Playhead> {
        self.has_position.load(Relaxed).then(|| Playhead {
            seconds: self.seconds.load(Relaxed),
            playing: self.playing.load(Relaxed),
        })
    }

    pub fn set_playhead(&self, playhead: Playhead) {
        self.seconds.store(playhead.seconds, Relaxed);
        self.playing.store(playhead.playing, Relaxed);
        self.has_position.store(true, Relaxed);
    }
}
