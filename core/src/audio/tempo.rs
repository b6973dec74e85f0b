//! What a file says of its tempo.

use std::io::Cursor;
use std::ops::RangeInclusive;

use symphonia::core::io::MediaSourceStream;
use symphonia::core::meta::{MetadataReader, StandardTag, Tag};
use symphonia::default::meta::Id3v2Reader;

/// Taggers write 0 for a tempo that they do not know.
const PLAUSIBLE_BPM: RangeInclusive<f64> = 20.0..=400.0;
/// A loop's length may miss its number of beats by this many.
const FIT_BEATS: f64 = 0.125;
const BPM_KEYS: [&str; 5] = ["TBPM", "TBP", "BPM", "tmpo", "TEMPO"];

/// A tempo that a file states.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct StatedTempo {
    /// Beats a minute, from 20 to 400.
    pub bpm: f64,
    /// The time signature, such as `(6, 8)`.
    pub meter: Option<(u8, u8)>,
    /// The length of a loop, whose tempo is exact and whose first bar begins with the file.
    /// `None` for a tag, which is often rounded and does not say where the bars are.
    pub beats: Option<u32>,
}

/// What a file has said so far, before it is held against the length of the audio.
#[derive(Clone, Copy, Default)]
pub(super) struct TempoNotes {
    pub loop_beats: Option<u32>,
    /// Apple Loops leave it to be worked out from the beats.
    pub loop_bpm: Option<f64>,
    pub tagged_bpm: Option<f64>,
    meter: Option<(u8, u8)>,
}

impl TempoNotes {
    pub(super) fn note_meter(&mut self, beats: u64, unit: u64) {
        let plausible = (1..=32).contains(&beats) && unit.is_power_of_two() && unit <= 32;
        self.meter = plausible.then_some((beats as u8, unit as u8));
    }

    /// Keeps the first plausible tempo.
    pub(super) fn note_text(&mut self, bpm: &str) {
        let number = bpm.trim_matches(|c: char| c.is_alphabetic() || c <= ' ');
        let bpm = number.replace(',', ".").parse().ok();
        self.tagged_bpm = self
            .tagged_bpm
            .or(bpm.filter(|bpm| PLAUSIBLE_BPM.contains(bpm)));
    }

    pub(super) fn note_tags(&mut self, tags: &[Tag]) {
        let names_tempo = |key: &str| {
            let name = key.rsplit([':', '@']).next().unwrap_or(key);
            BPM_KEYS.iter().any(|key| key.eq_ignore_ascii_case(name))
        };
        for tag in tags {
            // ID3's user-defined frames have their name in a field of its own.
            let mut fields = tag.raw.sub_fields.iter().flatten();
            // Symphonia's own reading of the value drops its decimals.
            if matches!(tag.std, Some(StandardTag::Bpm(_)))
                || names_tempo(&tag.raw.key)
                || fields.any(|field| names_tempo(&field.value.to_string()))
            {
                self.note_text(&tag.raw.value.to_string());
            }
        }
    }

    /// From an ID3v2 tag in a chunk of WAV or AIFF. A broken one says nothing.
    pub(super) fn note_id3(&mut self, tag: Vec<u8>) {
        let read = std::panic::catch_unwind(|| {
            let stream = MediaSourceStream::new(Box::new(Cursor::new(tag)), Default::default());
            Id3v2Reader::try_new(stream, Default::default())?.read_all()
        });
        if let Ok(Ok(read)) = read {
            self.note_tags(&read.revision.media.tags);
        }
    }

    pub(super) fn judge(&self, seconds: Option<f64>) -> Option<StatedTempo> {
        let looped = self.loop_beats.zip(seconds).and_then(|(beats, seconds)| {
            let implied = (6000.0 * f64::from(beats) / seconds).round() / 100.0;
            let bpm = self.loop_bpm.unwrap_or(implied);
            let fits = (bpm * seconds / 60.0 - f64::from(beats)).abs() <= FIT_BEATS;
            (beats > 0 && fits && PLAUSIBLE_BPM.contains(&bpm)).then_some(StatedTempo {
                bpm,
                meter: self.meter,
                beats: Some(beats),
            })
        });
        // A loop header that does not fit is a default or stale, and its meter with it.
        let meter = self.meter.filter(|_| self.loop_beats.is_none());
        looped.or(self.tagged_bpm.map(|bpm| StatedTempo {
            bpm,
            meter,
            beats: None,
        }))
    }
}
