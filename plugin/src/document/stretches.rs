//! Sums on stretches of project time.

use std::ops::Range;

use concord_core::decode::Span;
use concord_core::timeline::Timeline;

pub const ALWAYS: Range<f64> = f64::NEG_INFINITY..f64::INFINITY;

pub fn length(seconds: &Range<f64>) -> f64 {
    seconds.end - seconds.start
}

pub fn common(one: &Range<f64>, other: &Range<f64>) -> Option<Range<f64>> {
    Some(one.start.max(other.start)..one.end.min(other.end)).filter(|both| !both.is_empty())
}

/// What is left of `whole` between `holes`.
pub fn without(whole: &Range<f64>, holes: &[Range<f64>]) -> Vec<Range<f64>> {
    let mut holes: Vec<_> = holes.iter().filter_map(|it| common(it, whole)).collect();
    holes.sort_by(|a, b| a.start.total_cmp(&b.start));
    let (mut left, mut reached) = (Vec::new(), whole.start);
    for hole in holes {
        left.extend(common(&(reached..hole.start), whole));
        reached = reached.max(hole.end);
    }
    left.extend(common(&(reached..whole.end), whole));
    left
}

/// What was heard in a stretch of time, cut to fit it.
pub fn spans_in(timeline: &Timeline, seconds: &Range<f64>) -> impl Iterator<Item = Span> {
    let spans = timeline.spans();
    let from = spans.partition_point(|span| span.end <= seconds.start);
    spans[from..].iter().map_while(move |span| {
        let Range { start, end } = common(&(span.start..span.end), seconds)?;
        Some(Span {
            start,
            end,
            ..*span
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holes_may_lie_anywhere_and_in_any_order() {
        let holes = [3.0..4.0, 3.2..3.4, -1.0..1.0, 2.0..3.0, 20.0..21.0];
        assert_eq!(without(&(0.0..10.0), &holes), [1.0..2.0, 4.0..10.0]);
        assert!(without(&(2.5..3.5), &holes).is_empty());
    }
}
