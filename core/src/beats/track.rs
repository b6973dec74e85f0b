//! The likeliest beats, by Viterbi over each beat's time and its distance from the one before.

use super::activations::Activations;
use super::grid::median_period;
use crate::simd::{largest, vectorised};
use std::array::from_fn;
use std::ops::Range;

/// Steps a second: twice the network's rate, since its frames make too coarse a scale of tempos.
const STEP_RATE: f64 = 100.0;
/// The periods in steps, from 231 BPM down to 53.
const SHORTEST: usize = 26;
const PERIODS: usize = 88;
/// From one beat to the next the period glides by up to this many steps. More is a jump.
const WIDEST_GLIDE: usize = 8;
/// In nats, for each unit of the periods' log ratio.
const GLIDE_COST: f32 = 60.0;
const JUMP_COST: f32 = 20.0;
/// Added to a beat's logit: a missed beat is as bad as a false one well below even odds.
const EAGERNESS: f32 = 2.0;
/// Below this logit a moment is no worse for a beat, so that the pulse carries on through rests.
const LEAST_LOGIT: f32 = -3.5;
/// How much more a beat counts for being long. At 0 fast tempos gain from their number of beats.
const LENGTH_POWER: f32 = 0.5;
/// Long passages are decoded in pieces, which bounds the memory. Each looks ahead into the next.
const PIECE: usize = 12_000;
const LOOK_AHEAD: usize = 2_000;

type Row = [f32; PERIODS];

/// A beat that was heard.
#[derive(Clone, Copy)]
pub struct Pulse {
    pub time: f64,
    /// The network's chance of a beat there.
    pub chance: f32,
}

/// The median time between neighbours, of two or more pulses.
pub fn typical_period(pulses: &[Pulse]) -> f64 {
    median_period(pulses, |pulse| pulse.time)
}

pub struct Tracker {
    weights: Row,
    priors: Row,
    /// The cost of reaching each period from each of those around it.
    glides: [Row; 2 * WIDEST_GLIDE + 1],
}

impl Tracker {
    /// `prior` gives the nats that a beat gains for its period in seconds.
    pub fn new(prior: impl Fn(f64) -> f32) -> Self {
        let steps = |period: usize| (SHORTEST + period) as f32;
        let glide = |from: usize, period: usize| {
            let before = steps(period + from) - WIDEST_GLIDE as f32;
            GLIDE_COST * (before / steps(period)).ln().abs()
        };
        Self {
            weights: from_fn(|period| (steps(period) / 50.0).powf(LENGTH_POWER)),
            priors: from_fn(|period| prior(f64::from(steps(period)) / STEP_RATE)),
            glides: from_fn(|from| from_fn(|period| glide(from, period))),
        }
    }

    /// Whether beats this many seconds apart can be followed.
    pub fn follows(period: f64) -> bool {
        (SHORTEST as f64..(SHORTEST + PERIODS - 1) as f64).contains(&(period * STEP_RATE))
    }

    pub fn track(&self, activations: &Activations, passages: &[Range<f64>]) -> Vec<Pulse> {
        let mut pulses = Vec::new();
        for passage in passages {
            let length = ((passage.end - passage.start) * STEP_RATE) as usize;
            let time = |step: usize| passage.start + step as f64 / STEP_RATE;
            let (mut start, mut entry) = (0, None);
            loop {
                let end = length.min(start + PIECE + LOOK_AHEAD);
                let gain = |step| activations.beat(time(step)).max(LEAST_LOGIT) + EAGERNESS;
                let gains: Vec<f32> = (start..end).map(gain).collect();
                let mut path = vectorised(
                    #[inline(always)]
                    || self.best_path(&gains, entry),
                );
                let offset = start;
                if end < length {
                    path.retain(|(step, _)| *step < PIECE);
                    let (step, period) = path.pop().expect("a piece is longer than a beat");
                    (start, entry) = (start + step, Some(period));
                }
                pulses.extend(
                    path.iter()
                        .map(|(step, _)| on_peak(activations, time(offset + step))),
                );
                if end == length {
                    break;
                }
            }
        }
        pulses
    }

    /// Each beat's step and period. With an `entry`, step 0 is a beat of that period.
    #[inline(always)]
    fn best_path(&self, gains: &[f32], entry: Option<usize>) -> Vec<(usize, usize)> {
        let mut scores = vec![[f32::NEG_INFINITY; PERIODS]; gains.len() + SHORTEST + PERIODS];
        match entry {
            Some(period) => scores[0][period] = 0.0,
            None => (0..PERIODS).for_each(|period| {
                scores[..SHORTEST + period]
                    .iter_mut()
                    .for_each(|row| row[period] = 0.0);
            }),
        }
        for (step, gain) in gains.iter().enumerate() {
            let row = &mut scores[step];
            for (period, score) in row.iter_mut().enumerate() {
                *score += gain * self.weights[period] + self.priors[period];
            }
            for (period, score) in self.onward(row).into_iter().enumerate() {
                scores[step + SHORTEST + period][period] = score;
            }
        }

        // The path ends with the first beat that lies beyond the gains.
        let beyond = (gains.len()..scores.len())
            .flat_map(|step| (0..PERIODS).map(move |period| (step, period)));
        let (mut step, mut period) = beyond
            .max_by(|a, b| scores[a.0][a.1].total_cmp(&scores[b.0][b.1]))
            .expect("there are periods");
        let mut path = Vec::new();
        while let Some(before) = step.checked_sub(SHORTEST + period) {
            let reached = |from: usize| {
                let glide = (from + WIDEST_GLIDE)
                    .checked_sub(period)
                    .and_then(|at| self.glides.get(at));
                scores[before][from] - glide.map_or(JUMP_COST, |costs| costs[period].min(JUMP_COST))
            };
            let best = (0..PERIODS).max_by(|a, b| reached(*a).total_cmp(&reached(*b)));
            (step, period) = (before, best.expect("there are periods"));
            path.push((step, period));
        }
        path.reverse();
        path
    }

    /// The best score with which each period can follow a beat that has these scores.
    #[inline(always)]
    fn onward(&self, scores: &Row) -> Row {
        let mut padded = [f32::NEG_INFINITY; PERIODS + 2 * WIDEST_GLIDE];
        padded[WIDEST_GLIDE..][..PERIODS].copy_from_slice(scores);
        let mut best = [largest(scores) - JUMP_COST; PERIODS];
        for (before, costs) in padded.windows(PERIODS).zip(&self.glides) {
            for period in 0..PERIODS {
                let score = before[period] - costs[period];
                best[period] = if score > best[period] {
                    score
                } else {
                    best[period]
                };
            }
        }
        best
    }
}

/// Moves a beat to the top of the peak that it lies on, which may be between two frames.
pub fn on_peak(activations: &Activations, time: f64) -> Pulse {
    const REACH: f64 = 0.02;
    let mut peak = time;
    for _ in 0..2 {
        let [before, at, after] =
            [-REACH, 0.0, REACH].map(|by| f64::from(activations.beat(peak + by)));
        let bend = 2.0 * at - before - after;
        if bend > 0.2 {
            peak += REACH * (0.5 * (after - before) / bend).clamp(-0.6, 0.6);
        }
    }
    let peak = peak.max(time.min(0.0));
    Pulse {
        time: peak,
        chance: activations.chance(peak),
    }
}
