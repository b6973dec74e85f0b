//! Music keeps mostly to one scale, so a note from outside it needs more evidence.

use super::spans::Span;
use crate::model::Naming;
use crate::simd::{exp, largest, sigmoid};

const MAJOR_SCALE: [usize; 7] = [0, 2, 4, 5, 7, 9, 11];
/// What sounded this many seconds away counts about a third as much.
const MEMORY: f32 = 20.0;
/// The log odds that a scale gains for each second of a note in it.
const NATS_PER_SECOND: f32 = 1.0;
/// What a note from outside the scale loses.
const FOREIGN_NATS: f32 = 0.4;

/// Lowers the evidence for notes that are foreign to the scale of the music around them.
pub fn favour_the_scale(spans: &mut [Span]) {
    let before = seconds_of_notes(spans.iter());
    let after = seconds_of_notes(spans.iter().rev()).into_iter().rev();
    for ((span, before), after) in spans.iter_mut().zip(before).zip(after) {
        if span.evidence.naming() == Naming::Played {
            let native = chances_in_scale(std::array::from_fn(|at| before[at] + after[at]));
            let gains = native.map(|chance| FOREIGN_NATS * (chance - 1.0));
            span.evidence = span.evidence.with_tones_raised(gains);
        }
    }
}

/// For each span, how long each pitch class sounded in those that came before it.
fn seconds_of_notes<'a>(spans: impl Iterator<Item = &'a Span>) -> Vec<[f32; 12]> {
    let (mut sums, mut last) = ([0.0; 12], None);
    let so_far = |span: &Span| {
        let middle = (span.start + span.end) / 2.0;
        let distance = (middle - last.replace(middle).unwrap_or(middle)).abs() as f32;
        let faded = sums.map(|sum| sum * exp(-distance / MEMORY));
        let (tones, seconds) = (span.evidence.nats().2, (span.end - span.start) as f32);
        sums = std::array::from_fn(|at| faded[at] + seconds * sigmoid(tones[at]));
        faded
    };
    spans.map(so_far).collect()
}

fn chances_in_scale(seconds: [f32; 12]) -> [f32; 12] {
    let notes = |tonic: usize| MAJOR_SCALE.map(|step| (tonic + step) % 12);
    let fits: [f32; 12] =
        std::array::from_fn(|tonic| notes(tonic).iter().map(|note| seconds[*note]).sum());
    let best = largest(&fits);
    let odds = fits.map(|fit| exp(NATS_PER_SECOND * (fit - best)));
    let (mut chances, total) = ([0.0; 12], odds.iter().sum::<f32>());
    for (tonic, odds) in odds.iter().enumerate() {
        for note in notes(tonic) {
            chances[note] += odds / total;
        }
    }
    chances
}
