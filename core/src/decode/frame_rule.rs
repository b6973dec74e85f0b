//! The paper's decoding, for comparison with ours: each frame alone, with no costs.

use super::candidates::chance_of;
use super::segments::Segment;
use super::spans::{Span, mean_evidence};
use crate::chord::{Chord, Label};
use std::ops::Range;

/// In seconds.
const SHORTEST: f64 = 0.5;

/// Names each span by its [`frame_rule`](super::Evidence::frame_rule). As in the authors' program, a
/// chord with a third and no fifth gets one, and a chord of under half a second goes to its neighbour.
///
/// The spans should be single frames: see [`keep_frames`](crate::analyser::Analyser::keep_frames).
pub fn decode_by_frame_rule(spans: &[Span]) -> Vec<Segment> {
    let named = |span: &Span| with_fifth(span.evidence.frame_rule());
    let labels: Vec<_> = spans.iter().map(named).collect();
    let (mut chords, mut end) = (Vec::<(Label, Range<usize>)>::new(), 0);
    for run in labels.chunk_by(PartialEq::eq) {
        let (label, start) = (run[0], end);
        end += run.len();
        let is_short = |from: usize| spans[end - 1].end - spans[from].start < SHORTEST;
        match chords.last_mut() {
            Some((last, range)) if *last == label || is_short(start) => range.end = end,
            Some(_) => chords.push((label, start..end)),
            None if is_short(0) && end < spans.len() => {}
            None => chords.push((label, 0..end)),
        }
    }
    let segment = |(label, range): (Label, Range<usize>)| Segment {
        start: spans[range.start].start,
        end: spans[range.end - 1].end,
        label,
        confidence: chance_of(label, &mean_evidence(&spans[range])),
    };
    chords.into_iter().map(segment).collect()
}

fn with_fifth(label: Label) -> Label {
    let Some(chord) = label.chord() else {
        return label;
    };
    let has = |steps: &[i32]| steps.iter().any(|step| chord.has(*step));
    if !has(&[3, 4]) || has(&[6, 7, 8]) {
        return label;
    }
    let tones = chord
        .tones()
        .iter()
        .chain([chord.root().transposed(7)])
        .collect();
    Label::Chord(Chord::from_pitches(chord.root(), chord.bass(), tones))
}
