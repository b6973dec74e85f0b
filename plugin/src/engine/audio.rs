//! All that the audio thread holds. None of it allocates or locks.

use concord_core::chord::Notes;
use nice_plug::prelude::{NoteEvent, Transport};
use triple_buffer::Output;

use super::audition::Audition;
use super::block::Block;
use super::clock::Clock;
use super::feed::Feed;
use super::keys::Port;
use super::player::Player;
use super::steering::Program;
use super::worker::Worker;

pub struct Audio {
    program: Output<Program>,
    clock: Clock,
    feed: Option<Feed>,
    audition: Audition,
    player: Player,
}

impl Audio {
    pub fn new(program: Output<Program>) -> Self {
        Self {
            program,
            clock: Clock::default(),
            feed: None,
            audition: Audition::default(),
            player: Player::default(),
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

    pub fn locate(&mut self, transport: &Transport, length: usize, offline: bool) -> Block {
        let learnt = self.program.read().tempo.as_deref();
        let seconds = self.clock.seconds(transport, length, learnt);
        Block::new(transport, seconds, length, offline)
    }

    /// No channel may be shorter than the block.
    pub fn process(
        &mut self,
        channels: &mut [&mut [f32]],
        block: &Block,
        bypassed: bool,
        port: &mut Port<impl FnMut(NoteEvent<()>) -> bool>,
    ) {
        channels.iter_mut().for_each(|it| flush_subnormals(it));
        let program = self.program.read();
        let (live, bouncing) = self.feed.as_mut().map_or((None, block.offline), |feed| {
            feed.process(channels, block, bypassed, program);
            (feed.chord(), feed.is_bouncing())
        });
        // After the feed, so that the analysis never hears it.
        let pressed = if bypassed || bouncing {
            self.audition.silence(program.press.as_ref());
            None
        } else {
            self.audition.play(program.press.as_ref(), channels, block)
        };
        match (program.score.as_deref().filter(|_| !bypassed), pressed) {
            (None, _) => self.player.hold(Notes::default(), false, port),
            (Some(_), Some((notes, anew))) => self.player.hold(notes, anew, port),
            (Some(score), None) => self.player.play(score, live, block, port),
        }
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
