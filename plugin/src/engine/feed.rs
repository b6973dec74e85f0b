//! The audio thread's way to the worker. It never allocates or locks, and waits only in a bounce.

use std::ops::Range;
use std::sync::atomic::Ordering::{Acquire, Relaxed};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use concord_core::audio::Downmix;
use concord_core::chord::Chord;
use concord_core::timeline::Position;

use super::block::Block;
use super::bounce::BounceDetector;
use super::ring::{Answer, AudioEnd, Cue, Event, PLACE_SECONDS, Purpose};
use super::silence::has_sound;
use super::steering::Program;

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
    bounce: BounceDetector,
    offline: bool,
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
            bounce: BounceDetector::default(),
            offline: false,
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

    /// Whether or not the host says so.
    pub fn is_bouncing(&mut self) -> bool {
        self.offline || self.bounce.is_bouncing(Instant::now())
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
        block: &Block,
        bypassed: bool,
        program: &Program,
    ) {
        self.offline = block.offline;
        self.ring.blocks.write(Some(*block));
        let playing = block.playing;
        let purpose = Purpose {
            playing,
            recording: playing && !program.frozen,
            epoch: program.epoch,
            model_revision: program.model_revision,
        };
        if bypassed || !(purpose.recording || program.live_wanted) {
            return self.end_pass();
        }

        let block_seconds = block.length as f64 / self.sample_rate;
        self.bounce.deliver(block_seconds, Instant::now());
        for (run, origin) in block.runs() {
            for start in run.clone().step_by(PIECE) {
                let piece = Piece {
                    frames: start..run.end.min(start + PIECE),
                    seconds: origin + start as f64 / self.sample_rate,
                    grid: block.grid.filter(|_| start == 0),
                    block_seconds,
                };
                self.mix(channels, piece.frames.clone());
                self.send(&piece, purpose);
            }
        }
        if block.offline && program.score.is_some() {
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

    fn send(&mut self, piece: &Piece, purpose: Purpose) {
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
        if !self.make_room(length) {
            if purpose.recording {
                self.ring.gauges.overflowed.store(true, Relaxed);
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

    fn make_room(&mut self, length: usize) -> bool {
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
            if !(self.is_bouncing() && self.nap()) {
                return false;
            }
        }
    }

    /// So that rendered MIDI comes at the same moments as in playback.
    fn await_answer(&self) {
        let slack = (ANSWER_SECONDS * self.sample_rate) as u64;
        if self.ring.gauges.answered.load(Acquire) + slack < self.written {
            let is_behind = || self.ring.gauges.answered.load(Acquire) < self.written;
            while is_behind() && self.nap() {}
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::document::{Commands, Document, Notice};
    use crate::engine::listener::Listener;
    use crate::engine::ring;

    #[test]
    fn an_overflow_in_real_time_leaves_a_gap_and_later_audio_in_its_place() {
        const RATE: usize = 8000;
        let ((commands, inbox), (audio_end, worker_end)) =
            (Commands::channel(), ring::open(RATE as f64));
        let mut listener = Listener::new(commands, crossbeam::channel::never());
        listener.connect(Some(worker_end));
        let mut feed = Feed::new(audio_end, thread::current(), RATE as f64);
        for second in 0..24 {
            let mut transport = nice_plug::prelude::Transport::new(RATE as f32);
            (transport.playing, transport.pos_seconds) = (true, Some(second.into()));
            // As if each block had taken its time.
            feed.bounce = BounceDetector::default();
            let (block, program) = (
                Block::new(&transport, transport.pos_seconds, RATE, false),
                Program::default(),
            );
            feed.process(&[[0.0; RATE]], &block, false, &program);
            if second >= 19 {
                listener.catch_up();
            }
        }
        let mut document = Document::default();
        for command in inbox.try_iter() {
            document.apply(command);
        }
        let document = document.snapshot();
        let covered: Vec<_> = (document.chart().entries.iter())
            .map(|entry| (entry.start, entry.end))
            .collect();
        assert_eq!(covered, [(0.0, 16.0), (20.0, 24.0)]);
        assert_eq!(document.notices, [Notice::FellBehind]);
    }
}
