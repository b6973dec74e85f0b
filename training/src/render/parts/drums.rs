//! Drum patterns, on General MIDI keys.

use super::rhythm::Note;
use crate::render::dice::Dice;
use crate::render::harmony::Harmony;

const TOMS: [i32; 6] = [41, 43, 45, 47, 48, 50];
const CRASH: i32 = 49;
const OPEN_HAT: i32 = 46;
/// Tambourine, cowbell, bongos, congas, timbale, agogo, claves and wood block.
const PERCUSSION: [i32; 11] = [54, 56, 60, 61, 62, 63, 64, 66, 68, 75, 77];

/// A `machine` plays dead on time, and more often four to the floor or in half time.
pub fn play(harmony: &Harmony, machine: bool, dice: &mut Dice) -> Vec<Note> {
    let steps = 4 * harmony.beats_per_bar;
    let (floor, busy, cymbal_every) = (
        dice.chance(if machine { 0.5 } else { 0.2 }),
        dice.between(0.05, 0.35),
        dice.pick(&[1, 2, 2, 2, 4]),
    );
    let (kick, snare, cymbal) = (
        dice.pick(&[35, 36]),
        dice.pick(&[38, 38, 40, 40, 37, 39]),
        dice.pick(&[42, 42, 42, 46, 51, 53]),
    );
    let (extra, extra_density) = (
        if dice.chance(0.4) {
            TOMS.as_slice()
        } else {
            &PERCUSSION
        },
        dice.pick(&[0.0, 0.0, 0.15, 0.4]),
    );
    let extra = [dice.pick(extra), dice.pick(extra)];
    let half_time =
        !floor && harmony.beat_seconds() < 0.5 && dice.chance(if machine { 0.4 } else { 0.1 });
    let backbeats: &[usize] = match harmony.beats_per_bar {
        3 => dice.pick::<&[usize]>(&[&[4, 8], &[4], &[8]]),
        _ if half_time => &[8],
        _ => &[4, 12],
    };
    let off_beat_hat = floor && dice.chance(0.5);
    let pattern: Vec<Vec<i32>> = (0..steps)
        .map(|step| {
            let kicks = step == 0
                || (floor && step % 4 == 0)
                || dice.chance(if step % 2 == 0 { busy } else { busy / 3.0 });
            let drums = [
                (kick, kicks),
                (snare, backbeats.contains(&step)),
                (OPEN_HAT, off_beat_hat && step % 4 == 2),
                (cymbal, step % cymbal_every == 0),
                (dice.pick(&extra), dice.chance(extra_density)),
            ];
            drums
                .into_iter()
                .filter_map(|(key, plays)| plays.then_some(key))
                .collect()
        })
        .collect();
    let (mut notes, mut fill_from) = (Vec::new(), steps);
    for step in 0..4 * harmony.beat_count() {
        let mut keys = if step % steps >= fill_from {
            vec![dice.pick(&TOMS)]
        } else {
            pattern[step % steps].clone()
        };
        if step % steps == 0 {
            keys.extend((fill_from < steps).then_some(CRASH));
            fill_from = if dice.chance(0.2) {
                steps - dice.pick(&[2, 4, 8])
            } else {
                steps
            };
        }
        let start =
            harmony.seconds(step as f32 / 4.0) + dice.normal(if machine { 0.0 } else { 0.004 });
        notes.extend(keys.into_iter().map(|key| Note {
            start,
            end: start + 0.3,
            key: key as f32,
            force: dice.between(0.6, 0.95),
        }));
    }
    notes
}
