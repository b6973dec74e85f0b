//! Removes the samples that an encoder put before and after the audio.

use std::ops::Range;

use symphonia::core::formats::{FormatReader, Track};

use super::mp4::Edit;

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

    /// From a LAME tag or a CAF packet table.
    pub(super) fn of_track(track: &Track) -> Option<Self> {
        let padding = track.padding.unwrap_or(0);
        Some(Self::new(
            track.delay?.into(),
            track.num_frames,
            padding.into(),
        ))
    }

    /// From an MP4 edit list.
    pub(super) fn of_edit(edit: &Edit, seconds_a_tick: f64, sample_rate: u32) -> Self {
        let frames = |seconds: f64| (seconds * f64::from(sample_rate)).round() as u64;
        let delay = frames(edit.start_ticks as f64 * seconds_a_tick);
        Self::new(delay, edit.seconds.map(frames), u64::MAX)
    }

    /// From the tag that Apple's encoders write in place of an edit list.
    pub(super) fn of_itunes_tag(format: &mut dyn FormatReader) -> Option<Self> {
        let mut metadata = format.metadata();
        let tags = &metadata.skip_to_latest()?.media.tags;
        let tag = tags.iter().find(|tag| tag.raw.key.ends_with("iTunSMPB"))?;
        let text = tag.raw.value.to_string();
        let field = |index| u64::from_str_radix(text.split_whitespace().nth(index)?, 16).ok();
        Some(Self::new(
            field(1)?,
            field(3).filter(|&length| length > 0),
            field(2)?,
        ))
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
