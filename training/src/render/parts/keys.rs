//! Keyboards, pads and sections: block chords, comping and arpeggios.

use super::manner::Manner;
use super::rhythm::{Hit, Note, Rhythm, key_from, stacked};
use crate::render::dice::Dice;
use crate::render::harmony::Harmony;
use concord_core::chord::PitchClass;

#[derive(Clone, Copy, PartialEq)]
pub enum Texture {
    Held,
    Repeated,
    Comping,
    Arpeggio,
    /// The bass and the chord in turn.
    OomPah,
}

pub struct Keys {
    pub texture: Texture,
    /// Whether the left hand plays the bass.
    pub with_bass: bool,
    pub manner: Manner,
}

struct Voicing {
    left: Vec<i32>,
    right: Vec<i32>,
}

impl Keys {
    pub fn play(&self, harmony: &Harmony, dice: &mut Dice) -> Vec<Note> {
        let mut rhythm = match self.texture {
            Texture::Held => Rhythm::held(harmony, dice),
            Texture::Comping => Rhythm::syncopated(harmony, dice),
            Texture::Arpeggio => Rhythm::even(harmony, 0.1, dice),
            Texture::Repeated | Texture::OomPah => Rhythm::even(harmony, 0.17, dice),
        };
        if self.texture == Texture::Comping && !self.with_bass {
            rhythm.prompt = 0.6;
        }
        let hands = Hands::new(dice);
        let (pedal, length) = (dice.chance(0.45), dice.pick(&[0.35, 0.6, 0.9, 1.0, 1.0]));
        let (restrikes, holds_bass, cycle) = (
            dice.pick(&[1, 2, 4, 4, 8, 99]),
            dice.chance(0.6),
            dice.pick(&[2, 3, 4]),
        );
        let figure = dice.pick::<&[usize]>(&[
            &[0, 1, 2, 3],
            &[0, 2, 1, 2],
            &[0, 1, 2, 3, 2, 1],
            &[3, 2, 1, 0],
            &[0, 1, 2],
            &[0, 2, 3, 1, 4, 2],
        ]);
        let (mut notes, mut voicing) = (Vec::new(), None);
        for hit in rhythm.hits(harmony, dice) {
            if hit.count == 0 || (self.texture != Texture::Held && dice.chance(0.08)) {
                voicing = Some(hands.voice(&hit, self, dice));
            }
            let Some(Voicing { left, right }) = &voicing else {
                continue;
            };
            let end = if pedal {
                hit.chord_end
            } else {
                hit.part_way(if self.texture == Texture::Held {
                    1.0
                } else {
                    length
                })
            };
            let period = if self.texture == Texture::OomPah {
                cycle
            } else {
                restrikes
            };
            let bass_now = self.with_bass && hit.count % period == 0;
            if bass_now {
                let held = (hit.start + period as f32 * (hit.next - hit.start)).min(hit.chord_end);
                notes.extend(
                    left.iter()
                        .map(|key| hit.note(*key, if holds_bass { held.max(end) } else { end })),
                );
            }
            // A chord too short for its figure is struck whole.
            let brief = hit.count == 0 && hit.chord_end - hit.start < 2.5 * (hit.next - hit.start);
            match self.texture {
                Texture::Arpeggio if !brief => {
                    // A figure of three or four notes would never reach the top of a larger chord.
                    let place = if right.len() > 3 && hit.chord.tones().len() > 3 {
                        hit.count
                    } else {
                        figure[hit.count % figure.len()]
                    };
                    notes.push(hit.note(right[place % right.len()], end))
                }
                Texture::OomPah if bass_now && !brief => {}
                _ => notes.extend(right.iter().map(|key| hit.note(*key, end))),
            }
        }
        notes
            .iter_mut()
            .for_each(|note| note.force += dice.normal(0.05));
        notes
    }
}

/// A left hand that starts each chord on its bass and climbs through it, as classical basses do.
/// The right hand doubles it or plays the chord. The first and lowest note names the inversion.
pub fn moving_bass(harmony: &Harmony, dice: &mut Dice) -> Vec<Note> {
    let rhythm = if dice.chance(0.6) {
        Rhythm::even(harmony, 0.15, dice)
    } else {
        Rhythm::syncopated(harmony, dice)
    };
    let (floor, length) = (dice.whole(33, 50), dice.pick(&[0.5, 0.8, 1.0]));
    let octaves = dice.pick::<&[i32]>(&[&[0], &[0], &[0, 12], &[0, 12, 24]]);
    let in_unison = octaves.len() > 1 && dice.chance(0.4);
    let (mut notes, mut figure) = (Vec::new(), [0; 4]);
    for hit in rhythm.hits(harmony, dice) {
        if hit.count == 0 {
            figure = dice.pick(&[
                [0, 1, 2, 1],
                [0, 2, 1, 2],
                [0, 1, 2, 3],
                [0, 0, 2, 1],
                [0, 2, 3, 1],
            ]);
        }
        let (bass, end) = (key_from(floor, hit.chord.bass()), hit.part_way(length));
        let tones = (bass..).filter(|key| hit.chord.pitches().contains(PitchClass::new(*key)));
        let key = tones.clone().nth(figure[hit.count % 4]).unwrap_or(bass);
        notes.extend(octaves.iter().map(|octave| hit.note(key + octave, end)));
        // A chord too short to be spelled out is struck whole.
        let brief = hit.count == 0 && hit.chord_end - hit.start < 2.5 * (hit.next - hit.start);
        if !in_unison || brief {
            notes.extend(
                tones
                    .skip_while(|key| *key < floor + 19)
                    .take(hit.chord.pitches().len())
                    .map(|key| hit.note(key, end)),
            );
        }
    }
    notes
}

/// A player's habits.
struct Hands {
    bass_floor: i32,
    chord_floor: i32,
    /// What the left hand adds above the bass.
    doubling: &'static [i32],
    open: f32,
    /// The chance that the tones keep their order, with the extensions on top.
    stacked: f32,
    double_top: f32,
}

impl Hands {
    fn new(dice: &mut Dice) -> Self {
        let doubling = dice.pick::<&[i32]>(&[&[], &[], &[], &[12], &[12], &[7], &[7, 12]]);
        let bass_floor = if doubling.contains(&12) {
            dice.whole(27, 40)
        } else {
            dice.whole(34, 54)
        };
        Self {
            bass_floor,
            chord_floor: dice.whole(48, 64),
            doubling,
            open: dice.pick(&[0.0, 0.0, 0.3, 0.9]),
            stacked: dice.pick(&[0.0, 0.2, 0.6, 1.0]),
            double_top: dice.pick(&[0.0, 0.3, 0.9]),
        }
    }

    fn voice(&self, hit: &Hit, keys: &Keys, dice: &mut Dice) -> Voicing {
        let bass = key_from(self.bass_floor + dice.whole(-2, 2), hit.chord.bass());
        let in_chord = |key: &i32| hit.chord.pitches().contains(PitchClass::new(*key));
        let left = [0]
            .iter()
            .chain(self.doubling)
            .map(|above| bass + above)
            .filter(in_chord)
            .collect();
        let floor =
            (self.chord_floor + dice.whole(-3, 3)).max(if keys.with_bass { bass + 1 } else { 0 });
        let mut tones = keys.manner.tones(hit.chord, dice);
        if keys.with_bass && tones.len() > 2 && dice.chance(0.35) {
            tones.retain(|tone| *tone != hit.chord.bass());
        }
        let mut right: Vec<_> = if dice.chance(self.stacked) {
            stacked((floor - 5).max(bass + 1), &tones)
        } else {
            tones.iter().map(|tone| key_from(floor, *tone)).collect()
        };
        right.sort_unstable();
        if dice.chance(self.double_top) {
            right.push(right[0] + 12);
        }
        if right.len() > 2 && dice.chance(self.open) {
            right[1] += 12;
            right.sort_unstable();
        }
        Voicing { left, right }
    }
}
