//! What is happening at this moment. None of it is saved.

use concord_core::chord::Label;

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
