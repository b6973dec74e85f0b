//! A host's transport, for tests to script.

use std::ops::Range;

use clack_host::events::event_types::{TransportEvent, TransportFlags};
use clack_host::events::{EventFlags, EventHeader};
use clack_host::utils::FixedPoint;

#[derive(Clone, Debug)]
pub struct Transport {
    pub playing: bool,
    pub seconds: f64,
    /// In quarter notes.
    pub beats: f64,
    pub bpm: f64,
    pub meter: (u16, u16),
    /// Project seconds for each second of audio.
    pub speed: f64,
    /// In quarter notes. It wraps within a block, as a VST3 host's may.
    pub looped: Option<Range<f64>>,
    /// CLAP lets a host tell beats alone.
    pub tells_seconds: bool,
}

impl Default for Transport {
    fn default() -> Self {
        Self {
            playing: true,
            seconds: 0.0,
            beats: 0.0,
            bpm: 120.0,
            meter: (4, 4),
            speed: 1.0,
            looped: None,
            tells_seconds: true,
        }
    }
}

impl Transport {
    /// As if the whole project had the current tempo.
    pub fn seek(&mut self, seconds: f64) {
        (self.seconds, self.beats) = (seconds, seconds * self.bpm / 60.0);
    }

    pub fn advance(&mut self, audio_seconds: f64) {
        if !self.playing {
            return;
        }
        self.seconds += audio_seconds * self.speed;
        self.beats += audio_seconds * self.speed * self.bpm / 60.0;
        if let Some(looped) = self
            .looped
            .as_ref()
            .filter(|looped| self.beats >= looped.end - 1e-9)
        {
            self.seek((self.beats - looped.end + looped.start) * 60.0 / self.bpm);
        }
    }

    pub fn to_clap(&self) -> TransportEvent {
        let mut flags = TransportFlags::HAS_TEMPO
            | TransportFlags::HAS_BEATS_TIMELINE
            | TransportFlags::HAS_TIME_SIGNATURE;
        flags.set(TransportFlags::HAS_SECONDS_TIMELINE, self.tells_seconds);
        flags.set(TransportFlags::IS_PLAYING, self.playing);
        flags.set(TransportFlags::IS_LOOP_ACTIVE, self.looped.is_some());
        let looped = self.looped.clone().unwrap_or_default();
        TransportEvent {
            header: EventHeader::new_core(0, EventFlags::empty()),
            flags,
            song_pos_beats: FixedPoint::from_float(self.beats),
            song_pos_seconds: FixedPoint::from_float(self.seconds),
            tempo: self.bpm,
            tempo_inc: 0.0,
            loop_start_beats: FixedPoint::from_float(looped.start),
            loop_end_beats: FixedPoint::from_float(looped.end),
            loop_start_seconds: FixedPoint::from_float(looped.start * 60.0 / self.bpm),
            loop_end_seconds: FixedPoint::from_float(looped.end * 60.0 / self.bpm),
            bar_start: FixedPoint::from_int(0),
            bar_number: 0,
            time_signature_numerator: self.meter.0,
            time_signature_denominator: self.meter.1,
        }
    }
}
