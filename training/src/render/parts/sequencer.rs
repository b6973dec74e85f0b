//! Parts that are programmed, not played: arpeggiators, stabs and blocks.

use super::rhythm::{Note, Rhythm, key_from, stacked};
use crate::render::dice::Dice;
use crate::render::harmony::Harmony;
use concord_core::chord::Chord;

/// Above this key a triad's lowest note is no bass, so any inversion keeps the plain name.
const NO_BASS: i32 = 62;

#[derive(Clone, Copy, PartialEq)]
pub enum Pattern {
    Arpeggio,
    Stabs,
    Blocks,
}

/// With `alone`, no other part gives the bass.
pub fn play(
    harmony: &Harmony,
    pattern: Pattern,
    floor: i32,
    alone: bool,
    dice: &mut Dice,
) -> Vec<Note> {
    let mut rhythm = match pattern {
        Pattern::Arpeggio => {
            let most = (harmony.beat_seconds() / 0.08) as usize;
            Rhythm::new(harmony, dice.pick(&[2, 2, 3, 4, 4, 4]).min(most), |_| true)
        }
        Pattern::Stabs if dice.chance(0.3) => Rhythm::new(harmony, 2, |step| step % 2 == 1),
        Pattern::Stabs if dice.chance(0.4) => {
            Rhythm::new(harmony, 4, |step| step % 3 == 0 && step < 15)
        }
        Pattern::Stabs => Rhythm::syncopated(harmony, dice),
        Pattern::Blocks if dice.chance(0.25) => Rhythm::even(harmony, 0.2, dice),
        Pattern::Blocks => Rhythm::held(harmony, dice),
    };
    rhythm.quantised = dice.chance(0.7);
    if pattern == Pattern::Stabs {
        rhythm.prompt = dice.pick(&[0.0, 1.0]);
    }
    let (voice_led, doubled) = (dice.chance(0.45), dice.chance(0.4));
    let voicing = |chord: Chord| {
        let tones: Vec<_> = chord
            .intervals()
            .map(|above| chord.root().transposed(above))
            .collect();
        let is_triad = tones.len() == 3 && chord.intervals().any(|above| matches!(above, 3 | 4));
        let mut keys = if voice_led && (!alone || (floor >= NO_BASS && is_triad)) {
            tones.iter().map(|tone| key_from(floor, *tone)).collect()
        } else {
            stacked(floor - 4, &tones)
        };
        keys.sort_unstable();
        keys.extend(doubled.then(|| keys[0] + 12));
        keys.sort_unstable();
        keys.dedup();
        keys
    };
    let (gate, stab) = (
        dice.pick(&[0.4, 0.6, 0.8, 0.95, 1.0, 1.8]),
        dice.ratio(0.07, 0.25),
    );
    let (order, two_octaves, restarts) = (
        dice.whole(0, 5),
        floor < 72 && dice.chance(0.35),
        dice.chance(0.75),
    );
    let mut notes = Vec::new();
    for (at, hit) in rhythm.hits(harmony, dice).into_iter().enumerate() {
        let mut keys = voicing(hit.chord);
        let end = match pattern {
            Pattern::Arpeggio => {
                if two_octaves {
                    keys.extend(keys.clone().iter().map(|key| key + 12));
                    keys.sort_unstable();
                    keys.dedup();
                }
                let (step, top) = (if restarts { hit.count } else { at }, keys.len() - 1);
                let place = match order {
                    0 | 1 => step % keys.len(),
                    2 => top - step % keys.len(),
                    3 => top - (step % (2 * top)).abs_diff(top),
                    4 => (step % 2) * (1 + step / 2 % top),
                    _ => (step / 2 + 2 * (step % 2)) % keys.len(),
                };
                keys = vec![keys[place]];
                hit.part_way(gate)
            }
            Pattern::Stabs => (hit.start + stab).min(hit.next),
            Pattern::Blocks => hit.part_way(gate.clamp(0.8, 1.0)),
        };
        notes.extend(keys.iter().map(|key| hit.note(*key, end)));
    }
    notes
}
