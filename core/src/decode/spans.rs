//! From frames to spans, as the frames arrive.

use super::scores::Scores;
use super::viterbi::{Run, runs};
use crate::cqt::FRAME_SECONDS;
use crate::model::Evidence;

/// A span is closed at about this many frames even if the harmony goes on.
const LONGEST: usize = 64;
/// That of the readiest decoding.
const RELUCTANCE: f32 = 0.25;

/// A stretch of steady harmony, cut finer than chords.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    /// In seconds.
    pub start: f64,
    /// In seconds.
    pub end: f64,
    /// What the network heard.
    pub evidence: Evidence,
}

pub fn mean_evidence(spans: &[Span]) -> Evidence {
    let weighted = |span: &Span| (span.evidence, span.end - span.start);
    Evidence::mean(spans.iter().map(weighted))
}

/// Cuts wherever the readiest decoding would change chord.
#[derive(Clone, Default)]
pub struct SpanCutter {
    /// Cut after every frame instead.
    pub keeps_frames: bool,
    /// The frames of the span that is still open, and the number of its first.
    open: Vec<Evidence>,
    first: usize,
    start: f64,
}

impl SpanCutter {
    /// Returns the spans that `frames` close. With `end`, the time of the last sample, that is all of them.
    pub fn push(&mut self, frames: &[Evidence], end: Option<f64>) -> Vec<Span> {
        self.open.extend(frames);
        let runs = if self.keeps_frames {
            // With one state throughout, each cut lies halfway between two frames.
            let alone = |at| Run {
                steps: at..at + 1,
                state: 0,
            };
            (0..self.open.len()).map(alone).collect()
        } else {
            runs(self.open.iter().map(|frame| (*frame, 1.0)), RELUCTANCE)
        };
        let (mut spans, mut closed) = (Vec::new(), 0);
        for (at, run) in runs.iter().enumerate() {
            let last = run.steps.end - 1;
            let time = |past_last: f32| {
                ((self.first + last) as f64 + f64::from(past_last)) * FRAME_SECONDS
            };
            let end = match (runs.get(at + 1), end) {
                (Some(next), _) => {
                    // The change lies where the lead passes from one chord to the other.
                    let lead = |frame: usize| {
                        let scores = Scores::new(&self.open[frame]);
                        (scores.of(run.state) - scores.of(next.state)).abs() + 0.1
                    };
                    time(lead(last) / (lead(last) + lead(last + 1)))
                }
                (None, Some(end)) => end,
                (None, None) if run.steps.len() >= LONGEST => time(0.5),
                (None, None) => break,
            };
            let evidence = Evidence::mean(
                self.open[run.steps.clone()]
                    .iter()
                    .map(|frame| (*frame, 1.0)),
            );
            spans.push(Span {
                start: self.start,
                end,
                evidence,
            });
            (self.start, closed) = (end, run.steps.end);
        }
        self.open.drain(..closed);
        self.first += closed;
        spans
    }
}
