//! Removes the samples that an encoder put before and after the audio.

use std::ops::Range;

use symphonia::core::formats::Track;
use symphonia::core::meta::Tag;

/// The part of a track that an MP4 edit list means to be heard, in seconds.
#[derive(Clone, Copy)]
pub(super) struct Edit {
    pub start: f64,
    /// `None` when it runs to the end.
    pub length: Option<f64>,
}

/// Which of the decoded frames are not part of the audio.
pub(super) struct Gapless {
    delay: u64,
    /// Counted, like the delay, from the first decoded frame. Audio may follow it, in MP3 files
    /// that were joined end to end.
    padding: Option<Range<u64>>,
    decoded: u64,
}

impl Gapless {
    pub(super) const NONE: Self = Self {
        delay: 0,
        padding: None,
        decoded: 0,
    };

    fn new(delay: u64, length: Option<u64>, padding: u64) -> Self {
        let end = length.map(|length| delay.saturating_add(length));
        Self {
            delay,
            padding: end.map(|end| end..end.saturating_add(padding)),
            decoded: 0,
        }
    }

    pub(super) fn of_delay(frames: u64) -> Self {
        Self::new(frames, None, 0)
    }

    /// From a LAME tag or a CAF packet table.
    pub(super) fn of_track(track: &Track) -> Option<Self> {
        let padding = track.padding.unwrap_or(0);
        Some(Self::new(
            track.delay?.into(),
            track.num_frames,
            padding.into(),
        ))
    }

    pub(super) fn of_edit(edit: Edit, sample_rate: u32) -> Self {
        let frames = |seconds: f64| (seconds * f64::from(sample_rate)).round() as u64;
        Self::new(frames(edit.start), edit.length.map(frames), u64::MAX)
    }

    /// From the tag that Apple's encoders write in place of an edit list.
    pub(super) fn of_itunes_tag(tags: &[Tag]) -> Option<Self> {
        let tag = tags.iter().rfind(|tag| tag.raw.key.ends_with("iTunSMPB"))?;
        let text = tag.raw.value.to_string();
        let field = |index| u64::from_str_radix(text.split_whitespace().nth(index)?, 16).ok();
        Some(Self::new(
            field(1)?,
            field(3).filter(|&length| length > 0),
            field(2)?,
        ))
    }

    /// The same times at half the sample rate.
    pub(super) fn halved(self) -> Self {
        Self {
            delay: self.delay / 2,
            padding: self.padding.map(|range| range.start / 2..range.end / 2),
            ..self
        }
    }

    /// How many of `frames` are audio.
    pub(super) fn left_of(&self, frames: u64) -> u64 {
        let after_delay = frames.saturating_sub(self.delay);
        after_delay.min(self.length().unwrap_or(u64::MAX))
    }

    /// The number of frames between delay and padding, if known.
    pub(super) fn length(&self) -> Option<u64> {
        self.padding
            .as_ref()
            .map(|padding| padding.start - self.delay)
    }

    /// Trims the next decoded frames.
    pub(super) fn trim(&mut self, planes: &mut [Vec<f32>]) {
        let start = self.decoded;
        self.decoded += planes.first().map_or(0, Vec::len) as u64;
        let index = |frame: u64| (frame.clamp(start, self.decoded) - start) as usize;
        for plane in planes {
            if let Some(padding) = &self.padding {
                plane.drain(index(padding.start)..index(padding.end));
            }
            plane.drain(..index(self.delay));
        }
    }
}
