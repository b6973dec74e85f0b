//! Gives parts their instruments, and mixes them.

use super::dice::Dice;
use super::parts::Note;
use super::sound::effects::{self, Filter};
use super::sound::sampler::Font;
use super::sound::{RATE, silence, synth, voice};
use anyhow::Result;

#[derive(Clone, Copy, PartialEq)]
pub enum Instrument {
    Piano,
    /// Electric pianos, harpsichord, mallets and harp.
    Keyboard,
    /// Organs, strings, choirs, brass and pads.
    Sustained,
    Synth,
    Pad,
    Guitar,
    Overdrive,
    Bass,
    Lead,
    Singer,
    ClassicalSinger,
    /// Sampled voices.
    Choir,
}

impl Instrument {
    /// General MIDI programs, from 0.
    fn programs(self) -> &'static [i32] {
        match self {
            Self::Piano => &[0, 0, 0, 0, 1, 1, 2, 3],
            Self::Keyboard => &[4, 4, 4, 5, 5, 6, 7, 11, 12, 46, 45, 15, 105],
            Self::Sustained => &[
                16, 17, 18, 19, 20, 21, 48, 48, 49, 49, 50, 51, 52, 53, 54, 61, 62, 89, 90, 91, 94,
                95,
            ],
            Self::Choir => &[52, 53, 54, 85],
            Self::Guitar => &[24, 24, 25, 25, 25, 25, 26, 27, 27],
            Self::Overdrive => &[25, 26, 27, 27, 29, 30],
            Self::Bass => &[32, 32, 33, 33, 33, 34, 34, 35, 36, 38, 39, 43],
            _ => &[
                0, 11, 22, 26, 27, 29, 30, 40, 42, 53, 56, 57, 59, 64, 65, 66, 68, 71, 73, 80, 81,
            ],
        }
    }
}

pub struct Studio<'a> {
    fonts: &'a [Font],
    drum_kits: &'a [Font],
    pub dice: Dice,
    cents: f32,
    mix: Vec<f32>,
}

impl<'a> Studio<'a> {
    pub fn new(fonts: &'a [Font], drum_kits: &'a [Font], mut dice: Dice) -> Self {
        Self {
            fonts,
            drum_kits,
            cents: dice.normal(8.0),
            dice,
            mix: silence(),
        }
    }

    /// Adds a part at a level between `db.0` and `db.1`.
    pub fn record(&mut self, notes: &[Note], instrument: Instrument, db: (f32, f32)) -> Result<()> {
        use Instrument::*;
        let dice = &mut self.dice;
        let cents = self.cents + dice.normal(3.0);
        let mut samples = match instrument {
            Singer | ClassicalSinger => {
                voice::sing(notes, instrument == ClassicalSinger, cents, dice)
            }
            Synth | Pad => synth::oscillators(notes, instrument == Pad, cents, dice),
            Guitar | Overdrive if dice.chance(0.4) => synth::strings(notes, cents, dice),
            Bass if dice.chance(0.15) => synth::strings(notes, cents, dice),
            Bass | Lead if dice.chance(0.25) => synth::oscillators(notes, false, cents, dice),
            _ => {
                let font = &self.fonts[dice.index(self.fonts.len())];
                font.play(
                    notes,
                    dice.pick(instrument.programs()),
                    instrument == Lead,
                    cents,
                    dice,
                )?
            }
        };
        match instrument {
            Overdrive => effects::amplify(&mut samples, dice.between(-3.0, 22.0), dice),
            Bass if dice.chance(0.3) => effects::saturate(&mut samples, dice.between(-10.0, 6.0)),
            Bass | Synth | Pad if dice.chance(0.5) => {
                Filter::low_pass(dice.ratio(300.0, 3000.0)).apply(&mut samples)
            }
            _ => {}
        }
        if !matches!(instrument, Bass | Piano | ClassicalSinger) {
            match dice.whole(0, 11) {
                0 | 1 => effects::waver(
                    &mut samples,
                    dice.ratio(0.5, 6.0),
                    dice.between(5.0, 25.0),
                    0.5,
                ),
                2 | 3 => effects::echo(
                    &mut samples,
                    dice.between(0.1, 0.45),
                    dice.between(0.15, 0.45),
                ),
                4 => effects::pump(&mut samples, dice.ratio(0.12, 0.6), dice.between(0.4, 0.95)),
                _ => {}
            }
        }
        Filter::bell(dice.ratio(100.0, 2000.0), 0.8, dice.normal(5.0)).apply(&mut samples);
        self.add(samples, db);
        Ok(())
    }

    pub fn record_drums(&mut self, notes: &[Note], db: (f32, f32)) -> Result<()> {
        let dice = &mut self.dice;
        let kits = if !self.drum_kits.is_empty() && dice.chance(0.4) {
            self.drum_kits
        } else {
            self.fonts
        };
        let mut samples = kits[dice.index(kits.len())].drum(notes, dice)?;
        if dice.chance(0.4) {
            effects::saturate(&mut samples, dice.between(-12.0, 0.0));
        }
        if dice.chance(0.25) {
            let kicks = synth::kicks(
                &notes
                    .iter()
                    .filter(|note| note.key < 37.0)
                    .copied()
                    .collect::<Vec<_>>(),
                dice,
            );
            self.add(kicks, db);
        }
        self.add(samples, db);
        Ok(())
    }

    pub fn add(&mut self, mut samples: Vec<f32>, db: (f32, f32)) {
        effects::set_level(&mut samples, self.dice.between(db.0, db.1));
        self.mix
            .iter_mut()
            .zip(samples)
            .for_each(|(mix, sample)| *mix += sample);
    }

    /// Room, noise and mastering. An `old` record is thin, noisy and unsteady.
    pub fn master(mut self, old: bool) -> Vec<f32> {
        if self.dice.chance(0.8) {
            let (seconds, wet_db) = (self.dice.ratio(0.25, 2.5), self.dice.between(-18.0, 1.0));
            effects::reverberate(&mut self.mix, seconds, wet_db, &mut self.dice);
        }
        effects::set_level(&mut self.mix, 0.0);
        if old {
            Filter::high_pass(self.dice.ratio(80.0, 250.0)).apply(&mut self.mix);
            effects::waver(
                &mut self.mix,
                self.dice.between(0.8, 1.5),
                self.dice.between(2.0, 10.0),
                1.0,
            );
        }
        if old || self.dice.chance(0.35) {
            let noise = synth::noise(&mut self.dice);
            self.add(noise, if old { (-35.0, -18.0) } else { (-55.0, -22.0) });
        }
        if self.dice.chance(0.05) {
            let hum = synth::hum(&mut self.dice);
            self.add(hum, (-45.0, -22.0));
        }
        let Self {
            mut mix, mut dice, ..
        } = self;
        if dice.chance(0.4) {
            effects::compress(&mut mix);
        }
        if dice.chance(0.3) {
            effects::saturate(&mut mix, dice.between(-16.0, -4.0));
        }
        if dice.chance(0.06) {
            let fade = (dice.between(3.0, 10.0) * RATE) as usize;
            mix.iter_mut()
                .rev()
                .take(fade)
                .enumerate()
                .for_each(|(left, sample)| {
                    *sample *= effects::decibels(35.0 * (left as f32 / fade as f32 - 1.0))
                });
        }
        effects::set_level(&mut mix, dice.between(-28.0, -16.0));
        mix
    }
}
