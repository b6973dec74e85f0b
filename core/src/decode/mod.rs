//! From the network's outputs to chords, without a vocabulary.
//!
//! The analyser keeps the outputs as [`Span`]s, and [`decode`] joins those into chords. So a
//! changed setting needs no audio and no network.

mod candidates;
mod evidence;
mod live;
mod spans;
mod viterbi;

pub use evidence::Evidence;
pub(crate) use live::LiveChord;
pub(crate) use spans::SpanCutter;

use crate::chord::Label;
use crate::cqt::FRAME_SECONDS;

/// The readiness that suits most music.
pub const DEFAULT_READINESS: f32 = 0.5;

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

/// A chord in time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    /// In seconds.
    pub start: f64,
    /// In seconds.
    pub end: f64,
    /// The chord, or no chord.
    pub label: Label,
    /// The chance, from 0 to 1, that the root and the third are right.
    pub confidence: f32,
}

/// Joins spans, in order of time, into chords by Viterbi smoothing. A gap between spans stays a gap.
///
/// `readiness`, from 0 to 1, says how readily chords change.
pub fn decode(spans: &[Span], readiness: f32) -> Vec<Segment> {
    let mut segments: Vec<Segment> = Vec::new();
    for passage in spans.chunk_by(|before, after| after.start - before.end < 1e-3) {
        let steps = passage.iter().map(|span| {
            (
                span.evidence,
                ((span.end - span.start) / FRAME_SECONDS) as f32,
            )
        });
        let first = segments.len();
        for run in viterbi::runs(steps, change_cost(readiness)) {
            let spans = &passage[run.steps];
            let (start, end) = (spans[0].start, spans[spans.len() - 1].end);
            let evidence = Evidence::mean(
                spans
                    .iter()
                    .map(|span| (span.evidence, span.end - span.start)),
            );
            let (label, confidence) = candidates::name(&evidence);
            match segments[first..].last_mut() {
                Some(last) if last.label == label => last.end = end,
                _ => segments.push(Segment {
                    start,
                    end,
                    label,
                    confidence,
                }),
            }
        }
    }
    segments
}

/// In nats.
fn change_cost(readiness: f32) -> f32 {
    let readiness = if readiness.is_nan() {
        DEFAULT_READINESS
    } else {
        readiness.clamp(0.0, 1.0)
    };
    7.0 * 16f32.powf(DEFAULT_READINESS - readiness)
}
