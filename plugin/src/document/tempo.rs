//! Notices that the user has changed the project's tempo.

use concord_core::timeline::{Position, TempoMap};

const SAME_BPM: f64 = 0.01;
/// In quarter notes.
const SAME_BEAT: f64 = 0.02;

/// The new map, if a project of one tempo now has another. Any other change is learnt by playing.
pub fn after_change(old: &TempoMap, now: &Position) -> Option<TempoMap> {
    let new = TempoMap::constant(now.bpm, old.bar_at(0.0).meter)?;
    let was_constant = old.is_steady() && old.beats_at(0.0).abs() < SAME_BEAT;
    let is_constant = (new.beats_at(now.seconds) - now.beats).abs() < SAME_BEAT;
    (was_constant && is_constant && !is_same(old, &new)).then_some(new)
}

pub fn is_same(one: &TempoMap, other: &TempoMap) -> bool {
    (one.bpm_at(0.0) - other.bpm_at(0.0)).abs() < SAME_BPM
}
