//! From spans to chords.

use super::spans::{Span, mean_evidence};
use super::{candidates, context, ninths, passing, repeats, ringing, viterbi};
use crate::chord::Label;
use crate::cqt::FRAME_SECONDS;
use crate::model::{Evidence, Naming};

/// The readiness that suits most music.
pub const DEFAULT_READINESS: f32 = 0.5;
/// Below this confidence, a chord is likelier to be wrong in some way than right.
pub const DOUBTFUL: f32 = 0.5;
/// From this readiness on, a bass that only passes, or a note that rings on, makes a chord of its own.
const EVERY_BASS: f32 = 0.75;

/// A chord in time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    /// In seconds.
    pub start: f64,
    /// In seconds.
    pub end: f64,
    /// The chord, or no chord.
    pub label: Label,
    /// The chance, from 0 to 1, that this very chord is right: root, notes and bass.
    pub confidence: f32,
}

/// Joins spans, in order of time, into chords by Viterbi smoothing. A gap between spans stays a gap.
///
/// `readiness`, from 0 to 1, says how readily chords change.
pub fn decode(spans: &[Span], readiness: f32) -> Vec<Segment> {
    let decoded = decode_with_evidence(spans, readiness).into_iter();
    decoded.map(|(segment, _)| segment).collect()
}

/// As [`decode`], with the evidence that each chord is named from. That includes what was heard
/// where the passage repeats, and its [`candidates`](Evidence::candidates) give the chord's confidence.
pub fn decode_with_evidence(spans: &[Span], readiness: f32) -> Vec<(Segment, Evidence)> {
    let readiness = if readiness.is_nan() {
        DEFAULT_READINESS
    } else {
        readiness.clamp(0.0, 1.0)
    };
    let (mut spans, mut segments) = (repeats::pooled(spans), Vec::new());
    ninths::believe_clear_ninths(&mut spans);
    context::favour_the_scale(&mut spans);
    for passage in spans.chunk_by(|before, after| after.start - before.end < 1e-3) {
        let frames = |span: &Span| ((span.end - span.start) / FRAME_SECONDS) as f32;
        let steps = passage.iter().map(|span| (span.evidence, frames(span)));
        let runs = viterbi::runs(steps, 16f32.powf(DEFAULT_READINESS - readiness));
        let name = |run: &viterbi::Run| {
            let spans = &passage[run.steps.clone()];
            let seconds = spans[spans.len() - 1].end - spans[0].start;
            (candidates::name(&mean_evidence(spans)).0, seconds)
        };
        let mut names: Vec<_> = runs.iter().map(name).collect();
        if passage[0].evidence.naming() == Naming::Played && readiness < EVERY_BASS {
            ringing::ignore_ringing_notes(&mut names);
            passing::ignore_passing_basses(&mut names);
        }
        let named: Vec<_> = names.iter().map(|name| name.0).zip(&runs).collect();
        for alike in named.chunk_by(|before, after| before.0 == after.0) {
            let (label, first) = (alike[0].0, alike[0].1.steps.start);
            let spans = &passage[first..alike[alike.len() - 1].1.steps.end];
            let evidence = mean_evidence(spans);
            let confidence = candidates::chance_of(label, &evidence);
            let (start, end) = (spans[0].start, spans[spans.len() - 1].end);
            segments.push((
                Segment {
                    start,
                    end,
                    label,
                    confidence,
                },
                evidence,
            ));
        }
    }
    segments
}
