//! All that the audio thread holds. None of it allocates or locks.

use nice_plug::prelude::NoteEvent;
use triple_buffer::Output;

use super::block::Block;
use super::feed::Feed;
use super::notes::Notes;
use super::steering::Program;
use super::worker::Worker;

/// What the host has set for a block.
#[derive(Clone, Copy)]
pub struct Controls {
    pub bypassed: bool,
    /// The host has declared that it renders offline, so the audio thread may wait.
    pub offline: bool,
    /// In the host's unit.
    pub velocity: f32,
}

pub struct Audio {
    program: Output<Program>,
    feed: Option<Feed>,
    notes: Notes,
}

impl Audio {
    pub fn new(program: Output<Program>) -> Self {
        Self {
            program,
            feed: None,
            notes: Notes::default(),
        }
    }

    /// Call it on the main thread. If the rate cannot be analysed, the user has a notice and the
    /// audio still passes.
    pub fn activate(&mut self, sample_rate: f64, worker: &Worker) {
        // At the same rate the pass goes on: only the transport says where one ends.
        if self.feed.as_ref().map(Feed::sample_rate) != Some(sample_rate) {
            self.feed = worker.connect(sample_rate);
        }
    }

    /// `send` says whether the host took a note.
    pub fn process(
        &mut self,
        channels: &mut [&mut [f32]],
        block: &Block,
        controls: Controls,
        send: impl FnMut(NoteEvent<()>) -> bool,
    ) {
        channels.iter_mut().for_each(|it| flush_subnormals(it));
        let program = self.program.read();
        let chord = self.feed.as_mut().and_then(|feed| {
            let Controls {
                bypassed, offline, ..
            } = controls;
            feed.process(channels, block, bypassed, offline, program);
            feed.chord().filter(|_| program.midi_out)
        });
        self.notes.play(chord, controls.velocity, send);
    }
}

/// The one change to the audio, over 750 dB down: CLAP's validator rejects subnormal output.
fn flush_subnormals(samples: &mut [f32]) {
    const SIGN: u32 = 1 << 31;
    const EXPONENT: u32 = 0xFF << 23;
    for sample in samples {
        let bits = sample.to_bits();
        *sample = f32::from_bits(if bits & EXPONENT == 0 {
            bits & SIGN
        } else {
            bits
        });
    }
}
