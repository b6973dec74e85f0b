//! Where a block of audio lies in the project.

use concord_core::timeline::{Meter, Position};
use nice_plug::prelude::Transport;

#[derive(Clone, Copy)]
pub struct Block {
    /// Of its first sample, if the host tells.
    pub seconds: Option<f64>,
    /// Never without `seconds`.
    pub playing: bool,
    pub grid: Option<Position>,
    pub sample_rate: f64,
    looped: Option<(f64, f64)>,
}

impl Block {
    pub fn of(transport: &Transport) -> Self {
        let seconds = transport.pos_seconds().filter(|it| it.is_finite());
        Self {
            seconds,
            playing: transport.playing && seconds.is_some(),
            grid: seconds.and_then(|seconds| grid(transport, seconds)),
            sample_rate: transport.sample_rate.into(),
            looped: seconds.and_then(|seconds| looped(transport, seconds)),
        }
    }

    /// VST3 hosts need not split a block at the end of a loop. Gives the first frame past that end,
    /// and the project seconds at which it lies.
    pub fn wrap(&self, length: usize, offline: bool) -> Option<(usize, f64)> {
        // A bounce goes straight through a loop, even if the host still reports one.
        let (start, end) = self.looped.filter(|_| self.playing && !offline)?;
        let frame = ((end - self.seconds?) * self.sample_rate).round();
        (start < end && start.is_finite() && (1.0..length as f64).contains(&frame))
            .then_some((frame as usize, start))
    }
}

fn grid(transport: &Transport, seconds: f64) -> Option<Position> {
    let meter = transport
        .time_sig_numerator
        .zip(transport.time_sig_denominator);
    Some(Position {
        seconds,
        beats: transport.pos_beats()?,
        bpm: transport.tempo?,
        meter: meter
            .and_then(|(above, below)| Meter::new(above, below))
            .unwrap_or(Meter::COMMON),
        bar_start: transport.bar_start_pos_beats,
    })
}

fn looped(transport: &Transport, seconds: f64) -> Option<(f64, f64)> {
    transport.loop_range_seconds.or_else(|| {
        let (beats, bpm) = (transport.pos_beats?, transport.tempo?);
        let time = |at: f64| seconds + (at - beats) * 60.0 / bpm;
        transport
            .loop_range_beats
            .map(|(start, end)| (time(start), time(end)))
    })
}
