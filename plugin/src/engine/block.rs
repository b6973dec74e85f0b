//! Where a block of audio lies in the project.

use std::ops::Range;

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
    /// In frames.
    pub length: usize,
    /// The host has declared that it renders offline, so the audio thread may wait.
    pub offline: bool,
    looped: Option<(f64, f64)>,
}

impl Block {
    pub fn new(transport: &Transport, seconds: Option<f64>, length: usize, offline: bool) -> Self {
        let seconds = seconds.filter(|it| it.is_finite());
        Self {
            seconds,
            playing: transport.playing && seconds.is_some(),
            grid: seconds.and_then(|seconds| grid(transport, seconds)),
            sample_rate: transport.sample_rate.into(),
            length,
            offline,
            looped: seconds.and_then(|seconds| looped(transport, seconds)),
        }
    }

    /// The frames that lie side by side in the project, each run with the seconds that frame 0 would have.
    pub fn runs(&self) -> impl Iterator<Item = (Range<usize>, f64)> + use<> {
        let wrap = self.wrap();
        let first = (
            0..wrap.map_or(self.length, |(frame, _)| frame),
            self.seconds.unwrap_or(0.0),
        );
        let second = wrap
            .map(|(frame, target)| (frame..self.length, target - frame as f64 / self.sample_rate));
        [first].into_iter().chain(second)
    }

    /// VST3 hosts need not split a block at the end of a loop. Gives the first frame past that end,
    /// and the project seconds at which it lies.
    fn wrap(&self) -> Option<(usize, f64)> {
        // A bounce goes straight through a loop, even if the host still reports one.
        let (start, end) = self.looped.filter(|_| self.playing && !self.offline)?;
        let frame = ((end - self.seconds?) * self.sample_rate).round();
        (start < end && start.is_finite() && (1.0..self.length as f64).contains(&frame))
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
