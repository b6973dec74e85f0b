//! From scores to chances, and to the one name that is shown.

use super::scores::{Scores, label_of};
use crate::chord::{Chord, Label, PitchClass};
use crate::model::Evidence;
use crate::simd::exp;

/// Every label that has a chance, with that chance.
fn chances(evidence: &Evidence) -> Vec<(Label, f32)> {
    let (scores, mut all) = (Scores::new(evidence), Vec::new());
    scores.all(&mut all);
    let most = crate::simd::largest(&all);
    let likely = all
        .iter()
        .enumerate()
        .filter(|(_, score)| **score > most - 12.0 * scores.costs.temperature);
    let mut chances: Vec<_> = likely
        .map(|(state, score)| (label_of(state), *score))
        .collect();
    if let Some(spelt) = evidence.frame_rule().chord() {
        let sound = |chord: Chord| (chord.root(), chord.bass(), chord.pitches());
        if chances
            .iter()
            .all(|(label, _)| label.chord().map(sound) != Some(sound(spelt)))
        {
            chances.push((Label::Chord(spelt), scores.of_unusual(spelt)));
        }
    }
    chances
        .iter_mut()
        .for_each(|(_, score)| *score = exp((*score - most) / scores.costs.temperature));
    let total: f32 = chances.iter().map(|(_, share)| share).sum();
    chances.iter_mut().for_each(|(_, share)| *share /= total);
    chances
}

impl Evidence {
    /// The `count` likeliest labels with their probabilities, the best first.
    pub fn candidates(&self, count: usize) -> Vec<(Label, f32)> {
        let mut chances = chances(self);
        chances.sort_by(|a, b| b.1.total_cmp(&a.1));
        chances.truncate(count);
        chances
    }
}

pub fn chance_of(label: Label, evidence: &Evidence) -> f32 {
    let own = chances(evidence).into_iter().find(|it| it.0 == label);
    own.map_or(0.0, |(_, chance)| chance)
}

/// A chord's root, and whether its third is minor.
pub fn family(label: Label) -> Option<(PitchClass, bool)> {
    label.chord().map(|chord| (chord.root(), chord.is_minor()))
}

/// The likeliest label of the likeliest family, and its chance.
pub fn name(evidence: &Evidence) -> (Label, f32) {
    name_warily(evidence, 0.0)
}

/// The same, if any but a plain chord must be likelier by `nats`.
pub fn name_warily(evidence: &Evidence, nats: f32) -> (Label, f32) {
    let odds = exp(-nats);
    let weigh = |(label, chance)| {
        let weight = if is_plain(label) {
            chance
        } else {
            chance * odds
        };
        ((label, chance), weight)
    };
    let mut weighed: Vec<_> = chances(evidence).into_iter().map(weigh).collect();
    weighed.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut families = Vec::<((Label, f32), f32)>::new();
    for (named, weight) in weighed {
        match families
            .iter_mut()
            .find(|(best, _)| family(best.0) == family(named.0))
        {
            Some((_, total)) => *total += weight,
            None => families.push((named, weight)),
        }
    }
    let best = families
        .into_iter()
        .rev()
        .max_by(|a, b| a.1.total_cmp(&b.1));
    best.map_or((Label::NoChord, 0.0), |(named, _)| named)
}

/// No chord, or one in root position with a third.
fn is_plain(label: Label) -> bool {
    label
        .chord()
        .is_none_or(|chord| chord.bass() == chord.root() && (chord.has(3) || chord.has(4)))
}
