//! What every kind of file is read through.

use super::error::AudioError;
use super::limits::{CHANNELS, MAX_HOURS, SAMPLE_RATES};
use super::tempo::TempoNotes;

pub(super) type Opened = Result<Box<dyn Source>, AudioError>;

/// What a header says about the audio behind it.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub sample_rate: u32,
    pub channels: usize,
    /// `None` where the header gives no length, or only an estimate.
    pub frames: Option<u64>,
}

impl Layout {
    pub(super) fn within_limits(self) -> Result<Self, AudioError> {
        if !SAMPLE_RATES.contains(&self.sample_rate) {
            Err(AudioError::SampleRate(self.sample_rate))
        } else if !CHANNELS.contains(&self.channels) {
            Err(AudioError::Channels(self.channels))
        } else if self.frames.is_some_and(|frames| frames > self.max_frames()) {
            Err(AudioError::TooLong)
        } else {
            Ok(self)
        }
    }

    pub(super) fn max_frames(self) -> u64 {
        u64::from(MAX_HOURS) * 3600 * u64::from(self.sample_rate)
    }

    pub(super) fn seconds(self, frames: u64) -> f64 {
        frames as f64 / f64::from(self.sample_rate)
    }
}

/// What a source found wrong while reading.
#[derive(Clone, Copy, Default)]
pub(super) struct Faults {
    pub ended_early: bool,
    pub silenced_frames: u64,
}

/// A decoder of one kind of file.
pub(super) trait Source: Send {
    fn layout(&self) -> Layout;

    /// Replaces `planes` with the next samples of each channel, or returns `false` at the end.
    fn read(&mut self, planes: &mut Vec<Vec<f32>>) -> Result<bool, AudioError>;

    fn faults(&self) -> Faults;

    fn tempo(&self) -> TempoNotes;
}
