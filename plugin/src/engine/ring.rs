//! The lock-free queues between the audio thread and the worker.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64};

use concord_core::chord::Label;
use concord_core::timeline::Position;
use rtrb::{Consumer, Producer, RingBuffer};
use triple_buffer::{Input, Output, triple_buffer};

use super::block::Block;

/// How far the worker may fall behind.
const SECONDS_HELD: f64 = 16.0;
/// The transport is reported at most this often, however small the blocks are.
pub const PLACE_SECONDS: f64 = 0.01;
const CUES_HELD: usize = 2 * (SECONDS_HELD / PLACE_SECONDS) as usize;
const CHORDS_HELD: usize = 16;

/// Why audio is being sent. When any of it changes, a new pass starts.
#[derive(Clone, Copy, PartialEq)]
pub struct Purpose {
    pub playing: bool,
    /// Whether the pass goes on the timeline, or only to the live display.
    pub recording: bool,
    pub epoch: u32,
    pub model_revision: u32,
}

#[derive(Clone, Copy)]
pub enum Event {
    /// Ends any open pass, and starts another at these project seconds.
    Start {
        id: u32,
        purpose: Purpose,
        seconds: f64,
    },
    Place {
        seconds: f64,
        grid: Option<Position>,
    },
    End,
}

/// An event, and the number of samples sent before it. It is pushed before the samples after it.
#[derive(Clone, Copy)]
pub struct Cue {
    pub at: u64,
    pub event: Event,
}

/// The live chord, with the id of its pass.
pub type Answer = (u32, Label);

/// What needs no queue, as only its newest value counts.
#[derive(Default)]
pub struct Gauges {
    /// The number of samples that the live chord takes into account.
    pub answered: AtomicU64,
    /// The audio thread has dropped audio since the worker last looked.
    pub overflowed: AtomicBool,
}

pub struct AudioEnd {
    pub samples: Producer<f32>,
    pub cues: Producer<Cue>,
    pub answers: Consumer<Answer>,
    pub blocks: Input<Option<Block>>,
    pub gauges: Arc<Gauges>,
}

pub struct WorkerEnd {
    pub samples: Consumer<f32>,
    pub cues: Consumer<Cue>,
    pub answers: Producer<Answer>,
    /// The newest block, whether or not its samples were sent.
    pub blocks: Output<Option<Block>>,
    pub gauges: Arc<Gauges>,
    pub read: u64,
    pub sample_rate: f64,
}

/// An empty ring that has been written once, so that the audio thread meets no page faults.
fn touched<T: Copy>(capacity: usize, filler: T) -> (Producer<T>, Consumer<T>) {
    let (mut producer, mut consumer) = RingBuffer::new(capacity);
    if let Ok(chunk) = producer.write_chunk_uninit(capacity) {
        chunk.fill_from_iter(std::iter::repeat(filler));
    }
    if let Ok(chunk) = consumer.read_chunk(consumer.slots()) {
        chunk.commit_all();
    }
    (producer, consumer)
}

pub fn open(sample_rate: f64) -> (AudioEnd, WorkerEnd) {
    let samples = touched((sample_rate * SECONDS_HELD) as usize, 0.0);
    let cues = touched(
        CUES_HELD,
        Cue {
            at: 0,
            event: Event::End,
        },
    );
    let answers = RingBuffer::new(CHORDS_HELD);
    let blocks = triple_buffer(&None);
    let gauges = Arc::<Gauges>::default();
    (
        AudioEnd {
            samples: samples.0,
            cues: cues.0,
            answers: answers.1,
            blocks: blocks.0,
            gauges: gauges.clone(),
        },
        WorkerEnd {
            samples: samples.1,
            cues: cues.1,
            answers: answers.0,
            blocks: blocks.1,
            gauges,
            read: 0,
            sample_rate,
        },
    )
}
