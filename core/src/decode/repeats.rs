//! Music repeats itself, so a chord that is unclear here may be clear where the passage comes again.

use super::spans::Span;
use crate::model::{Evidence, Naming};
use crate::simd::{LANES, Lanes, exp, vectorised};

/// Passages are compared in cells of this many seconds.
const CELL: f64 = 0.2;
/// In cells.
const NEAREST: usize = 15;
const FARTHEST: usize = 600;
/// The cells on each side of a span that must be alike too.
const CONTEXT: usize = 15;
const LEAST_LIKENESS: f32 = 0.93;
const MOST_REPEATS: usize = 4;
/// How far its repeats can move a span's evidence. Smoothing holds the lead of a sure root or bass
/// to 2.7 nats, which must outlast twice this: a repeat may have another bass.
const MOST_NATS: f32 = 1.0;
/// Spans are pooled in pieces of about this many seconds, which bounds the memory.
const PIECE: f64 = 600.0;

/// The spans, each drawn a little towards its repeats. What was heard clearly stays as it is.
pub fn pooled(spans: &[Span]) -> Vec<Span> {
    let (mut pooled, mut rest) = (Vec::with_capacity(spans.len()), spans);
    while let Some(first) = rest.first() {
        let count = rest
            .iter()
            .take_while(|span| span.start >= first.start && span.end < first.start + PIECE)
            .count();
        let (piece, later) = rest.split_at(count.max(1));
        if count > 2
            && piece
                .iter()
                .any(|span| span.evidence.naming() == Naming::Played)
        {
            pooled.extend(pool(piece));
        } else {
            pooled.extend(piece);
        }
        rest = later;
    }
    pooled
}

fn pool(spans: &[Span]) -> Vec<Span> {
    let cell_at = |seconds: f64| ((seconds - spans[0].start) / CELL).round() as usize;
    let length = spans
        .iter()
        .map(|span| cell_at(span.end))
        .max()
        .unwrap_or(0);
    let (mut heard, mut roots) = (vec![None; length], vec![Lanes::default(); length]);
    let cells: Vec<_> = spans
        .iter()
        .map(|span| cell_at(span.start).min(cell_at(span.end))..cell_at(span.end))
        .collect();
    for (span, cells) in spans.iter().zip(&cells) {
        if span.evidence.naming() == Naming::Played {
            heard[cells.clone()].fill(Some(span.evidence));
            roots[cells.clone()].fill(root_profile(&span.evidence));
        }
    }

    // For each span and distance, how alike the passage around it is to that far ahead or behind.
    let farthest = FARTHEST.min(length);
    let mut likeness = vec![vec![0f32; 2 * farthest + 1]; spans.len()];
    let mut sums = vec![0.0; length + 1];
    for lag in NEAREST..farthest {
        vectorised(
            #[inline(always)]
            || {
                let mut total = 0.0;
                for (sum, (a, b)) in sums[1..].iter_mut().zip(roots.iter().zip(&roots[lag..])) {
                    total += (*a * *b).sum();
                    *sum = total;
                }
            },
        );
        let pairs = length - lag;
        for (cells, likeness) in cells.iter().zip(&mut likeness) {
            let mean = |start: usize, end: usize| {
                let (from, to) = (start.saturating_sub(CONTEXT), (end + CONTEXT).min(pairs));
                // At the ends of the music there is less to compare, and less reason to believe it.
                (sums[to] - sums[from]) / (to - from).max(end - start + CONTEXT) as f32
            };
            if cells.end <= pairs {
                likeness[farthest + lag] = mean(cells.start, cells.end);
            }
            if cells.start >= lag {
                likeness[farthest - lag] = mean(cells.start - lag, cells.end - lag);
            }
        }
    }

    let drawn = |((span, cells), mut likeness): ((&Span, std::ops::Range<usize>), Vec<f32>)| {
        let mut parts = vec![(span.evidence, cells.len() as f64)];
        for _ in 0..MOST_REPEATS {
            let best = (0..likeness.len())
                .max_by(|a, b| likeness[*a].total_cmp(&likeness[*b]))
                .unwrap_or(0);
            if likeness[best] < LEAST_LIKENESS {
                break;
            }
            let there = &heard[cells.start + best - farthest..][..cells.len()];
            parts.extend(there.iter().flatten().map(|evidence| (*evidence, 1.0)));
            likeness[best.saturating_sub(NEAREST)..(best + NEAREST).min(2 * farthest)].fill(0.0);
        }
        if parts.len() == 1 || span.evidence.naming() != Naming::Played {
            return *span;
        }
        Span {
            evidence: span.evidence.towards(Evidence::mean(parts), MOST_NATS),
            ..*span
        }
    };
    spans.iter().zip(cells).zip(likeness).map(drawn).collect()
}

/// The square roots of the roots' chances: the product of two is 1 where they agree.
fn root_profile(evidence: &Evidence) -> Lanes {
    let roots = evidence.nats().0.map(|nats| exp(nats / 2.0));
    let length = roots.iter().map(|root| root * root).sum::<f32>().sqrt();
    Lanes(std::array::from_fn::<_, LANES, _>(|at| {
        roots.get(at).map_or(0.0, |root| root / length)
    }))
}
