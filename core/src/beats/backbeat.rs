//! Mends beats that have followed a backbeat or a skank, and so lie between the true ones.

use super::activations::Activations;
use super::track::{Pulse, on_peak, typical_period};
use crate::simd::sigmoid;

const FEWEST_CHANGES: usize = 4;
const LEAST_SHARE: f32 = 0.7;
/// Pushed chords also change between the beats, but then nothing there sounds like a beat.
const LEAST_CHANCE: f32 = 0.2;
/// With this many seconds between them, both the old beats and the new count.
const ORDINARY_PERIOD: f64 = 0.33;
/// More seconds than this between two beats are a rest.
const LONGEST_BEAT: f64 = 1.2;

/// `pulses`, unless the chord changes and the bar lines are both heard halfway between them.
pub fn mended(pulses: Vec<Pulse>, activations: &Activations, changes: &[f64]) -> Vec<Pulse> {
    let is_between = |change: &f64| {
        let after = pulses.partition_point(|pulse| pulse.time < *change);
        let (from, to) = (pulses.get(after.checked_sub(1)?)?, pulses.get(after)?);
        Some((0.3..0.7).contains(&((change - from.time) / (to.time - from.time))))
    };
    let votes: Vec<_> = changes.iter().filter_map(is_between).collect();
    let between = votes.iter().filter(|vote| **vote).count();
    if between < FEWEST_CHANGES || (between as f32) < LEAST_SHARE * votes.len() as f32 {
        return pulses;
    }
    let mut halfway: Vec<_> = pulses
        .windows(2)
        .filter(|pair| pair[1].time - pair[0].time < LONGEST_BEAT)
        .map(|pair| on_peak(activations, pair[0].time.midpoint(pair[1].time)))
        .collect();
    let bar_lines = |pulses: &[Pulse]| -> f32 {
        let chance = |pulse: &Pulse| pulse.chance * sigmoid(activations.downbeat(pulse.time));
        pulses.iter().map(chance).sum()
    };
    let chances: f32 = halfway.iter().map(|pulse| pulse.chance).sum();
    if halfway.len() < FEWEST_CHANGES
        || chances < LEAST_CHANCE * halfway.len() as f32
        || bar_lines(&halfway) < 0.5 * bar_lines(&pulses)
    {
        return pulses;
    }
    if typical_period(&halfway) > 2.0 * ORDINARY_PERIOD {
        halfway.extend(pulses);
        halfway.sort_by(|a, b| a.time.total_cmp(&b.time));
    }
    halfway
}
