//! Project seconds, for a CLAP host that tells only beats.

use concord_core::timeline::TempoMap;
use nice_plug::prelude::Transport;

/// A position that is off by more than this many seconds is a seek.
const JUMP_SECONDS: f64 = 0.05;

/// The framework would divide all beats by the present tempo, which is wrong after any change.
#[derive(Default)]
pub struct Clock {
    /// The beats and seconds at which the next block should start.
    expected: Option<(f64, f64)>,
}

impl Clock {
    /// `learnt` is the project's grid, as far as it has been played.
    pub fn seconds(
        &mut self,
        transport: &Transport,
        length: usize,
        learnt: Option<&TempoMap>,
    ) -> Option<f64> {
        let tells_time = transport.pos_seconds.is_some() || transport.pos_samples.is_some();
        let Some((beats, bpm)) = transport
            .pos_beats
            .zip(transport.tempo)
            .filter(|_| !tells_time)
        else {
            return transport.pos_seconds();
        };
        let beat_seconds = 60.0 / bpm;
        let counted = (self.expected.take())
            .filter(|(expected, _)| (beats - expected).abs() * beat_seconds < JUMP_SECONDS)
            .map(|(_, seconds)| seconds);
        let seconds = counted
            .or_else(|| learnt.map(|map| map.seconds_at(beats)))
            .unwrap_or(beats * beat_seconds);
        if transport.playing {
            let duration = length as f64 / f64::from(transport.sample_rate);
            self.expected = Some((beats + duration / beat_seconds, seconds + duration));
        }
        Some(seconds)
    }
}
