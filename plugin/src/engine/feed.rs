//! The audio thread's work. It never allocates or locks, and waits only in a bounce.

use std::ops::Range;
use std::sync::atomic::Ordering::{Acquire, Relaxed};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use concord_core::audio::Downmix;
use concord_core::chord::Chord;
use concord_core::timeline::{Meter, Position};
use nice_plug::prelude::Transport;

use super::pace::Pace;
use super::ring::{Answer, AudioEnd, Cue, Event, PLACE_SECONDS, Purpose};
use super::{Signals, has_sound};
use crate::shared::Playhead;

/// Samples mixed at a time.
const PIECE: usize = 1024;
/// A piece may need a start and a place, and there must always be room left for an end.
const CUES_A_PIECE: usize = 3;
/// With the transport stopped, this much silence ends a pass.
const QUIET_SECONDS: f64 = 0.5;
/// A position that is off by less than this, or than one block, is varispeed or rounding, not a seek.
const JITTER_SECONDS: f64 = 0.002;
/// How often an offline render with MIDI out waits for the live chord.
const ANSWER_SECONDS: f64 = 0.02;
const NAP: Duration = Duration::from_micros(250);

struct OpenPass {
    purpose: Purpose,
    /// Where the next sample should be, and by how much it may miss that.
    expected: f64,
    tolerance: f64,
    next_place: u64,
}

/// A part of a block, and where it lies in the project.
struct Piece {
    frames: Range<usize>,
    seconds: f64,
    grid: Option<Position>,
    block_seconds: f64,
}

pub struct Feed {
    ring: AudioEnd,
    worker: Thread,
    sample_rate: f64,
    downmix: Downmix,
    mono: Box<[f32; PIECE]>,
    pace: Pace,
    written: u64,
    pass: Option<OpenPass>,
    pass_id: u32,
    answer: Option<Answer>,
    quiet_seconds: f64,
    overflowing: bool,
}

impl Feed {
    pub(super) fn new(ring: AudioEnd, worker: Thread, sample_rate: f64) -> Self {
        Self {
            ring,
            worker,
            sample_rate,
            downmix: Downmix::default(),
            mono: Box::new([0.0; PIECE]),
            pace: Pace::default(),
            written: 0,
            pass: None,
            pass_id: 0,
            answer: None,
            quiet_seconds: QUIET_SECONDS,
            overflowing: false,
        }
    }

    pub fn sample_rate(&self) -> f64 {
        self.sample_rate
    }

    /// The live chord of the pass that is open, so none straight after a stop or a seek.
    pub fn chord(&mut self) -> Option<Chord> {
        while let Ok(answer) = self.ring.answers.pop() {
            self.answer = Some(answer);
        }
        let (id, label) = self.answer?;
        label
            .chord()
            .filter(|_| self.pass.is_some() && id == self.pass_id)
    }

    pub fn process<C: AsRef<[f32]>>(
        &mut self,
        channels: &[C],
        transport: &Transport,
        bypassed: bool,
        signals: &Signals,
    ) {
        let position = transport
            .pos_seconds()
            .filter(|seconds| seconds.is_finite());
        if let Some(seconds) = position {
            signals.set_playhead(Playhead {
                seconds,
                playing: transport.playing,
            });
        }
        let playing = transport.playing && position.is_some();
        let purpose = Purpose {
            playing,
            recording: playing && !signals.frozen(),
            epoch: signals.epoch(),
            model_revision: signals.model_revision(),
        };
        if bypassed || !(purpose.recording || signals.live_wanted()) {
            return self.end_pass();
        }

        let length = channels
            .iter()
            .map(|channel| channel.as_ref().len())
            .min()
            .unwrap_or(0);
        let (seconds, block_seconds) = (position.unwrap_or(0.0), length as f64 / self.sample_rate);
        self.pace.deliver(block_seconds, Instant::now());
        // A bounce goes straight through a loop, even if the host still reports one.
        let offline = signals.offline();
        let wrap = loop_wrap(transport, seconds, length).filter(|_| playing && !offline);
        let mut start = 0;
        while start < length {
            let (origin, limit) = match wrap {
                Some((frame, _)) if start < frame => (seconds, frame),
                Some((frame, target)) => (target - frame as f64 / self.sample_rate, length),
                None => (seconds, length),
            };
            let piece = Piece {
                frames: start..limit.min(start + PIECE),
                seconds: origin + start as f64 / self.sample_rate,
                grid: grid(transport, seconds).filter(|_| start == 0),
                block_seconds,
            };
            start = piece.frames.end;
            self.mix(channels, piece.frames.clone());
            self.send(&piece, purpose, signals);
        }
        if offline && signals.midi_out() {
            self.await_answer();
        }
    }

    fn mix<C: AsRef<[f32]>>(&mut self, channels: &[C], frames: Range<usize>) {
        let mono = &mut self.mono[..frames.len()];
        match channels {
            [left, right, ..] => self.downmix.mix(
                &[&left.as_ref()[frames.clone()], &right.as_ref()[frames]],
                mono,
            ),
            [only] => mono.copy_from_slice(&only.as_ref()[frames]),
            [] => {}
        }
    }

    fn send(&mut self, piece: &Piece, purpose: Purpose, signals: &Signals) {
        let length = piece.frames.len();
        let duration = length as f64 / self.sample_rate;
        self.quiet_seconds = if has_sound(&self.mono[..length]) {
            0.0
        } else {
            self.quiet_seconds + duration
        };
        if !purpose.recording && self.quiet_seconds >= QUIET_SECONDS {
            return self.end_pass();
        }
        if !self.make_room(length, signals) {
            if purpose.recording {
                signals.overflowed.store(true, Relaxed);
            }
            return self.end_pass();
        }

        let seconds = piece.seconds;
        let goes_on = |pass: &OpenPass| {
            pass.purpose == purpose
                && (!purpose.playing || (seconds - pass.expected).abs() <= pass.tolerance)
        };
        let mut next_place = match self.pass.take().filter(goes_on) {
            Some(pass) => pass.next_place,
            None => {
                self.pass_id = self.pass_id.wrapping_add(1);
                self.cue(Event::Start {
                    id: self.pass_id,
                    purpose,
                    seconds,
                });
                self.written
            }
        };
        if purpose.recording && piece.frames.start == 0 && self.written >= next_place {
            self.cue(Event::Place {
                seconds,
                grid: piece.grid,
            });
            next_place = self.written + (PLACE_SECONDS * self.sample_rate) as u64;
        }
        if self
            .ring
            .samples
            .push_entire_slice(&self.mono[..length])
            .is_ok()
        {
            self.written += length as u64;
        }
        self.pass = Some(OpenPass {
            purpose,
            expected: seconds + duration,
            tolerance: piece.block_seconds.max(JITTER_SECONDS),
            next_place,
        });
    }

    fn make_room(&mut self, length: usize, signals: &Signals) -> bool {
        // After an overflow, one long gap is of more use than many short passes.
        let wanted = if self.overflowing {
            self.ring.samples.buffer().capacity() / 2
        } else {
            length
        };
        loop {
            self.overflowing =
                self.ring.samples.slots() < wanted || self.ring.cues.slots() < CUES_A_PIECE;
            if !self.overflowing {
                return true;
            }
            let bouncing = signals.offline() || self.pace.is_bouncing(Instant::now());
            if !(bouncing && self.nap()) {
                return false;
            }
        }
    }

    /// So that rendered MIDI comes at the same moments as in playback.
    fn await_answer(&self) {
        let slack = (ANSWER_SECONDS * self.sample_rate) as u64;
        if self.ring.answered.load(Acquire) + slack < self.written {
            while self.ring.answered.load(Acquire) < self.written && self.nap() {}
        }
    }

    /// Gives the worker a moment, and says whether there still is one.
    fn nap(&self) -> bool {
        let alive = !self.ring.samples.is_abandoned();
        if alive {
            self.worker.unpark();
            thread::sleep(NAP);
        }
        alive
    }

    fn end_pass(&mut self) {
        if self.pass.take().is_some() {
            self.cue(Event::End);
        }
    }

    fn cue(&mut self, event: Event) {
        // `make_room` has kept a slot for it.
        let _ = self.ring.cues.push(Cue {
            at: self.written,
            event,
        });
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

/// VST3 hosts need not split a block at the end of a loop. Gives the first frame past that end,
/// and the project seconds at which it lies.
fn loop_wrap(transport: &Transport, seconds: f64, length: usize) -> Option<(usize, f64)> {
    let (start, end) = transport.loop_range_seconds.or_else(|| {
        let (beats, bpm) = (transport.pos_beats?, transport.tempo?);
        let time = |at: f64| seconds + (at - beats) * 60.0 / bpm;
        transport
            .loop_range_beats
            .map(|(start, end)| (time(start), time(end)))
    })?;
    let frame = ((end - seconds) * f64::from(transport.sample_rate)).round();
    (start < end && start.is_finite() && (1.0..length as f64).contains(&frame))
        .then_some((frame as usize, start))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{Listener, ring};
    use crate::shared::{Notice, Shared};

    #[test]
    fn an_overflow_in_real_time_leaves_a_gap_and_later_audio_in_its_place() {
        const RATE: usize = 8000;
        let (shared, (audio_end, worker_end)) = (Shared::new(), ring::open(RATE as f64));
        let mut listener = Listener::new(shared.clone());
        listener.connect(Some(worker_end));
        let mut feed = Feed::new(audio_end, thread::current(), RATE as f64);
        for second in 0..24 {
            let mut transport = Transport::new(RATE as f32);
            (transport.playing, transport.pos_seconds) = (true, Some(second.into()));
            // As if each block had taken its time.
            feed.pace = Pace::default();
            feed.process(&[[0.0; RATE]], &transport, false, &shared.signals);
            if second >= 19 {
                listener.catch_up();
            }
        }
        let chart = shared.chart();
        let covered: Vec<_> = chart
            .entries
            .iter()
            .map(|entry| (entry.start, entry.end))
            .collect();
        assert_eq!(covered, [(0.0, 16.0), (20.0, 24.0)]);
        assert_eq!(shared.notices(), [Notice::FellBehind]);
    }
}
