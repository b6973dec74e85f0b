//! What the audio thread needs to know of the host.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

#[derive(Clone, Default)]
pub struct Habits(Arc<Flags>);

#[derive(Default)]
struct Flags {
    offline: AtomicBool,
    takes_midi_velocity: AtomicBool,
}

impl Habits {
    /// Whether the host has declared that it renders offline.
    pub fn is_offline(&self) -> bool {
        self.0.offline.load(Relaxed)
    }

    pub(super) fn set_offline(&self, offline: bool) {
        self.0.offline.store(offline, Relaxed);
    }

    /// A MIDI velocity, as a note event must state it.
    pub fn velocity(&self, midi: i32) -> f32 {
        let is_whole = self.0.takes_midi_velocity.load(Relaxed);
        midi as f32 / if is_whole { 1.0 } else { 127.0 }
    }

    /// Qtractor casts CLAP's velocity of 0 to 1 to a byte, which silences every note. Raw MIDI is
    /// no way out: from a plugin with no note input it reaches a parser that was never made.
    pub(super) fn meet_clap_host(&self, name: &str) {
        let is_qtractor = name.to_lowercase().starts_with("qtractor");
        self.0.takes_midi_velocity.store(is_qtractor, Relaxed);
    }
}
