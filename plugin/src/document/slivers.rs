//! Chords change a little off the bar lines, and never twice alike. So whatever is cut or laid
//! over them would leave scraps, each with a marker and notes of its own.

use std::ops::Range;

use concord_core::decode::{DEFAULT_READINESS, Span, decode};
use concord_core::labels::Interval;
use concord_core::timeline::Timeline;

use super::stretches::{length, spans_in, without};

/// What is left of a chord is no chord, if it is shorter than this.
pub const SLIVER_SECONDS: f64 = 0.15;
/// A chord may ring on for this share of its length, as the last of a song does.
const RINGING: f64 = 0.25;
/// Enough around a time to tell what chord was heard there.
const CONTEXT_SECONDS: f64 = 10.0;
const ROUNDING_SECONDS: f64 = 0.001;

/// The times of the chord that was heard at a time, whatever has been corrected.
pub fn heard_at(timeline: &Timeline, seconds: f64) -> Option<Range<f64>> {
    let around = seconds - CONTEXT_SECONDS..seconds + CONTEXT_SECONDS;
    let spans: Vec<_> = spans_in(timeline, &around).collect();
    let chords = decode(&spans, DEFAULT_READINESS).into_iter();
    chords
        .map(|chord| chord.start..chord.end)
        .find(|chord| chord.contains(&seconds))
}

/// Mends what was heard on either side of a stretch that has been cut out or overwritten.
pub fn mend_around(timeline: &mut Timeline, cut: &Range<f64>) {
    absorb(timeline, cut.start, cut.start - SLIVER_SECONDS);
    absorb(timeline, cut.end, cut.end + SLIVER_SECONDS);
}

/// Mends what was heard at both ends of a stretch that was cut out elsewhere.
pub fn mend_within(timeline: &mut Timeline, piece: &Range<f64>) {
    if length(piece) > 2.0 * SLIVER_SECONDS {
        absorb(timeline, piece.start, piece.start + SLIVER_SECONDS);
        absorb(timeline, piece.end, piece.end - SLIVER_SECONDS);
    }
}

/// What was heard at `beyond` takes over up to the cut. If nothing was, nothing is left.
fn absorb(timeline: &mut Timeline, cut: f64, beyond: f64) {
    let near = cut.min(beyond)..cut.max(beyond);
    let spans: Vec<_> = spans_in(timeline, &near).collect();
    let Some((first, last)) = spans.first().zip(spans.last()) else {
        return;
    };
    let (start, end) = (first.start, last.end);
    match spans.iter().find(|it| [it.start, it.end].contains(&beyond)) {
        None => timeline.clear(start..end),
        Some(heir) if spans.len() > 1 => timeline.record(&[Span {
            start,
            end,
            ..*heir
        }]),
        Some(_) => {}
    }
}

/// Drops the slivers that a cut has left of the corrections that were there `before`.
pub fn drop_offcuts(timeline: &mut Timeline, before: &[Interval]) {
    for left in timeline.corrections().iter().map(times).collect::<Vec<_>>() {
        let is_whole = |old| (length(&times(old)) - length(&left)).abs() < ROUNDING_SECONDS;
        if length(&left) < SLIVER_SECONDS && !before.iter().any(is_whole) {
            timeline.revert(left);
        }
    }
}

/// Lets each correction that was not there `before` last as long as the chord that it was laid on.
pub fn cover_tails(timeline: &mut Timeline, before: &[Interval]) {
    let now = timeline.corrections().to_vec();
    let taken: Vec<_> = now.iter().map(times).collect();
    for new in now.iter().filter(|it| !before.contains(it)) {
        let Some(heard) = heard_at(timeline, new.end - ROUNDING_SECONDS) else {
            continue;
        };
        let tail = new.end..heard.end;
        let is_free = without(&tail, &taken).first() == Some(&tail);
        if is_free && length(&tail) < RINGING * (new.end - new.start.max(heard.start)) {
            timeline.correct(new.start..heard.end, new.label);
        }
    }
}

fn times(correction: &Interval) -> Range<f64> {
    correction.start..correction.end
}
