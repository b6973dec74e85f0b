//! Where bars start and how many beats they have, by Viterbi over each beat's place in its bar.

use super::activations::Activations;
use super::grid::{Signature, beat_length, beats_per_bar};

/// The network's logits are not independent from beat to beat, so they count for less than they say.
const DOWNBEAT_WEIGHT: f32 = 0.7;
const CHANGE_WEIGHT: f32 = 1.0;
/// In nats: a bar that ends early, a loop that starts with a bar, and a metre that a file states.
const SHORT_BAR_COST: f32 = 12.0;
const LOOP_BONUS: f32 = 3.0;
const STATED_BONUS: f32 = 6.0;
/// What a metre other than 4/4 must make up for, in all and for each beat.
const RARITY: f32 = 1.0;
const RARITY_PER_BEAT: f32 = 0.03;

/// A metre and its bar lines.
pub struct Bars {
    pub meter: Signature,
    /// Each beat's place in its bar, from 1.
    pub positions: Vec<u8>,
    score: f32,
}

/// What speaks for a bar line on each beat.
pub struct Accents {
    downbeats: Vec<f32>,
    changes: Vec<bool>,
    /// Whether beats divide in three, with all three played.
    compound: bool,
    /// Whether the beats fill a file exactly.
    looped: bool,
}

impl Accents {
    pub fn new(activations: &Activations, times: &[f64], changes: &[f64], looped: bool) -> Self {
        let mut changed = vec![false; times.len()];
        for &change in changes {
            let after = times.partition_point(|time| *time < change);
            // A chord between two beats more often anticipates the second.
            let early = |before: usize| {
                times
                    .get(after)
                    .is_none_or(|next| change - times[before] < 0.4 * (next - times[before]))
            };
            // The first chord starts with the sound, wherever in the bar that is.
            match after
                .checked_sub(1)
                .filter(|before| early(*before))
                .unwrap_or(after)
            {
                0 => {}
                beat => changed[beat] = beat + 1 < times.len(),
            }
        }
        let onsets_at = |share: f64| -> f32 {
            let within = |pair: &[f64]| activations.onset(pair[0] + share * (pair[1] - pair[0]));
            times.windows(2).map(within).sum()
        };
        let [thirds, halves] = [
            onsets_at(1.0 / 3.0).min(onsets_at(2.0 / 3.0)),
            onsets_at(0.5).max(onsets_at(0.25).min(onsets_at(0.75))),
        ];
        Self {
            downbeats: times
                .iter()
                .map(|time| activations.downbeat(*time))
                .collect(),
            changes: changed,
            compound: thirds > 1.3 * halves,
            looped,
        }
    }

    /// The likeliest of the common metres and a `stated` one. With a `length`, only those whose
    /// beat is that many quarter notes.
    pub fn best_bars(&self, stated: Option<Signature>, length: Option<f64>) -> Bars {
        let common = [(3, 4), (4, 4)]
            .into_iter()
            .chain(self.compound.then_some((6, 8)));
        let prior = |meter| match meter {
            _ if Some(meter) == stated => STATED_BONUS,
            (4, 4) => 0.0,
            _ => -RARITY - RARITY_PER_BEAT * self.downbeats.len() as f32,
        };
        common
            .chain(stated)
            .filter(|meter| length.is_none_or(|length| beat_length(*meter) == length))
            .map(|meter| self.bars(meter))
            .max_by(|a, b| (a.score + prior(a.meter)).total_cmp(&(b.score + prior(b.meter))))
            .expect("there are metres")
    }

    pub fn bars(&self, meter: Signature) -> Bars {
        let length = usize::from(beats_per_bar(meter));
        let change_gains = change_gains(length);
        let mut scores = vec![0.0f32; length];
        if self.looped && self.downbeats.len().is_multiple_of(length) {
            scores[length - 1] = LOOP_BONUS;
        }
        // For each beat, the place of the one before it if a bar starts there.
        let mut before_bar = Vec::with_capacity(self.downbeats.len());
        for (downbeat, change) in self.downbeats.iter().zip(&self.changes) {
            let cost = |place: usize| {
                if place + 1 < length {
                    SHORT_BAR_COST
                } else {
                    0.0
                }
            };
            let last = best_of(length, |place| scores[place] - cost(place));
            let start = scores[last] - cost(last) + DOWNBEAT_WEIGHT * downbeat;
            before_bar.push(last as u8);
            scores.rotate_right(1);
            scores[0] = start;
            if *change {
                scores
                    .iter_mut()
                    .zip(&change_gains)
                    .for_each(|(score, gain)| *score += gain);
            }
        }
        let mut place = best_of(length, |place| scores[place]);
        let (score, mut positions) = (scores[place], Vec::new());
        for last in before_bar.into_iter().rev() {
            positions.push(place as u8 + 1);
            place = place.checked_sub(1).unwrap_or(last.into());
        }
        positions.reverse();
        Bars {
            meter,
            positions,
            score,
        }
    }
}

fn best_of(count: usize, score: impl Fn(usize) -> f32) -> usize {
    (0..count)
        .max_by(|a, b| score(*a).total_cmp(&score(*b)))
        .unwrap_or(0)
}

/// The nats for a chord change on each beat of a bar: most come at its start, and then its middle.
fn change_gains(length: usize) -> Vec<f32> {
    let odds = |place: usize| match place {
        0 => 7.5f32,
        _ if 2 * place == length => 2.5,
        _ => 1.0,
    };
    let mean = (0..length).map(odds).sum::<f32>() / length as f32;
    (0..length)
        .map(|place| CHANGE_WEIGHT * (odds(place) / mean).ln())
        .collect()
}
