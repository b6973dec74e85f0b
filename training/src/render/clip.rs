//! What every clip has in common.

use concord_core::labels::Interval;

/// Enough for a transform that ends below 5 kHz, and the lowest that the soundfont player allows.
pub const SAMPLE_RATE: u32 = 16_000;
pub const SECONDS: f32 = 20.0;

pub struct Clip {
    pub samples: Vec<f32>,
    pub labels: Vec<Interval>,
    /// The time of each beat, and its place in the bar from 1, or 0 where that is unknown. Empty
    /// where there is no pulse, and `None` where the beats are unknown.
    pub beats: Option<Vec<(f32, usize)>>,
}
