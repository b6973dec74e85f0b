//! What is happening at this moment. None of it is saved.

use concord_core::chord::{Chord, Label};
use concord_core::timeline::Position;

/// What the worker hears.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Live {
    /// The newest chord. It follows the input with the transport stopped, too.
    pub label: Label,
    /// From 0 to 1.
    pub confidence: f32,
    /// The transport has been running for some seconds with no sound at the input.
    pub silent: bool,
}

impl Default for Live {
    fn default() -> Self {
        Self {
            label: Label::NoChord,
            confidence: 0.0,
            silent: false,
        }
    }
}

/// Where the host's transport is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Playhead {
    /// In project time.
    pub seconds: f64,
    pub playing: bool,
}

/// The chord that the user last pressed, to hear it.
#[derive(Clone, Copy, Default)]
pub struct Audition {
    /// Tells one press from the next.
    pub presses: u32,
    pub chord: Option<Chord>,
    pub held: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Now {
    pub live: Live,
    /// `None` until the host has told a position.
    pub playhead: Option<Playhead>,
    /// What the host says while its transport is stopped.
    pub resting: Option<Position>,
    /// The host has stopped sending audio, as some do whenever their transport stops.
    pub idle: bool,
    pub watched: bool,
    pub audition: Audition,
}

impl Now {
    pub(super) fn move_playhead(&mut self, playhead: Playhead) {
        self.playhead = Some(playhead);
        self.resting.take_if(|_| playhead.playing);
    }

    pub(super) fn watch(&mut self, watched: bool) {
        self.watched = watched;
        self.audition.held &= watched;
    }

    pub(super) fn press(&mut self, chord: Chord) {
        self.audition = Audition {
            presses: self.audition.presses + 1,
            chord: Some(chord),
            held: true,
        };
    }
}
