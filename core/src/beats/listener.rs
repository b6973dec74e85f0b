//! The one path from samples to activations, for files and the plugin alike.

use super::activations::{Activations, FARTHEST_SECONDS, Moment};
use super::features::Features;
use super::network::{Network, OUTPUTS, Stream};
use super::spectrum::{FRAME_RATE, Levels, Spectrum};
use crate::analyser::{Analyser, AnalysisError};
use std::sync::Arc;

/// The network runs on this many frames at a time, so that its rounding never depends on the blocks.
const BATCH: usize = 96;

/// Takes mono audio in blocks of any size and gives [`Activations`], about eight seconds behind.
///
/// They do not depend on the sizes of the blocks. Memory does not grow with time.
#[derive(Clone)]
pub struct BeatListener {
    spectrum: Spectrum,
    frames: Frames,
}

impl BeatListener {
    /// With the shipped network. `start` is the time of the first sample in seconds: 0 for a file.
    pub fn new(sample_rate: f64, start: f64) -> Result<Self, AnalysisError> {
        Self::with_network(Network::shipped(), sample_rate, start)
    }

    /// As [`new`](Self::new), with another network.
    pub fn with_network(
        network: Arc<Network>,
        sample_rate: f64,
        start: f64,
    ) -> Result<Self, AnalysisError> {
        Analyser::check_rate(sample_rate)?;
        let start = start.clamp(-FARTHEST_SECONDS, FARTHEST_SECONDS) * FRAME_RATE;
        let mut listener = Self {
            spectrum: Spectrum::new(sample_rate.round() as u32),
            frames: Frames {
                stream: Stream::new(&network),
                network,
                features: Features::default(),
                batch: Vec::new(),
                batched: 0,
                onsets: Vec::new(),
                next: start.floor() as i32,
                settled: Vec::new(),
            },
        };
        // Every pass puts its frames at the same times, so that a later one can replace them.
        let lead_in = (start - start.floor()) / FRAME_RATE * sample_rate;
        listener.push(&vec![0.0; lead_in.round() as usize]);
        Ok(listener)
    }

    /// Returns what has now settled, which is often nothing. Samples that are not numbers count as
    /// silence.
    pub fn push(&mut self, samples: &[f32]) -> Activations {
        self.spectrum
            .push(samples, |levels| self.frames.take(levels));
        self.frames.hand_over()
    }

    /// What [`finish`](Self::finish) would return now.
    pub fn pending(&self) -> Activations {
        self.clone().finish()
    }

    /// Returns the rest, up to the last sample.
    pub fn finish(mut self) -> Activations {
        self.spectrum.finish(|levels| self.frames.take(levels));
        self.frames.run(true);
        self.frames.hand_over()
    }
}

/// Frames on their way through the network.
#[derive(Clone)]
struct Frames {
    network: Arc<Network>,
    stream: Stream,
    features: Features,
    batch: Vec<f32>,
    batched: usize,
    /// Of the frames that wait for their logits.
    onsets: Vec<Option<f32>>,
    /// The number of the first frame in `settled`.
    next: i32,
    settled: Vec<Moment>,
}

impl Frames {
    fn take(&mut self, levels: &Levels) {
        let frame = self.features.next_frame(levels);
        self.batch.extend(frame.features);
        self.onsets.push(frame.onset);
        self.batched += 1;
        if self.batched == BATCH {
            self.run(false);
        }
    }

    fn run(&mut self, last: bool) {
        self.batched = 0;
        let logits = self
            .stream
            .push(&self.network, std::mem::take(&mut self.batch), last);
        let (logits, _) = logits.as_chunks::<OUTPUTS>();
        let frames = logits.iter().zip(self.onsets.drain(..logits.len()));
        self.settled
            .extend(frames.map(|(logits, onset)| Moment::new(*logits, onset)));
    }

    fn hand_over(&mut self) -> Activations {
        let first = self.next;
        self.next = first.saturating_add(self.settled.len() as i32);
        Activations::starting_at(first, std::mem::take(&mut self.settled))
    }
}
