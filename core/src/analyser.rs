//! The one path from samples to chords, for files, the plugin and evaluation alike.

use crate::chord::Label;
use crate::cqt::{Spectra, Spectrum};
use crate::decode::{Span, SpanCutter};
use crate::live_ear::LiveEar;
use crate::model::{Evidence, Model};
use crate::tuning::Tuning;
use std::ops::{Range, RangeInclusive};

/// The sample rates that can be analysed, in hertz.
pub const SAMPLE_RATES: RangeInclusive<u32> = 4_000..=768_000;

/// Why audio could not be analysed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum AnalysisError {
    /// The sample rate is outside the limits.
    #[error("a sample rate of {0} Hz is outside {low} to {high} Hz", low = SAMPLE_RATES.start(), high = SAMPLE_RATES.end())]
    SampleRate(f64),
    /// The network failed to run.
    #[error("the network failed: {0}")]
    Network(String),
}

impl From<candle_core::Error> for AnalysisError {
    fn from(error: candle_core::Error) -> Self {
        Self::Network(error.to_string())
    }
}

/// Takes mono audio in blocks of any size and gives [`Span`]s for [`decode`](crate::decode::decode).
///
/// Times are seconds from the first sample. The spans do not depend on the sizes of the blocks, nor
/// on calls to [`live`](Self::live) or [`pending`](Self::pending). Memory does not grow with time.
#[derive(Clone)]
pub struct Analyser {
    model: Model,
    sample_rate: f64,
    samples: u64,
    cqt: Spectra,
    tuning: Tuning,
    last_cents: Option<f32>,
    /// The window being filled. Its first `context` frames are settled already.
    frames: Vec<Spectrum>,
    context: usize,
    /// The number of the window's first frame.
    first_frame: usize,
    cutter: SpanCutter,
    live: LiveEar,
}

impl Analyser {
    /// Refuses a rate outside [`SAMPLE_RATES`], as [`new`](Self::new) does.
    pub fn check_rate(sample_rate: f64) -> Result<(), AnalysisError> {
        let rates = f64::from(*SAMPLE_RATES.start())..=f64::from(*SAMPLE_RATES.end());
        if rates.contains(&sample_rate) {
            Ok(())
        } else {
            Err(AnalysisError::SampleRate(sample_rate))
        }
    }

    /// For any of the [`SAMPLE_RATES`].
    pub fn new(model: &Model, sample_rate: f64) -> Result<Self, AnalysisError> {
        Self::check_rate(sample_rate)?;
        Ok(Self {
            model: model.clone(),
            sample_rate,
            samples: 0,
            cqt: Spectra::new(sample_rate.round() as u32, model.config().transform),
            tuning: Tuning::default(),
            last_cents: None,
            frames: Vec::new(),
            context: 0,
            first_frame: 0,
            cutter: SpanCutter::default(),
            live: LiveEar::new(model),
        })
    }

    /// From now until [`finish`](Self::finish), each frame is a span of its own, and a model with
    /// 170 classes gives only its likeliest, as [`decode_by_frame_rule`] needs.
    ///
    /// [`decode_by_frame_rule`]: crate::decode::decode_by_frame_rule
    pub fn keep_frames(&mut self) {
        self.cutter.keeps_frames = true;
    }

    /// Returns the spans that have now settled, which happens about every ten seconds of audio.
    /// Samples that are not numbers count as silence.
    pub fn push(&mut self, samples: &[f32]) -> Result<Vec<Span>, AnalysisError> {
        let mut spans = Vec::new();
        for block in samples.chunks(1 << 16) {
            for window in self.windows(block) {
                spans.extend(self.cut(&window.hear()?));
            }
        }
        Ok(spans)
    }

    /// The first half of [`push`](Self::push): the windows that `samples` fill.
    pub(crate) fn windows(&mut self, samples: &[f32]) -> Vec<Window> {
        let mut windows = Vec::new();
        self.samples += samples.len() as u64;
        for frame in self.cqt.push(samples) {
            self.take(frame);
            if self.frames.len() == self.model.config().window {
                windows.push(self.next_window());
            }
        }
        windows
    }

    /// The second half: it must be given what each window heard, in order.
    pub(crate) fn cut(&mut self, heard: &[Evidence]) -> Vec<Span> {
        self.cutter.push(heard, None)
    }

    /// What [`finish`](Self::finish) would return now. It runs the network, so ask sparingly.
    pub fn pending(&self) -> Result<Vec<Span>, AnalysisError> {
        self.clone().settle_rest()
    }

    /// Returns the remaining spans, up to the last sample, and starts again from time zero.
    pub fn finish(&mut self) -> Result<Vec<Span>, AnalysisError> {
        let mut done = std::mem::replace(self, Self::new(&self.model, self.sample_rate)?);
        let spans = done.settle_rest();
        self.last_cents = done.tuning_cents();
        spans
    }

    /// The newest chord and its confidence. It runs the network at most once for each new frame.
    pub fn live(&mut self) -> Result<(Label, f32), AnalysisError> {
        let due = self.live.due(self.seconds());
        if let Some(wanted) = self.live.wanted(due, self.first_frame) {
            let [start, end] = [wanted.start, wanted.end].map(|frame| frame - self.first_frame);
            let whole = self.frames.len();
            let early = start.saturating_sub(whole)..end.saturating_sub(whole);
            let early = self.cqt.remainder_among(early);
            let frames = self.frames[start.min(whole)..end.min(whole)].iter();
            let cents = self.tuning_cents().unwrap_or(0.0);
            self.live
                .hear(&self.model, wanted, frames.chain(&early), cents)?;
        }
        Ok(self.live.shown())
    }

    /// How many more seconds of audio it takes before [`live`](Self::live) can have news.
    pub fn live_wait(&self) -> f64 {
        (self.live.next_seconds() - self.seconds()).max(0.0)
    }

    /// How far above A = 440 Hz the music is tuned, once there has been any sound. It can still be
    /// read after [`finish`](Self::finish).
    pub fn tuning_cents(&self) -> Option<f32> {
        self.tuning.cents().or(self.last_cents)
    }

    fn seconds(&self) -> f64 {
        self.samples as f64 / self.sample_rate
    }

    fn take(&mut self, frame: Spectrum) {
        self.tuning.hear_spectrum(&frame);
        self.frames.push(frame);
    }

    /// Settles everything up to the last sample. No more audio may follow.
    fn settle_rest(&mut self) -> Result<Vec<Span>, AnalysisError> {
        self.cqt
            .remainder()
            .into_iter()
            .for_each(|frame| self.take(frame));
        let heard = self.window(self.context..self.frames.len()).hear()?;
        Ok(self.cutter.push(&heard, Some(self.seconds())))
    }

    fn window(&self, kept: Range<usize>) -> Window {
        Window {
            model: self.model.clone(),
            frames: self.frames.clone(),
            cents: self.tuning.cents().unwrap_or(0.0),
            only_likeliest: self.cutter.keeps_frames,
            kept,
        }
    }

    fn next_window(&mut self) -> Window {
        let margin = self.model.config().margin();
        let end = self.frames.len() - margin;
        self.tuning.hold();
        let window = self.window(self.context..end);
        self.context = margin;
        self.frames.drain(..end - margin);
        self.first_frame += end - margin;
        window
    }
}

/// Frames for the network, which any thread may run.
pub(crate) struct Window {
    model: Model,
    frames: Vec<Spectrum>,
    cents: f32,
    only_likeliest: bool,
    /// All but the edges, where the network lacks context.
    kept: Range<usize>,
}

impl Window {
    pub fn hear(self) -> Result<Vec<Evidence>, AnalysisError> {
        let frames = self.frames.iter();
        Ok(self.model.hear(frames, self.cents, self.only_likeliest)?[self.kept].to_vec())
    }
}
