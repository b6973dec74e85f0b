//! The lock-free queues between the audio thread and the worker.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use concord_core::chord::Label;
use concord_core::timeline::Position;
use rtrb::{Consumer, Producer, RingBuffer};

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

pub struct AudioEnd {
    pub samples: Producer<f32>,
    pub cues: Producer<Cue>,
    pub answers: Consumer<Answer>,
    pub answered: Arc<AtomicU64>,
}

pub struct WorkerEnd {
    pub samples: Consumer<f32>,
    pub cues: Consumer<Cue>,
    pub answers: Producer<Answer>,
    /// The number of samples that the live chord takes into account.
    pub answered: Arc<AtomicU64>,
    pub read: u64,
    pub sample_rate: f64,
}

pub fn open(sample_rate: f64) -> (AudioEnd, WorkerEnd) {
    let samples = RingBuffer::new((sample_rate * SECONDS_HELD) as usize);
    let cues = RingBuffer::new(CUES_HELD);
    let answers = RingBuffer::new(CHORDS_HELD);
    let answered = Arc::<AtomicU64>::default();
    (
        AudioEnd {
            samples: samples.0,
            cues: cues.0,
            answers: answers.1,
            answered: answered.clone(),
        },
        WorkerEnd {
            samples: samples.1,
            cues: cues.1,
            answers: answers.0,
            answered,
            read: 0,
            sample_rate,
        },
    )
}
